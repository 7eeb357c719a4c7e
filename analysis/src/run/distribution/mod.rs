//! Every outcome of a program that draws, with its exact probability.

mod alike;
mod bars;
mod budget;
mod explore;
mod stacks;
#[cfg(test)]
mod tests;
mod world;

use fmc_calculus::machine::{Cause, StreamError, Streams};
use fmc_calculus::term::{Choice, Term};

use self::budget::MAX_SUBTERMS;
pub use self::budget::Stop;
use super::Runner;
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic};

/// It is printed in lowest terms: `1/2`, `1`, `0`.
pub type Probability = dashu_ratio::RBig;

/// The nearest floating-point number, to draw with.
pub fn weight(probability: &Probability) -> f64 {
    probability.to_f64().value()
}

/// How far a run is followed. One that goes further stays open.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most draws.
    pub depth: u64,
    /// The most transitions without a draw.
    pub fuel: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { depth: 100, fuel: 1_000_000 }
    }
}

#[derive(Debug)]
pub struct Distribution {
    /// By output and then by state, with integers in their order.
    pub outcomes: Vec<Outcome>,
    /// The probability of the runs that would draw again.
    pub too_deep: Probability,
    /// That of the runs that used up their fuel.
    pub stalled: Probability,
    pub limits: Limits,
}

#[derive(Debug)]
pub struct Outcome {
    pub probability: Probability,
    /// A line for each push to `out`.
    pub output: Vec<String>,
    /// The term that rebuilds the final state.
    pub state: Term,
}

impl Distribution {
    /// What the outcomes lack of 1.
    pub fn open(&self) -> Probability {
        &self.too_deep + &self.stalled
    }
}

impl Outcome {
    fn order(&self) -> (Vec<Choice>, Vec<Choice>, String) {
        let line = |line: &String| line.parse().map_or(Choice::Text(line.into()), Choice::Int);
        let choices = self.state.subterms().filter_map(Term::as_choice).cloned();
        (self.output.iter().map(line).collect(), choices.collect(), self.state.to_string())
    }
}

impl Runner {
    /// Follows every draw. Of `input` it uses only `in`, which is the same for every run.
    pub fn distribution(
        &self,
        limits: Limits,
        input: &mut dyn Streams,
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<Distribution, Stop> {
        explore::explore(self, limits, input, cancelled)
    }

    /// Why there is no distribution, at its place in the source.
    pub fn diagnose_stop(&self, stop: &Stop) -> (FileId, Diagnostic) {
        const APART: &str = "runs are merged only while they have printed the same and have the \
            same memory: keep a count rather than a history, or follow fewer draws";
        let at_entry = |cause: Cause| self.diagnose(&cause.at(self.entry.site()));
        let (place, code, message, help) = match stop {
            Stop::Failed(failure) => return self.diagnose(failure),
            Stop::Cancelled => return at_entry(Cause::Cancelled),
            Stop::TooLarge => return at_entry(Cause::Stream(StreamError::TooLarge(MAX_SUBTERMS))),
            Stop::Samples(failure) => (
                self.diagnose(failure),
                Code::Stream,
                "`rnd` has 2³¹ values, which are too many to follow".into(),
                "use `flip`, or declare a stream of the values that you need, such as \
                 `stream die : ε => ε.1 + ε.2 + ε.3`",
            ),
            Stop::TooManyStates => (
                at_entry(Cause::Cancelled),
                Code::Limit,
                "the draws lead to too many different states".into(),
                APART,
            ),
            Stop::TooMuchWork => (
                at_entry(Cause::Cancelled),
                Code::Limit,
                "it is too much work to follow every draw".into(),
                APART,
            ),
        };
        (place.0, Diagnostic { code, message, ..place.1 }.with_help(help))
    }
}
