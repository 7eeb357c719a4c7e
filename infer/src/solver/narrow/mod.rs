//! Makes a large scheme small, by assuming that callers give values as they would in ML.
//!
//! An exact scheme has an apply for each run of a given value in the written-out definition, so it
//! can double with each level of calls. Narrowing only adds constraints. A call that a narrowed scheme
//! accepts is therefore well typed, and one that it refuses is checked again against the exact scheme.

mod data;
mod flat;
mod runs;

use self::data::Examined;
use super::{Action, ApplyId, Reach, Solver, Ty};
use crate::Scope;

/// With more runs than this, given data takes the type of its alias.
const MANY_RUNS: usize = 2;
/// The same where the only such data is `Bool`, which is cheap to run.
const MANY_TESTS: usize = 8;
/// With more applies than this, the runs of each callback are merged.
const MANY_APPLIES: usize = 48;
/// With more parts than this, equal data in a type is shared.
const MANY_PARTS: usize = 1_000;

/// The assumptions, each of which may not suit a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assume {
    /// A value that has a case for each constructor of an alias is of that alias.
    Data,
    /// Runs of one value that look alike are alike.
    Runs,
}

pub struct Narrowing {
    pub kept: Vec<ApplyId>,
    /// Whether anything was assumed.
    pub is_narrowed: bool,
}

struct Narrow<'s, 'p> {
    solver: &'s mut Solver<'p>,
    roots: &'s [Ty],
    scope: &'s dyn Scope,
    reach: Reach,
    /// Whether there is a change that has not been solved yet.
    changed: bool,
    is_narrowed: bool,
    is_simplified: bool,
}

impl Solver<'_> {
    /// Makes each of the assumptions that is worth it. An error names one that does not hold, and
    /// leaves the solver of no use. With `inherited`, a callee is narrowed, so nothing is lost.
    pub fn narrow(
        &mut self,
        roots: &[Ty],
        reach: Reach,
        assumptions: &[Assume],
        inherited: bool,
        scope: &dyn Scope,
    ) -> Result<Narrowing, Assume> {
        let mut narrow = Narrow {
            solver: self,
            roots,
            scope,
            reach,
            changed: false,
            is_narrowed: false,
            is_simplified: false,
        };
        for &assumption in assumptions {
            let holds = match assumption {
                Assume::Data => narrow.data(inherited),
                Assume::Runs => narrow.runs(),
            };
            if !holds {
                return Err(assumption);
            }
        }
        narrow.simplify();
        Ok(Narrowing { kept: narrow.reach.kept, is_narrowed: narrow.is_narrowed })
    }
}

impl Narrow<'_, '_> {
    fn data(&mut self, inherited: bool) -> bool {
        let is_run = |id: &&ApplyId| matches!(self.solver.applies[**id].action, Action::Run(_));
        let runs = self.reach.kept.iter().filter(is_run).count();
        let mut examined = if inherited || runs > MANY_RUNS { self.examined() } else { Vec::new() };
        if !inherited && runs <= MANY_TESTS && examined.iter().all(Examined::is_bool) {
            examined.clear();
        }
        if inherited || !examined.is_empty() {
            self.equate_variables();
            // Each value that has a bound spares an alias of its own.
            self.adopt_bounds(|bound| bound.source.is_some());
            if self.close(&examined) {
                self.adopt_bounds(|bound| bound.source.is_some());
            }
        }
        if self.solver.largest > MANY_PARTS {
            self.share_equal_data();
        }
        self.settle() && self.is_finite()
    }

    fn runs(&mut self) -> bool {
        self.simplify();
        if self.reach.kept.len() <= MANY_APPLIES {
            return true;
        }
        self.equate_variables();
        self.adopt_bounds(|_| true);
        // A closure is known not to escape only once the call that it is passed to is inlined.
        for _ in 0..MANY_APPLIES {
            self.join_closures();
            if !self.settle() {
                return false;
            }
            self.inline_and_merge();
            if !self.changed {
                break;
            } else if !self.settle() {
                return false;
            }
        }
        self.is_finite()
    }

    fn unify(&mut self, one: Ty, other: Ty) {
        self.changed = true;
        let result = self.solver.unify(one, other);
        self.solver.failures += usize::from(result.is_err());
    }

    fn simplify(&mut self) {
        if !std::mem::replace(&mut self.is_simplified, true) {
            self.reach =
                self.solver.simplify_from(std::mem::take(&mut self.reach), self.roots, &[]);
        }
    }

    /// Solves what has been added, and finds the applies that are still kept.
    fn settle(&mut self) -> bool {
        if std::mem::take(&mut self.changed) && self.solver.failures == 0 {
            (self.is_narrowed, self.is_simplified) = (true, true);
            self.solver.solve();
            self.reach = self.solver.simplify(self.roots, &[]);
        }
        self.solver.failures == 0 && self.solver.problems.is_empty()
    }

    fn is_finite(&mut self) -> bool {
        if self.is_narrowed {
            let known = self.solver.types.next_id();
            self.solver.check_finite(self.roots, self.scope);
            // To name a cycle is to add the nodes of an alias.
            self.changed = self.solver.types.next_id() != known;
        }
        self.settle()
    }

    /// The kept flows, in the order they were made.
    fn flows(&self) -> Vec<ApplyId> {
        let is_flow = |id: &ApplyId| self.solver.applies[*id].action == Action::Flow;
        let mut flows = self.reach.kept.clone();
        flows.retain(is_flow);
        flows
    }
}
