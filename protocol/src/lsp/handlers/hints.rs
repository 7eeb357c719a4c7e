//! Inlay hints.

use fmc_analysis::TextRange;
use fmc_analysis::ide::{Hint, HintKind, HintKinds};
use lsp_types::*;

use crate::lsp::shown::Feature;
use crate::lsp::{Task, Workspace};

/// In characters. The rest of a longer hint is in its tooltip.
const MAX_LENGTH: usize = 80;

pub fn list(workspace: &mut Workspace, params: InlayHintParams) -> Task<Vec<InlayHint>> {
    let (subject, range) = (workspace.subject(&params.text_document.uri), params.range);
    subject.read_shown(Feature::Hints, Some(range), move |snapshot, file| {
        let on = &snapshot.settings.inlay_hints;
        let kinds = HintKinds { definitions: on.definitions, names: on.names, memory: on.memory };
        let convert = |Hint { offset, kind, text, edit }| {
            let cut =
                text.char_indices().nth(MAX_LENGTH).map(|(cut, _)| format!("{}…", &text[..cut]));
            let shown = cut.as_ref().unwrap_or(&text);
            let label = match kind {
                HintKind::Definition | HintKind::Name => format!(": {shown}"),
                // The padding of VS Code is too thin to set it apart from the code.
                HintKind::Answer => format!(" {shown}"),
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
        let range = snapshot.text_range(file, range);
        let known = snapshot.claims(file, snapshot.client.refreshes(Feature::Hints));
        let mut hints = snapshot.analysis.answers(file, range, known);
        hints.extend(snapshot.analysis.inlay_hints(file, range, kinds));
        hints.sort_by_key(|hint| hint.offset);
        hints.into_iter().map(convert).collect()
    })
}
