//! A distribution as a chart in text.

use super::{Distribution, Outcome, Probability, weight};

/// The columns of the longest bar.
const BAR: usize = 24;
/// A fraction that is longer does not widen its column.
const ALIGNED: usize = 40;

impl Distribution {
    /// A line for each outcome, and one for what is open.
    pub fn bars(&self) -> Vec<String> {
        let open = Some(self.open()).filter(|open| !open.is_zero());
        let outcomes = self.outcomes.iter().map(|it| (&it.probability, it.label()));
        let rows = outcomes.chain(open.iter().map(|open| (open, "(still open)".into())));
        let rows = Vec::from_iter(rows.map(|(p, label)| (p.to_string(), weight(p), label)));
        let widths = rows.iter().map(|row| row.0.len()).filter(|&width| width <= ALIGNED);
        let width = widths.max().unwrap_or(0);
        let largest = rows.iter().map(|row| row.1).fold(0.0, f64::max);
        let line = |(fraction, weight, label): &(String, f64, String)| {
            let (percent, bar) = (percent(*weight), bar(weight / largest));
            format!("{fraction:>width$}  {percent:>6}  {bar:BAR$}  {label}")
        };
        rows.iter().map(line).collect()
    }

    /// Why some runs are open, for each cause with its probability.
    pub fn why_open(&self, deeper: &str, longer: &str) -> Vec<String> {
        let cause = |part: &Probability, count: u64, noun: &str, rest: &str, advice: &str| {
            let plural = if count == 1 { "" } else { "s" };
            let why = format!("{part} is still open after {count} {noun}{plural}{rest}; {advice}");
            (!part.is_zero()).then_some(why)
        };
        let too_deep = cause(&self.too_deep, self.limits.depth, "draw", "", deeper);
        let rest = " without a draw";
        let stalled = cause(&self.stalled, self.limits.fuel, "transition", rest, longer);
        too_deep.into_iter().chain(stalled).collect()
    }
}

impl Outcome {
    /// What a run with this outcome prints, on one line.
    pub fn label(&self) -> String {
        let state =
            (self.output.is_empty() || !self.state.is_skip()).then(|| self.state.to_string());
        let lines = self.output.iter().map(|line| line.replace('\n', "\\n"));
        Vec::from_iter(lines.chain(state)).join(", ")
    }
}

/// Rounding never makes an outcome look impossible or certain.
fn percent(weight: f64) -> String {
    match 100.0 * weight {
        ..0.05 => "<0.1%".into(),
        99.95..100.0 => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// In eighths of a column, and never empty.
fn bar(part: f64) -> String {
    const ENDS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((part * (8 * BAR) as f64).round() as usize).max(1);
    "█".repeat(eighths / 8) + ENDS[eighths % 8]
}
