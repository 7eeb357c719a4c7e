//! The paper's abstract machine, written plainly. It is the reference for every other way to run.
//!
//! Beyond the paper's six transitions, a definition's name becomes its term, and an operator acts
//! as the case switch that the paper takes it for: it pops two terms and runs each to an integer.

use rpds::ListSync;

use super::{Cause, Failure, Global, Memory, Program, Streams};
use crate::term::{Choice, Kind, Location, Operator, Site, Term};

/// `(S_A, M, K)`. A clone takes constant time, so any state can be kept to return to.
#[derive(Clone, Debug)]
pub struct State {
    pub memory: Memory,
    pub term: Term,
    /// Top first.
    pub continuations: ListSync<Continuation>,
}

/// What waits for a choice. `site` is that of the case, loop or operator.
#[derive(Clone, Debug)]
pub enum Continuation {
    /// `i -> M`
    Case { choice: Choice, term: Term, site: Site },
    /// An operator whose left operand is running.
    Left { operator: Operator, right: Term, site: Site },
    /// An operator whose right operand is running.
    Right { operator: Operator, left: i64, site: Site },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    Push,
    Pop,
    Select,
    Reject,
    Case,
    Loop,
    /// A definition's name became its term.
    Unfold,
    /// An operator began to run an operand.
    Operand,
    /// An operator gave its result.
    Operate,
}

impl Transition {
    pub fn name(self) -> &'static str {
        match self {
            Transition::Push => "push",
            Transition::Pop => "pop",
            Transition::Select => "select",
            Transition::Reject => "reject",
            Transition::Case => "case",
            Transition::Loop => "loop",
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
                Global::Operator(operator) => {
                    let (left, right) = self.memory.take_operands(operator).map_err(fail)?;
                    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
                        (Transition::Operate, operator.apply(left, right).at(site))
                    } else {
                        self.wait(Continuation::Left { operator, right, site });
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
        let (next, waiting) = match (top, i) {
            (Continuation::Case { choice, term, .. }, _) if choice == *i => {
                ((Transition::Select, term), None)
            }
            (Continuation::Case { .. }, _) => ((Transition::Reject, self.term.clone()), None),
            (Continuation::Left { operator, right, site }, &Choice::Int(left)) => {
                ((Transition::Operand, right), Some(Continuation::Right { operator, left, site }))
            }
            (Continuation::Right { operator, left, site }, &Choice::Int(right)) => {
                ((Transition::Operate, operator.apply(left, right).at(site)), None)
            }
            (
                Continuation::Left { operator, site, .. }
                | Continuation::Right { operator, site, .. },
                _,
            ) => {
                return Err(Cause::NotAnInteger(operator, i.clone()).at(site));
            }
        };
        self.continuations.drop_first_mut();
        if let Some(continuation) = waiting {
            self.wait(continuation);
        }
        Ok(next)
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
        let term = self.continuations.iter().fold(self.term.clone(), |m, k| k.around(m));
        self.memory.readback(term)
    }
}

impl Continuation {
    /// The term that runs `running` and continues with this.
    pub fn around(&self, running: Term) -> Term {
        let (operator, left, right, site) = match self {
            Continuation::Case { choice, term, site } => {
                return Term::new(Kind::Case(running, choice.clone(), term.clone()), *site);
            }
            Continuation::Left { operator, right, site } => {
                (operator, running, right.clone(), site)
            }
            Continuation::Right { operator, left, site } => {
                (operator, Term::int(*left), running, site)
            }
        };
        let operator = Term::var(operator.name()).at(*site);
        Term::push(left, Location::MAIN, Term::push(right, Location::MAIN, operator))
    }
}
