//! Lays out the result of an edit as the formatter would, without formatting what the user did not.
//!
//! An item that was formatted stays so. In any other, only the new text is laid out, and only if it
//! takes several lines: copied lines are indented for the place that they come from.

use fmc_syntax::{SyntaxKind, format_item, lex, line_end, split};
use rowan::{TextRange, TextSize};

use super::concrete::comments;
use super::context::indent;
use super::refusal::MAX_CHECKED;
use crate::base::FileId;
use crate::base::edit::{TextEdit, apply};
use crate::db::Snapshot;

const BREAKS: [char; 2] = ['\n', '\r'];

/// Edits of a file, with better white space if they change one item and leave it one.
pub(crate) fn lay_out(snapshot: &Snapshot, file: FileId, edits: Vec<TextEdit>) -> Vec<TextEdit> {
    let laid_out = || {
        let whole = edits.first()?.range.cover(edits.last()?.range);
        let item = snapshot.item_range(snapshot.item_at(file, whole.start())?);
        if !item.contains_range(whole) || usize::from(item.len()) > MAX_CHECKED {
            return None;
        }
        let (old, newline) = (&snapshot.text(file)[item], line_end(snapshot.text(file)));
        let in_item = |edit: &TextEdit| TextEdit::replace(edit.range - item.start(), &*edit.text);
        let new = apply(old, &Vec::from_iter(edits.iter().map(in_item)));
        let unchanged_end = item.end() - whole.end();
        let changed =
            TextRange::new(whole.start() - item.start(), TextSize::of(&new) - unchanged_end);
        let tidy = tidied(old, &new, changed, newline).filter(|tidy| *tidy != new)?;
        let edit = difference(old, &tidy);
        Some(vec![TextEdit { range: edit.range + item.start(), ..edit }])
    };
    laid_out().unwrap_or(edits)
}

/// The text `new`, in which `changed` differs from `old`, with the formatter's white space.
fn tidied(old: &str, new: &str, changed: TextRange, newline: &str) -> Option<String> {
    if new.len() > MAX_CHECKED || split(new).len() != 1 {
        return None;
    }
    let (formatted, tokens) = (format(new, newline)?, code_tokens(new));
    let is_formatted = format(old, newline).is_some_and(|it| code(&it) == code(old));
    let (mut first, mut last) = (0, tokens.len().checked_sub(1)?);
    if !is_formatted {
        first = tokens.partition_point(|token| token.end() <= changed.start());
        last = tokens.partition_point(|token| token.start() < changed.end()).checked_sub(1)?;
        if first >= last || !new[tokens[first].cover(tokens[last])].contains(BREAKS) {
            return None;
        }
    }
    // The formatter keeps the tokens, so the same ones bound the part in both texts.
    let theirs = code_tokens(&formatted);
    let (part, tidy_part) =
        (tokens[first].cover(tokens[last]), theirs.get(first)?.cover(*theirs.get(last)?));
    let mut text = formatted[tidy_part].to_owned();
    if !is_formatted {
        // The lines around it have the user's indentation, which it must go along with.
        let (from, to) = (indent(&formatted, tidy_part.start()), indent(new, part.start()));
        let starts_line = new[..part.start().into()].trim_end_matches(to).ends_with(BREAKS);
        if starts_line || !to.is_empty() {
            text = reindented(&text, from.len(), to, newline);
        }
    }
    let tidy = apply(new, &[TextEdit::replace(part, text)]);
    // The formatter moves a comment across a `;` or a `.`, which may be the edge of the part.
    (comment_texts(&tidy) == comment_texts(new) && split(&tidy).len() == 1).then_some(tidy)
}

/// Moves each line but the first, so that one indented by `from` spaces starts with `to`.
fn reindented(text: &str, from: usize, to: &str, newline: &str) -> String {
    let moved = |(index, line): (usize, &str)| {
        let spaces = line.len() - line.trim_start_matches(' ').len();
        match from.checked_sub(spaces) {
            _ if index == 0 || line.is_empty() => line.to_owned(),
            Some(less) => [&to[..to.len().saturating_sub(less)], &line[spaces..]].concat(),
            None => [to, &line[from..]].concat(),
        }
    };
    Vec::from_iter(text.split(newline).enumerate().map(moved)).join(newline)
}

fn format(item: &str, newline: &str) -> Option<String> {
    Some(format_item(item, true)?.replace('\n', newline))
}

fn comment_texts(text: &str) -> Vec<&str> {
    comments(text).into_iter().map(|range| &text[range]).collect()
}

fn code_tokens(text: &str) -> Vec<TextRange> {
    let mut end = TextSize::new(0);
    let range = |(kind, token): (SyntaxKind, &str)| {
        let range = TextRange::at(end, TextSize::of(token));
        end = range.end();
        (!kind.is_trivia()).then_some(range)
    };
    lex(text).filter_map(range).collect()
}

/// An item from its first token to its last.
fn code(item: &str) -> &str {
    code_tokens(item).into_iter().reduce(TextRange::cover).map_or("", |range| &item[range])
}

/// One edit that turns `old` into `new`. It splits no token, and so no line end.
fn difference(old: &str, new: &str) -> TextEdit {
    let [ours, theirs] = [old, new].map(|text| Vec::from_iter(lex(text).map(|(_, token)| token)));
    let same = |(one, other): (&&str, &&str)| (one == other).then_some(one.len());
    let head = Vec::from_iter(ours.iter().zip(&theirs).map_while(same));
    let rests = ours[head.len()..].iter().rev().zip(theirs[head.len()..].iter().rev());
    let (start, tail): (usize, usize) = (head.iter().sum(), rests.map_while(same).sum());
    let range = TextRange::new(TextSize::of(&old[..start]), TextSize::of(&old[..old.len() - tail]));
    TextEdit::replace(range, &new[start..new.len() - tail])
}
