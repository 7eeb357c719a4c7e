//! A run on the machine, with given input and captured output.

use fmc_calculus::machine::{self, Cause, Failure, StreamError, Streams};
use fmc_calculus::term::Term;

use super::{Report, brief};
use crate::run::{Ending, LONGEST_LINE, Runner, printed_line};

/// In bytes, for all that a run holds at any moment.
const MAX_MEMORY: usize = 256 << 20;
/// What the machine may count of that. It holds a second copy of its heap while it collects, and of
/// a stack while that grows, and the result needs room to be read back.
const MACHINE_MEMORY: usize = 112 << 20;
/// A line has room for fewer subterms than this, so nothing that it could show is lost.
const MAX_SUBTERMS: usize = 2 * LONGEST_LINE;
/// In bytes. A run that prints more is stopped.
const MAX_OUTPUT: usize = 1 << 20;

struct Capture<'a> {
    input: std::slice::Iter<'a, i64>,
    random: fastrand::Rng,
    output: String,
}

impl Streams for Capture<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        self.input.next().copied().ok_or(StreamError::EndOfInput)
    }

    fn is_at_end(&mut self) -> Result<bool, StreamError> {
        Ok(self.input.as_slice().is_empty())
    }

    fn sample(&mut self) -> i64 {
        machine::sample(&mut self.random)
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        if self.output.len() >= MAX_OUTPUT {
            return Err(StreamError::Other(format!(
                "it prints more than {} MiB",
                MAX_OUTPUT >> 20
            )));
        }
        self.output += &printed_line(term);
        Ok(())
    }
}

impl Runner {
    /// The report's text is what `fmc run` would print.
    pub fn report_run(
        &self,
        fuel: u64,
        input: &[i64],
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Report {
        let random = fastrand::Rng::new();
        let mut streams = Capture { input: input.iter(), random, output: String::new() };
        let (program, limits) = (self.program(), fmc_vm::Limits { fuel, memory: MACHINE_MEMORY });
        let outcome = fmc_vm::run_abridged(
            program,
            &self.entry,
            &mut streams,
            limits,
            MAX_SUBTERMS,
            cancelled,
        );

        let mut text = streams.output;
        let (printed, mut is_abridged) = brief(&text.lines().collect::<Vec<_>>().join(", "));
        let mut parts: Vec<String> = Vec::new();
        parts.extend((!text.is_empty()).then(|| format!("printed {printed}")));
        let has_failed = outcome.is_err();
        match outcome.map(Ending::new) {
            Ok(ending) => {
                if let Some(last) = ending.shown() {
                    let last = last.abridged(LONGEST_LINE);
                    let (result, is_cut) = brief(&last);
                    parts.push(format!("ended as {result}"));
                    is_abridged |= is_cut;
                    text = text + &last + "\n";
                } else if parts.is_empty() {
                    parts.push("ended as *".into());
                }
            }
            Err(failure) => {
                let stopped = self.stopped(failure);
                text = text + &stopped + "\n";
                parts.push(stopped);
            }
        }
        Report { summary: parts.join(" and "), text, is_abridged, has_failed }
    }

    fn stopped(&self, mut failure: Failure) -> String {
        let callee = self.linked.name(failure.site).filter(|_| failure.site.item != 0);
        let place = callee.map(|name| format!(" in `{name}`")).unwrap_or_default();
        let help = match &mut failure.cause {
            Cause::OutOfFuel => " (the setting `fmc.evaluate.fuel` gives more)",
            Cause::Stream(StreamError::EndOfInput) => {
                " (the setting `fmc.evaluate.input` gives it)"
            }
            Cause::OutOfMemory(bytes) => {
                *bytes = MAX_MEMORY;
                " (`fmc run` has more)"
            }
            _ => "",
        };
        format!("stopped{place}: {}{help}", self.explain(&failure))
    }
}
