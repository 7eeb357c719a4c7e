//! Guesses the types of the values that a caller gives: first their choices, then their frames.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::Frames;
use crate::term::{Choice, Site};
use crate::types::solver::{Action, Apply, ApplyId, Exit, Flags, Reach, Solver, Ty};
use crate::types::{Aliases, Label, Signature, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub frames: Frames,
    /// Data whose choices are those of an alias is given that alias.
    pub aliases: bool,
    /// A value that is both run and passed on takes the type of where it goes.
    pub merge_first: bool,
    /// What is run never ends.
    pub void: bool,
}

impl Style {
    const FIRST: Style =
        Style { frames: Frames::Variables, aliases: true, merge_first: false, void: false };
    pub const PLAIN: Style = Style { frames: Frames::OneValue, ..Style::FIRST };
    const MERGED: Style = Style { aliases: false, merge_first: true, ..Style::FIRST };

    /// The most telling first.
    pub const ALL: [Style; 9] = [
        Style::FIRST,
        Style::PLAIN,
        Style { frames: Frames::Least, ..Style::FIRST },
        Style { frames: Frames::Most, ..Style::FIRST },
        Style::MERGED,
        Style { frames: Frames::OneValue, ..Style::MERGED },
        Style { frames: Frames::Least, ..Style::MERGED },
        Style { frames: Frames::Least, void: true, merge_first: false, ..Style::MERGED },
        Style { frames: Frames::Least, void: true, ..Style::MERGED },
    ];
}

pub struct Instance<'s, 'p> {
    pub(super) solver: &'s mut Solver<'p>,
    /// Empty under a signature, which leaves only holes to guess.
    pub(super) roots: &'s [Ty],
    pub(super) style: Style,
    scope: &'s Aliases,
    /// The runs whose choices were guessed.
    pub(super) guessed: Vec<ApplyId>,
}

impl<'s, 'p> Instance<'s, 'p> {
    pub fn new(
        solver: &'s mut Solver<'p>,
        roots: &'s [Ty],
        style: Style,
        scope: &'s Aliases,
    ) -> Self {
        Instance { solver, roots, style, scope, guessed: Vec::new() }
    }

    pub fn choose(mut self) {
        let vague = self.vague();
        let mut done = FxHashSet::default();
        for _ in 0..64 {
            let reach = self.solver.simplify(self.roots, &vague);
            let given = self.given(&reach);
            let merges_first = self.style.merge_first && self.merge(&reach, &given, true);
            if !(merges_first
                || self.bound(&reach, &given)
                || self.guess(&reach, &given, &mut done)
                || self.merge(&reach, &given, false))
            {
                break;
            }
            self.solver.solve();
        }
        self.close(&vague);
    }

    /// The holes, and the callees that end in one.
    fn vague(&mut self) -> Vec<Ty> {
        let mut vague = self.solver.holes.clone();
        for id in self.solver.applies.ids() {
            let ty = self.solver.find(self.solver.applies[id].ty);
            let node = &self.solver.types[ty];
            if (node.touches & Flags::VAGUE).any() && node.exits.is_empty() {
                vague.push(ty);
            }
        }
        vague
    }

    /// The open types that get values from outside, and that no term here defines.
    fn given(&mut self, reach: &Reach) -> FxHashSet<Ty> {
        let solver = &mut *self.solver;
        let supplied = |&ty: &Ty| reach.marks[ty].supplied && solver.types[ty].is_open();
        let mut given: FxHashSet<Ty> = solver.types.ids().filter(supplied).collect();
        for id in solver.applies.ids() {
            if solver.applies[id].action != Action::Flow {
                given.remove(&solver.find(solver.applies[id].context.owner));
            }
        }
        given
    }

    pub(super) fn flows(&mut self, reach: &Reach) -> Vec<(Ty, Ty)> {
        let solver = &mut *self.solver;
        let flow =
            |&id: &ApplyId| (solver.applies[id].action == Action::Flow).then(|| solver.ends(id));
        reach.kept.iter().filter_map(flow).collect()
    }

    pub(super) fn unify(&mut self, one: Ty, other: Ty) {
        let result = self.solver.unify(one, other);
        self.solver.failures += usize::from(result.is_err());
    }

    /// Gives a value the narrowest declared type that it reaches.
    fn bound(&mut self, reach: &Reach, given: &FxHashSet<Ty>) -> bool {
        let flows = self.flows(reach);
        let mut sources: FxHashMap<Ty, Vec<Ty>> = FxHashMap::default();
        flows.iter().for_each(|&(ty, slot)| sources.entry(slot).or_default().push(ty));
        let types = &self.solver.types;
        let mut bounds: Vec<Ty> =
            sources.keys().copied().filter(|&ty| !types[ty].is_open()).collect();
        let breadth =
            |ty: Ty| (types[ty].exit(&Label::AnyInt).is_some(), types[ty].exits.len(), ty);
        bounds.sort_by_key(|&ty| breadth(ty));
        let (mut seen, mut pairs) = (FxHashSet::default(), Vec::new());
        for bound in bounds {
            let mut pending = vec![bound];
            while let Some(slot) = pending.pop() {
                for &ty in sources.get(&slot).into_iter().flatten().filter(|&&ty| seen.insert(ty)) {
                    pairs.extend(given.contains(&ty).then_some((ty, bound)));
                    pending.push(ty);
                }
            }
        }
        let failures = self.solver.failures;
        pairs.iter().for_each(|&(ty, bound)| self.unify(ty, bound));
        !pairs.is_empty() && self.solver.failures == failures
    }

