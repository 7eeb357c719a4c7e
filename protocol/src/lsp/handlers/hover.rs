//! Hover.

use lsp_types::*;

use crate::lsp::{Task, Workspace};

pub fn hover(workspace: &mut Workspace, params: HoverParams) -> Task<Option<Hover>> {
    workspace.read_at(params.text_document_position_params, |snapshot, file, offset| {
        let hover = snapshot.analysis.hover(file, offset)?;
        let lists = |format| snapshot.client.lists("/textDocument/hover/contentFormat", format);
        let contents = if lists("plaintext") && !lists("markdown") {
            MarkupContent { kind: MarkupKind::PlainText, value: hover.plain }
        } else {
            MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown }
        };
        let range = Some(snapshot.range(file, hover.range));
        Some(Hover { contents: HoverContents::Markup(contents), range })
    })
}
