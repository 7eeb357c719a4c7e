//! The workspace at one moment, and the conversions between the analysis and the protocol.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use fmc_analysis::base::{FileId, edit};
use fmc_analysis::run::claims::Known;
use fmc_analysis::{Analysis, TextRange, TextSize};
use lsp_types::*;

use super::capabilities::Capabilities;
use super::documents::{Document, Folder};
use super::settings::Settings;
use crate::files::Files;
use crate::text::{Place, Text, Unit};
use crate::uri;

/// The name of the file that shows the prelude.
pub const PRELUDE: &str = "prelude.fmc";

pub struct Snapshot {
    // This drops before `analysis` lets a waiting edit go on, so that the edit need not copy it.
    pub documents: Arc<HashMap<FileId, Document>>,
    /// The texts of files that are not open, as they are needed.
    pub texts: RefCell<HashMap<FileId, Text>>,
    pub roots: Arc<Vec<Folder>>,
    pub files: Arc<dyn Files>,
    pub client: Arc<Capabilities>,
    pub settings: Arc<Settings>,
    pub analysis: Analysis,
}

impl Snapshot {
    pub fn text(&self, file: FileId) -> Text {
        if let Some(document) = self.documents.get(&file) {
            return document.text.clone();
        }
        let mut texts = self.texts.borrow_mut();
        texts.entry(file).or_insert_with(|| Text::new(self.analysis.text(file))).clone()
    }

    /// The outcomes to answer with, if the client can be told of later ones. Else it must wait for them.
    pub fn claims(&self, file: FileId, can_be_told: bool) -> Option<&Known> {
        self.documents.get(&file).filter(|_| can_be_told).map(|document| &*document.claims)
    }

    /// The files whose imports lead to any of these, in one step or more.
    pub fn importers(&self, files: impl IntoIterator<Item = FileId>) -> HashSet<FileId> {
        let (mut pending, mut found) = (Vec::from_iter(files), HashSet::new());
        if pending.is_empty() {
            return found;
        }
        let mut importers: HashMap<FileId, Vec<FileId>> = HashMap::new();
        for file in self.analysis.files() {
            for import in self.analysis.imports(file) {
                importers.entry(import).or_default().push(file);
            }
        }
        while let Some(file) = pending.pop() {
            let direct = importers.remove(&file).unwrap_or_default();
            pending.extend(direct.into_iter().filter(|&importer| found.insert(importer)));
        }
        found
    }

    pub fn offset(&self, file: FileId, position: Position) -> TextSize {
        offset(&self.text(file), position, self.client.unit)
    }

    pub fn text_range(&self, file: FileId, range: Range) -> TextRange {
        text_range(&self.text(file), range, self.client.unit)
    }

    pub fn range(&self, file: FileId, range: TextRange) -> Range {
        let text = self.text(file);
        let position = |offset| {
            let Place { line, column } = text.place(offset, self.client.unit);
            Position::new(line, column)
        };
        Range::new(position(range.start()), position(range.end()))
    }

    /// A URI that the client can open. The prelude is given a read-only file for that.
    pub fn uri(&self, file: FileId) -> Option<Url> {
        match self.documents.get(&file) {
            Some(document) => Some(document.uri.clone()),
            None if file == FileId::PRELUDE => {
                uri::of(&self.files.show(PRELUDE, self.analysis.text(file))?)
            }
            None => self.spell(self.analysis.path(file)),
        }
    }

    /// The URI of a path, as it is reached from the nearest root, or else from an open document.
    fn spell(&self, path: &Path) -> Option<Url> {
        let holds = |folder: &&Folder| path.starts_with(&folder.path);
        let nearness = |folder: &&Folder| (folder.path.as_os_str().len(), folder.uri.clone());
        let around = self.documents.values().filter_map(|document| document.folder.as_deref());
        let root = self.roots.iter().filter(holds).max_by_key(nearness);
        match root.or_else(|| around.filter(holds).max_by_key(nearness)) {
            Some(folder) => uri::join(&folder.uri, path.strip_prefix(&folder.path).ok()?),
            None => uri::of(path),
        }
    }

    pub fn location(&self, file: FileId, range: TextRange) -> Option<Location> {
        Some(Location::new(self.uri(file)?, self.range(file, range)))
    }

    pub fn edits(&self, file: FileId, edits: Vec<edit::TextEdit>) -> Vec<TextEdit> {
        let convert = |edit: edit::TextEdit| TextEdit::new(self.range(file, edit.range), edit.text);
        edits.into_iter().map(convert).collect()
    }

    /// Edits of several files, which carry their versions if the client can take that.
    pub fn workspace_edit(
        &self,
        edits: impl IntoIterator<Item = (FileId, Vec<edit::TextEdit>)>,
    ) -> WorkspaceEdit {
        // Hard links in different folders are two files to us, but may be one buffer to the editor.
        let (mut edits, mut nodes) = (Vec::from_iter(edits), HashSet::new());
        if edits.len() > 1 {
            let node = |file| self.files.stamp(self.analysis.path(file))?.node;
            let is_open = |file: &FileId| self.documents.contains_key(file);
            nodes
                .extend(edits.iter().filter(|(file, _)| is_open(file)).filter_map(|it| node(it.0)));
            edits
                .retain(|(file, _)| is_open(file) || node(*file).is_none_or(|it| nodes.insert(it)));
        }
        let edits = edits.into_iter();
        let edits =
            edits.filter_map(|(file, it)| Some((file, self.uri(file)?, self.edits(file, it))));
        if !self.client.has("/workspace/workspaceEdit/documentChanges") {
            return WorkspaceEdit::new(edits.map(|(_, uri, edits)| (uri, edits)).collect());
        }
        let versioned = edits.map(|(file, uri, edits)| {
            let version = self.documents.get(&file).map(|document| document.version);
            TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
                edits: edits.into_iter().map(OneOf::Left).collect(),
            }
        });
        let document_changes = Some(DocumentChanges::Edits(versioned.collect()));
        WorkspaceEdit { document_changes, ..Default::default() }
    }
}

fn offset(text: &Text, position: Position, unit: Unit) -> TextSize {
    text.offset(Place { line: position.line, column: position.character }, unit)
}

/// A range may be given backwards, as a selection can be made.
pub fn text_range(text: &Text, range: Range, unit: Unit) -> TextRange {
    let [start, end] = [range.start, range.end].map(|position| offset(text, position, unit));
    TextRange::new(start.min(end), start.max(end))
}
