//! Guesses the types of the values that a caller gives: first their choices, then their frames.

use fmc_calculus::types::{Aliases, Label};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::Frames;
use crate::solver::{Action, ApplyId, Data, Flags, Node, Reach, Solver, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub frames: Frames,
    pub choices: Choices,
    /// A value that is both run and passed on takes the type of where it goes.
    pub merge_first: bool,
}

/// Which choices a given value gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choices {
    /// Those of the alias that the cases after its runs fit, else as `Cases`.
    Alias,
    /// Those of the cases after its runs. Half of `Bool` brings the other half, and a lone case `*`.
    Cases,
    /// That of the first case after its first run.
    One,
}

impl Style {
    const FIRST: Style =
        Style { frames: Frames::Variables, choices: Choices::Alias, merge_first: false };
    pub const PLAIN: Style = Style { frames: Frames::OneValue, ..Style::FIRST };
    const MERGED: Style = Style { choices: Choices::Cases, merge_first: true, ..Style::FIRST };

    /// The most telling first.
    pub const ALL: [Style; 10] = [
        Style::FIRST,
        Style::PLAIN,
        Style { frames: Frames::Call, ..Style::FIRST },
        Style { frames: Frames::Least, ..Style::FIRST },
        Style { frames: Frames::Most, ..Style::FIRST },
        Style::MERGED,
        Style { frames: Frames::OneValue, ..Style::MERGED },
        Style { frames: Frames::Least, ..Style::MERGED },
        Style { frames: Frames::Least, choices: Choices::One, merge_first: false },
        Style { frames: Frames::Least, choices: Choices::One, merge_first: true },
    ];
}

/// The most that was guessed of the values that a definition runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guessed {
    Nothing,
    Data,
    Functions,
}

pub struct Instance<'s, 'p> {
    pub(super) solver: &'s mut Solver<'p>,
    /// Empty under a signature, which leaves only holes to guess.
    pub(super) roots: &'s [Ty],
    pub(super) style: Style,
    pub(super) scope: &'s Aliases,
    /// The runs whose choices were guessed.
    pub(super) guessed: Vec<ApplyId>,
    pub named_data: bool,
}

impl<'s, 'p> Instance<'s, 'p> {
    pub fn new(
        solver: &'s mut Solver<'p>,
        roots: &'s [Ty],
        style: Style,
        scope: &'s Aliases,
    ) -> Self {
        solver.guessing = true;
        solver.ration();
        Instance { solver, roots, style, scope, guessed: Vec::new(), named_data: false }
    }

    /// Data that the definition builds is taken for one of `aliases` where it resembles it.
    pub fn choose(&mut self, aliases: &[Data]) -> Guessed {
        let vague = self.vague();
        let mut done = FxHashSet::default();
        for _ in 0..64 {
            let reach = self.solver.simplify(self.roots, &vague);
            let given = self.given(&reach);
            let merges_first = self.style.merge_first && self.merge(&reach, &given, true);
            // Until runs have their choices, every value where paths meet counts as given.
            if !(merges_first
                || self.bound(&reach, &given, Node::is_blank)
                || self.guess(&reach, &given, &mut done)
                || self.bound(&reach, &given, |_| true)
                || self.name_data(&reach, aliases)
                || self.merge(&reach, &given, false))
            {
                break;
            }
            self.solver.solve();
        }
        self.close()
    }

    fn name_data(&mut self, reach: &Reach, aliases: &[Data]) -> bool {
        let mut changed = false;
        for ty in self.solver.types.ids().filter(|&ty| !aliases.is_empty() && reach.marks[ty].held)
        {
            if self.solver.find(ty) == ty
                && let Some(result) = self.solver.name_data(ty, aliases)
            {
                self.solver.failures += usize::from(result.is_err());
                changed = true;
            }
        }
        self.named_data |= changed;
        changed && self.solver.failures == 0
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

    fn flows(&mut self, reach: &Reach) -> Vec<(Ty, Ty)> {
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
    fn bound(&mut self, reach: &Reach, given: &FxHashSet<Ty>, only: fn(&Node) -> bool) -> bool {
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
                    pairs.extend((given.contains(&ty) && only(&types[ty])).then_some((ty, bound)));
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
        // In a large recursive group, one type has as many flows as users.
        let mut only_passed = FxHashMap::default();
        flows.retain(|&(ty, slot)| {
            let node = &self.solver.types[ty];
            let is_run = |&id| matches!(self.solver.applies[id].action, Action::Run(_));
            let is_only_passed = || node.exits.is_empty() && !node.users.iter().any(is_run);
            given.contains(&ty)
                && self.solver.types[slot].is_open()
                && (even_if_run || *only_passed.entry(ty).or_insert_with(is_only_passed))
        });
        let failures = self.solver.failures;
        flows.iter().for_each(|&(ty, slot)| self.unify(ty, slot));
        !flows.is_empty() && self.solver.failures == failures
    }
}
