//! Merges the runs of a callback that say the same. First the calls and closures around them are
//! written out, so that each run is one memory and one list of cases.

use std::collections::hash_map::Entry;

use fmc_calculus::term::{Choice, Site};
use fmc_calculus::types::Label;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Narrow;
use super::flat::{Case, Reader, Run};
use crate::solver::{Action, Arm, Cleanup, Context, Heights, Mem, Ty};

/// With more applies than this, the members of a recursive group that look alike get one type.
const HUGE_GROUP: usize = 1_024;

/// All of a run but the types on its stacks and whether it refuses.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    ty: Ty,
    owner: Ty,
    action: Action<Heights>,
    resumes: Option<Label>,
    cases: Vec<(Choice, Option<Heights>, Option<Cleanup>)>,
}

/// The applies of a type that may be written out.
#[derive(Default)]
struct Uses {
    outer: Vec<Run>,
    recursive: Vec<Run>,
    /// The types that use the streams that it does.
    touched: Vec<Ty>,
}

impl Narrow<'_, '_> {
    /// A function has the type of the parameter that it is run as.
    pub(super) fn join_closures(&mut self) {
        let mut functions = FxHashSet::default();
        for at in 0..self.reach.kept.len() {
            let id = self.reach.kept[at];
            let (Action::Run(_), (ty, owner)) =
                (self.solver.applies[id].action, self.solver.ends(id))
            else {
                continue;
            };
            let is_examined = self.solver.types[ty].is_data();
            functions.extend([owner].into_iter().chain((!is_examined).then_some(ty)));
        }
        let mut pairs = Vec::from_iter(self.flows().into_iter().map(|id| self.solver.ends(id)));
        pairs.retain(|&(ty, slot)| {
            let is_open = |ty: Ty| self.solver.types[ty].is_open();
            is_open(ty) && is_open(slot) && (functions.contains(&ty) || functions.contains(&slot))
        });
        if self.reach.kept.len() > HUGE_GROUP {
            let mut alike = FxHashMap::default();
            for &root in self.roots {
                let root = self.solver.find(root);
                let memories = self.solver.types[root].memories();
                let heights = Vec::from_iter(memories.iter().map(|&it| self.solver.heights(it)));
                pairs.push((root, *alike.entry(heights).or_insert(root)));
            }
        }
        for (ty, slot) in pairs.into_iter().filter(|pair| pair.0 != pair.1) {
            self.unify(ty, slot);
        }
    }

    pub(super) fn inline_and_merge(&mut self) {
        let mut old = self.reach.kept.clone();
        old.retain(|&id| self.solver.applies[id].action != Action::Flow);
        let mut reader = Reader::new(self.solver, self.scope.aliases());
        let mut runs = Vec::new();
        for &id in &old {
            if self.solver.is_spent(Site::NONE, false) {
                return self.changed = true;
            }
            runs.push(reader.read(self.solver, id));
        }
        let runs = self.inline(runs);
        let runs = self.merge(runs);
        if self.changed {
            for id in old {
                self.solver.applies[id].done = true;
            }
            runs.into_iter().for_each(|run| run.write(self.solver, &reader.refused));
        }
    }

    /// The terms that no caller sees and that are run from one place, none of them within another.
    fn inlinable(&mut self, runs: &[Run]) -> FxHashMap<Ty, Uses> {
        let mut uses: FxHashMap<Ty, Uses> =
            runs.iter().map(|run| (run.context.owner, Uses::default())).collect();
        for id in self.flows() {
            let (ty, slot) = self.solver.ends(id);
            uses.remove(&ty);
            uses.remove(&slot);
        }
        for &root in self.roots {
            uses.remove(&self.solver.find(root));
        }
        for run in runs {
            let Some(found) = uses.get_mut(&run.ty) else { continue };
            match run.action {
                Action::Touch => found.touched.push(run.context.owner),
                Action::Run(_) if run.resumes.is_some() => _ = uses.remove(&run.ty),
                Action::Run(_) if run.context.owner == run.ty => found.recursive.push(run.clone()),
                Action::Run(_) => found.outer.push(run.clone()),
                Action::Divide(_) | Action::Flow => _ = uses.remove(&run.ty),
            }
        }
        let (mut chosen, mut hosts) = (FxHashMap::default(), FxHashSet::default());
        for run in runs {
            let Some(found) = uses.remove(&run.ty) else { continue };
            let [outer] = &found.outer[..] else { continue };
            let neighbours = found.touched.iter().copied().chain([outer.context.owner]);
            if !hosts.contains(&run.ty)
                && !neighbours.clone().any(|other| chosen.contains_key(&other))
                && self.can_inline(run.ty, &found.recursive)
            {
                hosts.extend(neighbours);
                chosen.insert(run.ty, found);
            }
        }
        chosen
    }

