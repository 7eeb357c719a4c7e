//! Formatting, as edits to a file.

use rowan::TextRange;

use crate::base::FileId;
use crate::base::edit::TextEdit;
use crate::db::Snapshot;

/// The edits that format a file, or only the items that `within` touches.
pub(crate) fn format(
    snapshot: &Snapshot,
    file: FileId,
    within: Option<TextRange>,
) -> Vec<TextEdit> {
    let replacements = fmc_syntax::format(snapshot.text(file), within).into_iter();
    replacements.map(|(range, text)| TextEdit::replace(range, text)).collect()
}
