//! Removes the flows that make no difference to any caller, so that most schemes keep next to none.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Action, ApplyId, Reach, Solver, Ty};

impl Solver<'_> {
    pub fn simplify(&mut self, roots: &[Ty], given: &[Ty]) -> Reach {
        let reach = self.reach(roots, given);
        self.simplify_from(reach, roots, given)
    }

    /// `reach` is what the roots and the given types reach at present.
    pub fn simplify_from(&mut self, mut reach: Reach, roots: &[Ty], given: &[Ty]) -> Reach {
        for _ in 0..16 {
            if !self.collapse(&mut reach) {
                break;
            }
            reach = self.reach(roots, given);
        }
        reach
    }

    /// The two ends of a flow.
    pub fn ends(&mut self, id: ApplyId) -> (Ty, Ty) {
        (self.find(self.applies[id].ty), self.find(self.applies[id].context.owner))
    }

    /// The types that `ty` expands to, nearest first. It looks only so far.
    pub fn supertypes(&mut self, ty: Ty) -> SmallVec<[Ty; 8]> {
        let (mut found, mut next) = (SmallVec::from_slice(&[self.find(ty)]), 0);
        while let Some(&from) = found.get(next).filter(|_| next < 16) {
            for at in 0..self.types[from].users.len().min(16) {
                let id = self.types[from].users[at];
                let slot = self.ends(id).1;
                if self.applies[id].action == Action::Flow && !found.contains(&slot) {
                    found.push(slot);
                }
            }
            next += 1;
        }
        found.remove(0);
        found
    }

    /// One pass. It only links nodes that say the same already, so nothing needs to fire again.
    fn collapse(&mut self, reach: &mut Reach) -> bool {
        let mut flows = reach.kept.clone();
        flows.retain(|&id| self.applies[id].action == Action::Flow);
        if flows.is_empty() {
            return false;
        }
        let mut into: FxHashMap<Ty, SmallVec<[ApplyId; 2]>> = FxHashMap::default();
        for &id in &flows {
            let (_, slot) = self.ends(id);
            if self.types[slot].is_open() {
                into.entry(slot).or_default().push(id);
            }
        }
        let mut changed = false;
        for &id in &flows {
            let (ty, slot) = self.ends(id);
            let plain = |ty: Ty| self.types[ty].source.is_none() && self.types[ty].is_open();
            if ty == slot || !plain(ty) {
                continue;
            }
            let (from, to) = (reach.marks[ty], reach.marks[slot]);
            let only_use = self.types[ty].users.len() == 1;
            let same = plain(slot)
                && self.types[ty].touches == self.types[slot].touches
                && self.types[ty]
                    .exits
                    .iter()
                    .map(|exit| &exit.label)
                    .eq(self.types[slot].exits.iter().map(|exit| &exit.label));
            let (gone, kept) = if same
                && !to.supplied
                && (!to.invariant || only_use && !from.invariant && !from.outgoing)
                && into.get(&slot).is_some_and(|sources| {
                    sources.iter().all(|&source| [ty, slot].contains(&self.ends(source).0))
                }) {
                // The slot holds just what `ty` does.
                (slot, ty)
            } else if only_use && !from.visible {
                // `ty` only passes values on.
                (ty, slot)
            } else {
                continue;
            };
            if only_use {
                self.types[ty].users.clear();
            }
            self.applies[id].done = true;
            self.link(gone, kept);
            let sources = into.remove(&gone).unwrap_or_default();
            if gone == ty {
                into.entry(kept).or_default().extend(sources);
            }
            let marks = &mut reach.marks[kept];
            marks.visible = from.visible || to.visible;
            marks.invariant = from.invariant || to.invariant;
            marks.outgoing = from.outgoing || to.outgoing;
            marks.supplied = from.supplied || to.supplied;
            changed = true;
        }
        changed | self.drop_repeats(&flows)
    }

    fn drop_repeats(&mut self, flows: &[ApplyId]) -> bool {
        let (mut seen, mut changed) = (FxHashSet::default(), FxHashSet::default());
        for &id in flows {
            let (ty, slot) = self.ends(id);
            if self.applies[id].done || ty == slot || !seen.insert((ty, slot)) {
                self.applies[id].done = true;
                changed.insert(ty);
            }
        }
        for &ty in &changed {
            self.types[ty].users.retain(|user| !self.applies[*user].done);
        }
        !changed.is_empty()
    }
}
