//! Going through many items on two threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, TryRecvError};
use std::thread;

use super::uses;
use crate::db::{ItemId, Snapshot};

/// Few enough that their terms are still in the processor's cache when they are inferred.
const BATCH: usize = 32;
const WORTH_A_THREAD: usize = 16 * BATCH;
const STACK_SIZE: usize = 64 << 20;

/// Runs `work` on batches of `items`, roughly in order. It must only fill caches: if the second
/// thread is cancelled, its batch is left undone.
pub(crate) fn in_batches(
    snapshot: &Snapshot,
    items: &[ItemId],
    work: impl Fn(&Snapshot, &[ItemId]) + Sync,
) {
    if items.len() < WORTH_A_THREAD {
        return work(snapshot, items);
    }
    let taken = AtomicUsize::new(0);
    let next = || items.chunks(BATCH).nth(taken.fetch_add(1, Ordering::Relaxed));
    let run = |snapshot: &Snapshot, is_wanted: &dyn Fn() -> bool| {
        while is_wanted()
            && let Some(batch) = next()
        {
            // The work would otherwise parse them under a lock.
            batch.iter().for_each(|&item| _ = uses(snapshot.db(), item));
            work(snapshot, batch);
        }
    };
    thread::scope(|scope| {
        // It is dropped when this thread is done, or is cancelled.
        let (_working, end) = mpsc::channel::<()>();
        let (own, run) = (snapshot.clone(), &run);
        let help = move || {
            _ = own.catch(|it| run(it, &|| end.try_recv() == Err(TryRecvError::Empty)));
        };
        // Without the second thread, this one does everything.
        _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, help);
        run(snapshot, &|| true);
    });
}
