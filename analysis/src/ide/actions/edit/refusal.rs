//! Why a rewrite has no edits. Editors ask at each cursor move, so each rewrite has a size limit.

use crate::base::edit::{Action, TextEdit};

/// How many bytes a rewrite may add.
pub(crate) const MAX_GROWTH: usize = 256 * 1024;
/// How many bytes of an item are parsed again to check a rewrite.
pub(crate) const MAX_CHECKED: usize = 32 * 1024;
/// How many subterms are reduced, or typed again.
pub(crate) const MAX_SUBTERMS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// It would break the text or change its meaning, so it is not offered.
    Unsound,
    Growth,
    Length,
    Subterms,
    Typing,
}

pub(crate) type Edits = Result<Vec<TextEdit>, Refusal>;

/// The action that makes `edits`. One that is past a limit has none, and its title says why.
pub(crate) fn action(kind: &'static str, title: String, edits: Edits) -> Option<Action> {
    let why = match edits {
        Ok(edits) if edits.is_empty() => return None,
        Ok(edits) => return Some(Action { title, kind, edits, fixes: None }),
        Err(Refusal::Unsound) => return None,
        Err(Refusal::Growth) => format!("it would add over {} KiB", MAX_GROWTH >> 10),
        Err(Refusal::Length) => format!("the definition is over {} KiB", MAX_CHECKED >> 10),
        Err(Refusal::Subterms) => format!("it has over {MAX_SUBTERMS} subterms"),
        Err(Refusal::Typing) => format!("the definition has over {MAX_SUBTERMS} subterms"),
    };
    let title = format!("{title} (too large: {why})");
    Some(Action { title, kind, edits: Vec::new(), fixes: None })
}
