//! Diagnostics as JSON. Lines and columns count from 1, and columns count characters.

use fmc_analysis::TextRange;
use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{Diagnostic, Severity};
use serde::Serialize;

use super::sources::Sources;
use super::terminal;
use crate::text::Unit;

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    span: Span<'a>,
    severity: &'static str,
    code: &'static str,
    message: String,
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    span: Span<'a>,
    message: &'a str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Span<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

pub fn render(sources: &Sources, diagnostics: &[(FileId, Diagnostic)]) -> String {
    array(&Vec::from_iter(diagnostics.iter().map(|(file, it)| entry(sources, *file, it))))
}

pub fn line(value: &impl Serialize) -> String {
    inert(&serde_json::to_string(value).expect("a value is JSON"))
}

/// One array, with an entry on each line.
pub fn array(entries: &[impl Serialize]) -> String {
    match &entries.iter().map(line).collect::<Vec<_>>()[..] {
        [] => "[]\n".into(),
        lines => format!("[\n  {}\n]\n", lines.join(",\n  ")),
    }
}

/// The same JSON, safe to show on a terminal. serde escapes only the ASCII controls.
fn inert(json: &str) -> String {
    let mut shown = String::with_capacity(json.len());
    for char in json.chars() {
        if terminal::is_command(char) {
            shown += &format!("\\u{:04x}", u32::from(char));
        } else {
            shown.push(char);
        }
    }
    shown
}

fn entry<'a>(sources: &'a Sources, file: FileId, diagnostic: &'a Diagnostic) -> Entry<'a> {
    let related = diagnostic.related.iter().map(|related| Related {
        span: span(sources, related.file, related.range),
        message: &related.message,
    });
    Entry {
        span: span(sources, file, diagnostic.range),
        severity: match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        },
        code: diagnostic.code.name(),
        message: crate::message_with_help(diagnostic),
        related: related.collect(),
    }
}

fn span(sources: &Sources, file: FileId, range: TextRange) -> Span<'_> {
    let text = sources.text(file);
    let [start, end] = [range.start(), range.end()].map(|offset| text.place(offset, Unit::Char));
    Span {
        file: sources.name(file),
        line: start.line + 1,
        column: start.column + 1,
        end_line: end.line + 1,
        end_column: end.column + 1,
    }
}
