//! Code actions: quick fixes first, then rewrites, the nearest first.

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Code;
use fmc_analysis::ide::actions::{Action, ActionKind};
use lsp_types::*;
use serde::{Deserialize, Serialize};

use super::{derivation, diagnostics};
use crate::lsp::read::Subject;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Error, Task, Workspace, scan};

/// What it takes to find an action again, when the client asks for its edit.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    /// Names the text. A file that is not open has none, and so gets its edits at once.
    revision: u64,
    range: Range,
    /// How many actions of the same kind and title come before it.
    twins: usize,
}

pub fn list(workspace: &mut Workspace, params: CodeActionParams) -> Task<CodeActionResponse> {
    let CodeActionParams { text_document, range, context, .. } = params;
    let subject = workspace.subject(&text_document.uri);
    let is_automatic = context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    // To write in the result of a claim, it must be decided.
    let is_undecided =
        workspace.claims.has(subject.file) || workspace.changes.edited.contains(&subject.file);
    let skipped = (is_automatic && is_undecided).then_some(ActionKind::Answer);
    // These may be mended by importing some other file.
    let codes = [Code::Unbound, Code::Import].map(|code| Some(diagnostics::code(code)));
    let may_import = context.diagnostics.iter().any(|shown| codes.contains(&shown.code));
    let request = move |snapshot: &Snapshot, file| {
        let resolves = snapshot.client.has("/textDocument/codeAction/dataSupport")
            && snapshot.client.lists("/textDocument/codeAction/resolveSupport/properties", "edit");

        let only = context.only.as_deref().unwrap_or_default();
        let mut all = actions(snapshot, file, range, only, skipped);
        all.retain(|action| !is_automatic || action.refusal().is_none());
        let convert = |(index, action): (usize, &Action)| {
            let mut converted = describe(snapshot, file, action, &context.diagnostics);
            if let Some(refusal) = action.refusal() {
                // A client that cannot disable an action shows only its title.
                converted.title += &format!(" ({refusal})");
                let disables = snapshot.client.has("/textDocument/codeAction/disabledSupport");
                let reason = converted.title.clone();
                converted.disabled = disables.then_some(CodeActionDisabled { reason });
            } else if let Some(revision) = subject.revision.filter(|_| resolves) {
                let twins = all[..index].iter().filter(|other| is(other, &converted)).count();
                let uri = text_document.uri.clone();
                converted.data = serde_json::to_value(Ticket { uri, revision, range, twins }).ok();
            } else {
                let edits = snapshot.analysis.action_edits(file, action).ok()?;
                converted.edit = Some(snapshot.workspace_edit([(file, edits)]));
            }
            Some(converted.into())
        };
        let has_signature = all.iter().any(|action| action.kind == ActionKind::Signature);
        let mut listed: CodeActionResponse = all.iter().enumerate().filter_map(convert).collect();
        // It applies nearly everywhere, so it must not light a bulb, even where no trigger is told.
        let is_asked_for = context.trigger_kind.is_some() || !only.is_empty();
        if !is_automatic && is_asked_for && is_wanted(derivation::KIND.as_str(), only) {
            let action = derivation::action(snapshot, file, &text_document.uri, range.start);
            listed.extend(action.map(Into::into));
        }
        (has_signature, listed)
    };
    // Editors also ask as the cursor moves, which is too often to search the disk.
    subject.read(request.clone()).and_then(move |_, (has_signature, listed)| {
        // A signature must suit the callers in every file.
        match !is_automatic && (may_import || has_signature) {
            true => scan::before(subject.read(request)).map(|_, (_, listed)| listed),
            false => Task::done(Ok(listed)),
        }
    })
}

pub fn resolve(workspace: &mut Workspace, action: CodeAction) -> Task<CodeAction> {
    let Some(data) = &action.data else { return Task::done(Ok(action)) };
    let Ok(Ticket { uri, revision, range, twins }) = Ticket::deserialize(data) else {
        return Task::done(Err(Error::invalid_params("this action is not one that fmc offered")));
    };
    let subject = Subject { revision: Some(revision), ..workspace.subject(&uri) };
    let request = move |snapshot: &Snapshot, file| {
        let all = actions(snapshot, file, range, action.kind.as_slice(), None);
        let gone = || Error::new(Error::CONTENT_MODIFIED, "this action no longer applies");
        let found =
            all.into_iter().filter(|other| is(other, &action)).nth(twins).ok_or_else(gone)?;
        let edits = snapshot.analysis.action_edits(file, &found);
        let edits = edits.map_err(|why| Error::new(Error::REQUEST_FAILED, why.to_string()))?;
        Ok(CodeAction { edit: Some(snapshot.workspace_edit([(file, edits)])), ..action.clone() })
    };
    subject.read(request).flatten()
}

/// The actions whose kinds lie under one of `only`, or all if that is empty.
fn actions(
    snapshot: &Snapshot,
    file: FileId,
    range: Range,
    only: &[CodeActionKind],
    skipped: Option<ActionKind>,
) -> Vec<Action> {
    let mut kinds = ActionKind::all();
    kinds.retain(|&kind| is_wanted(kind.name(), only) && Some(kind) != skipped);
    snapshot.analysis.actions(file, snapshot.text_range(file, range), &kinds)
}

/// Each dot in the name of a kind makes a family, and every kind is under the empty name.
fn is_wanted(kind: &str, only: &[CodeActionKind]) -> bool {
    let is_under = |family: &str| {
        let rest = kind.strip_prefix(family);
        family.is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    only.is_empty() || only.iter().any(|family| is_under(family.as_str()))
}

fn is(action: &Action, offered: &CodeAction) -> bool {
    action.title == offered.title && offered.kind == Some(CodeActionKind::new(action.kind.name()))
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
        kind: Some(CodeActionKind::new(action.kind.name())),
        diagnostics: mended.filter(|mended| !mended.is_empty()),
        ..Default::default()
    }
}
