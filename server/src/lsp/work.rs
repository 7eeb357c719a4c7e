//! Runs requests on worker threads, where they can be cancelled and may panic.

use std::any::Any;
use std::sync::Arc;

use fmc_analysis::TextSize;
use fmc_analysis::base::FileId;
use fmc_analysis::db::CancellationToken;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{TextDocumentPositionParams, Url};

use super::snapshot::Snapshot;
use super::{Server, monitor};

/// A file, and the text that it had when a request about it arrived.
#[derive(Clone, Copy)]
pub struct Subject {
    pub file: FileId,
    /// `None` if it was not open.
    pub revision: Option<u64>,
}

impl Server {
    /// Answers a request about a document. It fails if the document is edited meanwhile.
    pub(super) async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        request: impl Fn(&Snapshot, FileId) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        self.read_subject(self.subject(uri), request).await
    }

    /// Answers a request about a place.
    pub(super) async fn read_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        request: impl Fn(&Snapshot, FileId, TextSize) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let TextDocumentPositionParams { text_document, position } = place;
        let at = move |it: &Snapshot, file| request(it, file, it.offset(file, position));
        self.read(&text_document.uri, at).await
    }

    /// Answers a request about a place that looks at every file, once those are up to date.
    pub(super) async fn search_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        request: impl Fn(&Snapshot, FileId, TextSize) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let subject = self.subject(&place.text_document.uri);
        monitor::scan(self.clone()).await;
        let at = move |it: &Snapshot, file| request(it, file, it.offset(file, place.position));
        self.read_subject(subject, at).await
    }

    pub(super) fn subject(&self, uri: &Url) -> Subject {
        self.write(|workspace| {
            let file = workspace.file(uri);
            Subject { file, revision: workspace.document(file).map(|open| open.revision) }
        })
    }

    pub(super) fn is_current(&self, subject: Subject) -> bool {
        self.workspace().document(subject.file).map(|open| open.revision) == subject.revision
    }

    pub(super) async fn read_subject<T: Send + 'static>(
        &self,
        subject: Subject,
        request: impl Fn(&Snapshot, FileId) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let request = move |snapshot: &Snapshot| {
            #[cfg(debug_assertions)]
            panic_if_asked(snapshot, subject.file);
            request(snapshot, subject.file)
        };
        self.read_while(|| self.is_current(subject), request).await
    }

    /// Any change cancels all work. While `is_wanted`, the request then starts again.
    pub(super) async fn read_while<T: Send + 'static>(
        &self,
        is_wanted: impl Fn() -> bool,
        request: impl Fn(&Snapshot) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let (request, _progress) = (Arc::new(request), self.progress("Analysing"));
        while is_wanted() {
            let (snapshot, request) = (self.workspace().snapshot(), request.clone());
            // `$/cancelRequest` drops this future.
            let _cancel = CancelOnDrop(snapshot.analysis.cancellation_token());
            let work = tokio::task::spawn_blocking(move || {
                snapshot.analysis.catch(|analysis| {
                    analysis.check_cancelled();
                    request(&snapshot)
                })
            });
            match work.await.map_err(|failure| failure.try_into_panic()) {
                Ok(Ok(answer)) => return Ok(answer),
                Ok(Err(_cancelled)) => {}
                Err(Ok(panic)) => return Err(internal_error(&*panic)),
                Err(Err(_runtime_has_stopped)) => return Err(Error::request_cancelled()),
            }
        }
        Err(error(ErrorCode::ContentModified, "the text has changed"))
    }
}

struct CancelOnDrop(CancellationToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub fn error(code: ErrorCode, message: impl Into<String>) -> Error {
    Error { code, message: message.into().into(), data: None }
}

/// A request that is well formed and cannot be met. Editors show the reason.
pub fn refusal(reason: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    error(ErrorCode::ServerError(REQUEST_FAILED), reason)
}

pub fn internal_error(panic: &(dyn Any + Send)) -> Error {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let cause = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    error(ErrorCode::InternalError, format!("fmc has a bug: {cause}"))
}

/// Lets a test of a debug build show that a panic is contained.
#[cfg(debug_assertions)]
fn panic_if_asked(snapshot: &Snapshot, file: FileId) {
    let name = std::env::var_os("FMC_PANIC_IN");
    assert!(!name.is_some_and(|name| snapshot.analysis.path(file).ends_with(name)), "as asked");
}
