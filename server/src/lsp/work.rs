//! Runs the long work of a task on other threads.

use std::thread;

use fmc_protocol::lsp::{Cancel, Error, Result, Step, Task, Work};
use tokio::sync::oneshot;

use super::Server;
use super::progress::Progress;

impl Server {
    /// `$/cancelRequest` drops this future, which cancels the work.
    pub(super) async fn run<T: Send + 'static>(self, mut task: Task<T>) -> Result<T> {
        let mut progress: Option<Progress> = None;
        loop {
            let Work { activity, cancel, run } = match self.with(|it| task.step(it)) {
                Step::Done(result) => return result,
                Step::Work(work) => work,
            };
            let (sender, rest) = oneshot::channel();
            let (work, _cancel) = (move || _ = sender.send(run()), CancelOnDrop(cancel.clone()));
            if activity.is_evaluation() {
                // It may never end, and so must not take a thread from the requests.
                let thread = thread::Builder::new().stack_size(crate::STACK_SIZE).spawn(work);
                thread
                    .map_err(|error| Error::refusal(format!("cannot start a thread: {error}")))?;
            } else {
                tokio::task::spawn_blocking(work);
            }
            if progress.as_ref().is_none_or(|progress| progress.activity != activity) {
                progress = Some(self.progress(activity, cancel));
            }
            task =
                rest.await.map_err(|_| Error::new(Error::REQUEST_CANCELLED, "the server ends"))?;
        }
    }
}

struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        (self.0)();
    }
}
