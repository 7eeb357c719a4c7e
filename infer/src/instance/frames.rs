//! Guesses how much of the memory a given value takes, and how much it leaves on each exit.
//!
//! The *frame* of a run is the part of the memory that it does not touch. Solving knows the memories
//! before and after a run, but not where the frame begins in them. To choose that is to join the
//! tail of the value's input with the tail of its exit.

use std::collections::VecDeque;

use fmc_calculus::types::Label;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guess::{Guessed, Guesser};
use crate::solver::{
    Action, Apply, ApplyId, Flags, HandlerId, MAIN, Mem, Shape, Solver, Stack, Ty, Waiting,
};

/// The first exits of a run tell the most about the others, and solving after each is quadratic.
const EXITS_SOLVED_ALONE: usize = 8;

/// How a function is shown. Data takes nothing, and leaves just its payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frames {
    /// It runs on the whole memory, which a variable names.
    Variables,
    /// It takes a value and leaves one, if there are any.
    OneValue,
    /// It takes all that was pushed for it, and leaves a value.
    Call,
    /// It takes or leaves only what the depths demand.
    Least,
    /// It takes all that differs before and after it.
    Most,
    /// As `Least`, and it stays open where the depths demand nothing.
    Forced,
}

/// An exit of a run, and the memory that it must become.
struct End {
    label: Label,
    handler: Option<HandlerId>,
    left: Mem,
    target: Mem,
}

impl Solver<'_> {
    fn is_joined(&mut self, source: Mem, left: Mem) -> bool {
        (0..self.width())
            .all(|at| self.floor(self.at(source, at)).1 == self.floor(self.at(left, at)).1)
    }

    /// The exits of a type whose tails have not joined its input's, so that its frame is unknown.
    fn unframed_exits(&mut self, ty: Ty) -> Vec<(Label, Mem)> {
        let ty = self.find(ty);
        let Some(source) = self.types[ty].source else { return Vec::new() };
        let exits = self.types[ty].exits.clone().into_iter();
        let exits = exits.filter_map(|exit| Some((exit.label, exit.memory?)));
        exits.filter(|(_, left)| !self.is_joined(source, *left)).collect()
    }

    fn unframed_ends(&mut self, id: ApplyId) -> Vec<End> {
        let Apply { ty, context, .. } = self.applies[id];
        let owner = self.find(context.owner);
        let mut ends = Vec::new();
        for (label, left) in self.unframed_exits(ty) {
            for handler in self.targets(context, &label) {
                let target = match handler {
                    Some(handler) => self.handlers[handler].memory,
                    None => self.types[owner].exit(&label).map(|e| e.memory.unwrap_or(Mem::EMPTY)),
                };
                ends.extend(target.map(|target| End {
                    label: label.clone(),
                    handler,
                    left,
                    target,
                }));
            }
        }
        ends
    }

    /// Counts a clash as a failure of the guess, and solves what follows.
    fn require<E>(&mut self, result: Result<(), E>) {
        self.failures += usize::from(result.is_err());
        self.solve();
    }

    /// What lies `count` cells down a stack, growing it if need be.
    fn under(&mut self, stack: Stack, count: usize) -> Stack {
        let site = fmc_calculus::term::Site::NONE;
        (0..count).fold(stack, |stack, _| self.pop(stack, site).map_or(stack, |popped| popped.1))
    }

    /// How many cells at the bottom of two stacks have the same types.
    fn common(&mut self, one: Stack, other: Stack) -> usize {
        let (one, other) = (self.cells(one), self.cells(other));
        let pairs = one.into_iter().rev().zip(other.into_iter().rev());
        pairs.take_while(|&(a, b)| self.find(a) == self.find(b)).count()
    }
}

