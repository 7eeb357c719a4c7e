//! Parsing on a second thread. It costs a little less than inference, so one keeps ahead of it.

use std::sync::mpsc::{self, TryRecvError};
use std::thread;

use super::{Analysis, ItemId, uses};

/// The first items are left to the caller, so that the threads do not wait for each other.
const HEAD_START: usize = 256;
const STACK_SIZE: usize = 64 << 20;

impl Analysis {
    /// Runs `work`, which is about to go through `items` in order.
    pub(crate) fn parsing_ahead(&self, items: &[ItemId], work: impl FnOnce()) {
        if items.len() < 2 * HEAD_START {
            return work();
        }
        thread::scope(|scope| {
            // It is dropped when the work ends, or is cancelled.
            let (_working, end) = mpsc::channel::<()>();
            let snapshot = self.clone();
            let parse = move || {
                let is_wanted = |_: &&ItemId| end.try_recv() == Err(TryRecvError::Empty);
                let items = items[HEAD_START..].iter().take_while(is_wanted);
                _ = snapshot.catch(|it| items.for_each(|&item| _ = uses(it.db(), item)));
            };
            // Without the thread, the work parses everything itself.
            _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, parse);
            work();
        });
    }
}
