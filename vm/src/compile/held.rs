//! Pushes that are held back in registers, so that the pop which takes one costs nothing.

use fmc_calculus::term::Operator;

use super::Compiler;
use crate::code::{Op, Register, Slot, Stack};

/// With this many held, the oldest is really pushed. The bound keeps compiling linear.
const MOST_HELD: usize = if cfg!(test) { 5 } else { 24 };

/// What lies on top of the real stacks, oldest first.
#[derive(Clone, Default)]
pub struct Held(pub Vec<(Stack, Slot)>);

impl Held {
    /// The indices of what is held for a stack, top first.
    pub fn positions(&self, stack: Stack) -> impl Iterator<Item = usize> {
        (0..self.0.len()).rev().filter(move |&at| self.0[at].0 == stack)
    }

    /// What is held for a stack, `depth` below its top.
    pub fn peek(&self, stack: Stack, depth: usize) -> Option<Slot> {
        self.positions(stack).nth(depth).map(|at| self.0[at].1)
    }

    pub fn pop(&mut self, stack: Stack) -> Slot {
        let top = self.positions(stack).next().expect("it was fetched");
        self.0.remove(top).1
    }

    pub fn uses(&self, register: Register) -> usize {
        self.0.iter().filter(|(_, slot)| slot.register() == Some(register)).count()
    }

    /// How far below the top of its stack the entry at an index lies.
    pub fn depth(&self, at: usize) -> usize {
        self.0[at + 1..].iter().filter(|(stack, _)| *stack == self.0[at].0).count()
    }

    /// Whether this holds at least as much for each stack as `shape` does.
    pub fn covers(&self, shape: &Held) -> bool {
        (0..shape.0.len()).all(|at| self.peek(shape.0[at].0, shape.depth(at)).is_some())
    }
}

impl Compiler<'_> {
    pub(super) fn claim(&mut self, register: Register) -> Register {
        self.code.frame = self.code.frame.max(register as usize + 1);
        register
    }

    /// A register that no name and nothing held is in.
    pub(super) fn spare(&mut self) -> Register {
        let spare = (self.unit.pinned..).find(|&register| self.unit.held.uses(register) == 0);
        self.claim(spare.expect("few are held"))
    }

    pub(super) fn in_register(&mut self, slot: Slot) -> Register {
        slot.register().unwrap_or_else(|| {
            let to = self.spare();
            self.assign(vec![(to, slot)]);
            to
        })
    }

    pub(super) fn hold(&mut self, stack: Stack, slot: Slot) {
        self.unit.held.0.push((stack, slot));
        while self.unit.held.0.len() > MOST_HELD {
            let (stack, slot) = self.unit.held.0.remove(0);
            self.push(stack, slot);
        }
    }

    /// Pops the real stack until `count` values are held for it.
    pub(super) fn fetch(&mut self, stack: Stack, count: usize, by: Option<Operator>) {
        for _ in self.unit.held.positions(stack).count()..count {
            let to = self.spare();
            self.emit(Op::Pop { to, stack, by });
            self.unit.held.0.insert(0, (stack, Slot::Register(to)));
        }
    }

    fn push(&mut self, stack: Stack, slot: Slot) {
        self.emit(match slot {
            Slot::Constant(value) => Op::PushValue { stack, value },
            Slot::Register(from) | Slot::Truth(from) => Op::Push { stack, from },
        });
    }

    /// Really pushes all that is held.
    pub(super) fn spill(&mut self) {
        self.conform(Held::default());
    }

    /// Comes to hold just `shape`, which what is held now must cover.
    pub(super) fn conform(&mut self, shape: Held) {
        let held = std::mem::take(&mut self.unit.held);
        let mut moves = Vec::new();
        for (at, &(stack, slot)) in held.0.iter().enumerate() {
            match shape.peek(stack, held.depth(at)) {
                Some(place) => moves.extend(place.register().map(|to| (to, slot))),
                None => self.push(stack, slot),
            }
        }
        self.assign(moves);
        self.unit.held = shape;
    }

    /// Makes the moves as if all at once. It may overwrite registers above them and all names.
    pub(super) fn assign(&mut self, mut moves: Vec<(Register, Slot)>) {
        let involved = moves.iter().flat_map(|&(to, from)| [Some(to), from.register()]).flatten();
        let scratch = involved.map(|register| register + 1).fold(self.unit.pinned, Register::max);
        moves.retain(|&(to, from)| from.register() != Some(to));
        while let Some(&(blocked, _)) = moves.first() {
            let is_read = |to| moves.iter().any(|(_, from)| from.register() == Some(to));
            let (to, from) = match moves.iter().position(|&(to, _)| !is_read(to)) {
                Some(ready) => moves.remove(ready),
                // Only cycles are left. Saving one register opens its cycle.
                None => {
                    let readers = moves.iter_mut().filter(|m| m.1.register() == Some(blocked));
                    readers.for_each(|(_, from)| *from = Slot::Register(scratch));
                    (scratch, Slot::Register(blocked))
                }
            };
            self.claim(to);
            self.emit(match from {
                Slot::Constant(value) => Op::Load { to, value },
                Slot::Register(from) | Slot::Truth(from) => Op::Move { to, from },
            });
        }
    }
}
