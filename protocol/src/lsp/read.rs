//! Answering from a snapshot, which any change to the workspace cancels.

use std::sync::Arc;

use fmc_analysis::TextSize;
use fmc_analysis::base::FileId;
use lsp_types::{TextDocumentPositionParams, Url};

use super::snapshot::Snapshot;
use super::{Activity, Error, Task, Workspace, scan};

/// A file, and the text that it had when a request about it arrived.
#[derive(Clone, Copy)]
pub struct Subject {
    pub file: FileId,
    /// `None` if it was not open.
    pub revision: Option<u64>,
}

impl Workspace {
    /// Answers a request about a document. It fails if the document is edited meanwhile.
    pub(super) fn read<T: Send + 'static>(
        &mut self,
        uri: &Url,
        request: impl Fn(&Snapshot, FileId) -> T + Send + 'static,
    ) -> Task<T> {
        self.subject(uri).read(request)
    }

    /// Answers a request about a place.
    pub(super) fn read_at<T: Send + 'static>(
        &mut self,
        place: TextDocumentPositionParams,
        request: impl Fn(&Snapshot, FileId, TextSize) -> T + Send + 'static,
    ) -> Task<T> {
        let TextDocumentPositionParams { text_document, position } = place;
        self.read(&text_document.uri, move |it, file| request(it, file, it.offset(file, position)))
    }

    /// Answers a request about a place that looks at every file, once those are up to date.
    pub(super) fn search_at<T: Send + 'static>(
        &mut self,
        place: TextDocumentPositionParams,
        request: impl Fn(&Snapshot, FileId, TextSize) -> T + Send + 'static,
    ) -> Task<T> {
        scan::before(self.read_at(place, request))
    }

    pub(super) fn subject(&mut self, uri: &Url) -> Subject {
        let file = self.file(uri);
        Subject { file, revision: self.document(file).map(|open| open.revision) }
    }

    pub(super) fn is_current(&self, subject: Subject) -> bool {
        self.document(subject.file).map(|open| open.revision) == subject.revision
    }
}

impl Subject {
    pub fn read<T: Send + 'static>(
        self,
        request: impl Fn(&Snapshot, FileId) -> T + Send + 'static,
    ) -> Task<T> {
        Task::later(move |workspace| {
            let probe = workspace.probe;
            read_while(Some(self), move |snapshot| {
                probe(&snapshot.analysis, self.file);
                request(snapshot, self.file)
            })
        })
    }
}

/// Answers a request that no edit can outdate: it starts again until it gets through.
pub fn read_all<T: Send + 'static>(request: impl Fn(&Snapshot) -> T + Send + 'static) -> Task<T> {
    read_while(None, request)
}

/// Starts again after each change, for as long as the subject keeps its text.
fn read_while<T: Send + 'static>(
    subject: Option<Subject>,
    request: impl Fn(&Snapshot) -> T + Send + 'static,
) -> Task<T> {
    Task::later(move |workspace| {
        if subject.is_some_and(|subject| !workspace.is_current(subject)) {
            return Task::done(Err(Error::new(Error::CONTENT_MODIFIED, "the text has changed")));
        }
        attempt(workspace, request).and_then(move |_, outcome| match outcome {
            Ok(answer) => Task::done(Ok(answer)),
            Err(request) => read_while(subject, request),
        })
    })
}

/// Gives the request back if it is cancelled. The task holds a snapshot, so it must start at once.
pub(super) fn attempt<T: Send + 'static, R: Fn(&Snapshot) -> T + Send + 'static>(
    workspace: &mut Workspace,
    request: R,
) -> Task<Result<T, R>> {
    workspace.read_wanted();
    let snapshot = workspace.snapshot();
    let token = snapshot.analysis.cancellation_token();
    Task::work(Activity::Analysing, Arc::new(move || token.cancel()), move || {
        let answer = snapshot.analysis.catch(|analysis| {
            analysis.check_cancelled();
            request(&snapshot)
        });
        answer.map_err(|_cancelled| request)
    })
}
