//! `fmc equal`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use fmc_analysis::base::diagnostic::Code;
use fmc_analysis::run::claims::Truth;
use fmc_calculus::term::Choice;

use super::sources::{Origin, Sources};
use super::{Outcome, Status, snippet, terminal};
use crate::disk::encoding::Encoding;

/// Decide whether two open terms behave alike
#[derive(Args)]
#[command(after_help = "Examples:
  fmc equal 'a<x>.[x]a.k' k
  fmc equal '[f].twice' 'f ; f' --file library.fmc

The output starts with `equal` (status 0), `different` (3) or `unknown` (4).")]
pub struct Equal {
    /// A term; its free names stand for any terms
    #[arg(allow_hyphen_values = true, value_name = "A")]
    left: String,
    /// The term to compare it with
    #[arg(allow_hyphen_values = true, value_name = "B")]
    right: String,
    /// A file whose definitions the terms may use
    #[arg(long, value_name = "F", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
}

impl Equal {
    pub fn run(self) -> Outcome {
        let import = self.file.as_ref().map_or(String::new(), |path| {
            format!("import {}\n", Choice::Text(path.to_string_lossy().into()))
        });
        // Indented, no line of a term can start another item.
        let [left, right] = [self.left, self.right].map(|it| it.replace(['\n', '\r'], "\n  "));
        let text = format!("{import}#equal\n  {left}\n  = {right}\n");
        let mut sources = Sources::default();
        sources.add(Origin::Argument, || Ok((text, Encoding::Utf8)));
        sources.add_imports();

        let file = sources.named[0].file;
        let mut errors = sources.errors();
        errors.retain(|(home, _)| *home == file);
        for (file, error) in &errors {
            terminal::eprint_styled(&snippet::render(&sources, *file, error));
        }
        if let Some((_, first)) = errors.first() {
            return Ok(if first.code == Code::Import { Status::Usage } else { Status::Errors });
        }
        let outcome = sources.analysis().claims(file).remove(0).outcome;
        let is_worded = outcome.truth != Truth::Undecided || outcome.message.starts_with("unknown");
        let prefix = if is_worded { "" } else { "unknown because " };
        terminal::print_source(&format!("{prefix}{}\n", outcome.message))?;
        Ok(match outcome.truth {
            Truth::Holds => Status::Fine,
            Truth::Fails => Status::Choice,
            Truth::Undecided => Status::Failed,
        })
    }
}
