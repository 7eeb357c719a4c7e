//! Definitions, references, highlights and renaming.

use fmc_analysis::base::FileRange;
use fmc_analysis::ide::navigate::Access;
use lsp_types::*;

use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Error, Task, Workspace};

pub fn definition(workspace: &mut Workspace, params: GotoDefinitionParams) -> Task<Vec<Location>> {
    workspace.read_at(params.text_document_position_params, |snapshot, file, offset| {
        locations(snapshot, snapshot.analysis.definition(file, offset))
    })
}

pub fn references(workspace: &mut Workspace, params: ReferenceParams) -> Task<Vec<Location>> {
    let with_declaration = params.context.include_declaration;
    workspace.search_at(params.text_document_position, move |snapshot, file, offset| {
        locations(snapshot, snapshot.analysis.references(file, offset, with_declaration))
    })
}

fn locations(snapshot: &Snapshot, ranges: Vec<FileRange>) -> Vec<Location> {
    ranges.into_iter().filter_map(|it| snapshot.location(it.file, it.range)).collect()
}

pub fn highlights(
    workspace: &mut Workspace,
    params: DocumentHighlightParams,
) -> Task<Vec<DocumentHighlight>> {
    workspace.read_at(params.text_document_position_params, |snapshot, file, offset| {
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
    })
}

pub fn prepare_rename(
    workspace: &mut Workspace,
    params: TextDocumentPositionParams,
) -> Task<PrepareRenameResponse> {
    workspace
        .read_at(params, |snapshot, file, offset| {
            let range = snapshot.analysis.prepare_rename(file, offset).map_err(Error::refusal)?;
            Ok(PrepareRenameResponse::Range(snapshot.range(file, range)))
        })
        .flatten()
}

pub fn rename(workspace: &mut Workspace, params: RenameParams) -> Task<WorkspaceEdit> {
    workspace
        .search_at(params.text_document_position, move |snapshot, file, offset| {
            let edits =
                snapshot.analysis.rename(file, offset, &params.new_name).map_err(Error::refusal)?;
            Ok(snapshot.workspace_edit(edits))
        })
        .flatten()
}
