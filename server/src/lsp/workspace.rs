//! All that the server knows: open documents, files read from the disk, and their analysis.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fmc_analysis::base::FileId;
use fmc_analysis::db::Host;
use serde_json::Value;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::capabilities::Abilities;
use super::handlers::tokens;
use super::settings::Settings;
use super::snapshot::{self, Snapshot};
use crate::disk::{self, Stamp};
use crate::text::Text;

/// A file that is open in the editor, whose text then counts instead of the disk's.
#[derive(Clone)]
pub struct Document {
    pub uri: Url,
    pub version: i32,
    /// Names this text. Unlike a version, it is not used again when the document is reopened.
    pub revision: u64,
    pub text: Text,
    /// How the runs of this text ended, by definition.
    pub results: HashMap<Option<String>, String>,
}

/// What has happened since diagnostics were last brought up to date.
#[derive(Default)]
pub struct Changes {
    /// Documents that the client opened or edited.
    pub edited: HashSet<FileId>,
    /// Files that changed behind its back.
    pub other: HashSet<FileId>,
    pub closed: Vec<Url>,
    pub settings: bool,
}

/// A file as it was read.
pub struct Reading {
    stamp: Stamp,
    text: io::Result<String>,
}

impl Reading {
    pub fn of(path: &Path) -> Reading {
        // The stamp comes first, so a write during the reading is seen as a later change.
        Reading { stamp: Stamp::of(path), text: disk::read_regular(path).map(|(text, _)| text) }
    }
}

#[derive(Default)]
pub struct Workspace {
    host: Host,
    documents: Arc<HashMap<FileId, Document>>,
    /// The files that are not open, and that we have read or tried to.
    stamps: HashMap<FileId, Stamp>,
    numbers: u64,
    pub tokens: HashMap<FileId, tokens::Sent>,
    pub roots: Vec<PathBuf>,
    pub client: Arc<Abilities>,
    pub settings: Arc<Settings>,
    pub initial_settings: Value,
    pub changes: Changes,
}

impl Workspace {
    /// It must be dropped before the next change on this thread, which would wait for it for ever.
    pub fn snapshot(&self) -> Snapshot {
        let (client, settings) = (self.client.clone(), self.settings.clone());
        Snapshot::new(self.host.analysis(), self.documents.clone(), client, settings)
    }

    pub fn document(&self, file: FileId) -> Option<&Document> {
        self.documents.get(&file)
    }

    /// The file that a URI names, read from the disk if it is not open.
    pub fn file(&mut self, uri: &Url) -> FileId {
        let file = self.id(uri);
        let prelude = self.host.text(FileId::PRELUDE);
        if disk::cache::is_file_of(self.host.path(file), snapshot::PRELUDE, prelude)
            && (self.document(file).is_none() || self.host.text(file) == prelude)
        {
            return FileId::PRELUDE;
        }
        self.refresh(file);
        file
    }

    fn id(&mut self, uri: &Url) -> FileId {
        // A document that is on no disk imports from the first root.
        let path = path(uri).unwrap_or_else(|| {
            let name = uri.as_str().replace('%', "%25").replace('/', "%2F").replace('\\', "%5C");
            self.roots.first().cloned().unwrap_or_default().join(name)
        });
        self.host.file(&path)
    }

    pub fn open(&mut self, uri: Url, version: i32, text: &str) {
        let file = self.id(&uri);
        self.host.set_text(file, text);
        self.stamps.remove(&file);
        self.store(file, uri, version, Text::new(text));
        self.refresh_imports_of(vec![file]);
    }

    /// Returns whether the document is open.
    pub fn edit(
        &mut self,
        uri: &Url,
        version: i32,
        edits: &[TextDocumentContentChangeEvent],
    ) -> bool {
        let file = self.id(uri);
        let Some(mut document) = self.document(file).cloned() else { return false };
        for edit in edits {
            if let Some(range) = edit.range {
                let range = snapshot::text_range(&document.text, range, self.client.unit);
                document.text.replace(range, &edit.text);
                self.host.edit(file, range, &edit.text);
            } else {
                document.text = Text::new(&edit.text);
                self.host.set_text(file, &edit.text);
            }
        }
        self.store(file, document.uri, version, document.text);
        true
    }

    fn store(&mut self, file: FileId, uri: Url, version: i32, text: Text) {
        let revision = self.fresh_number();
        let document = Document { uri, version, revision, text, results: HashMap::new() };
        Arc::make_mut(&mut self.documents).insert(file, document);
        self.changes.edited.insert(file);
    }

    pub fn fresh_number(&mut self) -> u64 {
        self.numbers += 1;
        self.numbers
    }