    /// Gives a value that says nothing of itself the type of where it goes.
    fn merge(&mut self, reach: &Reach, given: &FxHashSet<Ty>, even_if_run: bool) -> bool {
        let mut flows = self.flows(reach);
        flows.retain(|&(ty, slot)| {
            let node = &self.solver.types[ty];
            let is_run = |&id| matches!(self.solver.applies[id].action, Action::Run(_));
            given.contains(&ty)
                && self.solver.types[slot].is_open()
                && (even_if_run || node.exits.is_empty() && !node.users.iter().any(is_run))
        });
        let failures = self.solver.failures;
        flows.iter().for_each(|&(ty, slot)| self.unify(ty, slot));
        !flows.is_empty() && self.solver.failures == failures
    }

    fn guess(
        &mut self,
        reach: &Reach,
        given: &FxHashSet<Ty>,
        done: &mut FxHashSet<ApplyId>,
    ) -> bool {
        let before = self.guessed.len();
        for &id in &reach.kept {
            let Apply { ty, action, site, .. } = self.solver.applies[id];
            if !matches!(action, Action::Run(_)) || self.style.void {
                continue;
            }
            let ty = self.solver.find(ty);
            if !given.contains(&ty) || !self.solver.types[ty].is_open() || !done.insert(id) {
                continue;
            }
            self.guessed.push(id);
            let labels = self.choices(id, ty);
            if !(self.style.aliases && self.adopt_alias(ty, &labels, site)) {
                labels.into_iter().for_each(|label| self.add_exit(ty, label, site));
            }
            self.solver.solve();
        }
        self.guessed.len() > before
    }

    /// The choices of the cases right after a run that nothing else triggers, or `*`.
    fn choices(&mut self, id: ApplyId, ty: Ty) -> Vec<Label> {
        let context = self.solver.applies[id].context;
        let owner = self.solver.find(context.owner);
        let solver = &*self.solver;
        let around = solver.around(context).map(|handler| &solver.handlers[handler]);
        let waiting = around.take_while(|handler| handler.choice != Choice::Skip).take(10_000);
        let unreached = waiting.filter(|handler| handler.first.is_none());
        let mut labels: Vec<_> = unreached.map(|case| Label::Choice(case.choice.clone())).collect();
        let (node, owner) = (&solver.types[ty], &solver.types[owner]);
        if (node.touches & Flags::VAGUE).any() && labels.len() < 2 {
            // A hole goes on as the rest of the term does, even under a `try`.
            let stuck = solver.catcher(context, &Choice::Skip).is_none() && !owner.is_open();
            return match owner.exits.first() {
                _ if labels.iter().any(Label::is_bool) => vec![Label::FALSE, Label::TRUE],
                _ if !stuck => vec![Label::SKIP],
                first => {
                    first.map(|exit| exit.label.clone()).into_iter().chain(labels).take(1).collect()
                }
            };
        }
        if labels.iter().any(Label::is_bool) {
            return vec![Label::FALSE, Label::TRUE];
        }
        if labels.len() < 2 && node.exits.is_empty() {
            labels.push(Label::SKIP);
        }
        labels
    }

    fn add_exit(&mut self, ty: Ty, label: Label, origin: Site) {
        let ty = self.solver.find(ty);
        if self.solver.types[ty].exit(&label).is_some() {
            return;
        }
        let memory = if label.is_bool() || label.is_int() {
            self.solver.types[ty].source
        } else {
            self.solver.source(ty);
            Some(self.solver.free_memory())
        };
        let result = self.solver.add_exit(ty, Exit { label, memory, origin });
        self.solver.failures += usize::from(result.is_err());
    }

    /// Unifies a value with an alias for data that has just its choices.
    fn adopt_alias(&mut self, ty: Ty, guessed: &[Label], site: Site) -> bool {
        let known = self.solver.types[ty].exits.iter().map(|exit| &exit.label);
        let mut labels: Vec<&Label> = known.chain(guessed).filter(|l| **l != Label::SKIP).collect();
        labels.sort_unstable();
        labels.dedup();
        let fits = |(name, alias): (&crate::term::Name, &crate::types::Alias)| {
            let arrow = alias.body.as_arrow().filter(|arrow| arrow.input.is_empty())?;
            let arguments = || alias.parameters.iter().cloned().map(Type::Var).collect();
            (!labels.is_empty() && arrow.exits.keys().eq(labels.iter().copied()))
                .then(|| Signature::within(Type::Alias(name.clone(), arguments()), self.scope))?
        };
        let Some(signature) = self.scope.iter().find_map(fits) else { return false };
        let alias = self.solver.declare_fresh(&signature, site);
        self.unify(ty, alias);
        true
    }
}
