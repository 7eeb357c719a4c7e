//! Running terms: the paper's abstract machine, and its big-step evaluation.

mod evaluate;
mod failure;
mod memory;
mod state;
mod streams;

use rustc_hash::FxHashMap;

pub use evaluate::evaluate;
pub use failure::{Cause, Failure};
pub use memory::Memory;
pub use state::{Continuation, Operand, State, Transition};
pub use streams::{Captured, StreamError, Streams, draw, integer, printed, sample};

use crate::term::{Choice, Name, Operator, Term};

/// Definitions, whose names are free variables in each other and in the entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// The term that each name stands for.
    pub definitions: FxHashMap<Name, Term>,
    #[doc(hidden)]
    pub entry: Option<Term>,
}

/// What a free variable stands for.
#[doc(hidden)]
pub enum Global<'a> {
    Definition(&'a Term),
    Operator(Operator),
}

impl Program {
    #[doc(hidden)]
    pub fn global(&self, name: &Name) -> Result<Global<'_>, Cause> {
        let definition = self.definitions.get(name).map(Global::Definition);
        let global = definition.or_else(|| Operator::named(name).map(Global::Operator));
        global.ok_or_else(|| Cause::Unbound(name.clone()))
    }
}

/// The integer of an operand that ended on `choice`, and left the stacks `empty` or not.
#[doc(hidden)]
pub fn operand(operator: Operator, choice: &Choice, empty: bool) -> Result<i64, Cause> {
    match choice {
        Choice::Int(number) if empty => Ok(*number),
        Choice::Int(_) => Err(Cause::OperandLeftValues(operator)),
        other => Err(Cause::NotAnInteger(operator, other.clone())),
    }
}

/// Checks an operand of any operator that ended on `choice`, and left the stacks `empty` or not.
#[doc(hidden)]
pub fn check_operand(operator: Operator, choice: &Choice, empty: bool) -> Result<(), Cause> {
    match operator.accepts(choice) {
        true if empty => Ok(()),
        true => Err(Cause::OperandLeftValues(operator)),
        false => Err(Cause::NotAnInteger(operator, choice.clone())),
    }
}

/// What an operator does with operands that it accepts.
fn operate(operator: Operator, left: &Choice, right: &Choice) -> Result<Term, Cause> {
    operator.apply_to(left, right).ok_or(Cause::TextTooLong(Operator::MAX_TEXT))
}

/// What `⊣` does.
fn at_end(streams: &mut dyn Streams) -> Result<Term, Cause> {
    streams.is_at_end().map(|holds| Term::giving(holds.into())).map_err(Cause::Stream)
}

#[cfg(test)]
mod tests;
