//! Definitions, references, highlights and renaming.

use fmc_analysis::base::FileRange;
use fmc_analysis::ide::navigate::Access;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::Server;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::work::refusal;

pub async fn definition(server: &Server, params: GotoDefinitionParams) -> Result<Vec<Location>> {
    let request = server.read_at(params.text_document_position_params, |snapshot, file, offset| {
        locations(snapshot, snapshot.analysis.definition(file, offset))
    });
    request.await
}

pub async fn references(server: &Server, params: ReferenceParams) -> Result<Vec<Location>> {
    let with_declaration = params.context.include_declaration;
    let request = server.search_at(params.text_document_position, move |snapshot, file, offset| {
        locations(snapshot, snapshot.analysis.references(file, offset, with_declaration))
    });
    request.await
}

fn locations(snapshot: &Snapshot, ranges: Vec<FileRange>) -> Vec<Location> {
    ranges.into_iter().filter_map(|it| snapshot.location(it.file, it.range)).collect()
}

pub async fn highlights(
    server: &Server,
    params: DocumentHighlightParams,
) -> Result<Vec<DocumentHighlight>> {
    let request = server.read_at(params.text_document_position_params, |snapshot, file, offset| {
        let highlights = snapshot.analysis.highlights(file, offset).into_iter();
        let converted = highlights.map(|highlight| DocumentHighlight {
            range: snapshot.range(file, highlight.range),
            kind: Some(match highlight.access {
                Access::Text => DocumentHighlightKind::TEXT,
                Access::Read => DocumentHighlightKind::READ,
                Access::Write => DocumentHighlightKind::WRITE,
            }),
        });
        converted.collect()
    });
    request.await
}

pub async fn prepare_rename(
    server: &Server,
    params: TextDocumentPositionParams,
) -> Result<PrepareRenameResponse> {
    let request = server.read_at(params, |snapshot, file, offset| {
        let range = snapshot.analysis.prepare_rename(file, offset).map_err(refusal)?;
        Ok(PrepareRenameResponse::Range(snapshot.range(file, range)))
    });
    request.await?
}

pub async fn rename(server: &Server, params: RenameParams) -> Result<WorkspaceEdit> {
    let request = server.search_at(params.text_document_position, move |snapshot, file, offset| {
        let edits = snapshot.analysis.rename(file, offset, &params.new_name).map_err(refusal)?;
        Ok(snapshot.workspace_edit(edits))
    });
    request.await?
}
