//! Recursive groups, and the order in which to visit them.
//!
//! A query for the groups of a whole file would be revalidated against every body at each keystroke.
//! Instead the groups are searched afresh in each revision, only as far as they are asked for, and
//! [`membership`] hands them to salsa one item at a time.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::components::{Components, Graph};
use super::scope::{self, Target};
use super::{Analysis, Db, FileId, Head, ItemId};

/// Which calls count as edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Calls {
    /// Those that inference follows: a callee with a signature is known by that alone.
    Unsigned,
    /// All of them, and every use of an alias.
    All,
}

/// What has been searched in this revision.
#[derive(Default)]
pub(super) struct Graphs {
    calls: [Mutex<Components<ItemId>>; 2],
    imports: Mutex<Components<FileId>>,
}

fn lock<N>(components: &Mutex<Components<N>>) -> MutexGuard<'_, Components<N>> {
    // A cancelled search poisons the lock, but leaves the components sound.
    components.lock().unwrap_or_else(PoisonError::into_inner)
}

struct CallGraph<'db>(&'db dyn Db, Calls);

impl<'db> CallGraph<'db> {
    fn components(&self) -> MutexGuard<'db, Components<ItemId>> {
        lock(&self.0.untracked().graphs.calls[self.1 as usize])
    }
}

impl Graph for CallGraph<'_> {
    type Node = ItemId;

    fn successors(&self, item: ItemId, into: &mut Vec<ItemId>) {
        match self.1 {
            Calls::Unsigned => into.extend(scope::unsigned_callees(self.0, item)),
            Calls::All => into.extend(scope::uses(self.0, item).iter().filter_map(
                |(_, target)| match target {
                    Target::Definition(callee) => Some(*callee),
                    _ => None,
                },
            )),
        }
    }

    fn sort(&self, members: &mut [ItemId]) {
        members.sort_by_cached_key(|member| {
            let file = member.file(self.0).data(self.0);
            (&file.path, file.positions.get(member))
        });
    }
}

/// Only the first member lists the others, or comparing a large group would be quadratic.
#[derive(Debug, PartialEq, Eq)]
enum Membership {
    Acyclic(ItemId),
    First(Box<[ItemId]>),
    After(ItemId),
}

fn membership(db: &dyn Db, item: ItemId, calls: Calls) -> Membership {
    db.report_untracked_read();
    let graph = CallGraph(db, calls);
    let mut components = graph.components();
    let found = components.find(&graph, item);
    match components.members(found) {
        _ if !components.is_cyclic(found) => Membership::Acyclic(item),
        members if members[0] == item => Membership::First(members.into()),
        members => Membership::After(members[0]),
    }
}

#[salsa::tracked]
fn typing_membership(db: &dyn Db, item: ItemId) -> Membership {
    membership(db, item, Calls::Unsigned)
}

#[salsa::tracked]
fn cycle_membership(db: &dyn Db, item: ItemId) -> Membership {
    membership(db, item, Calls::All)
}

/// The items that are typed together with this one, itself included, in the order they are written.
pub(crate) fn group(db: &dyn Db, item: ItemId) -> &[ItemId] {
    match typing_membership(db, item) {
        Membership::Acyclic(item) => std::slice::from_ref(item),
        Membership::First(members) => members,
        Membership::After(first) => group(db, *first),
    }
}

/// The items that reach this one and that it reaches, signatures or not. Empty without recursion.
pub(super) fn cycle(db: &dyn Db, item: ItemId) -> &[ItemId] {
    match cycle_membership(db, item) {
        Membership::Acyclic(_) => &[],
        Membership::First(members) => members,
        Membership::After(first) => cycle(db, *first),
    }
}

/// Whether a definition can call itself, or an alias mentions itself, directly or not.
pub(crate) fn is_recursive(db: &dyn Db, item: ItemId) -> bool {
    !matches!(cycle_membership(db, item), Membership::Acyclic(_))
}

struct ImportGraph<'db>(&'db dyn Db);

impl Graph for ImportGraph<'_> {
    type Node = FileId;

    fn successors(&self, file: FileId, into: &mut Vec<FileId>) {
        into.extend(file.data(self.0).outline.imports(self.0));
    }

    fn sort(&self, _: &mut [FileId]) {}
}

impl Analysis {
    /// Visits the first member of each group that `roots` reach, callees before callers. A query that
    /// asks for itself on callees is then one level deep, whether it runs or is revalidated.
    ///
    /// Groups visited earlier in this revision are skipped, so each kind of `calls` has one visitor.
    pub(crate) fn callees_first(
        &self,
        roots: &[ItemId],
        calls: Calls,
        mut visit: impl FnMut(ItemId),
    ) {
        let graph = CallGraph(self.db(), calls);
        // Between batches, other requests get the lock.
        for roots in roots.chunks(256) {
            let mut components = graph.components();
            let roots = roots.iter().map(|&root| components.find(&graph, root)).collect();
            let order = components.unvisited(roots);
            let firsts: Vec<_> = order.iter().map(|&each| components.members(each)[0]).collect();
            drop(components);
            firsts.into_iter().for_each(&mut visit);
            graph.components().set_visited(&order, true);
        }
    }

    /// Whether imports lead from one file to another.
    pub(crate) fn leads_to(&self, from: FileId, to: FileId) -> bool {
        let mut components = Components::default();
        components.find(&ImportGraph(self.db()), from);
        components.holds(to)
    }

    /// If `imported` leads back to `file`: the first few imports on a shortest way, with their files.
    pub(super) fn import_cycle(
        &self,
        file: FileId,
        imported: FileId,
    ) -> Option<Vec<(ItemId, FileId)>> {
        let db = self.db();
        let mut components = lock(&db.untracked().graphs.imports);
        if components.find(&ImportGraph(db), file) != components.find(&ImportGraph(db), imported) {
            return None;
        }
        drop(components);
        let mut importers = FxHashMap::default();
        let mut queue = VecDeque::from([imported]);
        // Each file of a long cycle would otherwise walk all of it.
        while !importers.contains_key(&file) && importers.len() < 100 {
            let from = queue.pop_front()?;
            for &to in from.data(db).outline.imports(db) {
                if to != imported && !importers.contains_key(&to) {
                    importers.insert(to, from);
                    queue.push_back(to);
                }
            }
        }
        let way: Vec<_> = std::iter::successors(Some(&file), |to| importers.get(to)).collect();
        let step = |pair: &[&FileId]| {
            let is_import = |item: &&ItemId| *item.head(db) == Head::Import(Some(*pair[0]));
            Some((*self.items(*pair[1]).iter().find(is_import)?, *pair[0]))
        };
        Some(way.windows(2).rev().take(8).filter_map(step).collect())
    }
}
