//! The client's news of documents and files.

use lsp_types::*;

use crate::lsp::Workspace;
use crate::text::Text;
use crate::uri;

pub fn opened(workspace: &mut Workspace, params: DidOpenTextDocumentParams) {
    let TextDocumentItem { uri, version, text, .. } = params.text_document;
    workspace.open(uri, version, Text::new(&text));
}

pub fn changed(workspace: &mut Workspace, params: DidChangeTextDocumentParams) {
    let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
    if !workspace.edit(&uri, version, &params.content_changes) {
        let message = format!("A change to {uri} is ignored, since it is not open");
        workspace.notify::<notification::LogMessage>(LogMessageParams {
            typ: MessageType::WARNING,
            message,
        });
    }
}

pub fn closed(workspace: &mut Workspace, params: DidCloseTextDocumentParams) {
    workspace.close(&params.text_document.uri);
}

pub fn files_changed(workspace: &mut Workspace, params: DidChangeWatchedFilesParams) {
    for path in params.changes.iter().filter_map(|change| uri::path(&change.uri)) {
        workspace.touch(&path);
    }
    // What has changed may be a link.
    workspace.refresh_imports();
}
