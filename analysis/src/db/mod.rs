//! The incremental database: files, their items, and what the names in them stand for.
//!
//! The unit of work is the item, and these rules keep a keystroke as cheap as its item:
//! - Each item's text is its own input. The [`Host`] splits files, and keeps offsets where no query
//!   reads them.
//! - A file's outline changes only when an item is added, removed or renamed.
//! - No query reads the bodies of a whole file. Recursive groups are found on demand, from the item
//!   that is asked about.
//! - An item's type is not even revalidated, nor are its diagnostics, until an edit can reach it.

mod alias_errors;
mod aliases;
mod batches;
mod bindings;
mod calls;
mod components;
#[cfg(test)]
mod cost_tests;
mod diagnostics;
#[cfg(test)]
mod edit_tests;
#[cfg(test)]
pub(crate) mod fixture;
mod groups;
mod host;
mod imports;
mod input;
mod item;
mod link;
mod lints;
mod resplit;
mod scope;
mod snapshot;
#[cfg(test)]
mod tests;
mod unbound;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rowan::TextRange;
pub use salsa::{CancellationToken, Cancelled};

pub(crate) use self::aliases::{aliases, signature};
pub(crate) use self::bindings::variables;
pub(crate) use self::calls::{Summary, Table, Tables, summarise, summary};
pub(crate) use self::groups::{group, is_recursive};
pub use self::host::{Host, MAX_FILE_SIZE};
use self::input::File;
pub(crate) use self::input::Head;
pub use self::input::ItemId;
pub(crate) use self::item::{
    Source, arities, body, has_typed_lints, is_broken, source, token_after,
};
pub use self::link::{Linked, Located};
pub(crate) use self::scope::{Namespace, Target, is_entry, lookup, signature_item, target, uses};
pub use self::snapshot::Analysis;
pub(crate) use self::unbound::{Unresolved, distance};

/// A file known to the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

impl FileId {
    /// The definitions that are in scope everywhere. They are built in, and on no disk.
    pub const PRELUDE: FileId = FileId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    pub file: FileId,
    pub range: TextRange,
}

#[salsa::db]
pub trait Db: salsa::Database {
    /// What salsa does not track. It is for this module alone.
    fn untracked(&self) -> &Untracked;
}

#[derive(Clone, Default)]
pub struct Untracked {
    files: Arc<Vec<File>>,
    /// Replaced at every write.
    imports: Arc<Mutex<imports::Firsts>>,
    tables: Arc<Tables>,
}

/// A cancelled request poisons a lock, but leaves what it guards sound.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[salsa::db]
#[derive(Clone)]
struct Database {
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
    fn data(self, db: &dyn Db) -> &File {
        &db.untracked().files[self.0 as usize]
    }
}
