//! Why a run ends without reaching a final state.

use std::fmt;

use super::StreamError;
use crate::term::{Choice, Location, Name, Operator, Site};

/// Why a run did not reach a final state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// What went wrong.
    pub cause: Cause,
    /// The subterm that the machine was at.
    #[doc(hidden)]
    pub site: Site,
    /// The call that led there, if the machine knows it.
    #[doc(hidden)]
    pub call: Option<Site>,
}

/// The ways in which a run can fail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A pop found its stack empty.
    EmptyPop(Location),
    /// A free variable was run.
    Unbound(Name),
    /// A hole was run.
    Hole,
    /// The main stack has fewer than two terms.
    #[doc(hidden)]
    MissingOperand(Operator),
    /// An operand ended on this choice.
    #[doc(hidden)]
    NotAnInteger(Operator, Choice),
    /// An operand ended with something on a stack.
    #[doc(hidden)]
    OperandLeftValues(Operator),
    /// A push to an input stream, or a pop from `out`.
    WrongWay(Location),
    /// A stream could not be read or written.
    Stream(StreamError),
    /// `++` would make a text of more than this many bytes.
    TextTooLong(usize),
    /// The run needs more transitions than it was given.
    OutOfFuel,
    /// The run needs more than this many bytes.
    OutOfMemory(usize),
    /// The run was stopped from outside.
    Cancelled,
}

impl Cause {
    #[doc(hidden)]
    pub fn at(self, site: Site) -> Failure {
        Failure { cause: self, site, call: None }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::EmptyPop(a) if a.is_main() => write!(f, "this pop finds the main stack empty"),
            Cause::EmptyPop(a) => write!(f, "this pop finds the stack `{}` empty", a.name()),
            Cause::Unbound(name) => write!(f, "`{name}` is not defined"),
            Cause::Hole => write!(f, "the run reached a hole"),
            Cause::MissingOperand(operator) => {
                write!(f, "`{operator}` needs two values on the main stack")
            }
            Cause::NotAnInteger(operator, choice) => {
                write!(f, "`{operator}` needs {}, but an operand gave `{choice}`", operator.needs())
            }
            Cause::OperandLeftValues(operator) => {
                write!(
                    f,
                    "`{operator}` needs {}, but an operand left values on a stack",
                    operator.needs()
                )
            }
            Cause::WrongWay(a) if *a == Location::OUT => write!(f, "`out` cannot be popped"),
            Cause::WrongWay(a) => write!(f, "`{}` cannot be pushed to", a.name()),
            Cause::Stream(error) => error.fmt(f),
            Cause::TextTooLong(bytes) => {
                write!(f, "this makes a text of more than {} MiB", bytes >> 20)
            }
            Cause::OutOfFuel => write!(f, "the fuel ran out"),
            Cause::OutOfMemory(bytes) => {
                write!(f, "the run needs more than {} MiB of memory", bytes >> 20)
            }
            Cause::Cancelled => write!(f, "the run was cancelled"),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for Failure {}
