//! `fmc fmt`.

use std::io;

use clap::Args;
use fmc_analysis::base::edit;

use super::input::Input;
use super::sources::{Origin, Source, Sources};
use super::{Fatal, Outcome, snippet, terminal};
use crate::disk;
use crate::disk::encoding::{Encoding, encode};
use crate::disk::replace::replace;

/// Lay out files, or the .fmc files under folders, in place
///
/// What comes from - or -e goes to standard output. An item with a syntax error is left as it is.
#[derive(Args)]
#[command(
    mut_arg("paths", Input::or_folders),
    after_help = "Examples:
  fmc fmt game.fmc
  fmc fmt --check .
  fmc fmt -e '<x> . [x];Err->*'"
)]
pub struct Fmt {
    #[command(flatten)]
    input: Input,
    /// Change nothing, but name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub fn run(self) -> Outcome {
        let mut sources = self.input.read_with_folders();
        let mut has_errors = snippet::eprint_all(&sources, &sources.syntax_errors());
        let (analysis, mut failures) = (sources.analysis(), Vec::new());
        for source in &sources.named {
            let old = analysis.text(source.file);
            let new = edit::apply(old, &analysis.format(source.file, None));
            if !self.check {
                failures.extend(write(&sources, source, &new, new != old).err());
            } else if differs(source, old, &new) {
                has_errors = true;
                let name = terminal::printable(sources.name(source.file));
                terminal::print(format!("{name} is not formatted\n"))?;
            }
        }
        failures.into_iter().for_each(|failure| sources.fail(failure));
        Ok(sources.status(has_errors))
    }
}

/// Nobody ends an argument with a line break.
fn differs(source: &Source, old: &str, new: &str) -> bool {
    new != old && !(source.origin == Origin::Argument && new.strip_suffix('\n') == Some(old))
}

fn write(sources: &Sources, source: &Source, text: &str, is_changed: bool) -> Result<(), Fatal> {
    let failure = |error: io::Error| {
        Fatal(format!("cannot write `{}`: {}", sources.name(source.file), disk::cause(&error)))
    };
    let bytes = encode(text, source.encoding).map_err(failure)?;
    match &source.origin {
        Origin::File(path) if is_changed => replace(path, &bytes).map_err(failure),
        Origin::File(_) => Ok(()),
        _ if source.encoding == Encoding::Utf8 => terminal::print_source(text),
        _ => terminal::print(bytes),
    }
}
