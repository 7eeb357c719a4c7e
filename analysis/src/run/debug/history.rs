//! Going back in a run: a bounded number of kept configurations, and replay from the nearest.

use std::collections::VecDeque;

use fmc_calculus::machine::Failure;
use fmc_calculus::term::Term;

use super::{Configuration, Subject};

/// The time between kept configurations.
const INTERVAL: u64 = if cfg!(test) { 8 } else { 1000 };
const MOST_KEPT: usize = if cfg!(test) { 64 } else { 1001 };

pub(super) struct History {
    pub now: Configuration,
    /// Oldest first. Some are later than `now`, after a step back.
    kept: VecDeque<Configuration>,
    /// The latest time that the run has reached.
    furthest: u64,
}

impl History {
    pub fn new(start: Configuration) -> History {
        History { kept: [start.clone()].into(), now: start, furthest: 0 }
    }

    pub fn oldest(&self) -> u64 {
        self.kept[0].time
    }

    /// The latest time of a kept configuration, up to `time`.
    pub fn kept_before(time: u64) -> u64 {
        time - time % INTERVAL
    }

    /// Gives what was printed, unless the run has been here before.
    pub fn advance(&mut self, subject: &Subject) -> Result<Option<Term>, Failure> {
        let printed = self.now.advance(subject)?;
        if self.now.time <= self.furthest {
            return Ok(None);
        }
        self.furthest = self.now.time;
        if self.furthest.is_multiple_of(INTERVAL) {
            if self.kept.len() == MOST_KEPT {
                self.kept.pop_front();
            }
            self.kept.push_back(self.now.clone());
        }
        Ok(printed)
    }

    /// Goes to a time from the oldest to the furthest, and shows `visit` each configuration of the replay.
    pub fn seek(&mut self, time: u64, subject: &Subject, mut visit: impl FnMut(&Configuration)) {
        self.now = self.kept[((time - self.oldest()) / INTERVAL) as usize].clone();
        visit(&self.now);
        while self.now.time < time {
            self.now.advance(subject).expect("the run has come this way before");
            visit(&self.now);
        }
    }
}