impl Guesser<'_, '_> {
    /// Data comes first, since its payloads are surer than the frame of any function.
    pub(super) fn guess_frames(&mut self) -> Guessed {
        let payloads = self.payloads();
        let guessed = self.guessed.clone();
        let (functions, data): (Vec<_>, Vec<_>) = guessed.into_iter().partition(|&id| {
            let ty = self.solver.find(self.solver.applies[id].ty);
            self.solver.types[ty].exit(&Label::SKIP).is_some()
        });
        data.into_iter().for_each(|id| self.frame_run(id, Frames::Least, Some(&payloads)));
        // Holes come last, so that they take up whatever difference is left.
        let (holes, functions): (Vec<_>, Vec<_>) = functions.into_iter().partition(|&id| {
            let ty = self.solver.find(self.solver.applies[id].ty);
            (self.solver.types[ty].touches & Flags::VAGUE).any()
        });
        let has_named_frames = match self.strategy.frames {
            Frames::Variables => self.name_frames_from(&functions),
            frames => {
                functions.iter().for_each(|&id| self.frame_run(id, frames, Some(&payloads)));
                false
            }
        };
        holes.into_iter().for_each(|id| self.frame_run(id, Frames::Most, None));
        if has_named_frames {
            return Guessed::Functions;
        }
        self.frame_rest();
        if !functions.is_empty() {
            Guessed::Functions
        } else if !self.guessed.is_empty() {
            Guessed::Data
        } else {
            Guessed::Nothing
        }
    }

    /// Names the frames of these runs, and of the callees with memory variables that take given values.
    /// The terms around them follow suit. Gives whether there were any.
    fn name_frames_from(&mut self, functions: &[ApplyId]) -> bool {
        let solver = &mut *self.solver;
        let mut kept = solver.reach(self.roots, &[]).kept;
        kept.retain(|&id| {
            let ty = solver.find(solver.applies[id].ty);
            matches!(solver.applies[id].action, Action::Run(_))
                && solver.types[ty].shape == Shape::Loose
        });
        let roots: FxHashSet<Ty> = self.roots.iter().map(|&root| solver.find(root)).collect();
        let mut pending: VecDeque<_> = functions.iter().copied().chain(kept).collect();
        let (any, mut seen) = (!pending.is_empty(), FxHashSet::default());
        while let Some(id) = pending.pop_front().filter(|_| self.solver.failures == 0) {
            let (ty, owner) = self.solver.ends(id);
            let users = match seen.insert(self.solver.applies[id].context.owner) {
                true => self.solver.types[owner].users.clone(),
                false => Waiting::new(),
            };
            match self.solver.applies[id].action {
                // A recursive call need not be made on the memory that the definition starts on.
                Action::Run(_) if roots.contains(&ty) => self.name_unknown_frames(id),
                Action::Run(_) => self.name_frames(id),
                Action::Flow if !self.solver.types[owner].is_settled() => {
                    let result = self.solver.unify(ty, owner);
                    self.solver.require(result);
                }
                Action::Touch => {}
                Action::Flow | Action::Divide(_) => continue,
            }
            pending.extend(users);
        }
        any
    }

    /// The payload of each choice that a term here builds.
    fn payloads(&mut self) -> FxHashMap<Label, usize> {
        let solver = &mut *self.solver;
        let mut payloads = FxHashMap::default();
        // The roots are made before any other type.
        let last_root = self.roots.last().copied();
        for ty in solver.types.ids().filter(|&ty| Some(ty) > last_root) {
            let Some(source) = solver.types[ty].source else { continue };
            for exit in solver.types[ty].exits.clone() {
                let (taken, start) = solver.floor(solver.at(source, MAIN));
                let (left, end) = solver.floor(solver.at(exit.memory.unwrap_or(source), MAIN));
                if start == end {
                    payloads.entry(exit.label).or_insert(left.saturating_sub(taken));
                }
            }
        }
        payloads
    }

    pub(super) fn name_unknown_frames(&mut self, id: ApplyId) {
        if !self.solver.unframed_exits(self.solver.applies[id].ty).is_empty() {
            self.name_frames(id);
        }
    }

    /// Lets the type of a run be the whole of the memories before and after it.
    fn name_frames(&mut self, id: ApplyId) {
        let solver = &mut *self.solver;
        let Apply { ty, action: Action::Run(memory), .. } = solver.applies[id] else { return };
        let (ends, ty) = (solver.unframed_ends(id), solver.find(ty));
        let source = solver.source(ty);
        let pairs = ends.into_iter().map(|end| (end.left, end.target));
        let result = [(source, memory)]
            .into_iter()
            .chain(pairs)
            .try_for_each(|(own, seen)| solver.unify_memories(own, seen));
        solver.require(result);
    }

