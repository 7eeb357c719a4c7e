//! Code actions: quick fixes first, then rewrites, the nearest first.

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Code;
use fmc_analysis::base::edit::Action;
use lsp_types::*;
use serde::{Deserialize, Serialize};

use super::diagnostics;
use crate::lsp::read::Subject;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Error, Task, Workspace, scan};

/// What it takes to find an action again, when the client asks for its edit.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    revision: Option<u64>,
    range: Range,
    /// How many actions of the same kind and title come before it.
    twins: usize,
}

pub fn list(workspace: &mut Workspace, params: CodeActionParams) -> Task<CodeActionResponse> {
    let CodeActionParams { text_document, range, context, .. } = params;
    let subject = workspace.subject(&text_document.uri);
    // These may be mended by importing some other file. Editors also ask as the cursor moves.
    let codes = [Code::Unbound, Code::Import].map(|code| Some(diagnostics::code(code)));
    let needs_all_files = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
        && context.diagnostics.iter().any(|shown| codes.contains(&shown.code));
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
    let list = subject.read(request);
    if needs_all_files { scan::before(list) } else { list }
}

pub fn resolve(workspace: &mut Workspace, action: CodeAction) -> Task<CodeAction> {
    let Some(data) = &action.data else { return Task::done(Ok(action)) };
    let Ok(Ticket { uri, revision, range, twins }) = Ticket::deserialize(data) else {
        return Task::done(Err(Error::invalid_params("this action is not one that fmc offered")));
    };
    let subject = Subject { revision, ..workspace.subject(&uri) };
    let request = move |snapshot: &Snapshot, file| {
        let all = actions(snapshot, file, range, action.kind.as_slice());
        let found = all.into_iter().filter(|other| is(other, &action)).nth(twins)?;
        let edit = Some(snapshot.workspace_edit([(file, found.edits)]));
        Some(CodeAction { edit, ..action.clone() })
    };
    let gone = Error::new(Error::CONTENT_MODIFIED, "this action no longer applies");
    subject.read(request).map(|_, resolved| resolved.ok_or(gone)).flatten()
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
