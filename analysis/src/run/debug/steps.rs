//! Running to a goal, in slices, so that a pause gets through.

use fmc_calculus::machine::{Cause, Failure};
use fmc_calculus::term::{Choice, Term};

use super::history::History;
use super::{Breakpoints, Debugger, Moment, Stops};

/// The transitions in one slice.
const SLICE: usize = 2000;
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
    Breakpoint(Vec<u32>),
    Raised(Choice),
    /// The state is final, on a choice other than `*`.
    Uncaught(Choice),
    /// No earlier state is kept.
    Oldest,
    Failed(Failure),
    Ended(Choice),
}

impl Debugger {
    pub fn over(&self) -> Goal {
        Goal::Over(self.now().scope.depth)
    }

    pub fn out(&self) -> Goal {
        Goal::Out(self.now().scope.depth)
    }

    /// Runs one slice towards a goal. `print` gets each term that is pushed to `out`, once.
    pub fn run(&mut self, goal: &mut Goal, print: &mut dyn FnMut(Term)) -> Option<Halt> {
        match goal {
            Goal::Start => {
                *goal = Goal::Continue;
                self.breakpoints.hit(self.now(), &self.stops).or_else(|| self.uncaught())
            }
            Goal::Back => Some(self.back()),
            Goal::Reverse => self.reverse(),
            _ => self.forward(goal, print),
        }
    }

    fn forward(&mut self, goal: &mut Goal, print: &mut dyn FnMut(Term)) -> Option<Halt> {
        for _ in 0..SLICE {
            if let Some(choice) = self.now().state.exit() {
                return Some(Halt::Ended(choice.clone()));
            }
            match self.history.advance(&self.subject) {
                Ok(printed) => printed.into_iter().for_each(&mut *print),
                Err(failure) => return Some(Halt::Failed(failure)),
            }
            let now = self.now();
            if *goal == Goal::Transition && now.is_entering() {
                continue;
            }
            if let Some(halt) = self.breakpoints.hit(now, &self.stops).or_else(|| self.uncaught()) {
                return Some(halt);
            }
            let is_reached = match goal {
                Goal::Over(depth) => {
                    // Once the call has returned, the next one from its caller is deeper too.
                    *depth = now.scope.depth.min(*depth);
                    now.scope.depth == *depth && now.arrived && self.stops.ends_step(now.here)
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
        (stacked + state.continuations.len() > most)
            .then(|| Halt::Failed(self.failure(Cause::OutOfMemory(most * size))))
    }

    fn uncaught(&self) -> Option<Halt> {
        let choice = self.now().state.exit().filter(|&choice| *choice != Choice::Skip)?;
        self.breakpoints.uncaught.then(|| Halt::Uncaught(choice.clone()))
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

    /// Replays from the nearest kept moment, and goes to the last breakpoint on the way, or to it.
    fn reverse(&mut self) -> Option<Halt> {
        if self.now().time == self.history.oldest() {
            return Some(Halt::Oldest);
        }
        let (end, mut last) = (self.now().time - 1, None);
        self.history.seek(end, &self.subject, |moment| {
            if let Some(halt) = self.breakpoints.hit(moment, &self.stops) {
                last = Some((moment.time, halt));
            }
        });
        let (time, halt) = last.unzip();
        self.history.seek(time.unwrap_or(History::kept_before(end)), &self.subject, |_| {});
        halt
    }
}

impl Breakpoints {
    fn hit(&self, moment: &Moment, stops: &Stops) -> Option<Halt> {
        if let Some(numbers) = self.sites.get(&moment.here).filter(|_| moment.arrived) {
            return Some(Halt::Breakpoint(numbers.clone()));
        }
        let choice = moment.raised()?;
        let is_value = moment.state.term.site() != moment.here || stops.is_constructor(moment.here);
        // A block raises a choice again after it has popped its cells.
        let is_first = is_value || !stops.is_generated(moment.here);
        let is_wanted =
            self.choices.contains(choice) || (self.raised && !is_value && *choice != Choice::Skip);
        (is_first && is_wanted).then(|| Halt::Raised(choice.clone()))
    }
}
