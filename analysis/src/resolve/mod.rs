//! What names stand for: scopes, imports, aliases, the prelude, and the graph of calls.

pub(crate) mod aliases;
pub(crate) mod batches;
pub(crate) mod calls;
pub(crate) mod groups;
pub(crate) mod imports;
pub(crate) mod scope;

pub(crate) use self::aliases::{aliases, signature};
pub(crate) use self::calls::{Summary, summarise, summary};
pub(crate) use self::groups::{group, is_recursive};
pub(crate) use self::scope::{Target, is_entry, lookup, signature_item, target, uses};
use crate::base::FileId;
use crate::db::Db;

/// The definitions that are in scope in every file.
pub(crate) const PRELUDE: &str = include_str!("prelude.fmc");

/// Frees the tables of a file that has been emptied. Salsa frees a result only by computing the next.
pub(crate) fn release(db: &dyn Db, file: FileId) {
    scope::refresh(db, file);
    aliases(db, file);
}
