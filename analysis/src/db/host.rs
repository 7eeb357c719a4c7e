//! The one writer of the database. It has no disk: it says which files it wants, and is given them.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fmc_syntax::Resplit;
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Database as _, Setter};

use super::input::{Census, File, Head, ItemId, Outline, State};
use super::resplit::{self, Piece};
use super::{Database, Db, Snapshot, Untracked, item};
use crate::base::FileId;
use crate::base::path::{join, normalise};

/// In bytes. A larger file gets a `limit` diagnostic, and has no items.
pub const MAX_FILE_SIZE: usize = 64 << 20;

/// How many forgotten files keep their ids, which requests that are under way may still hold.
const RESTING_FILES: usize = 64;

/// Every method that takes `&mut self` may cancel the snapshots, and waits until they are dropped.
pub struct Host {
    db: Database,
    ids: FxHashMap<PathBuf, FileId>,
    /// The inputs of deleted items.
    spare: Vec<ItemId>,
    /// The ids of forgotten files, oldest first.
    spare_files: VecDeque<FileId>,
    /// Frees what later passes have kept of a file that is now empty.
    release: fn(&dyn Db, FileId),
    identity: Box<Identity>,
}

/// Gives the one path that stands for a file, however it is spelled.
type Identity = dyn Fn(&Path) -> PathBuf + Send;

impl Host {
    pub(crate) fn new(
        storage: salsa::Storage<Database>,
        prelude_text: &str,
        release: fn(&dyn Db, FileId),
    ) -> Host {
        let db = Database { untracked: Untracked::default(), storage };
        Census::new(&db, 0);
        let (ids, spare, spare_files) = Default::default();
        let mut host = Host { db, ids, spare, spare_files, release, identity: Box::new(normalise) };
        // It is not in `ids`, so no file of the user's can be taken for it.
        let prelude = host.add_file("prelude.fmc".into());
        host.set_text(prelude, prelude_text);
        host
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot(self.db.clone())
    }

    /// Says which paths name the same file. Without this, only `.` and `..` are seen through.
    pub fn set_identity(&mut self, identity: impl Fn(&Path) -> PathBuf + Send + 'static) {
        self.identity = Box::new(identity);
    }

    /// The file at a path, which need not exist. Its imports are relative to its folder.
    pub fn file(&mut self, path: &Path) -> FileId {
        let path = (self.identity)(path);
        if let Some(&known) = self.ids.get(&path) {
            return known;
        }
        let file = self.add_file(path.clone());
        self.ids.insert(path, file);
        file
    }

    /// The file that has this very path as its identity, if one has.
    pub fn known(&self, path: &Path) -> Option<FileId> {
        self.ids.get(path).copied()
    }

    /// Finds again which files the imports of a file name, and tells whether any now names another.
    pub fn resolve_imports(&mut self, file: FileId) -> bool {
        let data = file.data(&self.db);
        if data.outline.imports(&self.db).is_empty() {
            return false;
        }
        let items = data.outline.items(&self.db).iter().zip(&data.ranges);
        let imports = items.filter(|(item, _)| matches!(item.head(&self.db), Head::Import(_)));
        let imports: Vec<_> =
            imports.map(|(item, &range)| (item.head(&self.db).clone(), range)).collect();
        let mut has_changed = false;
        for (old, range) in imports {
            let text = self.text(file)[range].to_owned();
            if self.head(file, &text) != old {
                self.replace(file, range.into(), &text);
                has_changed = true;
            }
        }
        has_changed
    }

    pub fn path(&self, file: FileId) -> &Path {
        &file.data(&self.db).path
    }

    pub fn text(&self, file: FileId) -> &str {
        &file.data(&self.db).text
    }

    /// The files that are imported, and have had neither `set_text` nor `set_unreadable`.
    pub fn wanted(&self) -> Vec<FileId> {
        let files = (0..).map(FileId).zip(self.db.untracked.files.iter());
        let wanted = files.filter(|(_, data)| data.importers > 0 && data.state == State::Absent);
        wanted.map(|(file, _)| file).collect()
    }

