//! A view of the database at one moment.

use std::panic::AssertUnwindSafe;
use std::path::Path;

use rowan::{TextRange, TextSize};
use salsa::Database as _;

use super::input::State;
use super::item::{extent, import_path};
use super::{CancellationToken, Cancelled, Database, Db, Head, ItemId, Source};
use crate::base::{FileId, FileRange};

/// A cheap snapshot. Once the host wants to write, or the token is cancelled, its methods unwind;
/// [`Snapshot::catch`] turns that into an error.
#[derive(Clone)]
pub struct Snapshot(pub(crate) Database);

impl Snapshot {
    /// Runs a request on this snapshot, and on no other, not even a clone.
    pub(crate) fn catch<T>(&self, request: impl FnOnce(&Snapshot) -> T) -> Result<T, Cancelled> {
        // Salsa resets the token when it detaches, which would otherwise be after each query.
        Cancelled::catch(AssertUnwindSafe(|| self.0.attach(|_| request(self))))
    }

    /// Cancels work on this snapshot, but not on its clones.
    pub fn cancellation_token(&self) -> CancellationToken {
        self.0.cancellation_token()
    }

    /// Unwinds if this snapshot is cancelled. A long loop that calls no query should call this.
    pub fn check_cancelled(&self) {
        self.0.unwind_if_revision_cancelled();
    }

    /// The files that have a text, without the prelude.
    pub fn files(&self) -> Vec<FileId> {
        let files = (1..self.0.untracked.files.len() as u32).map(FileId);
        files.filter(|file| file.data(&self.0).state == State::Loaded).collect()
    }

    pub fn text(&self, file: FileId) -> &str {
        &file.data(&self.0).text
    }

    pub fn path(&self, file: FileId) -> &Path {
        &file.data(&self.0).path
    }

    /// The last part of a file's path, for messages.
    pub(crate) fn file_name(&self, file: FileId) -> String {
        let path = self.path(file);
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
    }

    /// The files that this one imports itself, whether or not they could be read.
    pub fn imports(&self, file: FileId) -> Vec<FileId> {
        file.data(&self.0).outline.imports(&self.0).to_vec()
    }

    /// The path of each import of a file, and where it is written, with its quotes.
    pub fn import_paths(&self, file: FileId) -> Vec<(String, TextRange)> {
        let imports =
            self.items(file).iter().filter(|it| matches!(it.head(&self.0), Head::Import(_)));
        let written = |&item: &ItemId| {
            Some((import_path(item.text(&self.0))?, self.place(item, self.name_range(item)).range))
        };
        imports.filter_map(written).collect()
    }

    pub(crate) fn db(&self) -> &dyn Db {
        &self.0
    }

    /// The items of a file, in order. They tile its text.
    pub fn items(&self, file: FileId) -> &[ItemId] {
        file.data(&self.0).outline.items(&self.0)
    }

    /// The item that holds `offset`, or the last one if that is past the end.
    pub fn item_at(&self, file: FileId, offset: TextSize) -> Option<ItemId> {
        let after = file.data(&self.0).ranges.partition_point(|range| range.start() <= offset);
        Some(self.items(file)[after.checked_sub(1)?])
    }

    /// The items that touch a range.
    pub(crate) fn items_in(&self, file: FileId, range: TextRange) -> &[ItemId] {
        let ranges = &file.data(&self.0).ranges;
        let first = ranges.partition_point(|item| item.end() < range.start());
        &self.items(file)[first..ranges.partition_point(|item| item.start() <= range.end())]
    }

    pub fn item_file(&self, item: ItemId) -> FileId {
        item.file(&self.0)
    }

    /// Where an item is in its file, with the comments above it.
    pub fn item_range(&self, item: ItemId) -> TextRange {
        let file = self.item_file(item).data(&self.0);
        file.ranges[file.positions[&item] as usize]
    }

    /// The name or path that an item declares, else its first token, relative to the item.
    pub(crate) fn name_range(&self, item: ItemId) -> TextRange {
        extent(&self.0, item).1
    }

    /// The code of an item without the comments around it, relative to the item.
    pub(crate) fn code_range(&self, item: ItemId) -> TextRange {
        extent(&self.0, item).0
    }

    /// Places a range that is relative to an item.
    pub(crate) fn place(&self, item: ItemId, range: TextRange) -> FileRange {
        FileRange { file: self.item_file(item), range: range + self.item_range(item).start() }
    }

    /// The line, from 1, of an offset that is relative to an item.
    pub(crate) fn line_number(&self, item: ItemId, offset: TextSize) -> usize {
        let offset = self.item_range(item).start() + offset;
        fmc_syntax::ast::line_breaks(&self.text(self.item_file(item))[..offset.into()]) + 1
    }

    /// The tree and source map of an item. Their ranges are relative to it.
    pub(crate) fn source(&self, item: ItemId) -> &Source {
        super::source(&self.0, item)
    }
}
