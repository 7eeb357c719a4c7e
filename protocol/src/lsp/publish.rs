//! Keeps what the client shows up to date: pushes diagnostics, or tells it to ask again.
//!
//! A host runs one task of [`next`] at a time. So versions never go back, and a closed document ends
//! up clear.

use std::collections::{HashSet, VecDeque};
use std::mem::take;

use fmc_analysis::base::FileId;
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Url};

use super::handlers::diagnostics;
use super::read::Subject;
use super::shown::{self, Feature};
use super::snapshot::Snapshot;
use super::{Error, Task, Workspace};

/// What has happened since the client was last brought up to date.
#[derive(Default)]
pub(super) struct Changes {
    /// Documents that the client opened or edited.
    pub edited: HashSet<FileId>,
    /// Files that changed behind its back.
    pub other: HashSet<FileId>,
    pub closed: Vec<Url>,
    /// Whether anything may look different, as after a change of settings.
    pub all: bool,
    /// The documents that earlier changes affected and that are still to do, most urgent first.
    pub stale: VecDeque<FileId>,
    /// Counts the times that a change has affected a document other than its own.
    pub rounds: u64,
}

/// Forgets the results that the latest changes may have made wrong, and queues the documents to look at.
pub(super) fn take_in_changes(workspace: &mut Workspace) {
    let mut changes = take(&mut workspace.changes);
    let affected = affected(&workspace.snapshot(), &changes);
    changes.edited.iter().chain(&affected).for_each(|&file| workspace.claims.add(file));
    for &file in &affected {
        if workspace.document_mut(file).is_some_and(|it| !take(&mut it.results).is_empty()) {
            workspace.shown.outdate(Feature::Lenses);
        }
    }
    if changes.all && !affected.is_empty() {
        workspace.shown.outdate_all();
    }
    let pushes = !workspace.client.pulls_diagnostics();
    for uri in changes.closed.drain(..).filter(|_| pushes) {
        let cleared = PublishDiagnosticsParams::new(uri, Vec::new(), None);
        workspace.notify::<PublishDiagnostics>(cleared);
    }
    workspace.changes.rounds = changes.rounds + u64::from(!affected.is_empty());
    let mut seen = HashSet::new();
    let all = changes.edited.into_iter().filter(|_| pushes).chain(changes.stale).chain(affected);
    workspace.changes.stale = all.filter(|&file| seen.insert(file)).collect();
}

/// The next piece of work, or `None` until the workspace changes again.
pub fn next(workspace: &mut Workspace) -> Option<Task<()>> {
    workspace.read_wanted();
    take_in_changes(workspace);
    let pushes = !workspace.client.pulls_diagnostics();
    let Some(file) = workspace.changes.stale.pop_front() else {
        // One refresh covers all the documents.
        workspace.refresh_outdated();
        return None;
    };
    let revision = workspace.document(file).map(|document| document.revision);
    let subject = Subject { file, revision };
    Some(match revision {
        None => Task::done(Ok(())),
        Some(_) if pushes => push(subject).then(move |it, _| shown::compare(it, subject)),
        Some(_) => shown::compare(workspace, subject),
    })
}

/// The open documents that `changes` may affect, beyond those that the client itself edited.
fn affected(snapshot: &Snapshot, changes: &Changes) -> Vec<FileId> {
    if changes.all {
        return snapshot.documents.keys().copied().collect();
    }
    let importers = snapshot.importers(changes.edited.union(&changes.other).copied());
    importers.into_iter().filter(|file| snapshot.documents.contains_key(file)).collect()
}

fn push(subject: Subject) -> Task<()> {
    subject.read(|snapshot, file| diagnostics::of_file(snapshot, file, true)).then(
        move |workspace, found| {
            let found = match found {
                // Older diagnostics would stay on the screen as if they held.
                Err(error) if error.code == Error::INTERNAL => Ok(vec![Diagnostic {
                    severity: Some(DiagnosticSeverity::ERROR),
                    source: Some("fmc".into()),
                    message: format!("This file could not be checked, since {}", error.message),
                    ..Default::default()
                }]),
                found => found,
            };
            if let (Ok(found), true) = (found, workspace.is_current(subject)) {
                let documents =
                    workspace.twins(subject.file).chain(workspace.document(subject.file));
                let names: Vec<_> =
                    documents.map(|it| (it.uri.clone(), Some(it.version))).collect();
                for (found, (uri, version)) in std::iter::repeat_n(found, names.len()).zip(names) {
                    let pushed = PublishDiagnosticsParams::new(uri, found, version);
                    workspace.notify::<PublishDiagnostics>(pushed);
                }
            }
            Task::done(Ok(()))
        },
    )
}
