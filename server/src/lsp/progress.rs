//! Tells the user what the server is doing, without waiting for the client.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use fmc_protocol::lsp::{Activity, Cancel, Workspace};
use futures::FutureExt;
use futures::future::join;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::Server;

/// Work that ends sooner is not reported.
const PATIENCE: Duration = Duration::from_millis(400);

/// The work that the user can cancel, by the token of its report.
pub type Cancellable = Mutex<HashMap<ProgressToken, Cancel>>;

/// The work lasts until this is dropped.
pub struct Progress {
    pub activity: Activity,
    _working: oneshot::Sender<()>,
}

impl Server {
    pub(super) fn progress(&self, activity: Activity, cancel: Cancel) -> Progress {
        let (working, done) = oneshot::channel();
        let (server, done) = (self.clone(), done.shared());
        tokio::spawn(async move {
            if tokio::time::timeout(PATIENCE, done.clone()).await.is_err() {
                let lens = server.offer_to_stop(activity, done.clone());
                join(lens, server.report(activity, cancel, done)).await;
            }
        });
        Progress { activity, _working: working }
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some(cancel) = self.cancellable.lock().unwrap().get(&params.token) {
            cancel();
        }
    }

    /// While an evaluation lasts, its lens stops it.
    async fn offer_to_stop(&self, activity: Activity, done: impl Future) {
        if activity.is_evaluation() {
            self.with(Workspace::refresh_lenses);
            done.await;
            self.with(Workspace::refresh_lenses);
        }
    }

    async fn report(&self, activity: Activity, cancel: Cancel, done: impl Future) {
        if !self.with(|it| it.client().has("/window/workDoneProgress")) {
            return;
        }
        let token = ProgressToken::String(format!("fmc/{}", self.with(Workspace::fresh_number)));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if self.client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |step| {
            let (token, value) = (token.clone(), ProgressParamsValue::WorkDone(step));
            self.client.send_notification::<notification::Progress>(ProgressParams { token, value })
        };
        let cancellable = activity.is_evaluation().then_some(true);
        if cancellable.is_some() {
            self.cancellable.lock().unwrap().insert(token.clone(), cancel);
        }
        let title = activity.title().into();
        let begin = WorkDoneProgressBegin { title, cancellable, ..Default::default() };
        send(WorkDoneProgress::Begin(begin)).await;
        done.await;
        self.cancellable.lock().unwrap().remove(&token);
        send(WorkDoneProgress::End(Default::default())).await;
    }
}
