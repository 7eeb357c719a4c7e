//! Inlay hints.

use fmc_analysis::TextRange;
use fmc_analysis::ide::{Hint, HintKind, HintKinds};
use lsp_types::*;
use serde::{Deserialize, Serialize};

use crate::lsp::read::Subject;
use crate::lsp::shown::Feature;
use crate::lsp::{Error, Task, Workspace, scan};

/// In characters. The rest of a longer hint is in its tooltip.
const MAX_LENGTH: usize = 80;

/// The text that the hint of a definition is for.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    revision: Option<u64>,
}

pub fn list(workspace: &mut Workspace, params: InlayHintParams) -> Task<Vec<InlayHint>> {
    let (uri, range) = (params.text_document.uri, params.range);
    let subject = workspace.subject(&uri);
    let ticket = serde_json::to_value(Ticket { uri, revision: subject.revision }).ok();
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
                data: ticket.as_ref().filter(|_| kind == HintKind::Definition).cloned(),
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

/// Adds the edit that writes a signature, which must suit the callers in every file.
pub fn resolve(workspace: &mut Workspace, hint: InlayHint) -> Task<InlayHint> {
    let Some(data) = &hint.data else { return Task::done(Ok(hint)) };
    let Ok(Ticket { uri, revision }) = Ticket::deserialize(data) else {
        return Task::done(Err(Error::invalid_params("this hint is not one that fmc gave")));
    };
    scan::before(Subject { revision, ..workspace.subject(&uri) }.read(move |snapshot, file| {
        let mut hint = hint.clone();
        match snapshot.analysis.hinted_signature(file, snapshot.offset(file, hint.position)) {
            Some(Ok(edit)) => hint.text_edits = Some(snapshot.edits(file, vec![edit])),
            Some(Err(why)) => match &mut hint.tooltip {
                Some(InlayHintTooltip::String(whole)) => *whole += &format!("\n\n{why}"),
                tooltip => *tooltip = Some(why.into()),
            },
            None => {}
        }
        hint
    }))
}
