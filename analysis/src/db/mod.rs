//! The incremental database: files, their items, and what is kept of each from one edit to the next.
//!
//! The unit of work is the item, and these rules keep a keystroke as cheap as its item:
//! - Each item's text is its own input. The [`Host`] splits files, and keeps offsets where no query
//!   reads them.
//! - A file's outline changes only when an item is added, removed or renamed.
//! - No query reads the bodies of a whole file. Recursive groups are found on demand, from the item
//!   that is asked about.
//! - An item's type is not even revalidated, nor are its diagnostics, until an edit can reach it.

pub(crate) mod components;
pub(crate) mod declarations;
mod host;
pub(crate) mod input;
pub(crate) mod item;
mod resplit;
mod snapshot;
pub(crate) mod streams;
pub(crate) mod summaries;
pub(crate) mod surroundings;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use self::input::File;
use self::summaries::Tables;
use crate::base::FileId;

pub use salsa::{CancellationToken, Cancelled};

pub(crate) use self::declarations::Namespace;
pub use self::host::{Host, MAX_FILE_SIZE};
pub(crate) use self::input::Head;
pub use self::input::ItemId;
pub(crate) use self::item::{
    Source, arities, body, has_typed_lints, is_broken, source, token_after,
};
pub use self::snapshot::Snapshot;

#[salsa::db]
pub trait Db: salsa::Database {
    /// What salsa does not track.
    fn untracked(&self) -> &Untracked;
}

#[derive(Clone, Default)]
pub struct Untracked {
    files: Arc<Vec<File>>,
    /// For each file whose imports have been searched, one that stands for its strongly connected
    /// component. It is emptied at every write.
    pub(crate) imports: Arc<Mutex<FxHashMap<FileId, FileId>>>,
    pub(crate) tables: Arc<Tables>,
}

/// A cancelled request poisons a lock, but leaves what it guards sound.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    // This drops before `storage` lets a waiting write go on, so that the write copies no file.
    untracked: Untracked,
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn untracked(&self) -> &Untracked {
        &self.untracked
    }
}

impl FileId {
    /// A query may read only the `outline` of this, which never changes.
    pub(crate) fn data(self, db: &dyn Db) -> &File {
        &db.untracked().files[self.0 as usize]
    }
}
