//! Operators, and the branches that comparisons feed.

use fmc_calculus::term::{Kind, Operator};

use super::Compiler;
use crate::code::{MAIN, Op, Register, Slot, Test};
use crate::value::{Value, View};

impl Compiler<'_> {
    pub(super) fn operator(&mut self, operator: Operator) {
        if operator == Operator::AtEnd {
            let to = self.spare();
            self.emit(Op::AtEnd { to });
            self.hold(MAIN, Slot::Truth(to));
            return self.exit(Value::SKIP);
        }
        self.fetch(MAIN, 2, Some(operator));
        let word = match self.unit.held.peek(MAIN, 0) {
            Some(Slot::Constant(value)) if let View::Small(number) = value.view() => {
                i32::try_from(value.0)
                    .ok()
                    .filter(|_| operator.is_on_integers() && !operator.fails_on(number))
            }
            _ => None,
        };
        let left = self.operand(1);
        let right = if word.is_some() { left } else { self.operand(0) };
        self.unit.held.pop(MAIN);
        self.unit.held.pop(MAIN);
        let to = self.overwritten().unwrap_or_else(|| self.spare());
        self.emit(match (operator, word) {
            _ if !operator.is_on_integers() => Op::OperateOnText { operator, to, left, right },
            (Operator::Add, None) => Op::Add { to, left, right },
            (Operator::Add, Some(word)) => Op::AddWord { to, left, word },
            (Operator::Subtract, None) => Op::Subtract { to, left, right },
            (Operator::Subtract, Some(word)) => Op::SubtractWord { to, left, word },
            (_, None) => Op::Operate { operator, to, left, right },
            (_, Some(word)) => Op::OperateWord { operator, to, left, word },
        });
        if operator.divides() && word.is_none() {
            self.branch(Op::Jump { target: 0 }, Value::DIV_ZERO);
        }
        self.hold(MAIN, if operator.compares() { Slot::Truth(to) } else { Slot::Register(to) });
        self.exit(Value::SKIP);
    }

    /// Has the value `depth` below the top of the main stack held in a register.
    fn operand(&mut self, depth: usize) -> Register {
        let at = self.unit.held.positions(MAIN).nth(depth).expect("it was fetched");
        let register = self.in_register(self.unit.held.0[at].1);
        self.unit.held.0[at].1 = Slot::Register(register);
        register
    }

    /// If `<x>.c<_>` comes next, as in an assignment, the register of the value it discards.
    /// A result that goes there lets a loop repeat without moving its variables.
    fn overwritten(&self) -> Option<Register> {
        let (_, handler) = self.unit.handlers.of(Value::SKIP)?;
        let Kind::Pop(a, _, rest) = handler.next.kind() else { return None };
        let Kind::Pop(c, None, _) = rest.kind() else { return None };
        let register = self.unit.held.peek(*self.stacks.get(c)?, 0)?.register()?;
        let unshared = register >= handler.pinned && self.unit.held.uses(register) == 1;
        (a.is_main() && unshared).then_some(register)
    }

    /// Runs `True` or `False`. A comparison just made for this alone becomes the jump.
    pub(super) fn test(&mut self, from: Register) {
        let alone = from >= self.unit.handlers.live()
            && self.unit.held.uses(from) == 0
            && self.unit.label < self.here();
        let fused = match self.code.ops.last() {
            Some(&Op::Operate { operator, to, left, right }) if alone && to == from => {
                Some(Op::JumpUnless { test: Test::new(operator), left, right, target: 0 })
            }
            Some(&Op::OperateWord { operator, to, left, word }) if alone && to == from => {
                Some(Op::JumpUnlessWord { test: Test::new(operator), left, word, target: 0 })
            }
            _ => None,
        };
        let origin = self.origin;
        if fused.is_some() {
            self.code.ops.pop();
            self.origin = self.code.origins.pop().expect("each instruction has one");
        }
        self.branch(fused.unwrap_or(Op::JumpIfFalse { from, target: 0 }), Value::FALSE);
        self.origin = origin;
        self.exit(Value::TRUE);
    }
}