    /// Joins the tails of a run, as `frames` says. Without `payloads`, an exit leaves only what the depths demand.
    fn frame_run(
        &mut self,
        id: ApplyId,
        frames: Frames,
        payloads: Option<&FxHashMap<Label, usize>>,
    ) {
        let solver = &mut *self.solver;
        let Apply { ty, action, context, .. } = solver.applies[id];
        let mut ends = solver.unframed_ends(id);
        let memory = match action {
            _ if ends.is_empty() => return,
            Action::Run(memory) => memory,
            Action::Flow => {
                let slot = solver.find(context.owner);
                solver.source(slot)
            }
            Action::Divide(_) | Action::Touch => return,
        };
        ends.sort_by_cached_key(|end| {
            (end.label != Label::SKIP, solver.floor(solver.at(end.target, MAIN)).0)
        });
        let (count, mut waiting_handlers) = (ends.len(), None);
        for (at, end) in ends.into_iter().enumerate() {
            let handler = end.handler.or_else(|| {
                let waiting =
                    waiting_handlers.get_or_insert_with(|| solver.waiting_handlers(context));
                let Label::Choice(choice) = &end.label else { return None };
                waiting.iter().copied().find(|&id| solver.handlers[id].choice == *choice)
            });
            let pops = handler.map_or(0, |handler| usize::from(solver.handlers[handler].arm.pops));
            let payload = match payloads {
                Some(_) if pops > 0 => pops,
                Some(payloads) => payloads.get(&end.label).copied().unwrap_or(0),
                None => 0,
            };
            for column in 0..solver.width() {
                let ty = solver.find(ty);
                let source = solver.source(ty);
                let (taken, start) = solver.floor(solver.at(source, column));
                let (given, finish) = solver.floor(solver.at(end.left, column));
                if start == finish {
                    continue;
                }
                let before = solver.under(solver.at(memory, column), taken);
                let after = solver.under(solver.at(end.target, column), given);
                let ((had, below), (has, beneath)) = (solver.floor(before), solver.floor(after));
                // On one tail, the depths say how many more it takes than it leaves.
                let comparable = below == beneath;
                let shared = match frames {
                    Frames::Most if comparable => solver.common(before, after),
                    Frames::Most if payloads.is_some() => 0,
                    Frames::OneValue if column == MAIN && end.label == Label::SKIP => {
                        had.min(has).saturating_sub(1).max(solver.common(before, after))
                    }
                    _ => had.min(has),
                };
                let (takes, leaves) = match end.label {
                    _ if comparable => (had - shared, has - shared),
                    _ if frames == Frames::Forced => continue,
                    Label::SKIP if frames == Frames::Call && column == MAIN => (had, has.max(1)),
                    Label::SKIP if frames != Frames::Least && payloads.is_some() => {
                        (had - shared, has - shared)
                    }
                    // A hole supplies what the rest of the term lacks.
                    Label::SKIP if frames == Frames::Most && column == MAIN => {
                        (0, has.saturating_sub(had))
                    }
                    Label::SKIP => (0, 0),
                    _ => (0, if column == MAIN { payload.saturating_sub(given) } else { 0 }),
                };
                let (start, finish) = (solver.under(start, takes), solver.under(finish, leaves));
                let result = solver.unify_stacks(column, start, finish);
                solver.failures += usize::from(result.is_err());
            }
            if at < EXITS_SOLVED_ALONE || at + 1 == count {
                solver.solve();
            }
        }
    }

    /// What is still open is dead code, or a term that only passes its frame on.
    pub(super) fn frame_rest(&mut self) {
        // A slot is made after what flows into it, and is the one that knows how it is used.
        let (flows, runs): (Vec<_>, Vec<_>) = self
            .solver
            .applies
            .ids()
            .partition(|&id| self.solver.applies[id].action == Action::Flow);
        for frames in [Frames::Forced, Frames::Least] {
            for &id in runs.iter().chain(flows.iter().rev()) {
                self.frame_run(id, frames, None);
            }
        }
        let solver = &mut *self.solver;
        for ty in solver.types.ids() {
            for (_, left) in solver.unframed_exits(ty) {
                let ty = solver.find(ty);
                let source = solver.source(ty);
                for column in 0..solver.width() {
                    let start = solver.floor(solver.at(source, column)).1;
                    let finish = solver.floor(solver.at(left, column)).1;
                    if solver.is_free(start) || solver.is_free(finish) {
                        let result = solver.unify_stacks(column, start, finish);
                        solver.failures += usize::from(result.is_err());
                    }
                }
            }
            solver.solve();
        }
    }
}
