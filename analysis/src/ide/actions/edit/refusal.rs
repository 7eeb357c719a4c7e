//! Why a rewrite has no edits. Editors ask at each cursor move, so each rewrite has a size limit.

use std::fmt;

use crate::base::edit::TextEdit;

/// How many bytes a rewrite may add.
pub(crate) const MAX_GROWTH: usize = 256 * 1024;
/// How many bytes of an item are parsed again to check a rewrite.
pub(crate) const MAX_CHECKED: usize = 32 * 1024;
/// How many subterms are reduced, or typed again.
pub(crate) const MAX_SUBTERMS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It would break the text or change its meaning, so it is not offered.
    Unsound,
    /// It would add over `MAX_GROWTH` bytes.
    Growth,
    /// The item would have to be parsed again, and has over `MAX_CHECKED` bytes.
    Length,
    /// The term to reduce has over `MAX_SUBTERMS` subterms.
    Subterms,
    /// The item would have to be typed again, and has over `MAX_SUBTERMS` subterms.
    Typing,
}

pub(crate) type Edits = Result<Vec<TextEdit>, Refusal>;

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Unsound => write!(f, "the result would not read back as the same term"),
            Refusal::Growth => write!(f, "too large: it would add over {} KiB", MAX_GROWTH >> 10),
            Refusal::Length => {
                write!(f, "too large: the definition is over {} KiB", MAX_CHECKED >> 10)
            }
            Refusal::Subterms => write!(f, "too large: it has over {MAX_SUBTERMS} subterms"),
            Refusal::Typing => {
                write!(f, "too large: the definition has over {MAX_SUBTERMS} subterms")
            }
        }
    }
}
