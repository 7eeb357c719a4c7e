//! `fmc expand`.

use clap::Args;

use super::input::Input;
use super::{Outcome, snippet};

/// Print a file with its blocks as core terms
#[derive(Args)]
#[command(after_help = "Examples:
  fmc expand game.fmc
  fmc expand -e '{ while !a < 5 do a := !a + 1 }'")]
pub struct Expand {
    #[command(flatten)]
    input: Input,
}

impl Expand {
    pub fn run(self) -> Outcome {
        let sources = self.input.read();
        let has_errors = snippet::eprint_all(&sources, &sources.syntax_errors());
        sources.print_each(|file| {
            let text = sources.analysis().expand(file);
            if text.is_empty() || text.ends_with(['\n', '\r']) { text } else { text + "\n" }
        })?;
        Ok(sources.status(has_errors))
    }
}
