//! Guesses the choices of a given value from the cases that wait for it where it is run.
//!
//! In `b ; True -> M ; False -> N`, `b` is a boolean. With no case after it, a value is a function,
//! and ends with `*`.

use fmc_calculus::term::{Choice, Name, Site};
use fmc_calculus::types::{Alias, Label};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::guess::{Choices, Guesser};
use crate::solver::{
    Action, Apply, ApplyId, Candidates, Context, Exit, Flags, HandlerId, Reach, Solver, Ty,
};

/// How far past a `*` the other constructors of an alias are looked for.
const MAX_AROUND: usize = 64;
/// How many pushed terms are followed out to where they are run.
const MAX_OWNERS: usize = 8;

/// What a boolean or an integer among the guessed choices carries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Payload {
    None,
    /// As with any other choice, the depths decide.
    Unknown,
}

impl Solver<'_> {
    /// The cases and loops that wait for an exit from here, up to a little past the first `*`. They go
    /// on where the owner is run, so that `run ; True -> …` reads as `<x>.x ; True -> …` does.
    pub(super) fn waiting_handlers(&mut self, mut context: Context) -> Vec<HandlerId> {
        let (mut found, mut past_skip, mut owners) = (Vec::new(), 0, Vec::new());
        while owners.len() < MAX_OWNERS && !owners.contains(&context.owner) {
            for id in self.around(context).take(10_000) {
                past_skip += usize::from(past_skip > 0 || self.handlers[id].choice == Choice::Skip);
                if past_skip > MAX_AROUND {
                    return found;
                }
                found.push(id);
            }
            owners.push(context.owner);
            let bounds = self.bounds(context.owner);
            let users = bounds.iter().flat_map(|&ty| self.types[ty].users.iter().take(16));
            let mut users = users.map(|&id| &self.applies[id]);
            let Some(run) = users.find(|apply| matches!(apply.action, Action::Run(_))) else {
                break;
            };
            context = run.context;
        }
        found
    }

    /// A type, and those that it expands to.
    fn bounds(&mut self, ty: Ty) -> SmallVec<[Ty; 8]> {
        let mut bounds = self.supertypes(ty);
        bounds.insert(0, self.find(ty));
        bounds
    }
}

impl Guesser<'_, '_> {
    /// Guesses for each run of a given value that is not `done`, and gives whether there was one.
    pub(super) fn guess_choices(
        &mut self,
        reach: &Reach,
        given: &FxHashSet<Ty>,
        done: &mut FxHashSet<ApplyId>,
    ) -> bool {
        let before = self.guessed.len();
        for &id in &reach.kept {
            let Apply { ty, action: Action::Run(_), context, site, .. } = self.solver.applies[id]
            else {
                continue;
            };
            let ty = self.solver.find(ty);
            if !given.contains(&ty) || !self.solver.types[ty].is_open() || !done.insert(id) {
                continue;
            }
            self.guessed.push(id);
            let waiting = self.solver.waiting_handlers(context);
            let (labels, payload) = self.choices(context, &waiting, ty);
            let has_alias = self.strategy.choices == Choices::Alias
                && self.adopt_alias(ty, &labels, &waiting, site);
            if !has_alias {
                labels.into_iter().for_each(|label| self.add_exit(ty, label, payload, site));
            }
            self.solver.solve();
        }
        self.guessed.len() > before
    }

