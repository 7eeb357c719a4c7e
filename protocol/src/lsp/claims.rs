//! Decides the claims of open documents, as work that no request waits for.
//!
//! After a change, one glance decides all the quick claims of a document. Then the slow ones have a
//! turn each. A host runs one task of [`next`] at a time, so that outcomes arrive in order.

use std::collections::VecDeque;
use std::sync::Arc;

use fmc_analysis::base::FileId;
use fmc_analysis::db::ItemId;
use fmc_analysis::run::claims::Known;
use lsp_types::MessageType;

use super::read::{Subject, attempt};
use super::shown::Feature;
use super::snapshot::Snapshot;
use super::{Task, Workspace};

#[derive(Default)]
pub(super) struct Agenda {
    glances: VecDeque<FileId>,
    slow: VecDeque<(Subject, ItemId)>,
    /// The document that a task is at work on.
    current: Option<FileId>,
}

impl Agenda {
    /// Notes that the claims of a document may have other outcomes now.
    pub fn add(&mut self, file: FileId) {
        if !self.glances.contains(&file) {
            self.glances.push_back(file);
        }
    }

    /// Whether some claim of a document may take long to decide.
    pub fn has(&self, file: FileId) -> bool {
        self.current == Some(file)
            || self.glances.contains(&file)
            || self.slow.iter().any(|(subject, _)| subject.file == file)
    }

    pub fn has_slow(&self) -> bool {
        !self.slow.is_empty()
    }
}

/// The next piece of work. It ends early at any change, and is then taken up again later.
pub fn next(workspace: &mut Workspace, may_be_slow: bool) -> Option<Task<()>> {
    if let Some(file) = workspace.claims.glances.pop_front() {
        workspace.claims.slow.retain(|(subject, _)| subject.file != file);
        let revision = workspace.document(file).map(|document| document.revision);
        return Some(decide(Subject { file, revision }, None));
    }
    let (subject, claim) = workspace.claims.slow.pop_front_if(|_| may_be_slow)?;
    Some(decide(subject, Some(claim)))
}

/// Decides one slow claim, or else takes a glance at all.
fn decide(subject: Subject, slow: Option<ItemId>) -> Task<()> {
    let file = subject.file;
    Task::later(move |workspace| {
        // An edit has asked for another glance, and a closed document needs none.
        let Some(document) = workspace.document(file).filter(|_| workspace.is_current(subject))
        else {
            return Task::done(Ok(()));
        };
        let old = document.claims.clone();
        workspace.claims.current = Some(file);
        let work = move |it: &Snapshot| match slow {
            Some(claim) => (it.analysis.decide_claim(claim, &old), Vec::new()),
            None => it.analysis.glance_at_claims(file, &old),
        };
        attempt(workspace, work).then(move |workspace, found| {
            let agenda = &mut workspace.claims;
            agenda.current = None;
            match (found, slow) {
                (Ok(Ok((known, left))), _) => {
                    agenda.slow.extend(left.into_iter().map(|claim| (subject, claim)));
                    learn(workspace, subject, known);
                }
                (Ok(Err(_)), Some(claim)) => agenda.slow.push_back((subject, claim)),
                (Ok(Err(_)), None) => agenda.add(file),
                (Err(error), _) => workspace.tell(
                    MessageType::ERROR,
                    format!("A claim could not be decided, since {}", error.message),
                ),
            }
            Task::done(Ok(()))
        })
    })
}

/// Keeps new outcomes, and has the client show them.
fn learn(workspace: &mut Workspace, subject: Subject, known: Known) {
    let is_current = workspace.is_current(subject);
    let Some(document) = workspace.document_mut(subject.file).filter(|_| is_current) else {
        return;
    };
    let news = known.news_since(&document.claims);
    document.claims = Arc::new(known);
    if news.answers {
        workspace.shown.outdate(Feature::Hints);
    }
    if news.failures && workspace.client.pulls_diagnostics() {
        workspace.shown.outdate(Feature::Diagnostics);
    } else if news.failures {
        workspace.changes.stale.push_back(subject.file);
    }
}
