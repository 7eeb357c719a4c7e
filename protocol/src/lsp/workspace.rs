//! All that the server knows: open documents, the files that it has read, and their analysis.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fmc_analysis::Analysis;
use fmc_analysis::base::FileId;
use fmc_analysis::db::Host;
use lsp_types::Url;
use serde_json::Value;

use super::Effect;
use super::capabilities::Capabilities;
use super::claims::Agenda;
use super::documents::{Documents, Folder};
use super::handlers::lenses::{Attempt, Evaluations};
use super::handlers::tokens;
use super::publish::Changes;
use super::settings::Settings;
use super::shown::Shown;
use super::snapshot::{self, Snapshot};
use crate::files::{self, Depth, Files, Stamp, is_source};
use crate::uri;

/// A file as it was read.
pub struct Reading {
    stamp: Option<Stamp>,
    text: Result<String, String>,
}

impl Reading {
    pub fn of(files: &dyn Files, path: &Path) -> Reading {
        // The stamp comes first, so a write during the reading is seen as a later change.
        let stamp = files.stamp(path);
        // A path that has become a link stands for no file any more.
        let is_own = files.identity(path) == path;
        Reading {
            stamp,
            text: if is_own { files.read(path) } else { Err(files::NOT_FOUND.into()) },
        }
    }
}

pub enum Known {
    Open,
    Read(Option<Stamp>),
}

pub struct Workspace {
    pub(super) host: Host,
    pub(super) files: Arc<dyn Files>,
    pub(super) documents: Documents,
    /// The files that are not open, and that we have read or tried to.
    pub(super) stamps: HashMap<FileId, Option<Stamp>>,
    numbers: u64,
    roots: Arc<Vec<Folder>>,
    pub(super) client: Arc<Capabilities>,
    pub(super) settings: Arc<Settings>,
    pub(super) initial_settings: Value,
    pub(super) tokens: HashMap<FileId, tokens::Sent>,
    pub(super) shown: Shown,
    pub(super) evaluations: Evaluations,
    /// Whether a long evaluation is broken off and left in `long_attempt`, to be done elsewhere.
    pub(super) hands_out_jobs: bool,
    pub(super) long_attempt: Option<Attempt>,
    pub(super) claims: Agenda,
    pub(super) changes: Changes,
    pub(super) effects: Vec<Effect>,
    /// Runs before each request about a file, so that a test can make it panic or stall.
    pub probe: fn(&Analysis, FileId),
}

impl Workspace {
    pub fn new(files: Arc<dyn Files>) -> Workspace {
        Workspace {
            host: files::host(&files),
            files,
            documents: Documents::default(),
            stamps: HashMap::new(),
            numbers: 0,
            roots: Arc::default(),
            client: Arc::default(),
            settings: Arc::default(),
            initial_settings: Value::Null,
            tokens: HashMap::new(),
            shown: Shown::default(),
            evaluations: Evaluations::default(),
            hands_out_jobs: false,
            long_attempt: None,
            claims: Agenda::default(),
            changes: Changes::default(),
            effects: Vec::new(),
            probe: |_, _| {},
        }
    }

