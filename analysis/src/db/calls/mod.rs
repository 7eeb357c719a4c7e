//! Facts that pass from callees to callers, kept from one edit to the next.
//!
//! Salsa would find that an edit leaves most such facts as they were, but only by visiting every
//! callee of the item that is asked about, and by recursing on the native stack. So they are kept in
//! a [`Table`], which forgets those that an edit can reach. It errs only towards forgetting, and the
//! queries beneath it still decide what is computed again.

mod table;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, MutexGuard};

use rustc_hash::FxHashSet;

use self::table::Key;
pub(crate) use self::table::Table;
use super::components::{Graph, search};
use super::scope::{self, Target};
use super::{Analysis, Db, FileId, Head, ItemId, lock};
use crate::typing::{Exported, Verdict};

/// All that the callers of an item need to know of it, for some purpose.
pub(crate) trait Summary: Clone + PartialEq {
    /// Whether a callee with a signature is known by that alone, so that a call to it is no edge.
    const STOPS_AT_SIGNATURES: bool;

    fn table(tables: &Tables) -> &Mutex<Table<Self>>;

    /// This may ask for the [`summary`] of a callee that is not on a cycle with the item.
    fn of(db: &dyn Db, item: ItemId) -> Self;
}

#[derive(Default)]
pub(crate) struct Tables {
    pub(crate) types: Mutex<Table<Exported>>,
    pub(crate) termination: Mutex<Table<Verdict>>,
}

impl Tables {
    /// Notes that an item with this head has come, gone or moved, or that a type has changed.
    pub(super) fn touch(&self, file: FileId, item: ItemId, head: &Head) {
        if let Head::Alias(_) = head {
            return self.clear();
        }
        lock(&self.types).touch(file, item, head);
        lock(&self.termination).touch(file, item, head);
    }

    /// Notes that an item has a new term, and is otherwise as it was.
    pub(super) fn edit(&self, file: FileId, item: ItemId) {
        lock(&self.types).edit(file, item);
        lock(&self.termination).edit(file, item);
    }

    pub(super) fn clear(&self) {
        *lock(&self.types) = Table::default();
        *lock(&self.termination) = Table::default();
    }
}

fn callees<S: Summary>(db: &dyn Db, item: ItemId, into: &mut Vec<ItemId>) {
    if S::STOPS_AT_SIGNATURES {
        return into.extend(scope::unsigned_callees(db, item));
    }
    into.extend(scope::uses(db, item).iter().filter_map(|(_, target)| match target {
        Target::Definition(callee) => Some(*callee),
        _ => None,
    }));
}

/// The names that an item uses, or whose definitions could come to change its term.
fn used(db: &dyn Db, item: ItemId) -> impl Iterator<Item = Key> {
    scope::uses(db, item).iter().filter_map(|(name, target)| match target {
        // Of the operators, a definition can hide only this one.
        Target::Operator => matches!(&**name, "mul" | "×").then(|| Key::used("mul")),
        _ => Some(Key::used(name)),
    })
}

struct Calls<'db, S> {
    db: &'db dyn Db,
    table: MutexGuard<'db, Table<S>>,
}

impl<'db, S: Summary> Calls<'db, S> {
    /// The table, with groups that hold in this revision.
    fn lock(db: &'db dyn Db) -> Self {
        let mut table = lock(S::table(&db.untracked().tables));
        if let Some(item) = table.unplaced() {
            let mut called = Vec::new();
            callees::<S>(db, item, &mut called);
            table.place(&called, &Vec::from_iter(used(db, item)));
        }
        Calls { db, table }
    }

    /// The table, with summaries that hold for `items` and all that they call.
    fn lock_for(db: &'db dyn Db, items: &[ItemId]) -> Self {
        let calls = Self::lock(db);
        match calls.table.edited() {
            Some(edited) if !items.iter().all(|&item| calls.table.precedes(item, edited)) => {
                drop(calls);
                Self::confirm(db, edited)
            }
            _ => calls,
        }
    }

