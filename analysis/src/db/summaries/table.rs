//! A cache of summaries over the call graph, which an edit invalidates only as far as it can reach.
//!
//! Each item is a node, with its summary and a *rank*: its place in a topological order of the
//! graph's strongly connected components, callees first. Each item also *watches* the names that it
//! uses. When an item with some name comes, goes or changes, its watchers are forgotten, and then
//! theirs.
//!
//! Most edits change the term of one item and not its summary, so that invalidation is put off. The
//! edit is kept as *pending*, and checked in two steps when somebody next asks:
//! 1. [`Table::check_rank`]: does the item still call only items of lower rank?
//! 2. [`Table::check_summary`]: is its summary the same?
//!
//! If both hold, its callers are never visited. If either fails, it is forgotten like any other.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::FileId;
use crate::db::{Head, ItemId};

/// Something to depend on. It is a hash, since a collision only makes the table forget more.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    /// Any item of this name, in any file: it is what a use stands for, or may come to be.
    pub(crate) fn used(name: &str) -> Key {
        Key(FxBuildHasher.hash_one(name))
    }

    /// An item's signature, a duplicate of it, or another candidate for the entry.
    fn own(file: FileId, head: &Head) -> Key {
        Key(FxBuildHasher.hash_one((file, name(head))))
    }
}

fn name(head: &Head) -> &str {
    match head {
        Head::Bare => "main",
        _ => head.name().map_or("", |name| name),
    }
}

struct Node<S> {
    /// It is higher than that of any callee, but the same throughout a cycle.
    rank: u64,
    file: FileId,
    cycle: Option<Arc<[ItemId]>>,
    /// What its callers watch, if calls to it are edges.
    called: Option<Key>,
    summary: Option<S>,
}

/// An item whose term has changed, and whose callers have not been invalidated yet.
#[derive(Clone, Copy)]
struct PendingEdit {
    item: ItemId,
    /// Whether its rank is known to hold for the calls that it now makes.
    has_valid_rank: bool,
}

/// Invariant: if it holds an item, it holds all that the item calls.
pub(crate) struct Table<S> {
    nodes: FxHashMap<ItemId, Node<S>>,
    /// The highest rank that has been given out.
    ranks: u64,
    changes: usize,
    /// The items to forget when something changes. A forgotten item is not taken off these lists,
    /// which is safe: at worst it is forgotten again.
    watchers: FxHashMap<Key, SmallVec<[ItemId; 2]>>,
    /// At most one edit is pending. Checking a summary trusts those of the callees, and of two edited
    /// items either might call the other.
    edit: Option<PendingEdit>,
    /// For each file that has been checked, the items that the next check must visit. All others had
    /// no diagnostics, and no edit has reached them since.
    unsettled: FxHashMap<FileId, FxHashSet<ItemId>>,
}

impl<S> Default for Table<S> {
    fn default() -> Self {
        let (nodes, watchers, unsettled) = Default::default();
        Table { nodes, ranks: 0, changes: 0, watchers, edit: None, unsettled }
    }
}

impl<S: PartialEq> Table<S> {
    pub(crate) fn rank(&self, item: ItemId) -> Option<u64> {
        Some(self.nodes.get(&item)?.rank)
    }

    /// Whether it is certain that `item` does not reach `other`.
    pub(crate) fn precedes(&self, item: ItemId, other: ItemId) -> bool {
        self.rank(item).is_some_and(|rank| Some(rank) < self.rank(other))
    }

    pub(crate) fn cycle(&self, item: ItemId) -> Option<Arc<[ItemId]>> {
        self.nodes.get(&item)?.cycle.clone()
    }

    pub(crate) fn summary(&self, item: ItemId) -> Option<&S> {
        self.nodes.get(&item)?.summary.as_ref()
    }

    pub(crate) fn set_summary(&mut self, item: ItemId, summary: S) {
        self.nodes.entry(item).and_modify(|node| node.summary = Some(summary));
    }

    /// Adds a component. Each member comes with whether calls to it are edges.
    pub(crate) fn add<'a>(
        &mut self,
        members: impl Iterator<Item = (ItemId, FileId, &'a Head, bool)>,
        is_cyclic: bool,
    ) {
        let members = SmallVec::<[_; 1]>::from_iter(members);
        let cycle: Option<Arc<_>> = is_cyclic.then(|| members.iter().map(|it| it.0).collect());
        self.ranks += 1;
        for (item, file, head, is_callable) in members {
            let is_called = is_callable && matches!(head, Head::Definition(_));
            let called = is_called.then(|| Key::used(name(head)));
            let node = Node { rank: self.ranks, file, cycle: cycle.clone(), called, summary: None };
            self.nodes.insert(item, node);
            self.watch(item, [Key::own(file, head)]);
        }
    }