    pub fn close(&mut self, uri: &Url) {
        let file = self.id(uri);
        let Some(document) = Arc::make_mut(&mut self.documents).remove(&file) else { return };
        self.tokens.remove(&file);
        self.changes.closed.push(document.uri);
        self.changes.other.insert(file);
        let path = self.host.path(file);
        if self.holds(path) && path.is_file() {
            self.read(file);
        } else {
            self.host.forget(file);
        }
    }

    pub fn set_result(&mut self, file: FileId, name: Option<String>, summary: String) {
        if let Some(document) = Arc::make_mut(&mut self.documents).get_mut(&file) {
            document.results.insert(name, summary);
        }
    }

    pub fn forget_results(&mut self, file: FileId) {
        if let Some(document) = Arc::make_mut(&mut self.documents).get_mut(&file) {
            document.results.clear();
        }
    }

    pub fn set_settings(&mut self, settings: Settings) {
        self.settings = Arc::new(settings);
        self.changes.settings = true;
    }

    /// Forgets the files that only this root held. Those that are imported are then read again.
    pub fn remove_root(&mut self, root: &Path) {
        self.roots.retain(|other| other != root);
        for file in self.read_under(root) {
            if !self.holds(self.host.path(file)) {
                self.stamps.remove(&file);
                self.host.remove(file);
            }
        }
    }

    fn read_under(&self, folder: &Path) -> Vec<FileId> {
        self.stamps.keys().copied().filter(|&it| self.host.path(it).starts_with(folder)).collect()
    }

    /// Whether a path is that of a source under a root.
    fn holds(&self, path: &Path) -> bool {
        disk::is_source(path) && self.roots.iter().any(|root| path.starts_with(root))
    }

    /// Takes the client's word that something has happened at a path, which may be a folder's.
    pub fn touch(&mut self, path: &Path) {
        if disk::is_source(path) {
            let file = self.host.file(path);
            if self.stamps.contains_key(&file)
                || (self.holds(path) && self.document(file).is_none())
            {
                self.read(file);
            }
        } else {
            self.read_under(path).into_iter().for_each(|file| self.refresh(file));
        }
    }

    /// Reads the files that are imported and have no text yet.
    pub fn read_wanted(&mut self) {
        while let wanted @ [_, ..] = &self.host.wanted()[..] {
            wanted.iter().for_each(|&file| self.read(file));
        }
    }

    /// Reads again what the open documents depend on, where it has changed.
    pub fn refresh_imports(&mut self) {
        self.refresh_imports_of(self.documents.keys().copied().collect());
    }

    fn refresh_imports_of(&mut self, mut files: Vec<FileId>) {
        let mut seen: HashSet<FileId> = files.iter().copied().collect();
        while let Some(file) = files.pop() {
            self.refresh(file);
            let imports = self.host.analysis().imports(file);
            files.extend(imports.into_iter().filter(|&import| seen.insert(import)));
        }
    }

    fn refresh(&mut self, file: FileId) {
        let is_current = || self.stamps.get(&file) == Some(&Stamp::of(self.host.path(file)));
        if self.document(file).is_none() && !is_current() {
            self.read(file);
        }
    }

    fn read(&mut self, file: FileId) {
        self.set(file, Reading::of(self.host.path(file)));
    }

    /// Takes a reading that was made on another thread, unless the file is open.
    pub fn accept(&mut self, path: &Path, reading: Reading) {
        let file = self.host.file(path);
        if self.document(file).is_none() && reading.stamp == Stamp::of(path) {
            self.set(file, reading);
        }
    }

    fn set(&mut self, file: FileId, Reading { stamp, text }: Reading) {
        match text {
            Ok(text) => self.host.set_text(file, &text),
            Err(error) => self.host.set_unreadable(file, &disk::cause(&error)),
        }
        self.stamps.insert(file, stamp);
        self.changes.other.insert(file);
    }

    /// Each path that we know, with its stamp unless it is open.
    pub fn known_paths(&self) -> HashMap<PathBuf, Option<Stamp>> {
        let read = self.stamps.iter().map(|(&file, &stamp)| (file, Some(stamp)));
        let open = self.documents.keys().map(|&file| (file, None));
        read.chain(open).map(|(file, stamp)| (self.host.path(file).into(), stamp)).collect()
    }

    /// The folders of the open documents that lie under no root.
    pub fn loose_folders(&self) -> HashSet<PathBuf> {
        let paths = self.documents.values().filter_map(|document| path(&document.uri));
        let loose = paths.filter(|path| !self.roots.iter().any(|root| path.starts_with(root)));
        loose.filter_map(|path| path.parent().map(PathBuf::from)).collect()
    }
}

/// The path of a `file:` URI.
pub fn path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
