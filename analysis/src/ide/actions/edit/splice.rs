//! From the pieces of a new text to small edits of the old one, in which each comment survives once.
//!
//! As much old text as possible stays where it is. A comment in a piece that moves goes with it, and
//! one in text that goes stays behind.

use std::collections::BTreeMap;

use rowan::{TextRange, TextSize};

use super::pieces::Piece;
use crate::base::edit::TextEdit;

const BLANKS: [char; 2] = [' ', '\t'];
const BREAKS: [char; 2] = ['\n', '\r'];

/// The edits that put `pieces` in the place of `range`. `comments` are those of `text`, in order.
pub(crate) fn splice(
    text: &str,
    comments: &[TextRange],
    newline: &str,
    range: TextRange,
    pieces: &[Piece],
) -> Vec<TextEdit> {
    let mut splicer = Splicer { text, comments, newline, placed: vec![false; comments.len()] };
    let anchors = anchors(pieces, range);
    for &(_, anchor) in &anchors {
        let within = splicer.within(anchor);
        splicer.placed[within].fill(true);
    }
    let (mut edits, mut next, mut start) = (Vec::new(), 0, range.start());
    for (index, anchor) in
        anchors.into_iter().chain([(pieces.len(), TextRange::empty(range.end()))])
    {
        let new = splicer.join(&pieces[next..index]);
        edits.push(TextEdit::replace(TextRange::new(start, anchor.start()), new));
        (next, start) = (index + 1, anchor.end());
    }
    for edit in &mut edits {
        splicer.keep_comments(edit);
    }
    edits.retain(|edit| text[edit.range] != edit.text);
    edits
}

/// The old pieces that stay, with their indices: the longest text that is in order as it is.
fn anchors(pieces: &[Piece], within: TextRange) -> Vec<(usize, TextRange)> {
    // For each end, the length and last piece of the best run up to there. Lengths rise with ends.
    let mut best: BTreeMap<TextSize, (TextSize, (usize, TextRange))> = BTreeMap::new();
    let mut previous = vec![None; pieces.len()];
    for (index, piece) in pieces.iter().enumerate() {
        let Piece::Old(range) = *piece else { continue };
        if !within.contains_range(range) {
            continue;
        }
        let before = best.range(..=range.start()).next_back().map(|(_, &run)| run);
        let length = before.map_or(range.len(), |(length, _)| length + range.len());
        if best.range(..=range.end()).next_back().is_some_and(|(_, run)| run.0 >= length) {
            continue;
        }
        while let Some((&end, _)) =
            best.range(range.end()..).next().filter(|(_, run)| run.0 <= length)
        {
            best.remove(&end);
        }
        best.insert(range.end(), (length, (index, range)));
        previous[index] = before.map(|(_, last)| last);
    }
    let last = best.values().next_back().map(|&(_, last)| last);
    let mut run: Vec<_> = std::iter::successors(last, |&(index, _)| previous[index]).collect();
    run.reverse();
    run
}

struct Splicer<'a> {
    text: &'a str,
    comments: &'a [TextRange],
    newline: &'a str,
    /// Whether each comment has its place in the new text.
    placed: Vec<bool>,
}

impl Splicer<'_> {
    fn within(&self, range: TextRange) -> std::ops::Range<usize> {
        let before = |offset| self.comments.partition_point(|comment| comment.start() < offset);
        before(range.start())..before(range.end())
    }

    /// The text of pieces that are new or have moved. A second copy has no comments.
    fn join(&mut self, pieces: &[Piece]) -> String {
        let mut joined = String::new();
        for piece in pieces {
            match piece {
                Piece::New(text) => joined += text,
                Piece::Old(range) | Piece::Moved(range) => {
                    let mut copied = range.start();
                    for index in self.within(*range) {
                        if std::mem::replace(&mut self.placed[index], true) {
                            let comment = self.comments[index];
                            joined += self.text[TextRange::new(copied, comment.start())].trim_end();
                            copied = comment.end();
                        }
                    }
                    joined += &self.text[TextRange::new(copied, range.end())];
                }
            }
        }
        joined
    }

    /// Adds to an edit the comments that it would delete.
    fn keep_comments(&self, edit: &mut TextEdit) {
        let mut lost = self.within(edit.range).filter(|&index| !self.placed[index]).peekable();
        let Some(&first) = lost.peek() else { return };
        let before = &self.text[..edit.range.start().into()];
        let starts_line = match edit.text.is_empty() {
            true => own_line(before),
            false => own_line(&edit.text).filter(|_| edit.text.contains(BREAKS)),
        }
        .map(String::from);
        // A line in column 1 could start an item, unless the code was about to stand there anyway.
        let indent = starts_line.clone().unwrap_or_else(|| {
            let after = &self.text[self.comments[first].end().into()..];
            let gap = &after[..after.len() - after.trim_start().len()];
            own_line(gap).filter(|indent| !indent.is_empty()).unwrap_or("  ").into()
        });
        let line = format!("{}{indent}", self.newline);
        for index in lost {
            let comment = self.comments[index];
            let spaced = if edit.text.is_empty() { before } else { &edit.text }.ends_with(BLANKS);
            if index != first {
                edit.text += &line;
            } else if starts_line.is_none() && !spaced {
                edit.text += " ";
            }
            edit.text += &self.text[comment];
        }
        let after = &self.text[edit.range.end().into()..];
        let next = after.trim_start_matches(BLANKS);
        edit.range = edit.range.cover_offset(TextSize::of(self.text) - TextSize::of(next));
        if !next.is_empty() && !next.starts_with(BREAKS) {
            edit.text += &line;
        }
    }
}

/// The indentation that `before` ends with, if there is nothing else on its last line.
fn own_line(before: &str) -> Option<&str> {
    let code = before.trim_end_matches(BLANKS);
    let starts = code.trim_start_matches('\u{feff}').is_empty() || code.ends_with(BREAKS);
    starts.then(|| &before[code.len()..])
}
