//! The state of the fast machine, and all that the inner loop leaves: streams, limits, collection,
//! and operators on anything but small integers.

use fmc_calculus::machine::{Cause, Failure, Memory, Streams, check_operand, draw};
use fmc_calculus::term::{Choice, Name, Operator};

use crate::Limits;
use crate::code::{Address, Code, HALT, OPERAND, Op, Origin, Register};
use crate::heap::{Heap, Reader};
use crate::value::Value;

/// In bytes.
const SHORT_TEXT: usize = 256;

/// A caller that waits.
pub struct Frame {
    pub resume: Address,
    pub base: u32,
}

/// An operator that waits for an operand.
struct Waiting {
    at: Address,
    operator: Operator,
    /// The left operand, once it has run.
    left: Option<Choice>,
    right: Value,
    /// The stacks that are set aside.
    stacks: Vec<Vec<Value>>,
}

pub struct Machine<'a> {
    pub(super) code: &'a Code,
    pub(super) next: Address,
    /// Where the registers of the current call start. There is room for a whole frame after it.
    pub(super) base: usize,
    pub(super) registers: Vec<Value>,
    pub(super) frames: Vec<Frame>,
    pub(super) stacks: Vec<Vec<Value>>,
    pub(super) heap: Heap,
    /// What the latest call exited with.
    pub(super) choice: Value,
    /// The fuel that the inner loop may use before the limits are looked at.
    pub(super) ticks: u64,
    limits: Limits,
    /// The most to read back at once.
    subterms: usize,
    waiting: Vec<Waiting>,
    /// The words that `waiting` holds.
    set_aside: usize,
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, limits: Limits, subterms: usize) -> Self {
        Machine {
            code,
            next: code.thunks[0].start,
            base: 0,
            registers: vec![Value::SKIP; 2 * code.frame],
            frames: vec![Frame { resume: HALT, base: 0 }],
            stacks: vec![Vec::new(); code.locations.len()],
            heap: Heap::new(),
            choice: Value::SKIP,
            ticks: 0,
            // Frames hold their base in 32 bits.
            limits: Limits { memory: limits.memory.min(u32::MAX as usize), ..limits },
            subterms,
            waiting: Vec::new(),
            set_aside: 0,
        }
    }

    pub fn run(
        mut self,
        streams: &mut dyn Streams,
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<(Memory, Choice), Failure> {
        loop {
            self.run_inner_loop();
            let op = self.code.ops[self.next as usize];
            if let Op::Halt = op {
                return Ok((self.memory(), self.exit()));
            }
            if let Err(cause) = self.assist(op, streams, cancelled) {
                let Origin { site, call } = self.code.origins[self.next as usize];
                return Err(Failure { cause, site, call });
            }
        }
    }

    /// Does the next instruction, or makes it possible.
    fn assist(
        &mut self,
        op: Op,
        streams: &mut dyn Streams,
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<(), Cause> {
        match op {
            Op::Read { to } => self.set_integer(to, streams.read().map_err(Cause::Stream)?),
            Op::AtEnd { to } => {
                self.set(to, Value::truth(streams.is_at_end().map_err(Cause::Stream)?))
            }
            Op::Sample { to } => self.set_integer(to, streams.sample()),
            Op::Draw { to, stream } => {
                let values = self.code.locations[stream as usize].values().unwrap_or_default();
                let value = self.code.labels.find(&values[draw(streams, values.len())?]);
                self.set(to, value.expect("the compiler has interned it"));
            }
            Op::Print { from } => {
                let term = self.reader().term(self.get(from));
                streams.print(&term).map_err(Cause::Stream)?;
                self.next += 1;
            }
            Op::Fail { cause } => return Err(self.code.causes[cause as usize].clone()),
            Op::Pop { by: Some(operator), .. } => return Err(Cause::MissingOperand(operator)),
            Op::Pop { stack, .. } => {
                return Err(Cause::EmptyPop(self.code.locations[stack as usize].clone()));
            }
            Op::Close { .. } => self.collect(),
            Op::Repeat { .. } | Op::Call { .. } | Op::Run { .. } | Op::TailRun { .. } => {
                self.refuel(cancelled)?;
            }
            Op::Operand => self.after_operand(cancelled)?,
            _ => {
                let (operator, left, right) = self.operation(op);
                match (self.heap.choice(left, self.code), self.heap.choice(right, self.code)) {
                    (Some(left), Some(right))
                        if operator.accepts(&left) && operator.accepts(&right) =>
                    {
                        self.operate(operator, left, right)?;
                    }
                    _ => {
                        let empty = vec![Vec::new(); self.stacks.len()];
                        let stacks = std::mem::replace(&mut self.stacks, empty);
                        self.set_aside += words(&stacks);
                        let at = self.next;
                        self.waiting.push(Waiting { at, operator, left: None, right, stacks });
                        self.start_operand(left, cancelled)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn get(&self, register: Register) -> Value {
        self.registers[self.base + register as usize]
    }

    /// Ends an instruction with this result.
    fn set(&mut self, register: Register, value: Value) {
        self.registers[self.base + register as usize] = value;
        self.next += 1;
    }

    fn set_integer(&mut self, register: Register, number: i64) {
        if self.heap.is_full() {
            self.collect();
        }
        let value = self.heap.integer(number, self.code);
        self.set(register, value);
    }

    fn exit(&self) -> Choice {
        self.heap.choice(self.choice, self.code).expect("a call exits with a choice")
    }

    fn reader(&self) -> Reader<'_> {
        Reader::new(&self.heap, self.code, self.subterms)
    }

    fn memory(&self) -> Memory {
        let (mut memory, mut reader) = (Memory::default(), self.reader());
        for (location, stack) in self.code.locations.iter().zip(&self.stacks) {
            reader.stack(stack).for_each(|term| memory.push(location, term));
        }
        memory
    }

    /// Provides the fuel and the registers for a call.
    fn refuel(&mut self, cancelled: &mut dyn FnMut() -> bool) -> Result<(), Cause> {
        if self.ticks == 0 {
            if cancelled() {
                return Err(Cause::Cancelled);
            }
            let held = self.base + self.frames.len() + self.heap.words.len() + self.set_aside;
            if (held + words(&self.stacks)) * size_of::<Value>() > self.limits.memory {
                return Err(Cause::OutOfMemory(self.limits.memory));
            }
            // A tick runs through little more than the code, so this bounds time and growth.
            let batch = ((1 << 22) / self.code.ops.len() as u64).clamp(1, 1 << 14);
            self.ticks = batch.min(self.limits.fuel);
            self.limits.fuel -= self.ticks;
        }
        let needed = self.base + 2 * self.code.frame;
        if self.registers.len() < needed {
            self.registers.resize(needed + 1024, Value::SKIP);
        }
        if self.ticks == 0 { Err(Cause::OutOfFuel) } else { Ok(()) }
    }

    fn collect(&mut self) {
        // Registers of calls that have returned would point into the old heap.
        self.registers.truncate(self.base + 2 * self.code.frame);
        let waiting = self
            .waiting
            .iter_mut()
            .flat_map(|waiting| waiting.stacks.iter_mut().flatten().chain([&mut waiting.right]));
        let roots = self.registers.iter_mut().chain(self.stacks.iter_mut().flatten());
        self.heap.collect(roots.chain(waiting), self.code);
    }

    /// The operator and the operands of an instruction.
    fn operation(&self, op: Op) -> (Operator, Value, Value) {
        let (operator, left, right) = match op {
            Op::Add { left, right, .. } => (Operator::Add, left, self.get(right)),
            Op::AddWord { left, word, .. } => (Operator::Add, left, Value(word.into())),
            Op::Subtract { left, right, .. } => (Operator::Subtract, left, self.get(right)),
            Op::SubtractWord { left, word, .. } => (Operator::Subtract, left, Value(word.into())),
            Op::Operate { operator, left, right, .. }
            | Op::OperateOnText { operator, left, right, .. } => (operator, left, self.get(right)),
            Op::OperateWord { operator, left, word, .. } => (operator, left, Value(word.into())),
            Op::JumpUnless { test, left, right, .. } => (test.operator, left, self.get(right)),
            Op::JumpUnlessWord { test, left, word, .. } => {
                (test.operator, left, Value(word.into()))
            }
            _ => unreachable!("the inner loop does {op:?}"),
        };
        (operator, self.get(left), right)
    }

    /// Ends the next instruction, whose operands have given these choices.
    fn operate(&mut self, operator: Operator, left: Choice, right: Choice) -> Result<(), Cause> {
        match (self.code.ops[self.next as usize], &left, &right) {
            (Op::OperateOnText { to, .. }, ..) => match operator.result(&left, &right) {
                Some(Choice::Text(text)) => self.set_text(to, &text),
                Some(truth) => self.set(to, Value::truth(truth == Choice::TRUE)),
                None => return Err(Cause::TextTooLong(Operator::MAX_TEXT)),
            },
            (_, &Choice::Int(left), &Choice::Int(right)) => self.compute(operator, left, right),
            _ => unreachable!("`{operator}` accepts only integers"),
        }
        // Work on a long text is not bounded by the code, so the limits are looked at sooner.
        if [left, right]
            .iter()
            .any(|it| matches!(it, Choice::Text(text) if text.len() > SHORT_TEXT))
        {
            self.limits.fuel += std::mem::take(&mut self.ticks);
        }
        Ok(())
    }

    fn set_text(&mut self, register: Register, text: &Name) {
        if self.heap.is_full() {
            self.collect();
        }
        let value = self.heap.text(text, self.code);
        self.set(register, value);
    }

    fn compute(&mut self, operator: Operator, left: i64, right: i64) {
        let op = self.code.ops[self.next as usize];
        match (op, operator.compute(left, right)) {
            (Op::JumpUnless { target, .. } | Op::JumpUnlessWord { target, .. }, Some(0)) => {
                self.next = target;
            }
            (
                Op::Add { to, .. }
                | Op::AddWord { to, .. }
                | Op::Subtract { to, .. }
                | Op::SubtractWord { to, .. }
                | Op::Operate { to, .. }
                | Op::OperateWord { to, .. },
                Some(result),
            ) => {
                match operator.compares() {
                    true => self.set(to, Value::truth(result != 0)),
                    false => self.set_integer(to, result),
                }
                self.next += u32::from(operator.divides() && matches!(op, Op::Operate { .. }));
            }
            _ => self.next += 1,
        }
    }

    fn start_operand(
        &mut self,
        value: Value,
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<(), Cause> {
        if value.is_choice() {
            (self.choice, self.next) = (value, OPERAND);
            return Ok(());
        }
        self.refuel(cancelled)?;
        self.ticks -= 1;
        self.frames.push(Frame { resume: OPERAND, base: self.base as u32 });
        self.base += self.code.frame;
        let (thunk, captured) = self.heap.open(value, self.code);
        self.registers[self.base..][..captured.len()].copy_from_slice(captured);
        self.next = self.code.thunks[thunk].start;
        Ok(())
    }

    fn after_operand(&mut self, cancelled: &mut dyn FnMut() -> bool) -> Result<(), Cause> {
        let waiting = self.waiting.pop().expect("an operator started the operand");
        self.next = waiting.at;
        let empty = self.stacks.iter().all(Vec::is_empty);
        let choice = self.exit();
        check_operand(waiting.operator, &choice, empty)?;
        let Some(left) = waiting.left else {
            let right = waiting.right;
            self.waiting.push(Waiting { left: Some(choice), ..waiting });
            return self.start_operand(right, cancelled);
        };
        self.set_aside -= words(&waiting.stacks);
        self.stacks = waiting.stacks;
        self.operate(waiting.operator, left, choice)
    }
}

/// About the words that the stacks take.
fn words(stacks: &[Vec<Value>]) -> usize {
    stacks.iter().map(|stack| stack.len() + 3).sum()
}
