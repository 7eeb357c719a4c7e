//! Diagnostics as excerpts of the files that a command has read.

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Diagnostic;
use fmc_protocol::snippet::{self, Style};

use super::sources::Sources;
use super::terminal;

/// The report of one diagnostic, in colour, with a blank line after it.
pub fn render(sources: &Sources, file: FileId, diagnostic: &Diagnostic) -> String {
    let source = |file| (sources.name(file).into(), sources.text(file));
    snippet::render(&source, file, diagnostic, Style::Coloured)
}

/// Reports on standard error, and tells whether there was anything to report.
pub fn eprint_all(sources: &Sources, diagnostics: &[(FileId, Diagnostic)]) -> bool {
    for (file, diagnostic) in diagnostics {
        terminal::eprint_styled(&render(sources, *file, diagnostic));
    }
    !diagnostics.is_empty()
}
