//! The program that `run`, `reduce` and the debugger start from, and the report of a failed run.

use std::path::Path;

use fmc_analysis::run::{Checks, Refusal, Runner};
use fmc_calculus::machine::Failure;

use super::input::Input;
use super::sources::{Origin, Sources};
use super::{Fatal, Status, snippet, terminal};
use crate::disk;

pub struct Loaded {
    pub sources: Sources,
    pub runner: Runner,
}

impl Loaded {
    /// Gives the reason for a refusal, whether `unchecked` would help, and the errors in colour.
    pub fn from_path(path: &Path, checks: Checks) -> Result<Loaded, (String, bool, String)> {
        let contents = disk::read_regular(path).map_err(|error| {
            (
                format!("cannot read `{}`: {}", path.display(), disk::cause(&error)),
                false,
                String::new(),
            )
        })?;
        let mut sources = Sources::default();
        sources.add(Origin::File(path.into()), || Ok(contents));
        sources.add_imports();
        match sources.analysis().runner(sources.named[0].file, None, checks) {
            Ok(runner) => Ok(Loaded { sources, runner }),
            Err(Refusal { reason, errors, could_run }) => {
                let reports = errors.iter().map(|(file, it)| snippet::render(&sources, *file, it));
                Err((reason, could_run, reports.collect()))
            }
        }
    }

    /// The failure at its place, in colour.
    pub fn report(&self, failure: &Failure, help: Option<&str>) -> String {
        let (file, mut diagnostic) = self.runner.diagnose(failure);
        diagnostic.help = help.map(String::from).or(diagnostic.help);
        snippet::render(&self.sources, file, &diagnostic)
    }

    /// Reads the one source of a command. If it gives no program, says why, and gives the status.
    pub(super) fn from_input(
        input: &Input,
        checks: Checks,
    ) -> Result<Result<Loaded, Status>, Fatal> {
        let sources = input.read();
        match (sources.status(false), sources.named.len()) {
            (Status::Fine, 1) => {}
            (Status::Fine, count) => {
                let advice = "name the one with the entry, and let it `import` the others";
                return Err(Fatal(format!("{count} sources were given: {advice}")));
            }
            (status, _) => return Ok(Err(status)),
        }
        match sources.analysis().runner(sources.named[0].file, None, checks) {
            Ok(runner) => Ok(Ok(Loaded { sources, runner })),
            Err(Refusal { reason, errors, could_run }) => {
                if !snippet::eprint_all(&sources, &errors) {
                    terminal::error(&reason);
                } else if could_run {
                    terminal::eprint_styled("Nothing was run. `--unchecked` runs it anyway.\n");
                }
                Ok(Err(Status::Errors))
            }
        }
    }
}
