//! Tells the user what the server is doing, without waiting for the client.

use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::Server;

/// Work that ends sooner is not reported.
const PATIENCE: Duration = Duration::from_millis(400);

/// The work lasts until this is dropped.
pub struct Progress(#[expect(dead_code, reason = "its drop is the signal")] oneshot::Sender<()>);

impl Server {
    pub(super) fn progress(&self, title: &'static str) -> Progress {
        let (working, done) = oneshot::channel();
        if self.workspace().client.has("/window/workDoneProgress") {
            tokio::spawn(report(self.client.clone(), title, done));
        }
        Progress(working)
    }

    pub(super) fn tell(&self, level: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(level, message).await });
    }
}

async fn report(client: Client, title: &'static str, mut done: oneshot::Receiver<()>) {
    static NEXT: AtomicI32 = AtomicI32::new(0);
    if tokio::time::timeout(PATIENCE, &mut done).await.is_ok() {
        return;
    }
    let token = ProgressToken::String(format!("fmc/{}", NEXT.fetch_add(1, Ordering::Relaxed)));
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |step| {
        let (token, value) = (token.clone(), ProgressParamsValue::WorkDone(step));
        client.send_notification::<notification::Progress>(ProgressParams { token, value })
    };
    let begin = WorkDoneProgressBegin { title: title.into(), ..Default::default() };
    send(WorkDoneProgress::Begin(begin)).await;
    _ = done.await;
    send(WorkDoneProgress::End(Default::default())).await;
}
