//! Which handler answers which method. The host itself sees to `shutdown`, `exit` and
//! `$/cancelRequest`, and refuses what comes before `initialize`.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub use super::handlers::lifecycle::initialize;
use super::handlers::*;
use super::{Error, Task, Workspace};

pub type Request = fn(&mut Workspace, Value) -> Task<Value>;
pub type Notification = fn(&mut Workspace, Value);

macro_rules! table {
    ($call:ident: $($method:literal => $handler:path,)*) => {
        &[$(($method, |workspace, params| $call($handler, workspace, params))),*]
    };
}

pub const REQUESTS: &[(&str, Request)] = table! { request:
    "callHierarchy/incomingCalls" => symbols::incoming_calls,
    "callHierarchy/outgoingCalls" => symbols::outgoing_calls,
    "codeAction/resolve" => actions::resolve,
    "fmc/derivation" => derivation::request,
    "fmc/distribution" => distribution::distribution,
    "fmc/memory" => view::memory,
    "fmc/reduction" => view::reduction,
    "inlayHint/resolve" => hints::resolve,
    "textDocument/codeAction" => actions::list,
    "textDocument/codeLens" => lenses::list,
    "textDocument/completion" => completion::list,
    "textDocument/definition" => references::definition,
    "textDocument/diagnostic" => diagnostics::pull,
    "textDocument/documentHighlight" => references::highlights,
    "textDocument/documentSymbol" => symbols::in_document,
    "textDocument/foldingRange" => ranges::folding,
    "textDocument/formatting" => formatting::document,
    "textDocument/hover" => hover::hover,
    "textDocument/inlayHint" => hints::list,
    "textDocument/prepareCallHierarchy" => symbols::prepare_calls,
    "textDocument/prepareRename" => references::prepare_rename,
    "textDocument/rangeFormatting" => formatting::range,
    "textDocument/references" => references::references,
    "textDocument/rename" => references::rename,
    "textDocument/selectionRange" => ranges::selection,
    "textDocument/semanticTokens/full" => tokens::full,
    "textDocument/semanticTokens/full/delta" => tokens::delta,
    "textDocument/semanticTokens/range" => tokens::range,
    "textDocument/signatureHelp" => completion::signature_help,
    "workspace/executeCommand" => lenses::execute,
    "workspace/symbol" => symbols::in_workspace,
    "workspace/willRenameFiles" => moves::before,
};

pub const NOTIFICATIONS: &[(&str, Notification)] = table! { notification:
    "initialized" => lifecycle::initialized,
    "textDocument/didChange" => sync::changed,
    "textDocument/didClose" => sync::closed,
    "textDocument/didOpen" => sync::opened,
    "workspace/didChangeConfiguration" => lifecycle::configuration_changed,
    "workspace/didChangeWatchedFiles" => sync::files_changed,
    "workspace/didChangeWorkspaceFolders" => lifecycle::folders_changed,
    "workspace/didRenameFiles" => moves::after,
};

pub(super) fn request<P: DeserializeOwned, T: Serialize + Send + 'static>(
    handler: fn(&mut Workspace, P) -> Task<T>,
    workspace: &mut Workspace,
    params: Value,
) -> Task<Value> {
    match serde_json::from_value(params) {
        Ok(params) => handler(workspace, params)
            .map(|_, answer| serde_json::to_value(answer).expect("an answer is JSON")),
        Err(error) => Task::done(Err(Error::invalid_params(error.to_string()))),
    }
}

fn notification<P: DeserializeOwned>(
    handler: fn(&mut Workspace, P),
    workspace: &mut Workspace,
    params: Value,
) {
    if let Ok(params) = serde_json::from_value(params) {
        handler(workspace, params);
    }
}
