//! `fmc check`.

use clap::{Args, ValueEnum};
use fmc_analysis::base::diagnostic::Severity;

use super::input::Input;
use super::sources::Sources;
use super::terminal::{self, counted};
use super::{Outcome, Status, json, snippet};
use crate::text::Unit;

/// Report the errors and warnings in files, or in the .fmc files under folders
#[derive(Args)]
#[command(
    mut_arg("paths", Input::or_folders),
    after_help = "Examples:
  fmc check game.fmc
  fmc check --deny-warnings .
  fmc check --format json -e 'main = Oops'"
)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Derive the type of each definition, and have an independent checker check the derivation
    #[arg(long)]
    certify: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Check {
    pub fn run(self) -> Outcome {
        let sources = self.input.read_with_folders();
        let diagnostics = sources.diagnostics();
        let count = |level| diagnostics.iter().filter(|(_, found)| found.severity == level).count();
        let errors = count(Severity::Error);
        let warnings = count(Severity::Warning) + sources.guesses;
        match self.format {
            Format::Json => terminal::print(json::render(&sources, &diagnostics))?,
            Format::Text => {
                for (file, diagnostic) in &diagnostics {
                    terminal::print_styled(&snippet::render(&sources, *file, diagnostic))?;
                }
                if errors + warnings > 0 {
                    terminal::eprint_styled(&summary(errors, warnings));
                } else if sources.status(false) == Status::Fine {
                    let files = counted(sources.named.len(), "file");
                    terminal::note(&format!("Found no errors in {files}."));
                }
                if let Some((_, worst)) = diagnostics.iter().min_by_key(|(_, it)| it.severity) {
                    terminal::note(&format!("`fmc explain {}` says more.", worst.code.name()));
                }
            }
        }
        let is_uncertified = self.certify && !certify(&sources);
        Ok(sources.status(errors > 0 || is_uncertified || (self.deny_warnings && warnings > 0)))
    }
}

/// Says what has no derivation, and tells whether all has one.
fn certify(sources: &Sources) -> bool {
    let (mut accepted, mut failed) = (0, 0);
    for file in sources.named.iter().map(|source| source.file) {
        let (count, failures) = sources.analysis().certify(file);
        for (range, why) in &failures {
            let line = sources.text(file).place(range.start(), Unit::Char).line + 1;
            terminal::error(&format!("{}:{line}: {why}", sources.name(file)));
        }
        (accepted, failed) = (accepted + count, failed + failures.len());
    }
    terminal::eprint_styled(&format!(
        "The checker accepted {}.\n",
        counted(accepted, "derivation")
    ));
    failed == 0
}

fn summary(errors: usize, warnings: usize) -> String {
    let counts = [(errors, "error"), (warnings, "warning")].into_iter();
    let found: Vec<_> = counts.filter(|&(n, _)| n > 0).map(|(n, noun)| counted(n, noun)).collect();
    format!("Found {}.\n", found.join(" and "))
}
