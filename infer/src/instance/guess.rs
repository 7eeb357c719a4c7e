//! Guesses the types of the given values: those that come from a caller or a hole.
//!
//! Solving leaves such a type open, since any term may be passed. A guess fills it in from how the
//! value is used: first its choices (`choices.rs`), and then its frame (`frames.rs`). A wrong guess
//! only counts as a failure of its solution, which is then thrown away.

use fmc_calculus::types::{Aliases, Label, Signature};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::Frames;
use crate::solver::{Action, ApplyId, Data, Flags, MAIN, Mem, Node, Reach, Solver, Ty};

/// Each round of guesses can make more values known, but a few rounds settle any real definition.
const MAX_ROUNDS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub frames: Frames,
    pub choices: Choices,
    pub passed: Passed,
}

/// Which of the given values that are passed on take the type of where they go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passed {
    /// Those that are not run. The others are known by their runs.
    UnlessRun,
    All,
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

impl Strategy {
    const VARIABLES: Strategy =
        Strategy { frames: Frames::Variables, choices: Choices::Alias, passed: Passed::UnlessRun };
    pub const ONE_VALUE: Strategy = Strategy { frames: Frames::OneValue, ..Strategy::VARIABLES };
    pub const CALL: Strategy = Strategy { frames: Frames::Call, ..Strategy::VARIABLES };
    const UNIFYING: Strategy =
        Strategy { choices: Choices::Cases, passed: Passed::All, ..Strategy::VARIABLES };

    /// The one whose types say most comes first.
    pub const ALL: [Strategy; 10] = [
        Strategy::VARIABLES,
        Strategy::ONE_VALUE,
        Strategy::CALL,
        Strategy { frames: Frames::Least, ..Strategy::VARIABLES },
        Strategy { frames: Frames::Most, ..Strategy::VARIABLES },
        Strategy::UNIFYING,
        Strategy { frames: Frames::OneValue, ..Strategy::UNIFYING },
        Strategy { frames: Frames::Least, ..Strategy::UNIFYING },
        Strategy { frames: Frames::Least, choices: Choices::One, passed: Passed::UnlessRun },
        Strategy { frames: Frames::Least, choices: Choices::One, passed: Passed::All },
    ];

    pub fn differs_only_in_frames(self, other: Strategy) -> bool {
        (self.choices, self.passed) == (other.choices, other.passed)
    }

    /// Whether it, and all after it, are worth trying only if no type is known yet.
    pub fn is_last_resort(self) -> bool {
        self.passed == Passed::All
    }
}

/// The most that was guessed of the values that a definition runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guessed {
    Nothing,
    Data,
    Functions,
}

pub struct Guesser<'s, 'p> {
    pub(super) solver: &'s mut Solver<'p>,
    /// Empty under a signature, which leaves only holes to guess.
    pub(super) roots: &'s [Ty],
    pub(super) strategy: Strategy,
    pub(super) scope: &'s Aliases,
    /// The runs whose choices were guessed.
    pub(super) guessed: Vec<ApplyId>,
    pub has_used_alias: bool,
}

impl<'s, 'p> Guesser<'s, 'p> {
    pub fn new(
        solver: &'s mut Solver<'p>,
        roots: &'s [Ty],
        strategy: Strategy,
        scope: &'s Aliases,
    ) -> Self {
        solver.guessing = true;
        solver.limit_guessing();
        Guesser { solver, roots, strategy, scope, guessed: Vec::new(), has_used_alias: false }
    }

    /// Gives the inputs the types that they have in `simple`. The solver finds the results.
    pub fn adopt_simple_type(&mut self, simple: &Signature) {
        let root = self.solver.find(self.roots[0]);
        let declared = self.solver.declare_fresh(simple, self.solver.types[root].site);
        self.adopt_inputs(root, declared);
        self.solver.solve();
    }

    /// The parameters of a function that is returned are given values too.
    fn adopt_inputs(&mut self, own: Ty, declared: Ty) {
        let (own, declared) = (self.solver.find(own), self.solver.find(declared));
        let ends = |ty: Ty| {
            let node = &self.solver.types[ty];
            (node.source, node.exit(&Label::SKIP).and_then(|exit| exit.memory))
        };
        let ((own_input, own_result), (input, result)) = (ends(own), ends(declared));
        for (own, declared) in self.pair_cells(own_input, input) {
            self.unify(own, declared);
        }
        for (own, declared) in self.pair_cells(own_result, result) {
            if self.solver.types[declared].alias.is_none() {
                self.adopt_inputs(own, declared);
            }
        }
    }

