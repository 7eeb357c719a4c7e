//! Code actions: quick fixes first, then rewrites, the nearest first.

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Code;
use fmc_analysis::base::edit::Action;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::diagnostics;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::work::{Subject, error};
use crate::lsp::{Server, monitor};

/// What it takes to find an action again, when the client asks for its edit.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    revision: Option<u64>,
    range: Range,
    /// How many actions of the same kind and title come before it.
    twins: usize,
}

pub async fn list(server: &Server, params: CodeActionParams) -> Result<CodeActionResponse> {
    let CodeActionParams { text_document, range, context, .. } = params;
    let subject = server.subject(&text_document.uri);
    // The fix for an unbound name may be to import a file. Editors also ask as the cursor moves.
    let unbound = Some(diagnostics::code(Code::Unbound));
    if context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
        && context.diagnostics.iter().any(|shown| shown.code == unbound)
    {
        monitor::scan(server.clone()).await;
    }
    let request = move |snapshot: &Snapshot, file| {
        let resolves = snapshot.client.has("/textDocument/codeAction/dataSupport")
            && snapshot.client.lists("/textDocument/codeAction/resolveSupport/properties", "edit");
        let mut all = actions(snapshot, file, range, context.only.as_deref().unwrap_or_default());
        if context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC) {
            all.retain(|action| !action.edits.is_empty());
        }
        let convert = |(index, action): (usize, &Action)| {
            let mut converted = describe(snapshot, file, action, &context.diagnostics);
            if action.edits.is_empty() {
                // Any other client shows the title, which gives the reason too.
                let disables = snapshot.client.has("/textDocument/codeAction/disabledSupport");
                let reason = action.title.clone();
                converted.disabled = disables.then_some(CodeActionDisabled { reason });
            } else if resolves {
                let twins = all[..index].iter().filter(|other| is(other, &converted)).count();
                let (uri, revision) = (text_document.uri.clone(), subject.revision);
                converted.data = serde_json::to_value(Ticket { uri, revision, range, twins }).ok();
            } else {
                converted.edit = Some(snapshot.workspace_edit([(file, action.edits.clone())]));
            }
            converted.into()
        };
        all.iter().enumerate().map(convert).collect()
    };
    server.read_subject(subject, request).await
}

pub async fn resolve(server: &Server, action: CodeAction) -> Result<CodeAction> {
    let Some(data) = &action.data else { return Ok(action) };
    let Ticket { uri, revision, range, twins } = Ticket::deserialize(data)
        .map_err(|_| Error::invalid_params("this action is not one that fmc offered"))?;
    let subject = Subject { revision, ..server.subject(&uri) };
    let request = move |snapshot: &Snapshot, file| {
        let all = actions(snapshot, file, range, action.kind.as_slice());
        let found = all.into_iter().filter(|other| is(other, &action)).nth(twins)?;
        let edit = Some(snapshot.workspace_edit([(file, found.edits)]));
        Some(CodeAction { edit, ..action.clone() })
    };
    let resolved = server.read_subject(subject, request).await?;
    resolved.ok_or_else(|| error(ErrorCode::ContentModified, "this action no longer applies"))
}

/// The actions whose kinds lie under one of `only`, or all if that is empty.
fn actions(
    snapshot: &Snapshot,
    file: FileId,
    range: Range,
    only: &[CodeActionKind],
) -> Vec<Action> {
    let (analysis, range) = (&snapshot.analysis, snapshot.text_range(file, range));
    let is_wanted = |kind| only.is_empty() || only.iter().any(|it| lies_under(kind, it.as_str()));
    let needs = |family| is_wanted(family) || only.iter().any(|it| lies_under(it.as_str(), family));
    let mut actions: Vec<Action> = Vec::new();
    if needs("quickfix") {
        actions.extend(analysis.choice_fixes(file, range));
        actions.extend(analysis.slip_fixes(file, range));
    }
    if needs("quickfix") || needs("refactor") {
        // An action has one kind, so one that mends is a quick fix unless those are not wanted.
        actions.extend(analysis.typed_rewrites(file, range).into_iter().map(|action| {
            let is_fix = action.fixes.is_some() && is_wanted("quickfix");
            Action { kind: if is_fix { "quickfix" } else { action.kind }, ..action }
        }));
    }
    if needs("refactor") {
        actions.extend(analysis.rewrites(file, range));
    }
    if needs("refactor.rewrite.fmc.expand") {
        actions.extend(analysis.expansions(file, range));
    }
    actions.retain(|action| is_wanted(action.kind));
    actions
}

fn lies_under(kind: &str, family: &str) -> bool {
    let rest = kind.strip_prefix(family);
    family.is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn is(action: &Action, offered: &CodeAction) -> bool {
    action.title == offered.title && offered.kind == Some(CodeActionKind::new(action.kind))
}

/// An action without its edit, linked to the diagnostics among `shown` that it mends.
fn describe(
    snapshot: &Snapshot,
    file: FileId,
    action: &Action,
    shown: &[Diagnostic],
) -> CodeAction {
    let mended = action.fixes.map(|(code, range)| {
        let (code, range) = (Some(diagnostics::code(code)), snapshot.range(file, range));
        shown.iter().filter(|it| it.code == code && it.range == range).cloned().collect::<Vec<_>>()
    });
    CodeAction {
        title: action.title.clone(),
        kind: Some(CodeActionKind::new(action.kind)),
        diagnostics: mended.filter(|mended| !mended.is_empty()),
        ..Default::default()
    }
}
