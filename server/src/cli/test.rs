//! `fmc test`.

use clap::{Args, ValueEnum};
use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{Code, Diagnostic};
use fmc_analysis::run::claims::{Decided, Truth};
use serde::Serialize;

use super::input::Input;
use super::sources::Sources;
use super::terminal::{self, counted};
use super::{Outcome, Status, json, snippet};
use crate::text::Unit;

/// Decide the claims in files, or in the .fmc files under folders
#[derive(Args)]
#[command(
    mut_arg("paths", Input::or_folders),
    after_help = "Examples:
  fmc test laws.fmc
  fmc test -e '#type [x].f'
  fmc test --format json marking/"
)]
pub struct Test {
    #[command(flatten)]
    input: Input,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Serialize)]
struct Entry<'a> {
    file: &'a str,
    line: u32,
    claim: String,
    status: &'static str,
    message: String,
}

impl Test {
    pub fn run(self) -> Outcome {
        let sources = self.input.read_with_folders();
        let entries = entries(&sources);
        let failed = entries.iter().filter(|entry| entry.status == "fail").count();
        // Each claim says what it rests on, but none says why a file is missing or a claim is misspelt.
        let is_misspelt = |(file, error): &(FileId, Diagnostic)| {
            let is_named = sources.named.iter().any(|source| source.file == *file);
            is_named && &sources.analysis().text(*file)[error.range] == "#"
        };
        let errors = sources.errors();
        for (file, error) in errors.iter().filter(|it| it.1.code == Code::Import || is_misspelt(it))
        {
            terminal::eprint_styled(&snippet::render(&sources, *file, error));
        }
        match self.format {
            Format::Json => terminal::print(json::array(&entries))?,
            Format::Text => {
                for Entry { file, line, claim, status, message } in &entries {
                    let claim = claim.lines().next().unwrap_or_default();
                    let message = message.replace('\n', "\n      ");
                    let entry = format!("{status}  {file}:{line}  {claim}\n      {message}\n");
                    terminal::print_source(&entry)?;
                }
                let passed = entries.len() - failed;
                let all = counted(entries.len(), "claim");
                terminal::print(format!("{all}: {passed} passed, {failed} failed\n"))?;
            }
        }
        if entries.is_empty() && sources.status(false) == Status::Fine {
            terminal::warning(
                "there is no claim here; one starts with a word like `#type` or `#run`",
            );
        }
        Ok(sources.status(failed > 0 || errors.iter().any(is_misspelt)))
    }
}

fn entries(sources: &Sources) -> Vec<Entry<'_>> {
    let analysis = sources.analysis();
    let mut entries = Vec::new();
    for file in sources.named.iter().map(|source| source.file) {
        let text = sources.text(file);
        entries.extend(analysis.claims(file).into_iter().map(|Decided { range, outcome }| Entry {
            file: sources.name(file),
            line: text.place(range.start(), Unit::Char).line + 1,
            claim: analysis.text(file)[range].into(),
            status: if outcome.truth == Truth::Holds { "pass" } else { "fail" },
            message: outcome.message,
        }));
    }
    entries
}
