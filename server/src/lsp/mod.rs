//! Drives the language server of `fmc-protocol` with tower-lsp and tokio.
//!
//! One thread reads messages in order and alone changes the [`Workspace`]. The long work of a request
//! runs on another thread.

mod probe;
mod progress;
pub mod transport;
mod work;

use std::future::ready;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fmc_protocol::lsp::{self, Call, Effect, Workspace, claims, methods, publish};
use futures::FutureExt;
use serde_json::Value;
use tokio::sync::Notify;
use tower_lsp::jsonrpc::{self, Request};
use tower_lsp::lsp_types::{InitializeParams, InitializeResult};
use tower_lsp::{Client, LanguageServer, LspService};
use tower_service::Service;

use self::progress::Cancellable;
use crate::disk;

/// Requests beyond this many wait for a thread.
const WORKERS: usize = 8;
/// How often we look at the files that open documents import.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// A handle on the one server.
#[derive(Clone)]
struct Server {
    client: Client,
    workspace: Arc<Mutex<Workspace>>,
    /// Wakes the task that keeps what the client shows up to date.
    changed: Arc<Notify>,
    /// Wakes the task that decides claims, once that one has no more to do.
    published: Arc<Notify>,
    cancellable: Arc<Cancellable>,
}

/// Serves on standard input and output until the client is done.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(WORKERS)
        .thread_stack_size(crate::STACK_SIZE)
        .build()
        .expect("a runtime without I/O needs nothing of the system");
    let mut workspace = Workspace::new(disk::files());
    probe::install(&mut workspace);
    let workspace = Arc::new(Mutex::new(workspace));
    let (changed, published, cancellable) = Default::default();
    let mut service =
        LspService::build(|client| Server { client, workspace, changed, published, cancellable })
            .custom_method("window/workDoneProgress/cancel", Server::cancel_progress);
    for &(method, handler) in methods::REQUESTS {
        service =
            service.custom_method(route(method).leak(), move |server: &Server, params: Value| {
                let task = server.with(|workspace| handler(workspace, params));
                server.clone().run(task).map(|result| result.map_err(rpc_error))
            });
    }
    for &(method, handler) in methods::NOTIFICATIONS {
        service =
            service.custom_method(route(method).leak(), move |server: &Server, params: Value| {
                server.with(|workspace| handler(workspace, params));
                ready(())
            });
    }
    let (service, socket) = service.finish();
    let status = runtime.block_on(transport::serve(service, socket));
    // To wait for the workers, or to free the database, would only delay the exit.
    std::mem::forget(runtime);
    status
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> jsonrpc::Result<InitializeResult> {
        tokio::spawn(self.clone().publish());
        tokio::spawn(self.clone().decide_claims());
        tokio::spawn(self.clone().poll_imports());
        Ok(self.with(|workspace| methods::initialize(workspace, params)))
    }

    async fn shutdown(&self) -> jsonrpc::Result<()> {
        Ok(())
    }
}

impl Server {
    /// Acts on the workspace, and has what the client shows follow.
    fn with<T>(&self, action: impl FnOnce(&mut Workspace) -> T) -> T {
        self.changed.notify_one();
        self.with_effects(action)
    }

    fn with_effects<T>(&self, action: impl FnOnce(&mut Workspace) -> T) -> T {
        // A panic must fail one request, and not all that follow.
        let mut workspace = self.workspace.lock().unwrap_or_else(PoisonError::into_inner);
        let result = action(&mut workspace);
        for effect in workspace.take_effects() {
            match effect {
                Effect::Spawn(task) => _ = tokio::spawn(self.clone().run(task)),
                Effect::Send(call) => self.send(call, workspace.fresh_number()),
            }
        }
        result
    }

    fn send(&self, Call { method, params, on_reply }: Call, id: u64) {
        let mut call = Request::build(method).params(params);
        if on_reply.is_some() {
            call = call.id(format!("fmc/{id}"));
        }
        // The first poll queues the message, which keeps messages in order.
        let mut sent = self.client.clone().call(call.finish());
        if (&mut sent).now_or_never().is_none() {
            let server = self.clone();
            tokio::spawn(sent.map(move |reply| {
                if let (Some(on_reply), Ok(Some(reply))) = (on_reply, reply) {
                    server.with(|workspace| on_reply(workspace, reply.into_parts().1.ok()));
                }
            }));
        }
    }

    async fn publish(self) {
        loop {
            match self.with_effects(publish::next) {
                Some(task) => _ = self.clone().run(task).await,
                None => {
                    self.published.notify_one();
                    self.changed.notified().await;
                }
            }
        }
    }

    async fn decide_claims(self) {
        loop {
            match self.with_effects(|workspace| claims::next(workspace, true)) {
                Some(task) => _ = self.clone().run(task).await,
                None => self.published.notified().await,
            }
        }
    }

    async fn poll_imports(self) {
        loop {
            tokio::time::sleep(POLL_INTERVAL).await;
            self.with(Workspace::refresh_imports);
        }
    }
}

/// The name under which tower-lsp knows a method. It keeps the protocol's own names for the methods of
/// its trait, so those in our table get others.
fn route(method: &str) -> String {
    let requests = methods::REQUESTS.iter().map(|(name, _)| name);
    let mut ours = requests.chain(methods::NOTIFICATIONS.iter().map(|(name, _)| name));
    if ours.any(|name| *name == method) { format!("table:{method}") } else { method.into() }
}

fn rpc_error(lsp::Error { code, message, data }: lsp::Error) -> jsonrpc::Error {
    jsonrpc::Error { code: code.into(), message: message.into(), data }
}
