//! Where imports lead.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::base::FileId;
use crate::db::components::{Graph, search};
use crate::db::{Db, Head, ItemId, Snapshot, lock};

/// For each file that has been searched, one that stands for its component.
type Firsts = FxHashMap<FileId, FileId>;

struct ImportGraph<'a>(&'a dyn Db, &'a mut Firsts);

impl Graph for ImportGraph<'_> {
    type Node = FileId;

    fn successors(&self, file: FileId, into: &mut Vec<FileId>) {
        into.extend(file.data(self.0).outline.imports(self.0));
    }

    fn holds(&self, file: FileId) -> bool {
        self.1.contains_key(&file)
    }

    fn add(&mut self, members: &mut [FileId], _: bool) {
        self.1.extend(members.iter().map(|&member| (member, members[0])));
    }
}

/// Whether imports lead from one file to another.
pub(crate) fn leads_to(snapshot: &Snapshot, from: FileId, to: FileId) -> bool {
    let mut reached = Firsts::default();
    search(&mut ImportGraph(snapshot.db(), &mut reached), &[from]);
    reached.contains_key(&to)
}

/// If `imported` leads back to `file`: the first few imports on a shortest way, with their files.
pub(crate) fn import_cycle(
    snapshot: &Snapshot,
    file: FileId,
    imported: FileId,
) -> Option<Vec<(ItemId, FileId)>> {
    let db = snapshot.db();
    let mut firsts = lock(&db.untracked().imports);
    search(&mut ImportGraph(db, &mut firsts), &[file]);
    if firsts.get(&file) != firsts.get(&imported) {
        return None;
    }
    drop(firsts);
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
        Some((*snapshot.items(*pair[1]).iter().find(is_import)?, *pair[0]))
    };
    Some(way.windows(2).rev().take(8).filter_map(step).collect())
}
