//! Cases and loops as jumps: the continuation stack, as far as it is known when compiling.

use fmc_calculus::term::{Choice, Kind, Term};
use rustc_hash::FxHashMap;

use super::Compiler;
use super::held::Held;
use crate::code::{Address, MAIN, Op, Register, Slot};
use crate::value::Value;

/// A jump whose target is still to come, with what is held when it is taken.
pub struct Edge {
    pub jump: Address,
    pub held: Held,
    /// The choice that takes it.
    pub choice: Value,
}

/// A case, a loop or a `finally` that waits.
pub struct Handler<'a> {
    /// The arm of a case, or else the term that waits.
    pub next: &'a Term,
    /// The names that it needs are in registers below this one.
    pub pinned: Register,
    pub edges: Vec<Edge>,
}

#[derive(Default)]
pub struct Handlers<'a> {
    /// Innermost last.
    pub waiting: Vec<Handler<'a>>,
    /// For each choice that is waited for, the indices of its handlers.
    pub by_choice: FxHashMap<Value, Vec<usize>>,
    /// The indices of the handlers for a `finally`, which take every choice.
    pub catch_all: Vec<usize>,
    /// Jumps taken with nothing held and a choice other than `*` that is known only when running.
    pub unknown: Vec<Address>,
    /// Jumps with a known choice that nothing waits for.
    returns: Vec<Edge>,
}

impl<'a> Handlers<'a> {
    /// The handler that takes `choice`, and its index, among the outermost `count`.
    pub fn among(&self, count: usize, choice: Value) -> Option<(usize, &Handler<'a>)> {
        let innermost = |indices: &Vec<usize>| {
            indices[..indices.partition_point(|&index| index < count)].last().copied()
        };
        let index =
            self.by_choice.get(&choice).and_then(innermost).max(innermost(&self.catch_all))?;
        Some((index, &self.waiting[index]))
    }

    pub fn of(&self, choice: Value) -> Option<(usize, &Handler<'a>)> {
        self.among(self.waiting.len(), choice)
    }

    /// How many registers the handlers need.
    pub fn live(&self) -> Register {
        self.waiting.last().map_or(0, |handler| handler.pinned)
    }
}

impl<'a> Compiler<'a> {
    /// Ends the path with a known choice.
    pub(super) fn exit(&mut self, choice: Value) {
        if self.unit.handlers.of(choice).is_some() {
            self.branch(Op::Jump { target: 0 }, choice);
            return;
        }
        let top = self.unit.held.peek(MAIN, 0).and_then(Slot::register);
        let op = match top {
            Some(from) if choice == Value::SKIP => {
                self.unit.held.pop(MAIN);
                Op::ReturnWith { from }
            }
            _ => Op::Return { choice },
        };
        self.spill();
        self.emit(op);
    }

    /// Emits a jump that, when taken, exits with a known choice.
    pub(super) fn branch(&mut self, jump: Op, choice: Value) {
        let edge = Edge { jump: self.emit(jump), held: self.unit.held.clone(), choice };
        let handlers = &mut self.unit.handlers;
        match handlers.of(choice) {
            Some((index, _)) => handlers.waiting[index].edges.push(edge),
            None => handlers.returns.push(edge),
        }
    }

    /// `m ; i -> n`
    pub(super) fn case(&mut self, m: &'a Term, i: &Choice, n: &'a Term) {
        let edges = self.handle(m, i, n);
        if !edges.is_empty() {
            self.join(edges);
            self.term(n);
        }
    }

    /// `m^i`, which is `term`. What is held stays in registers, if each repeat holds as much.
    pub(super) fn looped(&mut self, term: &'a Term, m: &'a Term, i: &Choice) {
        let (key, surprises) = (std::ptr::from_ref::<Kind>(term.kind()), self.unit.surprises);
        if self.unit.spilling.as_ref().is_none_or(|loops| loops.contains(&key)) {
            self.spill();
        }
        let mut shape = self.unit.held.clone();
        let all: Vec<_> = (0..shape.0.len()).map(|at| (at, Slot::Register as fn(_) -> _)).collect();
        self.give_registers(&mut shape, &all);
        self.conform(shape.clone());
        let target = self.label();
        for edge in self.handle(m, i, term).into_iter().rev() {
            self.follow(edge);
            match self.unit.held.covers(&shape) {
                true => self.conform(shape.clone()),
                false => self.unit.surprises += 1,
            }
            self.origin.site = term.site();
            self.emit(Op::Repeat { target });
        }
        if self.unit.surprises > surprises {
            self.unit.spilling.iter_mut().for_each(|loops| _ = loops.insert(key));
        }
    }