    fn can_inline(&mut self, ty: Ty, recursive: &[Run]) -> bool {
        let (node, marks) = (&self.solver.types[ty], self.reach.marks[ty]);
        let Some(source) = node.source else { return false };
        let ends_with_family =
            node.exits.iter().any(|exit| !matches!(exit.label, Label::Choice(_)));
        let mut is_at_same_depth = |run: &Run| {
            matches!(run.action, Action::Run(it) if self.solver.heights(it) == self.solver.heights(source))
                && run.cases.iter().all(|case| case.cleanup.is_none())
        };
        !marks.held
            && !marks.outgoing
            && !ends_with_family
            && recursive.iter().all(&mut is_at_same_depth)
    }

    /// Moves the runs inside each such term to where it is run.
    fn inline(&mut self, runs: Vec<Run>) -> Vec<Run> {
        let chosen = self.inlinable(&runs);
        let mut flat = Vec::new();
        for run in runs {
            if chosen.contains_key(&run.ty) {
                self.discharge(&run);
                continue;
            }
            let owner = run.context.owner;
            let Some(Uses { outer, recursive, touched }) = chosen.get(&owner) else {
                flat.push(run);
                continue;
            };
            let run = Run { context: Context::of(outer[0].context.owner), ..run };
            if run.action == Action::Touch {
                let others = touched.iter().filter(|&&other| other != run.ty);
                flat.extend(others.map(|&it| Run { context: Context::of(it), ..run.clone() }));
                flat.push(run);
                continue;
            }
            let run = run.under(&self.exits_as_cases(owner), false);
            self.solver.work += (recursive.len() + 1) * (run.cases.len() + outer[0].cases.len());
            if self.solver.is_spent(Site::NONE, false) {
                break;
            }
            // A choice may pass any number of recursive calls, and be caught around any of them.
            let within = recursive.iter().map(|call| run.clone().under(&call.cases, call.refuses));
            flat.extend(
                within.chain([run.clone()]).map(|run| run.under(&outer[0].cases, outer[0].refuses)),
            );
        }
        flat
    }

    /// Gives a term the whole memory that it runs on, after which its exits need no frame.
    fn discharge(&mut self, run: &Run) {
        self.changed = true;
        let Action::Run(memory) = run.action else { return };
        let ty = self.solver.find(run.ty);
        let source = self.solver.source(ty);
        self.unify_memories(memory, source);
        for exit in self.solver.types[ty].exits.clone() {
            self.solver.arrive(run.context, &exit.label, exit.memory.unwrap_or(source), run.site);
        }
    }

    fn exits_as_cases(&self, ty: Ty) -> Vec<Case> {
        let cases = self.solver.types[ty].exits.iter().filter_map(|exit| {
            let Label::Choice(choice) = &exit.label else { return None };
            let (choice, memory) = (choice.clone(), exit.memory);
            Some(Case { choice, memory, cleanup: None, arm: Arm::default(), is_reached: true })
        });
        cases.collect()
    }

    /// Keeps one run for each outline.
    fn merge(&mut self, runs: Vec<Run>) -> Vec<Run> {
        let (mut merged, mut outlines) = (Vec::<Run>::new(), FxHashMap::default());
        for run in runs {
            let first = match outlines.entry(self.outline(&run)) {
                Entry::Occupied(known) => &mut merged[*known.get()],
                Entry::Vacant(place) => {
                    place.insert(merged.len());
                    merged.push(run);
                    continue;
                }
            };
            self.changed = true;
            let memories = |run: &Run| {
                let start = match run.action {
                    Action::Run(memory) | Action::Divide(memory) => Some(memory),
                    Action::Flow | Action::Touch => None,
                };
                Vec::from_iter(start.into_iter().chain(run.cases.iter().filter_map(|it| it.memory)))
            };
            for (one, other) in memories(first).into_iter().zip(memories(&run)) {
                self.unify_memories(one, other);
            }
            first.refuses |= run.refuses;
        }
        merged
    }

    fn outline(&mut self, run: &Run) -> Outline {
        let solver = &mut *self.solver;
        let case = |case: &Case| {
            let heights = case.memory.map(|memory| solver.heights(memory));
            (case.choice.clone(), heights, case.cleanup.clone())
        };
        let cases = run.cases.iter().map(case).collect();
        Outline {
            ty: solver.find(run.ty),
            owner: solver.find(run.context.owner),
            action: run.action.map(|memory| solver.heights(memory)),
            resumes: run.resumes.clone(),
            cases,
        }
    }

    fn unify_memories(&mut self, one: Mem, other: Mem) {
        let result = self.solver.unify_memories(one, other);
        self.solver.failures += usize::from(result.is_err());
    }
}
