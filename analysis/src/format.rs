//! Formatting, as edits to a file.

use rowan::TextRange;

use crate::db::{Analysis, FileId};
use crate::edit::TextEdit;

impl Analysis {
    /// The edits that format a file, or only the items that `within` touches.
    pub fn format(&self, file: FileId, within: Option<TextRange>) -> Vec<TextEdit> {
        let replacements = fmc_syntax::format(self.text(file), within).into_iter();
        replacements.map(|(range, text)| TextEdit::replace(range, text)).collect()
    }
}