    pub(crate) fn watch(&mut self, item: ItemId, keys: impl IntoIterator<Item = Key>) {
        for key in keys {
            let watchers = self.watchers.entry(key).or_default();
            // Repeats are dropped only when the list would grow, which keeps the cost amortised.
            if watchers.len() == watchers.capacity() {
                let mut seen = FxHashSet::default();
                watchers.retain(|watcher| seen.insert(*watcher));
                watchers.reserve(watchers.len());
            }
            watchers.push(item);
        }
    }

    /// Forgets some items, and all that call them.
    fn forget(&mut self, mut items: Vec<ItemId>) {
        while let Some(item) = items.pop() {
            let Some(node) = self.nodes.remove(&item) else { continue };
            self.unsettle(node.file, item);
            self.edit.take_if(|edit| edit.item == item);
            items
                .extend(node.called.and_then(|key| self.watchers.remove(&key)).unwrap_or_default());
        }
    }

    fn note_change(&mut self, file: FileId, item: ItemId) {
        self.unsettle(file, item);
        self.changes += 1;
        // Names that were once typed stay among the keys, so now and then it starts afresh.
        if self.changes > 10_000 + self.nodes.len() {
            *self = Table::default();
        }
    }

    /// An item with this head has come, gone or moved: forgets it, and all that its name affects.
    pub(crate) fn touch(&mut self, file: FileId, item: ItemId, head: &Head) {
        self.note_change(file, item);
        if !self.nodes.is_empty() {
            let keys = [Key::own(file, head), Key::used(name(head))];
            let watchers = keys.into_iter().filter_map(|key| self.watchers.remove(&key));
            let items = watchers.flatten().chain([item]).collect();
            self.forget(items);
        }
    }

    /// An item has a new term. The edit can be pending only if the item is in no cycle with others.
    pub(crate) fn edit(&mut self, file: FileId, item: ItemId) {
        self.note_change(file, item);
        self.forget(Vec::from_iter(self.pending_edit().filter(|&earlier| earlier != item)));
        let is_alone = |node: &Node<S>| node.cycle.as_ref().is_none_or(|cycle| cycle.len() == 1);
        match self.nodes.get(&item) {
            Some(node) if is_alone(node) && node.summary.is_some() => {
                self.edit = Some(PendingEdit { item, has_valid_rank: false });
            }
            _ => self.forget(vec![item]),
        }
    }

    pub(crate) fn pending_edit(&self) -> Option<ItemId> {
        Some(self.edit?.item)
    }

    pub(crate) fn edit_with_unchecked_rank(&self) -> Option<ItemId> {
        Some(self.edit.filter(|edit| !edit.has_valid_rank)?.item)
    }

    /// Keeps the edited item, if its calls can have neither made nor broken a cycle.
    pub(crate) fn check_rank(&mut self, callees: &[ItemId], used: &[Key]) {
        let Some(item) = self.pending_edit() else { return };
        let keeps_self_call = callees.contains(&item) == self.cycle(item).is_some();
        let calls_downwards =
            callees.iter().all(|&callee| callee == item || self.precedes(callee, item));
        if keeps_self_call && calls_downwards {
            self.watch(item, used.iter().copied());
            self.edit = Some(PendingEdit { item, has_valid_rank: true });
        } else {
            self.forget(vec![item]);
        }
    }

    /// Keeps the callers of the edited item, if this is still its summary.
    pub(crate) fn check_summary(&mut self, summary: &S) {
        if let Some(PendingEdit { item, .. }) = self.edit.take()
            && self.summary(item) != Some(summary)
        {
            self.forget(vec![item]);
        }
    }

    fn unsettle(&mut self, file: FileId, item: ItemId) {
        self.unsettled.entry(file).and_modify(|items| _ = items.insert(item));
    }

    pub(crate) fn unsettled(&mut self, file: FileId, all: &[ItemId]) -> Vec<ItemId> {
        let items = self.unsettled.entry(file).or_insert_with(|| all.iter().copied().collect());
        items.iter().copied().collect()
    }

    /// Notes that some items have no diagnostics, or have been deleted.
    pub(crate) fn settle(&mut self, file: FileId, sound: &[ItemId]) {
        if let Some(unsettled) = self.unsettled.get_mut(&file) {
            sound.iter().for_each(|item| _ = unsettled.remove(item));
            unsettled.shrink_to_fit();
        }
    }

    pub(crate) fn close(&mut self, file: FileId) {
        self.unsettled.remove(&file);
    }
}
