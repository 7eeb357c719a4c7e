//! A run, a distribution or a reduction for an editor: with bounded time, memory and output, and told in a line.

mod distribution;
mod reduction;
mod run;

/// In characters, for each of the output and the result in a summary.
const BRIEF: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// One short line about the outcome.
    pub summary: String,
    /// All of it, in lines.
    pub text: String,
    /// Whether the summary leaves something out.
    pub is_abridged: bool,
    pub has_failed: bool,
}

/// The start of a text, and whether that is less than all.
fn brief(text: &str) -> (String, bool) {
    match text.char_indices().nth(BRIEF) {
        Some((cut, _)) => (format!("{}…", &text[..cut]), true),
        None => (text.into(), false),
    }
}
