//! The workspace at one moment, and the conversions between the analysis and the protocol.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use fmc_analysis::base::{FileId, edit};
use fmc_analysis::{Analysis, TextRange, TextSize};
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::settings::Settings;
use super::workspace::Document;
use crate::disk;
use crate::text::{Place, Text, Unit};

/// The name of the file that shows the prelude.
pub const PRELUDE: &str = "prelude.fmc";

pub struct Snapshot {
    // This drops before `analysis` lets a waiting edit go on, so that the edit need not copy it.
    pub documents: Arc<HashMap<FileId, Document>>,
    /// The texts of files that are not open, as they are needed.
    texts: RefCell<HashMap<FileId, Text>>,
    pub client: Arc<Abilities>,
    pub settings: Arc<Settings>,
    pub analysis: Analysis,
}

impl Snapshot {
    pub fn new(
        analysis: Analysis,
        documents: Arc<HashMap<FileId, Document>>,
        client: Arc<Abilities>,
        settings: Arc<Settings>,
    ) -> Snapshot {
        Snapshot { documents, texts: RefCell::default(), client, settings, analysis }
    }

    pub fn text(&self, file: FileId) -> Text {
        if let Some(document) = self.documents.get(&file) {
            return document.text.clone();
        }
        let mut texts = self.texts.borrow_mut();
        texts.entry(file).or_insert_with(|| Text::new(self.analysis.text(file))).clone()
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
                let path = disk::cache::file(PRELUDE, self.analysis.text(file)).ok()?;
                Url::from_file_path(path).ok()
            }
            None => Url::from_file_path(std::path::absolute(self.analysis.path(file)).ok()?).ok(),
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