    /// Finds out whether the last edit reaches the callers of its item.
    fn confirm(db: &'db dyn Db, edited: ItemId) -> Self {
        let summary = S::of(db, edited);
        let mut calls = Self::lock(db);
        calls.table.confirm(&summary);
        calls
    }

    /// The items that `roots` reach and that have no summary, callees first.
    fn lacking(&mut self, roots: &[ItemId]) -> Vec<ItemId> {
        search(self, roots);
        let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
        while let Some(item) = pending.pop() {
            if self.table.summary(item).is_none() && seen.insert(item) {
                callees::<S>(self.db, item, &mut pending);
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort_by_cached_key(|&item| self.table.rank(item));
        found
    }
}

impl<S: Summary> Graph for Calls<'_, S> {
    type Node = ItemId;

    fn successors(&self, item: ItemId, into: &mut Vec<ItemId>) {
        callees::<S>(self.db, item, into);
    }

    fn holds(&self, item: ItemId) -> bool {
        self.table.rank(item).is_some()
    }

    fn add(&mut self, members: &mut [ItemId], is_cyclic: bool) {
        let db = self.db;
        // Nothing may depend on where the search began.
        members.sort_by_cached_key(|member| {
            let file = member.file(db).data(db);
            (&file.path, file.positions.get(member))
        });
        // A query may unwind, so all are asked before the table gets any member.
        let mut is_callable = Vec::with_capacity(members.len());
        for &item in &*members {
            self.table.watch(item, used(db, item));
            is_callable.push(!S::STOPS_AT_SIGNATURES || scope::signature_item(db, item).is_none());
        }
        let members = members.iter().zip(is_callable);
        let members =
            members.map(|(&item, callable)| (item, item.file(db), item.head(db), callable));
        self.table.add(members, is_cyclic);
    }
}

/// The items on a cycle of calls with this one, itself included.
pub(super) fn cycle<S: Summary>(db: &dyn Db, item: ItemId) -> Option<Arc<[ItemId]>> {
    db.report_untracked_read();
    let mut calls = Calls::<S>::lock(db);
    search(&mut calls, &[item]);
    calls.table.cycle(item)
}

/// This recurses no deeper, however long the chain of calls below the item.
pub(crate) fn summary<S: Summary>(db: &dyn Db, item: ItemId) -> S {
    db.report_untracked_read();
    loop {
        if let Some(known) = Calls::<S>::lock_for(db, &[item]).table.summary(item) {
            return known.clone();
        }
        summarise::<S>(db, &[item]);
    }
}

/// Makes the [`summary`] of many items.
pub(crate) fn summarise<S: Summary>(db: &dyn Db, items: &[ItemId]) {
    // Between batches, other requests get the lock.
    for roots in items.chunks(256) {
        let lacking = Calls::<S>::lock_for(db, roots).lacking(roots);
        for item in lacking {
            let summary = S::of(db, item);
            Calls::<S>::lock(db).table.set_summary(item, summary);
        }
    }
}

impl Analysis {
    /// The items of a file that are not known to be without diagnostics, in order.
    pub(super) fn unsettled(&self, file: FileId) -> Vec<ItemId> {
        let db = self.db();
        let edited = Calls::<Exported>::lock(db).table.edited();
        let mut calls = match edited {
            Some(edited) => Calls::<Exported>::confirm(db, edited),
            None => Calls::lock(db),
        };
        let mut items = calls.table.unsettled(file, self.items(file));
        drop(calls);
        let positions = &file.data(db).positions;
        items.retain(|item| positions.contains_key(item));
        items.sort_by_cached_key(|item| positions[item]);
        items
    }

    /// Notes that some prepared items of a file have no diagnostics.
    pub(super) fn settle(&self, file: FileId, sound: &[ItemId]) {
        Calls::<Exported>::lock(self.db()).table.settle(file, sound);
    }
}
