//! `M ; finally N`. For `*` it is a case. Any other choice runs `N` as it passes, whenever it is found.

use fmc_calculus::term::{Location, Site};
use fmc_calculus::types::Label;

use super::{Action, Context, HandlerId, Mem, Solver, Ty};
use crate::Meeting;

/// The `N` of a `finally`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cleanup<T = Ty> {
    /// `a<_>`, as at the end of a `var`. Each exit may leave another type of value there.
    Discard(Location),
    /// Any other term, by its type.
    Run(T),
}

impl<T: Copy> Cleanup<T> {
    pub fn map<U>(&self, change: impl FnOnce(T) -> U) -> Cleanup<U> {
        match self {
            Cleanup::Discard(location) => Cleanup::Discard(location.clone()),
            Cleanup::Run(ty) => Cleanup::Run(change(*ty)),
        }
    }
}

impl Solver<'_> {
    /// Makes a handler for `*` that has just been entered stand for a `finally`.
    pub fn set_cleanup(&mut self, id: HandlerId, cleanup: Cleanup) {
        (self.handlers[id].cleanup, self.handlers[id].finally) = (Some(cleanup), Some(id));
    }

    /// The memory on which a choice gets to `target`, past each `finally` on the way. There is none
    /// if one of them takes the choice over, to pass it on when it has run.
    pub(super) fn unwind(
        &mut self,
        context: Context,
        target: Option<HandlerId>,
        label: &Label,
        mut memory: Mem,
        site: Site,
    ) -> Option<Mem> {
        let mut next = context.handler;
        while let Some(id) =
            next.and_then(|id| self.handlers[id].finally).filter(|&id| Some(id) > target)
        {
            next = self.handlers[id].parent;
            match self.handlers[id].cleanup.clone()? {
                Cleanup::Discard(location) => {
                    memory = self.discard(&location, memory, site);
                    self.note_unwound(id, label, memory);
                }
                Cleanup::Run(ty) => {
                    self.run_cleanup(id, ty, context.owner, label, memory, site);
                    return None;
                }
            }
        }
        Some(memory)
    }

    fn discard(&mut self, location: &Location, memory: Mem, site: Site) -> Mem {
        let Some(column) = self.column(location) else { return memory };
        let rest = self.pop(self.at(memory, column), site).map(|(_, rest)| rest);
        let rest = rest.unwrap_or_else(|| {
            self.empty_pop(site, column, 1, 0);
            self.free_tail()
        });
        self.with(memory, column, rest)
    }

    /// The paths with one choice meet here, as at a case, and the cleanup runs once for them all.
    fn run_cleanup(
        &mut self,
        id: HandlerId,
        ty: Ty,
        owner: Ty,
        label: &Label,
        memory: Mem,
        site: Site,
    ) {
        let key = (id, label.clone());
        if let Some(&(expected, first)) = self.unwinding.get(&key) {
            if let Err(clash) = self.unify_memories(memory, expected) {
                self.paths_clash(clash, site, label, self.handlers[id].meeting, first);
            }
            return;
        }
        self.unwinding.insert(key, (memory, site));
        let outside = Context { handler: self.handlers[id].parent, owner };
        let after = self.resume(ty, label, memory, outside, site);
        self.note_unwound(id, label, after);
    }

    /// Records what a choice leaves a `finally` on, as an arrival from that `finally` at itself.
    fn note_unwound(&mut self, id: HandlerId, label: &Label, memory: Mem) {
        let handler = &self.handlers[id];
        if let (Some(records), Meeting::Case(site), true) =
            (&mut self.records, handler.meeting, handler.is_written)
        {
            records.arrivals.insert((site, label.clone(), Some(id)), memory);
        }
    }

    /// `N ; i`, where `N` has the type `ty`. As after any case, `i` counts even if `N` never gets there.
    /// Gives the memory that `i` goes on with.
    pub(super) fn resume(
        &mut self,
        ty: Ty,
        label: &Label,
        memory: Mem,
        outside: Context,
        site: Site,
    ) -> Mem {
        let after = self.free_memory();
        fmc_calculus::deep(|| self.arrive(outside, label, after, site));
        let apply = self.constrain(ty, Action::Run(memory), outside, site);
        self.applies[apply].resumes = Some(label.clone());
        self.wake(&[apply]);
        after
    }
}
