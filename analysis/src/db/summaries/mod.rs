//! Where summaries are kept. A summary is all that callers need to know of an item, such as its type.
//! The host tells these tables of each edit, and `resolve::calls` fills them.

mod table;

use std::any::Any;
use std::sync::{Mutex, MutexGuard};

use super::{Head, ItemId, lock};
use crate::base::FileId;

pub(crate) use self::table::{Key, Table};

/// Which calls count as edges of the call graph. Each graph has one table, for one kind of summary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edges {
    /// Only calls to definitions without a signature, since a signature says all about a type.
    Unsigned,
    /// The same calls, for the types that are shown, which checking has no need of.
    Shown,
    All,
    /// All calls too, for the warnings about blocks, which a signature does not settle.
    Blocks,
}

impl Edges {
    pub(crate) fn passes_signatures(self) -> bool {
        matches!(self, Edges::All | Edges::Blocks)
    }
}

/// A summary of any type, so that the database need not know the passes that make them.
pub(crate) struct Stored {
    summary: Box<dyn Any + Send + Sync>,
    equal: fn(&Stored, &Stored) -> bool,
}

impl Stored {
    pub(crate) fn new<S: Any + PartialEq + Send + Sync>(summary: S) -> Stored {
        Stored {
            summary: Box::new(summary),
            equal: |one, other| one.get::<S>() == other.get::<S>(),
        }
    }

    pub(crate) fn get<S: Any>(&self) -> &S {
        self.summary.downcast_ref().expect("a table holds one kind of summary")
    }
}

impl PartialEq for Stored {
    fn eq(&self, other: &Stored) -> bool {
        (self.equal)(self, other)
    }
}

#[derive(Default)]
pub(crate) struct Tables {
    unsigned: Mutex<Table<Stored>>,
    shown: Mutex<Table<Stored>>,
    all: Mutex<Table<Stored>>,
    blocks: Mutex<Table<Stored>>,
}

impl Tables {
    pub(crate) fn lock(&self, edges: Edges) -> MutexGuard<'_, Table<Stored>> {
        lock(match edges {
            Edges::Unsigned => &self.unsigned,
            Edges::Shown => &self.shown,
            Edges::All => &self.all,
            Edges::Blocks => &self.blocks,
        })
    }

    /// Notes that an item with this head has come, gone or moved, or that a type has changed.
    pub(crate) fn touch(&self, file: FileId, item: ItemId, head: &Head) {
        if let Head::Alias(_) | Head::Stream(_) = head {
            return self.clear();
        }
        self.each().for_each(|mut table| table.touch(file, item, head));
    }

    /// Notes that an item has a new term, and is otherwise as it was.
    pub(crate) fn edit(&self, file: FileId, item: ItemId) {
        self.each().for_each(|mut table| table.edit(file, item));
    }

    pub(crate) fn clear(&self) {
        self.each().for_each(|mut table| *table = Table::default());
    }

    pub(super) fn each(&self) -> impl Iterator<Item = MutexGuard<'_, Table<Stored>>> {
        [Edges::Unsigned, Edges::Shown, Edges::All, Edges::Blocks]
            .into_iter()
            .map(|edges| self.lock(edges))
    }
}
