//! Running to a goal, in slices, so that a pause gets through.

use fmc_calculus::machine::{Cause, Failure};
use fmc_calculus::term::{Choice, Term};

use super::Debugger;
use super::history::History;

/// The transitions in one slice.
pub const SLICE: usize = 2000;
/// The most continuations and terms on stacks, and about the bytes that each takes.
const MOST_HELD: (usize, usize) = (1 << 22, 256);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The start, where a breakpoint may be already, and then as `Continue`.
    Start,
    Continue,
    /// The next state.
    Transition,
    /// The next statement or written step that is in no deeper call than this.
    Over(u64),
    /// The first state in a shallower call than this.
    Out(u64),
    /// The state before.
    Back,
    /// The latest breakpoint before.
    Reverse,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The goal is reached.
    Step,
    /// The numbers of the breakpoints, and why the condition of one has no answer, if it has none.
    Breakpoint(Vec<u32>, Option<String>),
    Raised(Choice),
    /// The state is final, on a choice other than `*`.
    Uncaught(Choice),
    /// No earlier state is kept.
    Oldest,
    Failed(Failure),
    Ended,
}

/// What a run has to show. It comes once, and not again in a replay.
pub enum Output {
    /// A push to `out`.
    Printed(Term),
    /// The message of a log breakpoint.
    Logged(String),
}

impl Debugger {
    pub fn over(&self) -> Goal {
        Goal::Over(self.now().scope.depth)
    }

    pub fn out(&self) -> Goal {
        Goal::Out(self.now().scope.depth)
    }

    /// Runs one slice towards a goal.
    pub fn run(&mut self, goal: &mut Goal, show: &mut dyn FnMut(Output)) -> Option<Halt> {
        match goal {
            Goal::Start => {
                *goal = Goal::Continue;
                self.arrive(show)
            }
            Goal::Back => Some(self.back()),
            Goal::Reverse => self.reverse(),
            _ => self.forward(goal, show),
        }
    }

    fn forward(&mut self, goal: &mut Goal, show: &mut dyn FnMut(Output)) -> Option<Halt> {
        self.breakpoints.work = 0;
        for made in 0..SLICE {
            if self.now().state.exit().is_some() {
                return Some(Halt::Ended);
            } else if made + self.breakpoints.work > SLICE {
                break;
            }
            match self.history.advance(&self.subject) {
                Ok(printed) => printed.map(Output::Printed).into_iter().for_each(&mut *show),
                Err(failure) => return Some(Halt::Failed(failure)),
            }
            let (halt, now) = (self.arrive(show), self.now());
            if *goal == Goal::Transition && now.is_entering() {
                continue;
            } else if halt.is_some() {
                return halt;
            }
            let is_reached = match goal {
                Goal::Over(depth) => {
                    // Once the call has returned, the next one from its caller is deeper too.
                    *depth = now.scope.depth.min(*depth);
                    now.scope.depth == *depth && now.arrived && self.stops().ends_step(now.here)
                }
                Goal::Out(depth) => now.scope.depth < *depth,
                _ => *goal == Goal::Transition,
            };
            // A step shows the final state before it ends the run.
            if is_reached || (*goal != Goal::Continue && now.state.exit().is_some()) {
                return Some(Halt::Step);
            }
        }
        let state = &self.now().state;
        let stacked: usize = state.memory.locations().map(|a| state.memory.depth(a)).sum();
        let (most, size) = MOST_HELD;
        let failure = || self.now().blame(Cause::OutOfMemory(most * size).at(self.now().here));
        (stacked + state.continuations.len() > most).then(|| Halt::Failed(failure()))
    }

    /// Counts, logs and tests the breakpoints at a configuration that the run has come forward to.
    fn arrive(&mut self, show: &mut dyn FnMut(Output)) -> Option<Halt> {
        let (now, oldest) = (&self.history.now, self.history.oldest());
        let hit = self.breakpoints.arrive(&self.subject, now, oldest, show);
        hit.or_else(|| self.breakpoints.uncaught(now))
    }

    fn back(&mut self) -> Halt {
        while self.now().time > self.history.oldest() {
            self.history.seek(self.now().time - 1, &self.subject, |_| {});
            if !self.now().is_entering() {
                return Halt::Step;
            }
        }
        Halt::Oldest
    }

    /// Replays from the nearest kept configuration, and goes to the last breakpoint on the way, or to it.
    fn reverse(&mut self) -> Option<Halt> {
        if self.now().time == self.history.oldest() {
            return Some(Halt::Oldest);
        }
        let (end, mut last) = (self.now().time - 1, None);
        self.history.seek(end, &self.subject, |configuration| {
            if let Some(halt) = self.breakpoints.revisit(&self.subject, configuration) {
                last = Some((configuration.time, halt));
            }
        });
        let (time, halt) = last.unzip();
        self.history.seek(time.unwrap_or(History::kept_before(end)), &self.subject, |_| {});
        halt
    }
}