    /// The choices of the cases right after a run that nothing else triggers, or else how it goes on.
    fn choices(
        &mut self,
        context: Context,
        waiting: &[HandlerId],
        ty: Ty,
    ) -> (Vec<Label>, Payload) {
        let onward = self.onward(context);
        let (solver, node) = (&*self.solver, &self.solver.types[ty]);
        let waiting = waiting.iter().map(|&handler| &solver.handlers[handler]);
        let waiting = waiting.take_while(|handler| handler.choice != Choice::Skip);
        let cases: Vec<_> = waiting.filter(|handler| handler.first.is_none()).collect();
        let mut labels: Vec<_> =
            cases.iter().map(|case| Label::Choice(case.choice.clone())).collect();
        let is_hole = (node.touches & Flags::VAGUE).any();
        // One case alone is more often a `try` than a case switch, unless it takes a record apart.
        let is_function =
            labels.len() < 2 && node.exits.is_empty() && !cases.iter().any(|it| it.arm.unpacks);
        if self.strategy.choices == Choices::One {
            labels.extend(onward);
            labels.truncate(usize::from(node.exits.is_empty()));
            return (labels, Payload::Unknown);
        } else if labels.iter().any(Label::is_bool) {
            labels = vec![Label::FALSE, Label::TRUE];
        } else if labels.len() < 2 && is_hole {
            // A hole goes on as the rest of the term does, even under a `try`.
            labels = onward.into_iter().chain(labels).take(1).collect();
        } else if is_function {
            labels.extend(onward);
        }
        (labels, if cases.is_empty() { Payload::Unknown } else { Payload::None })
    }

    /// The declared type of the term around a run, if `*` would leave that term and the type lacks it.
    fn bound_without_skip(&mut self, context: Context) -> Option<Ty> {
        let solver = &mut *self.solver;
        let bound =
            solver.bounds(context.owner).into_iter().find(|&ty| !solver.types[ty].is_open())?;
        let leaves = solver.catcher(context, &Choice::Skip).is_none();
        (leaves && solver.types[bound].exit(&Label::SKIP).is_none()).then_some(bound)
    }

    /// `*`, or else the exits of the declared type that the term around a run then takes.
    fn onward(&mut self, context: Context) -> Vec<Label> {
        let Some(bound) = self.bound_without_skip(context) else { return vec![Label::SKIP] };
        let labels = self.solver.types[bound].exits.iter().map(|exit| exit.label.clone()).collect();
        self.unify(context.owner, bound);
        labels
    }

    fn add_exit(&mut self, ty: Ty, label: Label, payload: Payload, origin: Site) {
        let ty = self.solver.find(ty);
        if self.solver.types[ty].exit(&label).is_some() {
            return;
        }
        let memory = if payload == Payload::None && (label.is_bool() || label.is_int()) {
            self.solver.types[ty].source
        } else {
            self.solver.source(ty);
            Some(self.solver.free_memory())
        };
        let result = self.solver.add_exit(ty, Exit { label, memory, origin });
        self.solver.failures += usize::from(result.is_err());
    }

    /// Unifies a value with an alias for data that has its choices, and no others than have cases.
    fn adopt_alias(
        &mut self,
        ty: Ty,
        guessed: &[Label],
        waiting: &[HandlerId],
        site: Site,
    ) -> bool {
        let solver = &*self.solver;
        let known = solver.types[ty].exits.iter().map(|exit| &exit.label);
        let labels: Vec<&Label> = known.chain(guessed).filter(|l| **l != Label::SKIP).collect();
        if labels.is_empty() {
            return false;
        }
        let has_case = |label: &Label| {
            waiting
                .iter()
                .any(|&id| matches!(label, Label::Choice(i) if *i == solver.handlers[id].choice))
        };
        let mut candidates = Candidates::new(self.scope);
        let fits = |(name, alias): (&Name, &Alias)| {
            let arrow = alias.body.as_arrow().filter(|arrow| arrow.input.is_empty())?;
            let is_data = !arrow.exits.contains_key(&Label::SKIP);
            let has_all = || labels.iter().all(|label| arrow.exits.contains_key(label));
            let is_handled = || arrow.exits.keys().all(|it| labels.contains(&it) || has_case(it));
            (is_data && has_all() && is_handled()).then(|| candidates.signature(name))?
        };
        let Some(signature) = self.scope.iter().find_map(fits) else { return false };
        let alias = self.solver.declare_fresh(&signature, site);
        self.unify(ty, alias);
        true
    }
}
