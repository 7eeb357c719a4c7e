//! Terms and types from text, by the parser that `fmc` uses.

mod term;
mod types;

use std::fmt;
use std::ops::Range;

use fmc_syntax::ast::ChoiceValue;
use fmc_syntax::flat::{Element, Tree};

pub use self::types::{Misread, MisreadKind, written_type};
use crate::term::{Choice, Location};

/// Why a text is not a term, or not a type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The bytes of the text that are at fault.
    pub range: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to write instead.
    pub help: Option<String>,
}

impl SyntaxError {
    fn new(range: impl Into<Range<usize>>, message: &str, help: Option<&str>) -> SyntaxError {
        SyntaxError { range: range.into(), message: message.into(), help: help.map(String::from) }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at byte {}: {}", self.range.start, self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for SyntaxError {}

fn parse(text: &str) -> Result<Tree<'_>, SyntaxError> {
    let tree = fmc_syntax::parse_flat(text);
    match tree.errors.first() {
        Some(error) => Err(SyntaxError::new(error.range, &error.message, error.help.as_deref())),
        None => Ok(tree),
    }
}

#[doc(hidden)]
impl From<ChoiceValue> for Choice {
    fn from(value: ChoiceValue) -> Choice {
        match value {
            ChoiceValue::Skip => Choice::Skip,
            ChoiceValue::Int(number) => Choice::Int(number),
            ChoiceValue::Named(name) => Choice::Named(name),
            ChoiceValue::Text(text) => Choice::Text(text),
        }
    }
}

/// The location that a token names. Where there is none, it is the main stack.
pub fn location(token: Option<Element>) -> Location {
    token.map_or(Location::MAIN, |token| Location::new(token.text()))
}

#[cfg(test)]
mod tests {
    use crate::term::Term;
    use crate::types::Type;

    #[test]
    fn errors_say_where_and_why() {
        let error = |text: &str| text.parse::<Term>().unwrap_err().to_string();
        assert_eq!(error("[1].(x"), "at byte 4: this `(` is never closed; add a `)`");
        assert_eq!(error(""), "at byte 0: expected a term");
        assert_eq!(error("f = [1]"), "at byte 0: expected a term");
        assert!(error("[{ 1 }]").starts_with("at byte 1: a block is not a term of the calculus"));

        let error = |text: &str| text.parse::<Type>().unwrap_err();
        assert_eq!(error("ε => t.A + u.A").range, 12..15);
        assert_eq!(error("t -> t").message, "a type is written with `=>`");
    }

    #[test]
    fn the_papers_signs_are_read() {
        let term: Term = "⟨x⟩.[x].[2].× ; ⊤ → ⋆".parse().unwrap();
        assert_eq!(term.to_string(), "<x>.[x].[2].× ; True -> *");
        let ty: Type = "t a(u Int) ⇒ u.⋆ + ε.Int".parse().unwrap();
        assert_eq!(ty.to_string(), "t a(u Int) => u.* + ε.Int");
    }
}
