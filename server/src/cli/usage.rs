//! Advice for the slips that people make on a command line.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use super::terminal::printable;
use crate::disk;

/// Adds a tip to an error of the argument parser, where we can tell what was meant.
pub fn with_tip(mut error: clap::Error) -> clap::Error {
    let about = |kind| error.get(kind).map(|value| printable(&value.to_string()));
    let tip = match (error.kind(), about(ContextKind::InvalidSubcommand)) {
        (ErrorKind::InvalidSubcommand, Some(word)) if disk::is_source(Path::new(&word)) => {
            format!("name a command first, as in `fmc run {word}` or `fmc check {word}`")
        }
        (ErrorKind::InvalidSubcommand, _) => "`fmc --help` lists the commands".into(),
        (ErrorKind::MissingRequiredArgument, _) => match about(ContextKind::InvalidArg) {
            Some(missing) if missing.contains("FILE") => {
                "name a file, `-` for standard input, or a term as in `-e '[1].print'`".into()
            }
            _ => return error,
        },
        _ => return error,
    };
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    error
}

/// What may have been meant by the name of a file that does not exist.
pub fn instead_of(path: &Path) -> Option<String> {
    let (name, source) = (path.to_str()?, path.with_added_extension("fmc"));
    Some(if source.is_file() {
        format!("did you mean `{}`?", source.display())
    } else if name.parse::<i64>().is_ok() {
        format!("a program reads its integers from standard input: `echo {name} | fmc run FILE`")
    } else if name.contains(['[', '<', '{', ';']) && !disk::is_source(path) {
        "if this is a term, put `-e` before it".into()
    } else {
        return None;
    })
}

/// Reads a count, which may have `_` between its digits.
pub fn count(text: &str) -> Result<u64, String> {
    let advice = |_| format!("write a whole number from 0 to {}, such as 1_000_000", u64::MAX);
    text.replace('_', "").parse().map_err(advice)
}
