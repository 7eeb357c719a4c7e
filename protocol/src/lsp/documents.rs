//! The documents that are open in the editor, whose texts count instead of the files'.
//!
//! An editor may have one file open under several URIs, each with its own text. The analysis has the
//! text of the one that the client last spoke of, and the others are *shadowed*.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use fmc_analysis::base::FileId;
use fmc_analysis::run::claims::Known;
use lsp_types::{TextDocumentContentChangeEvent, Url};

use super::{Workspace, snapshot};
use crate::text::Text;
use crate::uri;

#[derive(Clone)]
pub struct Document {
    pub uri: Url,
    pub version: i32,
    /// Names this text. Unlike a version, it is not used again when the document is reopened.
    pub revision: u64,
    pub text: Text,
    /// How the runs of this text ended, by definition.
    pub results: HashMap<Option<String>, String>,
    pub claims: Arc<Known>,
    /// A folder around it, unless it is in none.
    pub folder: Option<Arc<Folder>>,
    /// Held while it is checked. A push and a pull at once would fight over the same items, while
    /// the one that waits finds the work done.
    pub checking: Arc<Mutex<()>>,
}

/// A folder's identity, and the client's name for it.
#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
    pub uri: Url,
}

#[derive(Default)]
pub struct Documents {
    /// The ones whose texts the analysis has.
    pub current: Arc<HashMap<FileId, Document>>,
    shadowed: HashMap<Url, Document>,
    /// The file of each, shadowed or not.
    ids: HashMap<Url, FileId>,
}

impl Workspace {
    pub(super) fn document(&self, file: FileId) -> Option<&Document> {
        self.documents.current.get(&file)
    }

    pub(super) fn document_mut(&mut self, file: FileId) -> Option<&mut Document> {
        Arc::make_mut(&mut self.documents.current).get_mut(&file)
    }

    /// The file of an open document, which is given this document's text.
    pub(super) fn focus(&mut self, uri: &Url) -> Option<FileId> {
        let file = *self.documents.ids.get(uri)?;
        if let Some(document) = self.documents.shadowed.remove(uri) {
            self.make_current(file, document);
        }
        Some(file)
    }

    fn make_current(&mut self, file: FileId, mut document: Document) {
        let old = self.document(file).cloned();
        match old.as_ref().filter(|old| old.text == document.text) {
            // Requests that are under way for the other URI stay good.
            Some(same) => {
                (document.revision, document.claims) = (same.revision, same.claims.clone())
            }
            None => {
                self.host.set_text(file, &document.text.to_string());
                self.changes.edited.insert(file);
            }
        }
        self.documents.shadowed.extend(old.map(|old| (old.uri.clone(), old)));
        Arc::make_mut(&mut self.documents.current).insert(file, document);
    }

    /// The other documents that show the very text of this file.
    pub(super) fn twins(&self, file: FileId) -> impl Iterator<Item = &Document> {
        self.documents.shadowed.values().filter(move |other| {
            self.documents.ids[&other.uri] == file
                && self.document(file).is_some_and(|current| current.text == other.text)
        })
    }

    pub(super) fn open(&mut self, uri: Url, version: i32, text: Text) {
        self.release(&uri);
        let file = self.host.file(&self.path(&uri));
        let (revision, folder) = (self.fresh_number(), self.folder_around(&uri).map(Arc::new));
        self.documents.ids.insert(uri.clone(), file);
        self.stamps.remove(&file);
        let (results, claims, checking) = Default::default();
        let document = Document { uri, version, revision, text, results, claims, folder, checking };
        self.make_current(file, document);
        self.edited(file);
        self.refresh_imports_of(vec![file]);
    }

    /// Returns whether the document is open.
    pub(super) fn edit(
        &mut self,
        uri: &Url,
        version: i32,
        edits: &[TextDocumentContentChangeEvent],
    ) -> bool {
        let Some(file) = self.focus(uri) else { return false };
        let mut document = self.documents.current[&file].clone();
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
        let (revision, results) = (self.fresh_number(), HashMap::new());
        let document = Document { version, revision, results, ..document };
        Arc::make_mut(&mut self.documents.current).insert(file, document);
        self.edited(file);
        true
    }

    fn edited(&mut self, file: FileId) {
        self.changes.edited.insert(file);
        // The client asks again for all that it shows of a document that it has edited.
        self.shown.forget(file);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        if self.release(uri).is_some() {
            self.changes.closed.push(uri.clone());
        }
    }

    /// Takes a document from its file, which goes back to a shadowed text or to its own.
    fn release(&mut self, uri: &Url) -> Option<Document> {
        let file = self.documents.ids.remove(uri)?;
        if let Some(shadowed) = self.documents.shadowed.remove(uri) {
            return Some(shadowed);
        }
        let document = Arc::make_mut(&mut self.documents.current).remove(&file);
        self.tokens.remove(&file);
        self.changes.other.insert(file);
        let mut shadowed = self.documents.shadowed.keys();
        if let Some(other) = shadowed.find(|uri| self.documents.ids[*uri] == file).cloned() {
            self.focus(&other);
        } else {
            self.shown.forget(file);
            self.evaluations.stop_all_in(file);
            self.read_if_held(file);
        }
        document
    }

    /// Moves each document whose URI has come to name another file, as when a link is changed.
    pub(super) fn follow_links(&mut self) {
        let has_moved = |(uri, file): &(&Url, &FileId)| {
            self.files.identity(&self.path(uri)) != self.host.path(**file)
        };
        let moved = self.documents.ids.iter().filter(has_moved).map(|(uri, _)| uri.clone());
        for uri in moved.collect::<Vec<_>>() {
            if let Some(Document { version, text, .. }) = self.release(&uri) {
                self.open(uri, version, text);
                self.changes.all = true;
            }
        }
    }

    /// The widest folder around a document from which its own is reached through no link.
    fn folder_around(&self, uri: &Url) -> Option<Folder> {
        self.place(uri)?;
        let parent = |uri: &Url| self.folder(uri::parent(uri)?);
        let wider = |inner: &Folder| {
            parent(&inner.uri).filter(|outer| inner.path.parent() == Some(&outer.path))
        };
        std::iter::successors(parent(uri), wider).last()
    }

    pub(super) fn folder(&self, uri: Url) -> Option<Folder> {
        Some(Folder { path: self.files.identity(&uri::path(&uri)?), uri })
    }
}
