//! The language server.
//!
//! One thread reads messages in order and alone changes the [`Workspace`]. A request takes a
//! [`Snapshot`](snapshot::Snapshot) before its first await and does its work on another thread, so it
//! sees exactly the edits sent before it, and delays none that follow. No handler awaits the client.

mod capabilities;
mod dispatch;
mod handlers;
mod monitor;
mod progress;
mod publish;
mod settings;
mod snapshot;
pub mod transport;
mod work;
mod workspace;

use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;
use tower_lsp::{Client, LspService};

use workspace::Workspace;

/// Requests beyond this many wait for a thread.
const WORKERS: usize = 8;

/// A handle on the one server.
#[derive(Clone)]
struct Server {
    client: Client,
    workspace: Arc<Mutex<Workspace>>,
    /// Wakes the task that keeps the client's diagnostics up to date.
    changed: Arc<Notify>,
}

impl Server {
    fn workspace(&self) -> MutexGuard<'_, Workspace> {
        lock(&self.workspace)
    }

    /// Changes the workspace, reads the imports that this calls for, and has diagnostics follow.
    fn write<T>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        self.changed.notify_one();
        let mut workspace = self.workspace();
        let result = change(&mut workspace);
        workspace.read_wanted();
        result
    }
}

/// Serves on standard input and output until the client is done.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(WORKERS)
        .thread_stack_size(crate::STACK_SIZE)
        .build()
        .expect("a runtime without I/O needs nothing of the system");
    let (service, socket) = LspService::build(|client| Server {
        client,
        workspace: Arc::default(),
        changed: Arc::default(),
    })
    .custom_method("fmc/memory", Server::memory)
    .custom_method("fmc/reduction", Server::reduction)
    .finish();
    let status = runtime.block_on(transport::serve(service, socket));
    // To wait for the workers, or to free the database, would only delay the exit.
    std::mem::forget(runtime);
    status
}

/// Locks even after a panic, which must fail one request and not all that follow.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
