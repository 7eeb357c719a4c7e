//! Which items may have diagnostics.
//!
//! Salsa would find that an edit leaves most items as they were, but only by visiting each one. So
//! an item that was found sound is *settled*, and is not visited again until a name that it depends
//! on is edited. This errs only towards visiting, and salsa still decides what is computed again.

use std::sync::{MutexGuard, PoisonError};

use fmc_calculus::term::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{self, Target};
use super::{Analysis, Db, FileId, Head, ItemId};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// Its signature, a duplicate of it, or another candidate for the entry.
    Own(FileId, Name),
    /// Any item of this name, in any file: it is what a use stands for, or may come to be.
    Used(Name),
}

/// A settled item is watched, and so is everything that a watched item calls.
#[derive(Default)]
pub(super) struct Recheck {
    /// For each file that has been checked, the items that are not settled.
    unsettled: FxHashMap<FileId, FxHashSet<ItemId>>,
    /// What each watched item depends on, with its own key first.
    keys: FxHashMap<ItemId, Box<[Key]>>,
    watchers: FxHashMap<Key, FxHashSet<ItemId>>,
}

pub(super) fn lock(db: &dyn Db) -> MutexGuard<'_, Recheck> {
    // A cancelled request poisons the lock, but before it changes anything.
    db.untracked().recheck.lock().unwrap_or_else(PoisonError::into_inner)
}

fn own_name(head: &Head) -> Name {
    match head {
        Head::Bare => Name::new_static("main"),
        _ => head.name().cloned().unwrap_or_default(),
    }
}

impl Recheck {
    /// Notes that an item with this head has come, gone, moved or changed.
    pub(super) fn touch(&mut self, file: FileId, item: ItemId, head: &Head) {
        if let Head::Alias(_) = head {
            *self = Recheck::default();
        }
        if self.unsettled.is_empty() && self.keys.is_empty() {
            return;
        }
        self.unsettle(file, item);
        let mut pending = vec![(file, own_name(head))];
        while let Some((file, name)) = pending.pop() {
            for key in [Key::Own(file, name.clone()), Key::Used(name)] {
                for watcher in self.watchers.remove(&key).unwrap_or_default() {
                    if let Some(Key::Own(file, name)) =
                        self.keys.get(&watcher).map(|k| k[0].clone())
                    {
                        self.unsettle(file, watcher);
                        pending.push((file, name));
                    }
                }
            }
        }
    }

    /// Notes that a touched item is no longer in its file.
    pub(super) fn delete(&mut self, file: FileId, item: ItemId) {
        self.unsettled.entry(file).and_modify(|items| _ = items.remove(&item));
    }

    pub(super) fn close(&mut self, file: FileId) {
        self.unsettled.remove(&file);
    }

    fn unsettle(&mut self, file: FileId, item: ItemId) {
        self.unsettled.entry(file).and_modify(|items| _ = items.insert(item));
        for key in self.keys.remove(&item).unwrap_or_default() {
            if self.watchers.get_mut(&key).is_some_and(|all| all.remove(&item) && all.is_empty()) {
                self.watchers.remove(&key);
            }
        }
    }
}

impl Analysis {
    /// The items of a file that are not known to be sound, in order.
    pub(super) fn unsettled(&self, file: FileId) -> Vec<ItemId> {
        let all = || self.items(file).iter().copied().collect();
        let mut recheck = lock(self.db());
        let mut items = Vec::from_iter(recheck.unsettled.entry(file).or_insert_with(all).clone());
        drop(recheck);
        let positions = &file.data(self.db()).positions;
        items.sort_by_cached_key(|item| positions[item]);
        items
    }

    /// Notes that some items of a file have no diagnostics.
    pub(super) fn settle(&self, file: FileId, sound: &[ItemId]) {
        let db = self.db();
        let mut recheck = lock(db);
        let (mut pending, mut added) = (sound.to_vec(), FxHashMap::default());
        while let Some(item) = pending.pop() {
            if recheck.keys.contains_key(&item) || added.contains_key(&item) {
                continue;
            }
            let used = scope::uses(db, item).iter().filter_map(|(name, target)| match target {
                Target::Definition(callee) => {
                    pending.push(*callee);
                    Some(name.clone())
                }
                // Of the operators, a definition can hide only this one.
                Target::Operator => matches!(&**name, "mul" | "×").then(|| "mul".into()),
                _ => Some(name.clone()),
            });
            let own = Key::Own(item.file(db), own_name(item.head(db)));
            added.insert(item, Box::from_iter([own].into_iter().chain(used.map(Key::Used))));
        }
        for (item, keys) in added {
            for key in &keys {
                recheck.watchers.entry(key.clone()).or_default().insert(item);
            }
            recheck.keys.insert(item, keys);
        }
        let unsettled = recheck.unsettled.entry(file).or_default();
        sound.iter().for_each(|item| _ = unsettled.remove(item));
        unsettled.shrink_to_fit();
    }
}