    fn pair_cells(&mut self, one: Option<Mem>, other: Option<Mem>) -> Vec<(Ty, Ty)> {
        let (Some(one), Some(other)) = (one, other) else { return Vec::new() };
        let [one, other] = [one, other].map(|it| self.solver.cells(self.solver.at(it, MAIN)));
        one.into_iter().zip(other).collect()
    }

    /// Data that the definition builds is taken for one of `aliases` where it resembles it.
    pub fn guess_all(&mut self, aliases: &[Data]) -> Guessed {
        let holes = self.holes();
        let mut done = FxHashSet::default();
        for _ in 0..MAX_ROUNDS {
            let reach = self.solver.simplify(self.roots, &holes);
            let given = self.given(&reach);
            // The surest step that changes anything is taken, and then all is solved again. Until
            // runs have their choices, every value where paths meet counts as given.
            let has_changed = self.strategy.passed == Passed::All
                && self.adopt_slots(&reach, &given, Passed::All)
                || self.adopt_bounds(&reach, &given, Node::is_blank)
                || self.guess_choices(&reach, &given, &mut done)
                || self.adopt_bounds(&reach, &given, |_| true)
                || self.name_data(&reach, aliases)
                || self.adopt_slots(&reach, &given, Passed::UnlessRun);
            if !has_changed {
                break;
            }
            self.solver.solve();
        }
        self.guess_frames()
    }

    fn name_data(&mut self, reach: &Reach, aliases: &[Data]) -> bool {
        let mut changed = false;
        for ty in self.solver.types.ids().filter(|&ty| !aliases.is_empty() && reach.marks[ty].held)
        {
            // A boolean is a `Bool`, even if some alias has `True` among its choices.
            let labels = || self.solver.types[ty].exits.iter().map(|exit| &exit.label);
            let is_built_in =
                labels().all(Label::is_bool) || labels().all(|it| it.family().as_ref() == Some(it));
            if !is_built_in
                && self.solver.find(ty) == ty
                && let Some(result) = self.solver.name_data(ty, aliases)
            {
                self.solver.failures += usize::from(result.is_err());
                changed = true;
            }
        }
        self.has_used_alias |= changed;
        changed && self.solver.failures == 0
    }

    /// The holes, and the callees that end in one.
    fn holes(&mut self) -> Vec<Ty> {
        let mut holes = self.solver.holes.clone();
        for id in self.solver.applies.ids() {
            let ty = self.solver.find(self.solver.applies[id].ty);
            let node = &self.solver.types[ty];
            if (node.touches & Flags::VAGUE).any() && node.exits.is_empty() {
                holes.push(ty);
            }
        }
        holes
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

    /// Gives a value the narrowest declared type that it flows into, directly or not.
    fn adopt_bounds(
        &mut self,
        reach: &Reach,
        given: &FxHashSet<Ty>,
        only: fn(&Node) -> bool,
    ) -> bool {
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

    /// Gives a value the type of the slot that it flows into.
    fn adopt_slots(&mut self, reach: &Reach, given: &FxHashSet<Ty>, passed: Passed) -> bool {
        let mut flows = self.flows(reach);
        // In a large recursive group, one type has as many flows as users.
        let mut only_passed = FxHashMap::default();
        flows.retain(|&(ty, slot)| {
            let node = &self.solver.types[ty];
            let is_run = |&id| matches!(self.solver.applies[id].action, Action::Run(_));
            let is_only_passed = || node.exits.is_empty() && !node.users.iter().any(is_run);
            given.contains(&ty)
                && self.solver.types[slot].is_open()
                && (passed == Passed::All || *only_passed.entry(ty).or_insert_with(is_only_passed))
        });
        let failures = self.solver.failures;
        flows.iter().for_each(|&(ty, slot)| self.unify(ty, slot));
        !flows.is_empty() && self.solver.failures == failures
    }
}