    /// Items whose text or name is still there keep their identity.
    pub fn set_text(&mut self, file: FileId, text: &str) {
        let data = file.data(&self.db);
        if data.state != State::Loaded || data.text != text {
            let (old, new) = resplit::difference(&data.text, text);
            self.replace(file, old, &text[new]);
        }
    }

    /// Replaces a range, which is clamped to the text and to whole characters.
    pub fn edit(&mut self, file: FileId, range: TextRange, text: &str) {
        let clamp = |offset: TextSize| self.text(file).floor_char_boundary(offset.into());
        self.replace(file, clamp(range.start())..clamp(range.end()), text);
    }

    /// Forgets a file's text. If the file is still imported, it is wanted again.
    pub fn remove(&mut self, file: FileId) {
        self.set_text(file, "");
        let data = self.write(file);
        data.state = State::Absent;
        data.text.shrink_to_fit();
        data.positions.shrink_to_fit();
        data.ranges.shrink_to_fit();
        self.db.untracked.tables.each().for_each(|mut table| table.close(file));
        (self.release)(&self.db, file);
    }

    /// Like [`Host::remove`], and unless the file is imported its id may later pass to another path.
    pub fn forget(&mut self, file: FileId) {
        self.remove(file);
        let data = file.data(&self.db);
        if data.importers == 0 && self.ids.get(&data.path) == Some(&file) {
            self.ids.remove(&data.path);
            self.spare_files.push_back(file);
        }
    }

    /// Records why a file has no text. The reason is shown at each import of it.
    pub fn set_unreadable(&mut self, file: FileId, reason: &str) {
        self.remove(file);
        self.write(file).state = State::Unreadable(reason.into());
    }

    fn add_file(&mut self, path: PathBuf) -> FileId {
        if self.spare_files.len() > RESTING_FILES
            && let Some(file) = self.spare_files.pop_front()
        {
            self.write(file).path = path;
            return file;
        }
        let file = FileId(self.db.untracked.files.len() as u32);
        let outline = Outline::new(&self.db, file, Vec::new(), Vec::new());
        self.files_mut().push(File {
            outline,
            path,
            state: State::Absent,
            importers: 0,
            text: String::new(),
            ranges: Vec::new(),
            positions: FxHashMap::default(),
        });
        file
    }

    fn files_mut(&mut self) -> &mut Vec<File> {
        self.db.trigger_cancellation();
        self.db.untracked.imports = Arc::default();
        Arc::make_mut(&mut self.db.untracked.files)
    }

    fn write(&mut self, file: FileId) -> &mut File {
        &mut self.files_mut()[file.0 as usize]
    }

    fn replace(&mut self, file: FileId, range: Range<usize>, inserted: &str) {
        let data = self.write(file);
        data.state = State::Loaded;
        data.text.replace_range(range.clone(), inserted);
        let Resplit { replaced: window, items: ranges } =
            resplit::around(&mut data.ranges, &data.text, range, inserted);
        let outline = data.outline;

        let text = std::mem::take(&mut data.text);
        let piece =
            |range: TextRange| Piece { text: &text[range], head: self.head(file, &text[range]) };
        let pieces: Vec<Piece> = ranges.into_iter().map(piece).collect();
        let old = outline.items(&self.db)[window.clone()].to_vec();
        let is_import = |head: &Head| matches!(head, Head::Import(_));
        let touches_imports = old.iter().any(|item| is_import(item.head(&self.db)))
            || pieces.iter().any(|piece| is_import(&piece.head));
        let is_stream = |head: &&Head| matches!(head, Head::Stream(_));
        let gone = old.iter().map(|item| item.head(&self.db)).filter(is_stream).count();
        let come = pieces.iter().map(|piece| &piece.head).filter(is_stream).count();
        if come != gone {
            let census = Census::get(&self.db);
            let streams = census.streams(&self.db) + come - gone;
            census.set_streams(&mut self.db).to(streams);
        }
        let new = self.store(file, &old, pieces);
        self.write(file).text = text;

        if new != old {
            let mut items = outline.items(&self.db).to_vec();
            items.splice(window, new);
            self.write(file).positions = items.iter().copied().zip(0..).collect();
            outline.set_items(&mut self.db).to(items);
        }
        if touches_imports {
            self.update_imports(outline);
        }
    }

