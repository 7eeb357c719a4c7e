//! What every other folder speaks in: files, ranges, diagnostics and edits.

pub mod diagnostic;
pub mod edit;
pub(crate) mod excerpt;
pub mod path;

use rowan::TextRange;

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
