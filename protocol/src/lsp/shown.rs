//! The answers that the client keeps on the screen.
//!
//! A refresh makes the client ask again about every document. So we remember what it was told of each
//! document that has imports, and call for a refresh only once an answer would be different.

use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use fmc_analysis::base::FileId;
use lsp_types::{Range, request};
use serde::Serialize;

use super::read::Subject;
use super::snapshot::Snapshot;
use super::{Task, Workspace};

/// How many answers about one document are remembered. Scrolling asks about ever new ranges.
const MAX_ANSWERS: usize = 32;

/// What a client pulls, and can be told to pull again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Lenses,
    Hints,
    Tokens,
    Diagnostics,
}

#[derive(Clone)]
struct Answer {
    feature: Feature,
    range: Option<Range>,
    digest: u64,
    recompute: Arc<Recompute>,
}

type Recompute = dyn Fn(&Snapshot, FileId) -> u64 + Send + Sync;

#[derive(Default)]
pub struct Shown {
    answers: HashMap<FileId, Vec<Answer>>,
    /// The features that are known to need a refresh.
    outdated: BTreeSet<Feature>,
}

impl Shown {
    pub fn forget(&mut self, file: FileId) {
        self.answers.remove(&file);
    }

    pub fn outdate_all(&mut self) {
        self.outdated.extend([
            Feature::Lenses,
            Feature::Hints,
            Feature::Tokens,
            Feature::Diagnostics,
        ]);
    }

    pub fn outdate(&mut self, feature: Feature) {
        self.outdated.insert(feature);
    }

    fn remember(&mut self, file: FileId, new: Answer) {
        let answers = self.answers.entry(file).or_default();
        answers.retain(|old| (old.feature, old.range) != (new.feature, new.range));
        if answers.len() >= MAX_ANSWERS
            && let Some(oldest) = answers.iter().position(|old| old.range.is_some())
        {
            answers.remove(oldest);
        }
        answers.push(new);
    }
}

pub fn digest(answer: &impl Serialize) -> u64 {
    let mut hasher = DefaultHasher::new();
    serde_json::to_vec(answer).unwrap_or_default().hash(&mut hasher);
    hasher.finish()
}

impl Subject {
    /// As [`Subject::read`], for an answer that the client keeps.
    pub fn read_shown<T: Serialize + Send + 'static>(
        self,
        feature: Feature,
        range: Option<Range>,
        request: impl Fn(&Snapshot, FileId) -> T + Clone + Send + Sync + 'static,
    ) -> Task<T> {
        let again = request.clone();
        let recompute = Arc::new(move |it: &Snapshot, file| digest(&again(it, file)));
        let read = self.read(move |snapshot, file| {
            let answer = request(snapshot, file);
            let can_go_stale = self.revision.is_some()
                && snapshot.client.refreshes(feature)
                && !snapshot.analysis.imports(file).is_empty();
            (can_go_stale.then(|| digest(&answer)), answer)
        });
        Task::later(move |workspace| {
            let rounds = workspace.changes.rounds;
            read.map(move |workspace, (digest, answer)| {
                if let Some(digest) = digest.filter(|_| workspace.is_current(self)) {
                    workspace
                        .shown
                        .remember(self.file, Answer { feature, range, digest, recompute });
                    // An import has changed while the answer was on its way.
                    if workspace.changes.rounds != rounds {
                        workspace.changes.stale.push_back(self.file);
                    }
                }
                answer
            })
        })
    }
}

/// Notes which of the answers about a document are out of date.
pub fn compare(workspace: &mut Workspace, subject: Subject) -> Task<()> {
    let Some(answers) = workspace.shown.answers.get(&subject.file).cloned() else {
        return Task::done(Ok(()));
    };
    let changed = subject.read(move |snapshot, file| {
        let recomputed = |old: &Answer| {
            let digest = (old.recompute)(snapshot, file);
            (digest != old.digest).then(|| Answer { digest, ..old.clone() })
        };
        answers.iter().filter_map(recomputed).collect::<Vec<_>>()
    });
    changed.map(move |workspace, changed| {
        if workspace.is_current(subject) {
            for answer in changed {
                workspace.shown.outdate(answer.feature);
                workspace.shown.remember(subject.file, answer);
            }
        }
    })
}

impl Workspace {
    pub(super) fn refresh_outdated(&mut self) {
        std::mem::take(&mut self.shown.outdated).into_iter().for_each(|it| self.ask_to_refresh(it));
    }

    pub fn refresh_lenses(&mut self) {
        self.ask_to_refresh(Feature::Lenses);
    }

    fn ask_to_refresh(&mut self, feature: Feature) {
        match feature {
            _ if !self.client.refreshes(feature) => {}
            Feature::Lenses => self.ask::<request::CodeLensRefresh>((), |_, _| {}),
            Feature::Hints => self.ask::<request::InlayHintRefreshRequest>((), |_, _| {}),
            Feature::Tokens => self.ask::<request::SemanticTokensRefresh>((), |_, _| {}),
            Feature::Diagnostics => self.ask::<request::WorkspaceDiagnosticRefresh>((), |_, _| {}),
        }
    }
}
