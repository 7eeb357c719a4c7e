//! Formatting. There is one layout, so the client's options play no part.

use lsp_types::*;

use crate::lsp::{Task, Workspace};

pub fn document(
    workspace: &mut Workspace,
    params: DocumentFormattingParams,
) -> Task<Vec<TextEdit>> {
    format(workspace, params.text_document, None)
}

pub fn range(
    workspace: &mut Workspace,
    params: DocumentRangeFormattingParams,
) -> Task<Vec<TextEdit>> {
    format(workspace, params.text_document, Some(params.range))
}

fn format(
    workspace: &mut Workspace,
    document: TextDocumentIdentifier,
    range: Option<Range>,
) -> Task<Vec<TextEdit>> {
    workspace.read(&document.uri, move |snapshot, file| {
        let range = range.map(|range| snapshot.text_range(file, range));
        snapshot.edits(file, snapshot.analysis.format(file, range))
    })
}
