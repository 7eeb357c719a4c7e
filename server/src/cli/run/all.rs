//! `fmc run --all`.

use fmc_analysis::run::Runner;
use fmc_analysis::run::distribution::{Limits, Stop};
use serde::Serialize;

use super::Run;
use super::streams::{Output, Standard};
use crate::cli::sources::Sources;
use crate::cli::trace::Format;
use crate::cli::{Outcome, Status, json, snippet, terminal};

#[derive(Serialize)]
struct Entry<'a> {
    probability: String,
    output: &'a [String],
    state: String,
}

impl Run {
    pub(super) fn follow_all(
        &self,
        sources: &Sources,
        runner: &Runner,
        input: &mut Standard,
        output: &Output,
    ) -> Outcome {
        let Limits { depth, fuel } = Limits::default();
        let limits = Limits { depth: self.depth.unwrap_or(depth), fuel: self.fuel.unwrap_or(fuel) };
        let found = match runner.distribution(limits, input, &mut || false) {
            Ok(found) => found,
            Err(stop) => {
                let (file, mut error) = runner.diagnose_stop(&stop);
                if let Stop::Failed(failure) = &stop {
                    error.help = self.help(&failure.cause, sources).or(error.help);
                }
                terminal::eprint_styled(&snippet::render(sources, file, &error));
                return Ok(Status::Failed);
            }
        };
        if self.format == Format::Json {
            let entries = found.outcomes.iter().map(|it| Entry {
                probability: it.probability.to_string(),
                output: &it.output,
                state: it.state.to_string(),
            });
            output.line(json::array(&Vec::from_iter(entries)).trim_end());
        } else {
            _ = found.bars().iter().all(|line| output.line(line));
        }
        output.finish()?;
        for why in found.why_open("`--depth` follows more", "`--fuel` gives more") {
            terminal::eprint_styled(&format!("note: {why}\n"));
        }
        Ok(Status::Fine)
    }
}
