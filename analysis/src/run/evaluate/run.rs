//! A run on the machine, with given input and captured output.

use std::fmt::Write;

use fmc_calculus::machine::{self, Cause, Failure, StreamError, Streams};
use fmc_calculus::term::{Choice, Kind, Term};

use super::{Job, Report};

const MAX_MEMORY: usize = 256 << 20;
/// In bytes. A run that prints more is stopped.
const MAX_OUTPUT: usize = 1 << 20;
/// In characters, for one term.
const MAX_TERM: usize = 100_000;
/// In characters, for each of the output and the result in a summary.
const BRIEF: usize = 60;

struct Capture<'a> {
    input: std::slice::Iter<'a, i64>,
    random: fastrand::Rng,
    output: String,
}

impl Streams for Capture<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        self.input.next().copied().ok_or(StreamError::EndOfInput)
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
        _ = match term.kind() {
            Kind::Choice(_) => writeln!(self.output, "{}", machine::printed(term)),
            _ => writeln!(self.output, "{}", term.abridged(MAX_TERM)),
        };
        Ok(())
    }
}

impl Job {
    /// The report's text is what `fmc run` would print.
    pub fn run(&self, fuel: u64, input: &[i64], cancelled: &mut dyn FnMut() -> bool) -> Report {
        let random = fastrand::Rng::new();
        let mut streams = Capture { input: input.iter(), random, output: String::new() };
        let limits = fmc_vm::Limits { fuel, memory: MAX_MEMORY };
        let outcome =
            fmc_vm::run(&self.linked.program, &self.term, &mut streams, limits, cancelled);

        let mut text = streams.output;
        let (printed, mut is_abridged) = brief(&text.lines().collect::<Vec<_>>().join(", "));
        let mut parts: Vec<String> = Vec::new();
        parts.extend((!text.is_empty()).then(|| format!("printed {printed}")));
        let has_failed = outcome.is_err();
        match outcome {
            Ok((memory, choice)) => {
                let last = memory.readback(Term::choice(choice));
                if !matches!(last.kind(), Kind::Choice(Choice::Skip)) {
                    let last = last.abridged(MAX_TERM);
                    let (result, is_cut) = brief(&last);
                    parts.push(format!("ended as {result}"));
                    is_abridged |= is_cut;
                    text = text + &last + "\n";
                } else if parts.is_empty() {
                    parts.push("ended as *".into());
                }
            }
            Err(failure) => {
                let stopped = self.stopped(&failure);
                text = text + &stopped + "\n";
                parts.push(stopped);
            }
        }
        Report { summary: parts.join(" and "), text, is_abridged, has_failed }
    }

    fn stopped(&self, Failure { cause, site, .. }: &Failure) -> String {
        let callee = self.linked.name(*site).filter(|_| site.item != 0);
        let place = callee.map(|name| format!(" in `{name}`")).unwrap_or_default();
        let help = match cause {
            Cause::OutOfFuel => " (the setting `fmc.evaluate.fuel` gives more)",
            Cause::Stream(StreamError::EndOfInput) => {
                " (the setting `fmc.evaluate.input` gives it)"
            }
            _ => "",
        };
        format!("stopped{place}: {cause}{help}")
    }
}

/// The start of a text, and whether that is less than all.
pub(super) fn brief(text: &str) -> (String, bool) {
    match text.char_indices().nth(BRIEF) {
        Some((cut, _)) => (format!("{}…", &text[..cut]), true),
        None => (text.into(), false),
    }
}
