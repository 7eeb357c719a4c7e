//! Symbols, and the calls between them.

use fmc_analysis::base::FileId;
use fmc_analysis::ide::navigate::{self, Call, Symbol};
use lsp_types::*;

use crate::lsp::read::read_all;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Task, Workspace, scan};

#[expect(deprecated, reason = "the field has to be given")]
pub fn in_document(
    workspace: &mut Workspace,
    params: DocumentSymbolParams,
) -> Task<DocumentSymbolResponse> {
    workspace.read(&params.text_document.uri, |snapshot, file| {
        let symbols = snapshot.analysis.document_symbols(file);
        if !snapshot.client.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            return DocumentSymbolResponse::Flat(flat(snapshot, symbols));
        }
        let nested = symbols.into_iter().map(|symbol| DocumentSymbol {
            kind: kind(&symbol),
            range: snapshot.range(file, symbol.range),
            selection_range: snapshot.range(file, symbol.name_range),
            name: symbol.name.to_string(),
            detail: symbol.detail,
            tags: None,
            deprecated: None,
            children: None,
        });
        DocumentSymbolResponse::Nested(nested.collect())
    })
}

pub fn in_workspace(
    _: &mut Workspace,
    params: WorkspaceSymbolParams,
) -> Task<Vec<SymbolInformation>> {
    let request = move |snapshot: &Snapshot| {
        flat(snapshot, snapshot.analysis.workspace_symbols(&params.query))
    };
    scan::before(read_all(request))
}

#[expect(deprecated, reason = "the field has to be given")]
fn flat(snapshot: &Snapshot, symbols: Vec<Symbol>) -> Vec<SymbolInformation> {
    let convert = |symbol: Symbol| {
        Some(SymbolInformation {
            kind: kind(&symbol),
            location: snapshot.location(symbol.file, symbol.name_range)?,
            name: symbol.name.to_string(),
            tags: None,
            deprecated: None,
            container_name: None,
        })
    };
    symbols.into_iter().filter_map(convert).collect()
}

fn kind(symbol: &Symbol) -> SymbolKind {
    match symbol.kind {
        navigate::SymbolKind::Definition => SymbolKind::FUNCTION,
        navigate::SymbolKind::Stream => SymbolKind::PROPERTY,
        navigate::SymbolKind::Alias => SymbolKind::ENUM,
        navigate::SymbolKind::Term => SymbolKind::OBJECT,
    }
}

pub fn prepare_calls(
    workspace: &mut Workspace,
    params: CallHierarchyPrepareParams,
) -> Task<Option<Vec<CallHierarchyItem>>> {
    workspace.read_at(params.text_document_position_params, |snapshot, file, offset| {
        Some(vec![item(snapshot, snapshot.analysis.call_item(file, offset)?)?])
    })
}

pub fn incoming_calls(
    workspace: &mut Workspace,
    params: CallHierarchyIncomingCallsParams,
) -> Task<Vec<CallHierarchyIncomingCall>> {
    workspace.search_at(name_of(params.item), |snapshot, file, offset| {
        let convert = |call: Call| {
            let from_ranges = ranges(snapshot, call.symbol.file, &call);
            Some(CallHierarchyIncomingCall { from: item(snapshot, call.symbol)?, from_ranges })
        };
        snapshot.analysis.incoming_calls(file, offset).into_iter().filter_map(convert).collect()
    })
}

pub fn outgoing_calls(
    workspace: &mut Workspace,
    params: CallHierarchyOutgoingCallsParams,
) -> Task<Vec<CallHierarchyOutgoingCall>> {
    workspace.read_at(name_of(params.item), |snapshot, file, offset| {
        let convert = |call: Call| {
            let from_ranges = ranges(snapshot, file, &call);
            Some(CallHierarchyOutgoingCall { to: item(snapshot, call.symbol)?, from_ranges })
        };
        snapshot.analysis.outgoing_calls(file, offset).into_iter().filter_map(convert).collect()
    })
}

fn name_of(item: CallHierarchyItem) -> TextDocumentPositionParams {
    let document = TextDocumentIdentifier::new(item.uri);
    TextDocumentPositionParams::new(document, item.selection_range.start)
}

fn ranges(snapshot: &Snapshot, caller: FileId, call: &Call) -> Vec<Range> {
    call.ranges.iter().map(|&range| snapshot.range(caller, range)).collect()
}

fn item(snapshot: &Snapshot, symbol: Symbol) -> Option<CallHierarchyItem> {
    Some(CallHierarchyItem {
        kind: kind(&symbol),
        uri: snapshot.uri(symbol.file)?,
        range: snapshot.range(symbol.file, symbol.range),
        selection_range: snapshot.range(symbol.file, symbol.name_range),
        name: symbol.name.to_string(),
        detail: symbol.detail,
        tags: None,
        data: None,
    })
}
