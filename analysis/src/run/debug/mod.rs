//! The debugger, without its protocol: the reference machine, run forward and back to the places
//! where a person wants to look.

mod history;
mod moment;
mod steps;
mod stops;

use fmc_calculus::machine::{Cause, Failure, Program};
use fmc_calculus::term::{Choice, Name, Site, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use self::history::History;
use super::Linked;
use crate::db::Snapshot;

pub use self::moment::{Moment, Scope};
pub use self::steps::{Goal, Halt};
pub use self::stops::{Stop, Stops};

pub struct Debugger {
    subject: Subject,
    history: History,
    pub stops: Stops,
    pub breakpoints: Breakpoints,
}

/// What stays the same through a run, but that input may be added.
struct Subject {
    program: Program,
    /// Each subterm as it is written, before any substitution.
    written: FxHashMap<Site, Term>,
    input: Vec<i64>,
}

#[derive(Default)]
pub struct Breakpoints {
    /// Each with the numbers that the client knows it by.
    pub sites: FxHashMap<Site, Vec<u32>>,
    /// To stop where one is raised, or run as a value.
    pub choices: FxHashSet<Choice>,
    /// Whether to stop where any choice but `*` is raised.
    pub raised: bool,
    /// Whether to stop in a final state whose choice is not `*`.
    pub uncaught: bool,
}

/// A debugger at the start of a program of this snapshot, if that has an entry.
pub(crate) fn debugger(
    snapshot: &Snapshot,
    linked: &Linked,
    input: Vec<i64>,
    seed: u64,
) -> Option<Debugger> {
    let program = linked.program.clone();
    let start = Moment::new(program.entry.clone()?, seed);
    let subterms = program.definitions.values().chain(&program.entry).flat_map(Term::subterms);
    let written = subterms.map(|term| (term.site(), term.clone())).collect();
    Some(Debugger {
        subject: Subject { program, written, input },
        history: History::new(start),
        stops: Stops::new(snapshot, linked),
        breakpoints: Breakpoints::default(),
    })
}

impl Debugger {
    pub fn now(&self) -> &Moment {
        &self.history.now
    }

    /// What `in` has still to yield.
    pub fn unread(&self) -> &[i64] {
        &self.subject.input[self.now().read..]
    }

    pub fn add_input(&mut self, input: &[i64]) {
        self.subject.input.extend(input);
    }

    /// Where the term of a continuation is written: the arm of a case, a loop or an operator.
    pub fn arm(&self, continuation: Site) -> Site {
        self.subject.arm(continuation)
    }

    /// The names in a scope with their values, outermost first, without those that blocks add.
    pub fn locals(&self, scope: &Scope) -> Vec<(Name, Term)> {
        let captured = self.subject.captured(&scope.entered);
        let mut seen = FxHashSet::default();
        let all = scope.popped.iter().chain(captured.iter().rev());
        let shown = all.filter(|it| !self.stops.is_generated(it.site) && seen.insert(&it.name));
        let mut locals: Vec<_> = shown.map(|it| (it.name.clone(), it.value.clone())).collect();
        locals.reverse();
        locals
    }

    fn failure(&self, cause: Cause) -> Failure {
        self.now().blame(cause.at(self.now().here))
    }
}

#[cfg(test)]
mod tests;
