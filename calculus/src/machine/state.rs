//! The paper's abstract machine, written plainly. It is the reference for every other way to run.
//!
//! Beyond the paper's six transitions, a definition's name becomes its term, and an operator acts
//! as the case switch that the paper takes it for: it pops two terms and runs each to a choice.
//! An operand has a type like `ε => ε.Int`, so it starts on empty stacks and must leave them empty.

use std::mem::take;

use rpds::ListSync;

use super::{Cause, Failure, Global, Memory, Program, Streams, at_end, check_operand, operate};
use crate::term::{Choice, Kind, Location, Name, Operator, Site, Term};

/// `(S_A, M, K)`. A clone takes constant time, so any state can be kept to return to.
#[derive(Clone, Debug)]
pub struct State {
    /// `S_A`
    pub memory: Memory,
    /// `M`
    pub term: Term,
    /// Top first.
    #[doc(hidden)]
    pub continuations: ListSync<Continuation>,
}

/// What waits for a choice. `site` is that of the case, loop or operator.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Continuation {
    /// `i -> M`
    Case { choice: Choice, term: Term, site: Site },
    /// `finally N`
    Finally { term: Term, site: Site },
    /// An operator, one of whose operands is running while `memory` is set aside.
    Operator { operator: Operator, other: Operand, memory: Memory, site: Site },
}

/// The operand that is not running.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Operand {
    /// It has run.
    Left(i64),
    /// It has run, to a text.
    LeftText(Name),
    /// It runs next.
    Right(Term),
}

/// A transition of the machine. The first six are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    /// A term went on a stack.
    Push,
    /// A term came off a stack, and was substituted.
    Pop,
    /// A choice met a case for it.
    Select,
    /// A choice passed a case for another.
    Reject,
    /// The arm of a case went on the continuation stack.
    Case,
    /// A loop went on the continuation stack, and its body runs.
    Loop,
    /// A choice reached `finally N`, and waits while `N` runs.
    Finally,
    /// A definition's name became its term.
    Unfold,
    /// An operator began to run an operand.
    Operand,
    /// An operator gave its result.
    Operate,
}

impl Transition {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Transition::Push => "push",
            Transition::Pop => "pop",
            Transition::Select => "select",
            Transition::Reject => "reject",
            Transition::Case => "case",
            Transition::Loop => "loop",
            Transition::Finally => "finally",
            Transition::Unfold => "unfold",
            Transition::Operand => "operand",
            Transition::Operate => "operate",
        }
    }
}

impl State {
    /// `(ε, term, ε)`
    pub fn new(term: Term) -> State {
        State { memory: Memory::default(), term, continuations: ListSync::new_sync() }
    }

    /// The choice of a final state.
    pub fn exit(&self) -> Option<&Choice> {
        match self.term.kind() {
            Kind::Choice(choice) if self.continuations.is_empty() => Some(choice),
            _ => None,
        }
    }

    /// Makes one transition, or none in a final state. A failure leaves the state as it was.
    pub fn step(
        &mut self,
        program: &Program,
        streams: &mut dyn Streams,
    ) -> Result<Option<Transition>, Failure> {
        let term = self.term.clone();
        let site = term.site();
        let fail = |cause: Cause| cause.at(site);
        let (transition, next) = match term.kind() {
            Kind::Push(n, a, m) => {
                self.memory.give(a, n, streams).map_err(fail)?;
                (Transition::Push, m.clone())
            }
            Kind::Pop(a, x, m) => {
                let n = self.memory.take(a, streams).map_err(fail)?;
                (Transition::Pop, x.as_ref().map_or_else(|| m.clone(), |x| m.substitute(x, &n)))
            }
            Kind::Case(n, i, m) => {
                self.wait(Continuation::Case { choice: i.clone(), term: m.clone(), site });
                (Transition::Case, n.clone())
            }
            Kind::Finally(m, n) => {
                self.wait(Continuation::Finally { term: n.clone(), site });
                (Transition::Case, m.clone())
            }
            Kind::Loop(m, i) => {
                self.wait(Continuation::Case { choice: i.clone(), term: term.clone(), site });
                (Transition::Loop, m.clone())
            }
            Kind::Choice(i) => match self.continuations.first().cloned() {
                Some(continuation) => self.resume(i, continuation)?,
                None => return Ok(None),
            },
            Kind::Var(name) => match program.global(name).map_err(fail)? {
                Global::Definition(body) => (Transition::Unfold, body.clone()),
                Global::Operator(Operator::AtEnd) => {
                    (Transition::Operate, at_end(streams).map_err(fail)?.at(site))
                }
                Global::Operator(operator) => {
                    // Only `++` can fail once it has its operands, and must then put them back.
                    let before = (operator == Operator::Join).then(|| self.memory.clone());
                    let (left, right) = self.memory.take_operands(operator).map_err(fail)?;
                    let accepted = |choice: &&Choice| operator.accepts(choice);
                    if let Some((left, right)) =
                        left.as_choice().filter(accepted).zip(right.as_choice().filter(accepted))
                    {
                        let result = operate(operator, left, right)
                            .inspect_err(|_| self.memory = before.unwrap_or_default());
                        (Transition::Operate, result.map_err(fail)?.at(site))
                    } else {
                        let (other, memory) = (Operand::Right(right), take(&mut self.memory));
                        self.wait(Continuation::Operator { operator, other, memory, site });
                        (Transition::Operand, left)
                    }
                }
            },
            Kind::Hole => return Err(fail(Cause::Hole)),
        };
        self.term = next;
        Ok(Some(transition))
    }

