//! Inlay hints.

use fmc_analysis::TextRange;
use fmc_analysis::ide::{Hint, HintKind, HintKinds};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::Server;

/// In characters. The rest of a longer hint is in its tooltip.
const MAX_LENGTH: usize = 80;

pub async fn list(server: &Server, params: InlayHintParams) -> Result<Vec<InlayHint>> {
    let request = server.read(&params.text_document.uri, move |snapshot, file| {
        let on = &snapshot.settings.inlay_hints;
        let kinds = HintKinds { definitions: on.definitions, names: on.names, memory: on.memory };
        let convert = |Hint { offset, kind, text, edit }| {
            let cut =
                text.char_indices().nth(MAX_LENGTH).map(|(cut, _)| format!("{}…", &text[..cut]));
            let shown = cut.as_ref().unwrap_or(&text);
            let label = match kind {
                HintKind::Definition | HintKind::Name => format!(": {shown}"),
                // The padding of VS Code is too thin to set it apart from the code.
                HintKind::Memory => format!(" => {shown}"),
            };
            InlayHint {
                position: snapshot.range(file, TextRange::empty(offset)).start,
                label: label.into(),
                kind: Some(InlayHintKind::TYPE),
                text_edits: edit.map(|edit| snapshot.edits(file, vec![edit])),
                tooltip: cut.map(|_| text.into()),
                padding_left: Some(kind != HintKind::Name),
                padding_right: None,
                data: None,
            }
        };
        let range = snapshot.text_range(file, params.range);
        snapshot.analysis.inlay_hints(file, range, kinds).into_iter().map(convert).collect()
    });
    request.await
}
