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
pub use state::{Continuation, State, Transition};
pub use streams::{Captured, StreamError, Streams, printed, sample};

use crate::term::{Name, Operator, Term};

/// Definitions, whose names are free variables in each other and in the entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub definitions: FxHashMap<Name, Term>,
    pub entry: Option<Term>,
}

/// What a free variable stands for.
enum Global<'a> {
    Definition(&'a Term),
    Operator(Operator),
}

impl Program {
    fn global(&self, name: &Name) -> Result<Global<'_>, Cause> {
        let definition = self.definitions.get(name).map(Global::Definition);
        let global = definition.or_else(|| Operator::named(name).map(Global::Operator));
        global.ok_or_else(|| Cause::Unbound(name.clone()))
    }
}
