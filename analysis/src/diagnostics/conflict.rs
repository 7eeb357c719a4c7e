//! The markers that a failed merge leaves in a file.

use rowan::{TextRange, TextSize};

use crate::base::diagnostic::{Code, Diagnostic};

/// An error at the first line of each conflict, or at a marker that is left over from one.
pub(super) fn conflicts(text: &str) -> Vec<Diagnostic> {
    let (mut found, mut start, mut is_inside) = (Vec::new(), TextSize::new(0), false);
    for line in text.split_inclusive(['\n', '\r']) {
        let marker = line.trim_start_matches('\u{feff}').get(..7).unwrap_or_default();
        let message = match marker {
            "<<<<<<<" => Some("this is an unresolved merge conflict"),
            "|||||||" | "=======" | ">>>>>>>" if !is_inside => {
                Some("this marker is left over from a merge conflict")
            }
            _ => None,
        };
        is_inside = marker != ">>>>>>>" && (is_inside || message.is_some());
        found.extend(message.map(|message| {
            let range = TextRange::at(start, TextSize::of(line.trim_end()));
            Diagnostic::new(Code::Syntax, range, message).with_help(
                "keep the lines that you want, and delete the markers `<<<<<<<`, `=======` and \
                 `>>>>>>>`",
            )
        }));
        start += TextSize::of(line);
    }
    found
}
