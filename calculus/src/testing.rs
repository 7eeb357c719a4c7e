//! Terms and programs from text, for the tests of this crate and of those that build on it.

use crate::machine::Program;
use crate::term::Term;

#[track_caller]
pub fn parse(text: &str) -> Term {
    text.parse().unwrap_or_else(|error| panic!("`{text}`: {error}"))
}

/// Definitions `name = M`, and an entry.
pub fn program(items: &[&str]) -> Program {
    let mut program = Program::default();
    for item in items {
        match item.split_once(" = ") {
            Some((name, body)) => _ = program.definitions.insert(name.into(), parse(body)),
            None => program.entry = Some(parse(item)),
        }
    }
    program
}
