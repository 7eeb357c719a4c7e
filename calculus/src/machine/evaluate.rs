//! The paper's big-step evaluation, `S_A, M ⇓ T_A, i`.

use super::{Cause, Failure, Global, Memory, Program, Streams, at_end, check_operand, operate};
use crate::deep;
use crate::term::{Choice, Kind, Operator, Term};

/// Evaluates `term` on `memory`, by a derivation of at most `fuel` rules.
pub fn evaluate(
    program: &Program,
    memory: Memory,
    term: &Term,
    streams: &mut dyn Streams,
    fuel: u64,
) -> Result<(Memory, Choice), Failure> {
    let mut evaluation = Evaluation { program, memory, streams, fuel };
    let choice = evaluation.of(term)?;
    Ok((evaluation.memory, choice))
}

struct Evaluation<'a> {
    program: &'a Program,
    memory: Memory,
    streams: &'a mut dyn Streams,
    fuel: u64,
}

impl Evaluation<'_> {
    fn of(&mut self, term: &Term) -> Result<Choice, Failure> {
        let fail = |cause: Cause| cause.at(term.site());
        self.fuel = self.fuel.checked_sub(1).ok_or(Cause::OutOfFuel).map_err(fail)?;
        deep(|| match term.kind() {
            Kind::Choice(i) => Ok(i.clone()),
            Kind::Push(n, a, m) => {
                self.memory.give(a, n, self.streams).map_err(fail)?;
                self.of(m)
            }
            Kind::Pop(a, x, m) => {
                let n = self.memory.take(a, self.streams).map_err(fail)?;
                self.of(&x.as_ref().map_or_else(|| m.clone(), |x| m.substitute(x, &n)))
            }
            Kind::Case(m, j, n) => match self.of(m)? {
                i if i == *j => self.of(n),
                i => Ok(i),
            },
            Kind::Finally(m, n) => match (self.of(m)?, self.of(n)?) {
                (i, Choice::Skip) | (_, i) => Ok(i),
            },
            Kind::Loop(m, j) => match self.of(m)? {
                i if i == *j => self.of(term),
                i => Ok(i),
            },
            Kind::Var(name) => match self.program.global(name).map_err(fail)? {
                Global::Definition(body) => self.of(body),
                Global::Operator(Operator::AtEnd) => {
                    let answer = at_end(self.streams).map_err(fail)?;
                    self.of(&answer)
                }
                Global::Operator(operator) => {
                    let (left, right) = self.memory.take_operands(operator).map_err(fail)?;
                    let outer = std::mem::take(&mut self.memory);
                    let mut operand = |term| {
                        let choice = self.of(term)?;
                        check_operand(operator, &choice, self.memory.is_empty()).map_err(fail)?;
                        Ok(choice)
                    };
                    let result =
                        operate(operator, &operand(&left)?, &operand(&right)?).map_err(fail)?;
                    self.memory = outer;
                    self.of(&result)
                }
            },
            Kind::Hole => Err(fail(Cause::Hole)),
        })
    }
}