    fn head(&mut self, file: FileId, text: &str) -> Head {
        match fmc_syntax::head(text) {
            fmc_syntax::Head::Definition(name) => Head::Definition(name.into()),
            fmc_syntax::Head::Signature(name) => Head::Signature(name.into()),
            fmc_syntax::Head::Alias("") => Head::Blank,
            fmc_syntax::Head::Alias(name) => Head::Alias(name.into()),
            fmc_syntax::Head::Stream(name) => Head::Stream(name.into()),
            fmc_syntax::Head::Claim => Head::Claim,
            fmc_syntax::Head::Bare => Head::Bare,
            fmc_syntax::Head::Blank => Head::Blank,
            fmc_syntax::Head::Import => Head::Import(item::import_path(text).map(|path| {
                let folder = self.path(file).parent().unwrap_or(Path::new(""));
                self.file(&join(folder, &path))
            })),
        }
    }

    /// Gives each piece an input, if possible the one that it had among `old`.
    fn store(&mut self, file: FileId, old: &[ItemId], pieces: Vec<Piece>) -> Vec<ItemId> {
        let (kept, deleted) = resplit::identify(&self.db, old, &pieces);
        let gone = FxHashSet::from_iter(&deleted);
        let stays = |item: &&ItemId| !gone.contains(item);
        let is_reordered = !kept.iter().flatten().eq(old.iter().filter(stays));
        let touch =
            |db: &Database, item: ItemId| db.untracked.tables.touch(file, item, item.head(db));
        for &item in &deleted {
            touch(&self.db, item);
            item.set_text(&mut self.db).to("".into());
        }
        if !deleted.is_empty() {
            self.db.untracked.tables.each().for_each(|mut table| table.settle(file, &deleted));
        }
        self.spare.extend(deleted);
        let db = &mut self.db;
        let store = |(Piece { text, head }, kept): (Piece, Option<ItemId>)| {
            let has_term = matches!(head, Head::Definition(_) | Head::Bare);
            match kept {
                Some(item) if item.text(db) == text && *item.head(db) == head && !is_reordered => {
                    return item;
                }
                Some(item) if has_term && *item.head(db) == head && !is_reordered => {
                    item.set_text(db).to(text.into());
                    db.untracked.tables.edit(file, item);
                    return item;
                }
                Some(item) => touch(db, item),
                None => {}
            }
            let item = kept.or_else(|| self.spare.pop());
            let item = item.unwrap_or_else(|| ItemId::new(db, file, text.into(), head.clone()));
            // A setter counts as a change even when the value is the same.
            if item.file(db) != file {
                item.set_file(db).to(file);
            }
            if item.text(db) != text {
                item.set_text(db).to(text.into());
            }
            if *item.head(db) != head {
                item.set_head(db).to(head);
            }
            touch(db, item);
            item
        };
        pieces.into_iter().zip(kept).map(store).collect()
    }

    fn update_imports(&mut self, outline: Outline) {
        let mut seen = FxHashSet::default();
        let imported = |item: &ItemId| match *item.head(&self.db) {
            Head::Import(file) => file.filter(|&file| seen.insert(file)),
            _ => None,
        };
        let imports: Vec<_> = outline.items(&self.db).iter().filter_map(imported).collect();
        if imports == outline.imports(&self.db) {
            return;
        }
        self.db.untracked.tables.clear();
        for &file in &imports {
            self.write(file).importers += 1;
        }
        for file in outline.set_imports(&mut self.db).to(imports) {
            let data = self.write(file);
            data.importers -= 1;
            // It may be there by the time that it is imported again.
            if data.importers == 0 && data.state != State::Loaded {
                data.state = State::Absent;
            }
        }
    }
}