    /// Compiles `m` while `i -> next` waits, and gives the jumps that select it.
    pub(super) fn handle(&mut self, m: &'a Term, i: &Choice, next: &'a Term) -> Vec<Edge> {
        let choice = self.code.labels.intern(i);
        let handlers = &mut self.unit.handlers;
        let outside = handlers.unknown.len();
        handlers.by_choice.entry(choice).or_default().push(handlers.waiting.len());
        handlers.waiting.push(Handler { next, pinned: self.unit.pinned, edges: Vec::new() });
        self.term(m);
        if choice != Value::SKIP && self.gather_unknown(outside) {
            self.branch(Op::Catch { choice, target: 0 }, choice);
            self.jump_unknown();
        }
        let handlers = &mut self.unit.handlers;
        let indices = handlers.by_choice.entry(choice).or_default();
        indices.pop();
        if indices.is_empty() {
            handlers.by_choice.remove(&choice);
        }
        handlers.waiting.pop().expect("it was pushed").edges
    }

    /// Ends the path with the choice that the machine has kept aside.
    pub(super) fn jump_unknown(&mut self) {
        let jump = self.emit(Op::Jump { target: 0 });
        self.unit.handlers.unknown.push(jump);
    }

    /// Brings the jumps with an unknown choice here, but for the first `outside`.
    pub(super) fn gather_unknown(&mut self, outside: usize) -> bool {
        let jumps = self.unit.handlers.unknown.split_off(outside);
        jumps.iter().for_each(|&jump| *self.target(jump) = self.label());
        self.unit.held = Held::default();
        !jumps.is_empty()
    }

    /// Returns from every path that no handler took.
    pub(super) fn leave_unit(&mut self) {
        if self.gather_unknown(0) {
            self.emit(Op::Propagate);
        }
        for edge in std::mem::take(&mut self.unit.handlers.returns) {
            let choice = edge.choice;
            self.follow(edge);
            self.exit(choice);
        }
    }

    fn label(&mut self) -> Address {
        self.unit.label = self.here();
        self.here()
    }

    /// Goes on from where an edge jumps, without the jump if it is the latest instruction.
    fn follow(&mut self, edge: Edge) {
        if edge.jump + 1 == self.here() && matches!(self.code.ops.last(), Some(Op::Jump { .. })) {
            self.code.ops.pop();
            self.code.origins.pop();
        } else {
            *self.target(edge.jump) = self.label();
        }
        self.unit.held = edge.held;
    }

    /// Goes on from all the edges, holding what each of them can.
    pub(super) fn join(&mut self, mut edges: Vec<Edge>) {
        let last = edges.pop().expect("there is an edge");
        if edges.is_empty() {
            return self.follow(last);
        }
        let shape = self.common_shape(&last.held, &edges);
        self.follow(last);
        self.conform(shape.clone());
        let mut jumps = Vec::new();
        for edge in edges {
            if edge.held.0 == shape.0 {
                jumps.push(edge.jump);
            } else {
                jumps.push(self.emit(Op::Jump { target: 0 }));
                self.follow(edge);
                self.conform(shape.clone());
            }
        }
        jumps.into_iter().for_each(|jump| *self.target(jump) = self.label());
    }

    fn common_shape(&mut self, held: &Held, others: &[Edge]) -> Held {
        let is_truth = |slot: &Slot| {
            matches!(*slot, Slot::Truth(_) | Slot::Constant(Value::TRUE | Value::FALSE))
        };
        let (mut shape, mut differing) = (Held::default(), Vec::new());
        for (at, &(stack, slot)) in held.0.iter().enumerate() {
            let depth = held.depth(at);
            let slots = others.iter().map(|edge| edge.held.peek(stack, depth));
            let Some(slots) = slots.collect::<Option<Vec<_>>>() else { continue };
            if slots.iter().any(|other| *other != slot) {
                let truth = is_truth(&slot) && slots.iter().all(is_truth);
                let kind: fn(_) -> _ = if truth { Slot::Truth } else { Slot::Register };
                differing.push((shape.0.len(), kind));
            }
            shape.0.push((stack, slot));
        }
        self.give_registers(&mut shape, &differing);
        shape
    }

    /// Gives each chosen entry a register that nothing else is in, and says what kind it holds.
    fn give_registers(&mut self, shape: &mut Held, chosen: &[(usize, SlotKind)]) {
        for &(at, kind) in chosen {
            let pinned = self.unit.pinned;
            let own = shape.0[at].1.register().filter(|&r| r >= pinned && shape.uses(r) == 1);
            let register = own.or_else(|| (pinned..).find(|&r| shape.uses(r) == 0));
            shape.0[at].1 = kind(self.claim(register.expect("few are held")));
        }
    }
}

/// [`Slot::Register`] or [`Slot::Truth`].
type SlotKind = fn(Register) -> Slot;
