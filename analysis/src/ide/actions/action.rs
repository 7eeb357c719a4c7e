//! An action as it is listed, and its edits once it is chosen.

use fmc_calculus::term::Term;
use rowan::TextRange;

use super::edit::layout::lay_out;
use super::edit::refusal::{Edits, Refusal};
use super::{ActionKind, replace_subterm};
use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};

/// A quick fix or a rewrite of the file that it was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    /// The code and range of the diagnostic that this mends.
    pub fixes: Option<(Code, TextRange)>,
    pub(crate) change: Change,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// In the file, in order and not overlapping. It took them to know that the action applies.
    Edits(Vec<TextEdit>),
    /// One subterm becomes another. The text for that is left until someone asks.
    Replace {
        item: ItemId,
        old: Term,
        new: Term,
    },
    Refused(Refusal),
}

impl Action {
    /// An action with these edits, or past a limit. There is none that is unsound or does nothing.
    pub(crate) fn new(kind: ActionKind, title: String, edits: Edits) -> Option<Action> {
        let change = match edits {
            Ok(edits) if edits.is_empty() => return None,
            Err(Refusal::Unsound) => return None,
            Ok(edits) => Change::Edits(edits),
            Err(refusal) => Change::Refused(refusal),
        };
        Some(Action { title, kind, fixes: None, change })
    }

    /// A quick fix. The ranges of its edits and of its diagnostic are in the file.
    pub(crate) fn fix(
        title: String,
        fixes: Option<(Code, TextRange)>,
        edits: Vec<TextEdit>,
    ) -> Action {
        Action { title, kind: ActionKind::QuickFix, fixes, change: Change::Edits(edits) }
    }

    /// Why it cannot be applied, if that is so.
    pub fn refusal(&self) -> Option<Refusal> {
        match self.change {
            Change::Refused(refusal) => Some(refusal),
            Change::Edits(_) | Change::Replace { .. } => None,
        }
    }
}

/// The edits of an action of this snapshot, in order and not overlapping.
pub(crate) fn edits(snapshot: &Snapshot, file: FileId, action: &Action) -> Edits {
    match &action.change {
        Change::Edits(edits) => Ok(lay_out(snapshot, file, edits.clone())),
        Change::Replace { item, old, new } => replace_subterm(snapshot, *item, old, new),
        Change::Refused(refusal) => Err(*refusal),
    }
}
