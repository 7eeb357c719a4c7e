//! Keeps what the client shows up to date: pushes diagnostics, or tells it to ask again.
//!
//! One task sends all diagnostics, so versions never go back, and a closed document ends up clear.

use std::collections::{HashMap, HashSet, VecDeque};
use std::mem;

use fmc_analysis::base::FileId;
use tower_lsp::jsonrpc::ErrorCode;
use tower_lsp::lsp_types::request::{self, Request};
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity};

use super::Server;
use super::handlers::diagnostics;
use super::snapshot::Snapshot;
use super::work::Subject;
use super::workspace::Changes;

pub async fn follow_changes(server: Server) {
    // The documents whose pushed diagnostics may be out of date, most urgent first.
    let mut stale = VecDeque::new();
    loop {
        let changes = mem::take(&mut server.workspace().changes);
        let pulls = server.workspace().client.pulls_diagnostics();
        let affected = affected(&server.workspace().snapshot(), &changes);
        if !affected.is_empty() {
            affected.iter().for_each(|&file| server.workspace().forget_results(file));
            ask_to_refresh(&server);
        }
        if !pulls {
            for uri in changes.closed {
                server.client.publish_diagnostics(uri, Vec::new(), None).await;
            }
            let mut seen = HashSet::new();
            let all = changes.edited.into_iter().chain(stale).chain(affected);
            stale = all.filter(|&file| seen.insert(file)).collect();
        }
        match stale.pop_front() {
            Some(file) => push(&server, file).await,
            None => server.changed.notified().await,
        }
    }
}

/// The open documents that `changes` may affect, beyond those that the client itself edited.
fn affected(snapshot: &Snapshot, changes: &Changes) -> Vec<FileId> {
    if changes.settings {
        return snapshot.documents.keys().copied().collect();
    }
    let mut changed: Vec<FileId> = changes.edited.union(&changes.other).copied().collect();
    if changed.is_empty() {
        return changed;
    }
    let mut importers: HashMap<FileId, Vec<FileId>> = HashMap::new();
    for file in snapshot.analysis.files() {
        for import in snapshot.analysis.imports(file) {
            importers.entry(import).or_default().push(file);
        }
    }
    let mut affected = HashSet::new();
    while let Some(file) = changed.pop() {
        let direct = importers.remove(&file).unwrap_or_default();
        changed.extend(direct.into_iter().filter(|&importer| affected.insert(importer)));
    }
    affected.into_iter().filter(|file| snapshot.documents.contains_key(file)).collect()
}

async fn push(server: &Server, file: FileId) {
    let Some(document) = server.workspace().document(file).cloned() else { return };
    let subject = Subject { file, revision: Some(document.revision) };
    let found = match server.read_subject(subject, diagnostics::of_file).await {
        Ok(found) => found,
        // Older diagnostics would stay on the screen as if they held.
        Err(error) if error.code == ErrorCode::InternalError => vec![Diagnostic {
            severity: Some(DiagnosticSeverity::ERROR),
            source: Some("fmc".into()),
            message: format!("This file could not be checked, since {}", error.message),
            ..Default::default()
        }],
        Err(_) => return,
    };
    if server.is_current(subject) {
        server.client.publish_diagnostics(document.uri, found, Some(document.version)).await;
    }
}

/// Has the client ask again for all that it pulls.
fn ask_to_refresh(server: &Server) {
    refresh::<request::CodeLensRefresh>(server, "codeLens");
    refresh::<request::InlayHintRefreshRequest>(server, "inlayHint");
    refresh::<request::SemanticTokensRefresh>(server, "semanticTokens");
    if server.workspace().client.pulls_diagnostics() {
        refresh::<request::WorkspaceDiagnosticRefresh>(server, "diagnostics");
    }
}

pub fn refresh<R: Request<Params = (), Result = ()> + 'static>(server: &Server, feature: &str) {
    if server.workspace().client.has(&format!("/workspace/{feature}/refreshSupport")) {
        let client = server.client.clone();
        tokio::spawn(async move { client.send_request::<R>(()).await });
    }
}
