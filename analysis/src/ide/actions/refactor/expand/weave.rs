//! Prints a term with the comments of the text that it was lowered from.

use fmc_calculus::term::Term;
use fmc_syntax::{SyntaxKind, lex};
use rowan::{TextRange, TextSize};

use crate::lower::SourceMap;

struct Comment<'a> {
    text: &'a str,
    start: TextSize,
    /// Whether code is before it on its line.
    is_trailing: bool,
}

/// The term on one line, but for the comments in `range` of `text`. A comment on a line of its own
/// goes before the code that followed it, and any other after the code that it followed.
pub(super) fn with_comments(term: &Term, map: &SourceMap, text: &str, range: TextRange) -> String {
    let ((printed, spans), comments) = (term.with_spans(), comments(text, range));
    if comments.is_empty() {
        return printed;
    }
    // Where each subterm was written, and where it is printed.
    let places = Vec::from_iter(term.subterms().map(|it| map.range(it.site())).zip(spans));
    let mut starts: Vec<_> =
        places.iter().map(|(old, new)| (old.start(), new.range.start)).collect();
    let mut ends: Vec<_> = places.iter().map(|(old, new)| (old.end(), new.range.end)).collect();
    starts.sort_unstable();
    ends.sort_unstable();
    // From here on, `starts` says where all that was written later begins, and `ends` where all that
    // was written earlier ends.
    for index in 1..places.len() {
        let back = places.len() - index;
        starts[back - 1].1 = starts[back - 1].1.min(starts[back].1);
        ends[index].1 = ends[index].1.max(ends[index - 1].1);
    }

    let (mut woven, mut copied) = (String::new(), 0);
    for comment in comments {
        let next = starts.get(starts.partition_point(|&(old, _)| old < comment.start));
        let last = ends[..ends.partition_point(|&(old, _)| old <= comment.start)].last();
        let place = if comment.is_trailing { last.or(next) } else { next.or(last) };
        let at = place.map_or(0, |&(_, new)| new).max(copied);
        woven += &printed[copied..at];
        copied = at;
        // Only the first line of an item starts in column 1.
        let (before, after) = match at {
            0 => ("", "\n"),
            _ if comment.is_trailing || woven.ends_with("\n ") => (" ", "\n "),
            _ => ("\n ", "\n "),
        };
        woven.extend([before, comment.text, after]);
    }
    woven + &printed[copied..]
}

fn comments(text: &str, range: TextRange) -> Vec<Comment<'_>> {
    let (mut comments, mut start, mut is_trailing) = (Vec::new(), range.start(), false);
    for (kind, token) in lex(&text[range]) {
        match kind {
            SyntaxKind::Comment => comments.push(Comment { text: token, start, is_trailing }),
            SyntaxKind::Whitespace => is_trailing &= !token.contains(['\n', '\r']),
            _ => is_trailing = true,
        }
        start += TextSize::of(token);
    }
    comments
}
