//! The actions by family, with their edits, as the LSP handler asks for them.

use rowan::TextRange;

use super::ActionKind::{self, *};
use crate::Analysis;
use crate::base::FileId;
use crate::base::edit::Action;

const TYPED: [ActionKind; 4] = [FillHole, MissingArms, DeadCase, Signature];

impl Analysis {
    fn flat(&self, file: FileId, actions: Vec<super::Action>) -> Vec<Action> {
        let flat = |action: super::Action| {
            let (title, edits) = match self.action_edits(file, &action) {
                Ok(edits) => (action.title, edits),
                Err(refusal) => (format!("{} ({refusal})", action.title), Vec::new()),
            };
            Action { title, kind: action.kind.name(), edits, fixes: action.fixes }
        };
        actions.into_iter().map(flat).collect()
    }

    pub fn choice_fixes(&self, file: FileId, range: TextRange) -> Vec<Action> {
        self.flat(file, super::fixes::offer(self, file, range))
    }

    pub fn slip_fixes(&self, _: FileId, _: TextRange) -> Vec<Action> {
        Vec::new()
    }

    pub fn typed_rewrites(&self, file: FileId, range: TextRange) -> Vec<Action> {
        self.flat(file, self.actions(file, range, &TYPED))
    }

    pub fn rewrites(&self, file: FileId, range: TextRange) -> Vec<Action> {
        let mut kinds = ActionKind::all();
        kinds.retain(|kind| !TYPED.contains(kind) && !matches!(kind, QuickFix | Expand));
        self.flat(file, self.actions(file, range, &kinds))
    }

    pub fn expansions(&self, file: FileId, range: TextRange) -> Vec<Action> {
        self.flat(file, self.actions(file, range, &[Expand]))
    }
}
