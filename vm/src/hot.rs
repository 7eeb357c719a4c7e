//! The inner loop. It stops before any instruction that needs more than a few moves.

use fmc_calculus::term::Operator;

use crate::code::{Address, MAIN, Op};
use crate::run::{Frame, Machine};
use crate::value::Value;

impl Machine<'_> {
    /// Runs up to an instruction that it cannot do, and leaves that one without effect.
    #[inline(never)]
    pub(super) fn run_inner_loop(&mut self) {
        let code = self.code;
        let (ops, stacks) = (&code.ops[..], &mut self.stacks[..]);
        let (mut next, mut base, mut ticks) = (self.next as usize, self.base, self.ticks);
        let all = &mut self.registers[..];
        // A call may start from any base up to this one.
        let highest = all.len().saturating_sub(2 * code.frame);
        let mut registers = &mut all[base..];

        macro_rules! at {
            ($register:expr) => {
                registers[$register as usize]
            };
        }
        // The words of two small integers, or else the instruction is not for this loop.
        macro_rules! small {
            ($left:expr, $right:expr) => {{
                let (left, right): (i64, i64) = ($left, $right);
                if (left | right) & 1 != 0 {
                    break;
                }
                (left, right)
            }};
        }
        macro_rules! set {
            ($to:expr, $method:ident, $left:expr, $right:expr) => {{
                let (left, right) = small!($left, $right);
                let Some(word) = left.$method(right) else { break };
                at!($to) = Value(word);
            }};
        }
        macro_rules! tick {
            () => {
                let Some(left) = ticks.checked_sub(1) else { break };
                ticks = left;
            };
        }
        macro_rules! call {
            ($live:expr) => {
                if base > highest {
                    break;
                }
                tick!();
                self.frames.push(Frame { resume: next as Address, base: base as u32 });
                base += $live as usize;
                registers = &mut all[base..];
            };
        }
        macro_rules! enter {
            ($value:expr) => {
                let (thunk, captured) = self.heap.open($value, code);
                registers.iter_mut().zip(captured).for_each(|(to, from)| *to = *from);
                next = code.thunks[thunk].start as usize;
            };
        }
        macro_rules! leave {
            ($choice:expr) => {{
                let frame = self.frames.pop().expect("the entry has a frame");
                self.choice = $choice;
                next = frame.resume as usize + usize::from($choice == Value::SKIP);
                base = frame.base as usize;
                registers = &mut all[base..];
            }};
        }
        // The hint keeps this a branch, which the processor predicts, and not a conditional move.
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    std::hint::cold_path();
                    next = $target as usize;
                }
            };
        }
        macro_rules! jump_unless {
            ($test:expr, $left:expr, $right:expr, $target:expr) => {{
                let (left, right) = small!(at!($left).0, $right);
                jump_if!(!$test.holds(left, right), $target);
            }};
        }
        macro_rules! pop {
            ($to:expr, $stack:expr) => {{
                let Some(value) = stacks[$stack as usize].pop() else { break };
                at!($to) = value;
            }};
        }
        // Does the next instruction if it is a likely one, as a test costs less than a dispatch.
        macro_rules! then {
            ($($likely:pat => $action:expr,)*) => {
                match ops[next] {
                    $($likely => {
                        next += 1;
                        $action;
                    })*
                    _ => {}
                }
            };
        }
        // Most loops and definitions start with a comparison.
        macro_rules! start {
            ($target:expr) => {
                next = $target as usize;
                then! {
                    Op::JumpUnless { test, left, right, target } =>
                        jump_unless!(test, left, at!(right).0, target),
                    Op::JumpUnlessWord { test, left, word, target } =>
                        jump_unless!(test, left, word.into(), target),
                }
            };
        }
        macro_rules! repeat {
            ($target:expr) => {{
                tick!();
                start!($target);
            }};
        }

        loop {
            let op = &ops[next];
            next += 1;
            match *op {
                Op::Move { to, from } => {
                    at!(to) = at!(from);
                    while let Op::Move { to, from } = ops[next] {
                        next += 1;
                        at!(to) = at!(from);
                    }
                }
                Op::Load { to, value } => at!(to) = value,
                Op::Push { stack, from } => stacks[stack as usize].push(at!(from)),
                Op::PushValue { stack, value } => stacks[stack as usize].push(value),
                Op::Pop { to, stack, .. } => pop!(to, stack),
                Op::Close { to, thunk } => {
                    if self.heap.is_full() {
                        break;
                    }
                    let (words, thunk) = (&mut self.heap.words, thunk as usize);
                    let closure = Value::closure(words.len());
                    words.push(Value::closed(thunk));
                    words.extend(code.thunks[thunk].captures.iter().map(|c| c.1.read(registers)));
                    at!(to) = closure;
                }
                Op::Add { to, left, right } => set!(to, checked_add, at!(left).0, at!(right).0),
                Op::AddWord { to, left, word } => {
                    set!(to, checked_add, at!(left).0, word.into());
                    then! { Op::Repeat { target } => repeat!(target), }
                }
                Op::Subtract { to, left, right } => {
                    set!(to, checked_sub, at!(left).0, at!(right).0)
                }
                Op::SubtractWord { to, left, word } => {
                    set!(to, checked_sub, at!(left).0, word.into());
                    then! { Op::Repeat { target } => repeat!(target), }
                }
                Op::Operate { operator, to, left, right } => {
                    let (left, right) = small!(at!(left).0, at!(right).0);
                    let Some(value) = operate(operator, left, right) else { break };
                    at!(to) = value;
                    next += usize::from(operator.divides());
                }
                Op::OperateWord { operator, to, left, word } => {
                    let (left, right) = small!(at!(left).0, word.into());
                    let Some(value) = operate(operator, left, right) else { break };
                    at!(to) = value;
                }
                Op::Jump { target } => next = target as usize,
                Op::JumpIfFalse { from, target } => jump_if!(at!(from) == Value::FALSE, target),
                Op::JumpUnless { test, left, right, target } => {
                    jump_unless!(test, left, at!(right).0, target)
                }
                Op::JumpUnlessWord { test, left, word, target } => {
                    jump_unless!(test, left, word.into(), target)
                }
                Op::Catch { choice, target } => jump_if!(self.choice == choice, target),
                Op::Save { to } => at!(to) = self.choice,
                Op::Restore { from } => self.choice = at!(from),
                Op::Repeat { target } => repeat!(target),
                Op::Call { target, live } => {
                    call!(live);
                    start!(target);
                }
                Op::Run { from, live } => {
                    let value = at!(from);
                    if value.is_choice() {
                        self.choice = value;
                        next += usize::from(value == Value::SKIP);
                    } else {
                        call!(live);
                        enter!(value);
                    }
                }
                Op::TailRun { from } => {
                    let value = at!(from);
                    if value.is_choice() {
                        leave!(value);
                    } else {
                        tick!();
                        enter!(value);
                    }
                }
                Op::Return { choice } => leave!(choice),
                Op::ReturnWith { from } => {
                    stacks[MAIN as usize].push(at!(from));
                    leave!(Value::SKIP);
                    then! { Op::Pop { to, stack, .. } => pop!(to, stack), }
                }
                Op::Propagate => leave!(self.choice),
                Op::Read { .. }
                | Op::AtEnd { .. }
                | Op::OperateOnText { .. }
                | Op::Sample { .. }
                | Op::Draw { .. }
                | Op::Print { .. }
                | Op::Fail { .. }
                | Op::Operand
                | Op::Halt => break,
            }
        }
        (self.next, self.base, self.ticks) = (next as Address - 1, base, ticks);
    }
}

/// The result for the words of two small integers, if there is one and it needs no heap.
#[inline(always)]
fn operate(operator: Operator, left: i64, right: i64) -> Option<Value> {
    let result = operator.compute(left >> 1, right >> 1)?;
    if operator.compares() { Some(Value::truth(result != 0)) } else { Value::small(result) }
}