    /// It must be dropped before the next change on this thread, which would wait for it for ever.
    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            documents: self.documents.current.clone(),
            texts: Default::default(),
            roots: self.roots.clone(),
            files: self.files.clone(),
            client: self.client.clone(),
            settings: self.settings.clone(),
            analysis: self.host.analysis(),
        }
    }

    pub fn client(&self) -> &Capabilities {
        &self.client
    }

    pub fn fresh_number(&mut self) -> u64 {
        self.numbers += 1;
        self.numbers
    }

    /// The file that a URI names, which is read if it is not open.
    pub(super) fn file(&mut self, uri: &Url) -> FileId {
        let (open, prelude) = (self.focus(uri), self.host.text(FileId::PRELUDE));
        if uri::path(uri).is_some_and(|it| self.files.shows(&it, snapshot::PRELUDE, prelude))
            && open.is_none_or(|file| self.host.text(file) == prelude)
        {
            return FileId::PRELUDE;
        }
        open.unwrap_or_else(|| {
            let file = self.host.file(&self.path(uri));
            self.refresh(file);
            file
        })
    }

    /// The path of a document. One that is in no folder imports from the first root.
    pub(super) fn path(&self, uri: &Url) -> PathBuf {
        self.place(uri).unwrap_or_else(|| {
            let name = uri.as_str().replace('%', "%25").replace('/', "%2F").replace('\\', "%5C");
            self.roots.first().map_or(Path::new(""), |root| &root.path).join(name)
        })
    }

    /// The path of a document, if it is in a folder. A scheme that no root has is taken to be the
    /// editor's own, for a text that is not saved or is from a file's history.
    pub(super) fn place(&self, uri: &Url) -> Option<PathBuf> {
        let is_file_system = uri.scheme() == "file"
            || self.roots.is_empty()
            || self.roots.iter().any(|root| root.uri.scheme() == uri.scheme());
        // Neovim calls a buffer with no name `file://`.
        uri::path(uri).filter(|_| is_file_system && !uri.path().ends_with('/'))
    }

    pub(super) fn roots(&self) -> &[Folder] {
        &self.roots
    }

    pub(super) fn add_root(&mut self, uri: Url) {
        let root = self.folder(uri);
        Arc::make_mut(&mut self.roots).extend(root);
    }

    /// Forgets the files that only this root held. Those that are imported are then read again.
    pub(super) fn remove_root(&mut self, uri: Url) {
        let Some(root) = self.folder(uri) else { return };
        Arc::make_mut(&mut self.roots).retain(|it| it.uri != root.uri && it.path != root.path);
        for file in self.read_under(&root.path) {
            if !self.holds(self.host.path(file)) {
                self.stamps.remove(&file);
                self.host.remove(file);
            }
        }
    }

    fn read_under(&self, folder: &Path) -> Vec<FileId> {
        self.stamps.keys().copied().filter(|&it| self.host.path(it).starts_with(folder)).collect()
    }

    /// Whether a search of the roots would find a source at a path.
    fn holds(&self, path: &Path) -> bool {
        self.roots.iter().any(|root| self.files.would_find(&root.path, path))
    }

    /// Gives a file that is not open its stored text, or else forgets it.
    pub(super) fn read_if_held(&mut self, file: FileId) {
        let path = self.host.path(file);
        if self.files.stamp(path).is_some() && self.holds(path) {
            self.read_file(file);
        } else {
            self.host.forget(file);
        }
    }

    /// Takes the client's word that something has happened at a path, which may be a folder's.
    pub(super) fn touch(&mut self, path: &Path) {
        let path = self.files.identity(path);
        if let Some(file) = self.host.known(&path).filter(|file| self.stamps.contains_key(file)) {
            self.read_file(file);
        } else if !is_source(&path) {
            self.read_under(&path).into_iter().for_each(|file| self.refresh(file));
        } else if self.holds(&path) {
            let file = self.host.file(&path);
            self.refresh(file);
        }
    }

    /// Reads the source at a path, or those in the folder there.
    pub(super) fn include(&mut self, path: &Path) {
        let itself = Some(path.into()).filter(|_| is_source(path));
        for path in self.files.search(path, Depth::All).into_iter().chain(itself) {
            let file = self.host.file(&path);
            self.refresh(file);
        }
    }

    /// Reads the files that are imported and have no text yet.
    pub(super) fn read_wanted(&mut self) {
        while let wanted @ [_, ..] = &self.host.wanted()[..] {
            wanted.iter().for_each(|&file| self.read_file(file));
        }
    }

    /// Reads again what the open documents depend on, where it has changed. A host should call this
    /// now and then: not every client watches files, and none watches outside its workspace.
    pub fn refresh_imports(&mut self) {
        self.follow_links();
        self.refresh_imports_of(self.documents.current.keys().copied().collect());
    }

    pub(super) fn refresh_imports_of(&mut self, mut files: Vec<FileId>) {
        let mut seen: HashSet<FileId> = files.iter().copied().collect();
        while let Some(file) = files.pop() {
            self.refresh(file);
            self.resolve_imports(file);
            let imports = self.host.analysis().imports(file);
            files.extend(imports.into_iter().filter(|&import| seen.insert(import)));
        }
    }

    pub(super) fn resolve_all_imports(&mut self) {
        let files = self.host.analysis().files();
        files.into_iter().for_each(|file| self.resolve_imports(file));
    }

    /// Finds again where the imports of a file lead, since links may have changed.
    fn resolve_imports(&mut self, file: FileId) {
        if self.host.resolve_imports(file) {
            // What it shows is affected just as if all that it imports had changed.
            self.changes.other.extend(self.host.analysis().imports(file));
        }
    }

    fn refresh(&mut self, file: FileId) {
        let is_current = || self.stamps.get(&file) == Some(&self.files.stamp(self.host.path(file)));
        if self.document(file).is_none() && !is_current() {
            self.read_file(file);
        }
    }

    fn read_file(&mut self, file: FileId) {
        self.set(file, Reading::of(&*self.files, self.host.path(file)));
    }

    /// Takes a reading that was made on another thread, unless the file is open.
    pub(super) fn accept(&mut self, path: &Path, reading: Reading) {
        let file = self.host.known(path).unwrap_or_else(|| self.host.file(path));
        if self.document(file).is_none() && reading.stamp == self.files.stamp(path) {
            self.set(file, reading);
        }
    }

    fn set(&mut self, file: FileId, Reading { stamp, text }: Reading) {
        match text {
            Ok(text) => self.host.set_text(file, &text),
            Err(cause) => self.host.set_unreadable(file, &cause),
        }
        self.stamps.insert(file, stamp);
        self.changes.other.insert(file);
    }

    pub(super) fn known_paths(&self) -> HashMap<PathBuf, Known> {
        let read = self.stamps.iter().map(|(&file, &stamp)| (file, Known::Read(stamp)));
        let open = self.documents.current.keys().map(|&file| (file, Known::Open));
        read.chain(open).map(|(file, known)| (self.host.path(file).into(), known)).collect()
    }

    /// The roots, and the folders of the open documents that lie under no root.
    pub(super) fn searched_folders(&self) -> Vec<(PathBuf, Depth)> {
        let placed = self.documents.current.iter().filter(|(_, it)| it.folder.is_some());
        let paths = placed.map(|(&file, _)| self.host.path(file));
        let loose = paths.filter(|path| !self.roots.iter().any(|it| path.starts_with(&it.path)));
        let loose: HashSet<&Path> = loose.filter_map(Path::parent).collect();
        let roots = self.roots.iter().map(|root| (root.path.clone(), Depth::All));
        roots.chain(loose.into_iter().map(|folder| (folder.into(), Depth::Top))).collect()
    }
}
