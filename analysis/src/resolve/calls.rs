//! Facts that pass from callees to callers, kept from one edit to the next.
//!
//! Salsa would find that an edit leaves most such facts as they were, but only by visiting every
//! callee of the item that is asked about, and by recursing on the native stack. So they are kept in
//! a [`Table`], which forgets those that an edit can reach. It errs only towards forgetting, and the
//! queries beneath it still decide what is computed again.

use std::sync::{Arc, MutexGuard};

use fmc_calculus::term::Operator;
use rustc_hash::FxHashSet;

use super::scope::{self, Target};
use crate::base::FileId;
use crate::db::components::{Graph, search};
use crate::db::summaries::{Edges, Key, Stored, Table};
use crate::db::{Db, ItemId, Snapshot};

/// All that the callers of an item need to know of it, for some purpose.
pub(crate) trait Summary: Clone + PartialEq + Send + Sync + 'static {
    const EDGES: Edges;

    /// This may ask for the [`summary`] of a callee that is not on a cycle with the item.
    fn of(db: &dyn Db, item: ItemId) -> Self;
}

fn callees(db: &dyn Db, edges: Edges, item: ItemId, into: &mut Vec<ItemId>) {
    if !edges.passes_signatures() {
        return into.extend(scope::unsigned_callees(db, item));
    }
    into.extend(scope::uses(db, item).iter().filter_map(|(_, target)| match target {
        Target::Definition(callee) => Some(*callee),
        _ => None,
    }));
}

/// The names that an item uses, or whose definitions could come to change its term.
fn used(db: &dyn Db, item: ItemId) -> impl Iterator<Item = Key> {
    let names = scope::uses(db, item).iter().filter_map(|(name, target)| match target {
        Target::Operator => {
            Operator::named(name).filter(|it| it.can_be_hidden()).map(|it| Key::used(it.name()))
        }
        _ => Some(Key::used(name)),
    });
    names.chain(crate::db::item::parsed(db, item).streams.iter().map(|name| Key::used(name)))
}

struct Calls<'db> {
    db: &'db dyn Db,
    edges: Edges,
    table: MutexGuard<'db, Table<Stored>>,
}

impl<'db> Calls<'db> {
    /// The table, with groups that hold in this revision.
    fn lock(db: &'db dyn Db, edges: Edges) -> Self {
        let mut table = db.untracked().tables.lock(edges);
        if let Some(item) = table.edit_with_unchecked_rank() {
            let mut called = Vec::new();
            callees(db, edges, item, &mut called);
            table.check_rank(&called, &Vec::from_iter(used(db, item)));
        }
        Calls { db, edges, table }
    }

    /// The table, with summaries that hold for `items` and all that they call.
    fn lock_for<S: Summary>(db: &'db dyn Db, items: &[ItemId]) -> Self {
        let calls = Self::lock(db, S::EDGES);
        match calls.table.pending_edit() {
            Some(edited) if !items.iter().all(|&item| calls.table.precedes(item, edited)) => {
                drop(calls);
                Self::confirm::<S>(db, edited)
            }
            _ => calls,
        }
    }

    /// Finds out whether the last edit reaches the callers of its item.
    fn confirm<S: Summary>(db: &'db dyn Db, edited: ItemId) -> Self {
        let summary = S::of(db, edited);
        let mut calls = Self::lock(db, S::EDGES);
        calls.table.check_summary(&Stored::new(summary));
        calls
    }

    /// The items that `roots` reach and that have no summary, callees first.
    fn lacking(&mut self, roots: &[ItemId]) -> Vec<ItemId> {
        search(self, roots);
        let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
        while let Some(item) = pending.pop() {
            if self.table.summary(item).is_none() && seen.insert(item) {
                callees(self.db, self.edges, item, &mut pending);
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort_by_cached_key(|&item| self.table.rank(item));
        found
    }
}

impl Graph for Calls<'_> {
    type Node = ItemId;

    fn successors(&self, item: ItemId, into: &mut Vec<ItemId>) {
        callees(self.db, self.edges, item, into);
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
            is_callable
                .push(self.edges.passes_signatures() || scope::signature_item(db, item).is_none());
        }
        let members = members.iter().zip(is_callable);
        let members =
            members.map(|(&item, callable)| (item, item.file(db), item.head(db), callable));
        self.table.add(members, is_cyclic);
    }
}

/// The items on a cycle of calls with this one, itself included.
pub(crate) fn cycle(db: &dyn Db, edges: Edges, item: ItemId) -> Option<Arc<[ItemId]>> {
    db.report_untracked_read();
    let mut calls = Calls::lock(db, edges);
    search(&mut calls, &[item]);
    calls.table.cycle(item)
}

/// This recurses no deeper, however long the chain of calls below the item.
pub(crate) fn summary<S: Summary>(db: &dyn Db, item: ItemId) -> S {
    db.report_untracked_read();
    loop {
        if let Some(known) = Calls::lock_for::<S>(db, &[item]).table.summary(item) {
            return known.get::<S>().clone();
        }
        summarise::<S>(db, &[item]);
    }
}

/// Makes the [`summary`] of many items.
pub(crate) fn summarise<S: Summary>(db: &dyn Db, items: &[ItemId]) {
    // Between batches, other requests get the lock.
    for roots in items.chunks(256) {
        let lacking = Calls::lock_for::<S>(db, roots).lacking(roots);
        for item in lacking {
            let summary = S::of(db, item);
            Calls::lock(db, S::EDGES).table.set_summary(item, Stored::new(summary));
        }
    }
}

/// The items of a file that are not known to be without diagnostics, in order.
pub(crate) fn unsettled<S: Summary>(snapshot: &Snapshot, file: FileId) -> Vec<ItemId> {
    let db = snapshot.db();
    let edited = Calls::lock(db, S::EDGES).table.pending_edit();
    let mut calls = match edited {
        Some(edited) => Calls::confirm::<S>(db, edited),
        None => Calls::lock(db, S::EDGES),
    };
    let mut items = calls.table.unsettled(file, snapshot.items(file));
    drop(calls);
    let positions = &file.data(db).positions;
    items.retain(|item| positions.contains_key(item));
    items.sort_by_cached_key(|item| positions[item]);
    items
}

/// Notes that some prepared items of a file have no diagnostics.
pub(crate) fn settle<S: Summary>(snapshot: &Snapshot, file: FileId, sound: &[ItemId]) {
    Calls::lock(snapshot.db(), S::EDGES).table.settle(file, sound);
}
