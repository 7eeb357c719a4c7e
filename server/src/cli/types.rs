//! `fmc type`.

use clap::Args;

use super::input::Input;
use super::{Outcome, snippet};

/// Print the type of each definition and each bare term
#[derive(Args)]
#[command(after_help = "Examples:
  fmc type lists.fmc
  fmc type -e '<x>.[x].[x]'")]
pub struct Type {
    #[command(flatten)]
    input: Input,
}

impl Type {
    pub fn run(self) -> Outcome {
        let sources = self.input.read();
        sources.print_each(|file| {
            let lines = sources.analysis().types(file).into_iter().map(|(name, ty)| match name {
                Some(name) => format!("{name} : {ty}\n"),
                None => format!("{ty}\n"),
            });
            lines.collect()
        })?;
        Ok(sources.status(snippet::eprint_all(&sources, &sources.errors())))
    }
}