    fn wait(&mut self, continuation: Continuation) {
        self.continuations.push_front_mut(continuation);
    }

    /// Gives the choice `i` to the top continuation.
    fn resume(&mut self, i: &Choice, top: Continuation) -> Result<(Transition, Term), Failure> {
        match top {
            Continuation::Case { choice, term, .. } => {
                self.continuations.drop_first_mut();
                Ok(match choice == *i {
                    true => (Transition::Select, term),
                    false => (Transition::Reject, self.term.clone()),
                })
            }
            Continuation::Finally { term, site } => {
                self.continuations.drop_first_mut();
                self.wait(Continuation::Case {
                    choice: Choice::Skip,
                    term: self.term.clone(),
                    site,
                });
                Ok((Transition::Finally, term))
            }
            Continuation::Operator { operator, other, memory, site } => {
                check_operand(operator, i, self.memory.is_empty()).map_err(|c| c.at(site))?;
                let left = match other {
                    Operand::Left(number) => Choice::Int(number),
                    Operand::LeftText(text) => Choice::Text(text),
                    Operand::Right(right) => {
                        let other = match i {
                            Choice::Text(text) => Operand::LeftText(text.clone()),
                            Choice::Int(number) => Operand::Left(*number),
                            Choice::Skip | Choice::Named(_) => {
                                unreachable!("no operator accepts it")
                            }
                        };
                        self.continuations.drop_first_mut();
                        self.wait(Continuation::Operator { operator, other, memory, site });
                        return Ok((Transition::Operand, right));
                    }
                };
                let result = operate(operator, &left, i).map_err(|c| c.at(site))?;
                self.continuations.drop_first_mut();
                self.memory = memory;
                Ok((Transition::Operate, result.at(site)))
            }
        }
    }

    /// Makes at most `fuel` transitions, and gives the choice of the final state.
    pub fn run(
        &mut self,
        program: &Program,
        streams: &mut dyn Streams,
        fuel: u64,
    ) -> Result<Choice, Failure> {
        for _ in 0..fuel {
            if self.step(program, streams)?.is_none() {
                break;
            }
        }
        self.exit().cloned().ok_or_else(|| Cause::OutOfFuel.at(self.term.site()))
    }

    /// The term that rebuilds this state.
    pub fn readback(&self) -> Term {
        let (mut memory, mut term) = (&self.memory, self.term.clone());
        for continuation in &self.continuations {
            if let Continuation::Operator { memory: outer, .. } = continuation {
                term = std::mem::replace(&mut memory, outer).readback(term);
            }
            term = continuation.around(term);
        }
        memory.readback(term)
    }
}

impl Continuation {
    pub fn site(&self) -> Site {
        match self {
            Continuation::Case { site, .. }
            | Continuation::Finally { site, .. }
            | Continuation::Operator { site, .. } => *site,
        }
    }

    /// The term that runs `running` and continues with this.
    pub(crate) fn around(&self, running: Term) -> Term {
        match self {
            Continuation::Case { choice, term, site } => {
                Term::new(Kind::Case(running, choice.clone(), term.clone()), *site)
            }
            Continuation::Finally { term, site } => {
                Term::new(Kind::Finally(running, term.clone()), *site)
            }
            Continuation::Operator { operator, other, site, .. } => {
                let (left, right) = match other {
                    Operand::Left(left) => (Term::int(*left), running),
                    Operand::LeftText(left) => (Term::choice(Choice::Text(left.clone())), running),
                    Operand::Right(right) => (running, right.clone()),
                };
                let operator = Term::var(operator.name()).at(*site);
                Term::push(left, Location::MAIN, Term::push(right, Location::MAIN, operator))
            }
        }
    }

    /// `i -> M` with `M` cut to `limit` characters, or an operator with `_` for what it awaits.
    pub fn abridged(&self, limit: usize) -> String {
        match self {
            Continuation::Case { choice, term, .. } => {
                format!("{choice} -> {}", term.abridged_chain(limit))
            }
            Continuation::Finally { term, .. } => format!("finally {}", term.abridged_chain(limit)),
            Continuation::Operator { .. } => self.around(Term::var("_")).abridged(limit),
        }
    }
}
