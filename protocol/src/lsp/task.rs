//! Work on a request, in a form that needs no runtime.
//!
//! A [`Task`] alternates between quick steps, which may change the workspace, and [`Work`], which may
//! take long and does not touch it. The host chooses where work runs: see [`Task::finish`] for the
//! simplest way.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{Error, Result, Workspace};

#[must_use]
pub struct Task<T>(Box<Start<T>>);

type Start<T> = dyn FnOnce(&mut Workspace) -> Step<T> + Send;

pub enum Step<T> {
    Done(Result<T>),
    Work(Work<T>),
}

/// It may hold a snapshot, which every change to the workspace waits for. So start it at once.
pub struct Work<T> {
    pub activity: Activity,
    /// Makes it end early. To call this after it has ended does no harm.
    pub cancel: Cancel,
    pub run: Box<dyn FnOnce() -> Task<T> + Send>,
}

pub type Cancel = Arc<dyn Fn() + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Analysing,
    Scanning,
    Running,
    Reducing,
}

impl Activity {
    pub fn title(self) -> &'static str {
        match self {
            Activity::Analysing => "Analysing",
            Activity::Scanning => "Reading the workspace",
            Activity::Running => "Running",
            Activity::Reducing => "Reducing",
        }
    }

    /// Whether it evaluates the user's program, and so may last until the user stops it.
    pub fn is_evaluation(self) -> bool {
        matches!(self, Activity::Running | Activity::Reducing)
    }
}

impl<T: Send + 'static> Task<T> {
    /// Goes as far as it can without long work.
    pub fn step(self, workspace: &mut Workspace) -> Step<T> {
        (self.0)(workspace)
    }

    /// Does all that is left on this thread.
    pub fn finish(mut self, workspace: &mut Workspace) -> Result<T> {
        loop {
            match self.step(workspace) {
                Step::Done(result) => return result,
                Step::Work(work) => self = (work.run)(),
            }
        }
    }

    pub(super) fn done(result: Result<T>) -> Task<T> {
        Task(Box::new(|_| Step::Done(result)))
    }

    /// Decides what to do once it is this task's turn.
    pub(super) fn later(start: impl FnOnce(&mut Workspace) -> Task<T> + Send + 'static) -> Task<T> {
        Task(Box::new(|workspace| start(workspace).step(workspace)))
    }

    /// A panic in the work fails the task, and nothing else.
    pub(super) fn work(
        activity: Activity,
        cancel: Cancel,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Task<T> {
        let run = Box::new(|| {
            let result = catch_unwind(AssertUnwindSafe(work));
            Task::done(result.map_err(|panic| Error::of_panic(&*panic)))
        });
        Task(Box::new(move |_| Step::Work(Work { activity, cancel, run })))
    }

    /// Goes on with `next`, whether or not this task fails.
    pub(super) fn then<U: Send + 'static>(
        self,
        next: impl FnOnce(&mut Workspace, Result<T>) -> Task<U> + Send + 'static,
    ) -> Task<U> {
        Task(Box::new(|workspace| match self.step(workspace) {
            Step::Done(result) => next(workspace, result).step(workspace),
            Step::Work(Work { activity, cancel, run }) => {
                Step::Work(Work { activity, cancel, run: Box::new(|| run().then(next)) })
            }
        }))
    }

    /// Goes on with `next`, unless this task fails.
    pub(super) fn and_then<U: Send + 'static>(
        self,
        next: impl FnOnce(&mut Workspace, T) -> Task<U> + Send + 'static,
    ) -> Task<U> {
        self.then(|workspace, result| match result {
            Ok(value) => next(workspace, value),
            Err(error) => Task::done(Err(error)),
        })
    }

    pub(super) fn map<U: Send + 'static>(
        self,
        convert: impl FnOnce(&mut Workspace, T) -> U + Send + 'static,
    ) -> Task<U> {
        self.and_then(|workspace, value| Task::done(Ok(convert(workspace, value))))
    }
}

impl<T: Send + 'static> Task<Result<T>> {
    pub(super) fn flatten(self) -> Task<T> {
        self.and_then(|_, result| Task::done(result))
    }
}
