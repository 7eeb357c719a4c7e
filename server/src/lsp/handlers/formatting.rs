//! Formatting. There is one layout, so the client's options play no part.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::Server;

pub async fn format(
    server: &Server,
    document: TextDocumentIdentifier,
    range: Option<Range>,
) -> Result<Vec<TextEdit>> {
    let request = server.read(&document.uri, move |snapshot, file| {
        let range = range.map(|range| snapshot.text_range(file, range));
        snapshot.edits(file, snapshot.analysis.format(file, range))
    });
    request.await
}
