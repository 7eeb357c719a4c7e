//! The client's news of documents and files.

use tower_lsp::lsp_types::*;

use crate::lsp::Server;
use crate::lsp::workspace::path;

pub fn opened(server: &Server, params: DidOpenTextDocumentParams) {
    let TextDocumentItem { uri, version, text, .. } = params.text_document;
    server.write(|workspace| workspace.open(uri, version, &text));
}

pub fn changed(server: &Server, params: DidChangeTextDocumentParams) {
    let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
    if !server.write(|workspace| workspace.edit(&uri, version, &params.content_changes)) {
        let message = format!("A change to {uri} is ignored, since it is not open");
        let client = server.client.clone();
        tokio::spawn(async move { client.log_message(MessageType::WARNING, message).await });
    }
}

pub fn closed(server: &Server, params: DidCloseTextDocumentParams) {
    server.write(|workspace| workspace.close(&params.text_document.uri));
}

pub fn files_changed(server: &Server, params: DidChangeWatchedFilesParams) {
    server.write(|workspace| {
        for path in params.changes.iter().filter_map(|change| path(&change.uri)) {
            workspace.touch(&path);
        }
    });
}
