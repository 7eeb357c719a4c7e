//! The sequence of reductions to the normal form, with the name of each rule.

use fmc_calculus::reduce::{Limits, Stop, Strategy};

use super::{Report, brief};
use crate::run::Runner;

/// Further steps are taken, but not listed.
const MAX_LISTED: usize = 1000;
/// In characters, for one term.
const MAX_TERM: usize = 2000;

impl Runner {
    /// `unroll` is how many times, in all, a loop or a recursive definition may be unrolled.
    pub fn report_reduction(&self, unroll: u64, cancelled: &mut dyn FnMut() -> bool) -> Report {
        let limits = Limits { unroll, ..Limits::default() };
        let mut reduction = self.reduction(Strategy::Full, limits);
        let mut rows = vec![(String::new(), self.entry.abridged(MAX_TERM))];
        let mut steps = 0;
        while !cancelled()
            && let Some(step) = reduction.next()
        {
            steps += 1;
            if steps <= MAX_LISTED {
                rows.push((step.to_string(), reduction.term().abridged(MAX_TERM)));
            }
        }
        let stop = reduction.finish(cancelled);
        let last = reduction.term().abridged(MAX_TERM);
        if steps > MAX_LISTED {
            rows.push((format!("{} more", steps - MAX_LISTED), last.clone()));
        }

        let steps = if steps == 1 { "1 step".into() } else { format!("{steps} steps") };
        let why = match stop {
            Stop::Normal if reduction.held_back() => {
                "only unrolling is left (the setting `fmc.evaluate.unroll` allows more)"
            }
            Stop::Normal => "this is the normal form",
            Stop::OutOfFuel => "the fuel ran out",
            Stop::TooLarge => "the term grows too large",
            Stop::Cancelled => "it was cancelled",
        };
        let has_failed = stop != Stop::Normal;
        let summary = match has_failed {
            true => format!("stopped after {steps}: {why}"),
            false => format!("reduces to {} in {steps}", brief(&last).0),
        };
        let text =
            format!("Reduction of {}\n\n{}\nAfter {steps}, {why}.\n", self.subject, table(&rows));
        Report { summary, text, is_abridged: true, has_failed }
    }
}

fn table(rows: &[(String, String)]) -> String {
    let width = rows.iter().map(|(rule, _)| rule.chars().count()).max().unwrap_or(0);
    let line = |(rule, term): &(String, String)| match rule.as_str() {
        "" => format!("  {rule:width$}  {term}\n"),
        _ => format!("→ {rule:width$}  {term}\n"),
    };
    rows.iter().map(line).collect()
}
