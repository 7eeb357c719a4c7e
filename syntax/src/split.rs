//! From a file to its items, without building a tree.
//!
//! An item ends with its last line of code, so the comments and blank lines above an item are its
//! own. Where an item ends depends only on its text and on the next line of code.

use std::ops::Range;

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::*;
use crate::head::{Head, head, starts_item};
use crate::lexer::{first_token, is_space, lex, text_len};

/// The ranges of the items of `text`. They tile it, and there is at least one.
pub fn split(text: &str) -> Vec<TextRange> {
    items_from(text, 0).collect()
}

/// How an edit changes the items of a file. Those after `replaced` only move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resplit {
    /// Indices of old items.
    pub replaced: Range<usize>,
    /// What takes their place, as ranges of the new text. Some may be as they were.
    pub items: Vec<TextRange>,
}

/// Splits only around an edit. `old` is the split before `deleted` gave way to `inserted` bytes, and
/// `text` is the file afterwards.
pub fn resplit(old: &[TextRange], deleted: TextRange, inserted: TextSize, text: &str) -> Resplit {
    // The item before the edited one may grow.
    let first = old.partition_point(|item| item.start() <= deleted.start()).saturating_sub(2);
    let edit_end = deleted.start() + inserted;
    let mut items = Vec::new();
    for item in items_from(text, old.get(first).map_or(0, |item| item.start().into())) {
        items.push(item);
        if let Some(past) = item.end().checked_sub(edit_end)
            && let Ok(next) = old.binary_search_by_key(&(deleted.end() + past), |old| old.start())
            && !old[next].is_empty()
        {
            return Resplit { replaced: first..next, items };
        }
    }
    Resplit { replaced: first..old.len(), items }
}

fn items_from(text: &str, start: usize) -> impl Iterator<Item = TextRange> {
    let mut next = Some(start);
    std::iter::from_fn(move || {
        let start = next?;
        next = next_item(text, start);
        let end = next.unwrap_or(text.len());
        Some(TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32)))
    })
}

/// Where the item after the one at `start` starts.
fn next_item(text: &str, start: usize) -> Option<usize> {
    let (mut at, mut depth) = (start, 0);
    let mut is_type = None;
    // The last line of code, and where the line after it starts.
    let mut last: Option<(&str, usize)> = None;
    while at < text.len() {
        let balanced = depth == 0;
        let (code, len) = scan_line(&text[at..], &mut depth);
        at += len;
        let code = code.trim_start_matches('\u{feff}').trim_end_matches(is_space);
        if code.is_empty() {
            continue;
        }
        if let Some((above, end)) = last.filter(|_| !code.starts_with(is_space)) {
            // Not by the first line alone: the colon of a signature may be below its name.
            let is_type = *is_type.get_or_insert_with(|| {
                matches!(
                    head(&text[start..at]),
                    Head::Signature(_) | Head::Alias(_) | Head::Stream(_)
                )
            });
            let complete = balanced && !wants_more(above, is_type);
            if complete && !continues(code, is_type) || starts_item(code) {
                return Some(end);
            }
        }
        last = Some((code, at));
    }
    None
}

/// The first line of `text` up to its comment, and its whole length. Counts its brackets.
fn scan_line<'a>(text: &'a str, depth: &mut usize) -> (&'a str, usize) {
    let bytes = text.as_bytes();
    let mut at = 0;
    while let Some(byte) = bytes.get(at) {
        match byte {
            b'\n' | b'\r' => break,
            b'-' if bytes.get(at + 1) == Some(&b'-') => break,
            b'#' if bytes.get(at + 1) == Some(&b'!') => break,
            b'(' | b'[' | b'{' => *depth += 1,
            b')' | b']' | b'}' => *depth = depth.saturating_sub(1),
            b'"' => at += text_len(&bytes[at..]) - 1,
            _ => {}
        }
        at += 1;
    }
    let len = match bytes[at..].iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(n) if bytes[at + n..].starts_with(b"\r\n") => at + n + 2,
        Some(n) => at + n + 1,
        None => bytes.len(),
    };
    (&text[..at], len)
}

/// Whether no item can end as this line does.
fn wants_more(code: &str, is_type: bool) -> bool {
    if let Some(before) = code.strip_suffix('=') {
        return !before.ends_with(['=', '<', '>', '!']);
    }
    code.ends_with([';', '.', '^', ':', ',', '→', '⇒', '⊢'])
        || code.ends_with("|-")
        || code.strip_suffix('>').is_some_and(|before| before.ends_with(['-', '−', '=']))
        || is_type && code.ends_with(['+', '|'])
        || code.rfind('\\').is_some_and(|at| is_arrow(&code[at..]))
}

fn is_arrow(text: &str) -> bool {
    matches!(first_token(text), Some((Arrow | FatArrow | Turnstile, len)) if len == text.len())
}

/// Whether no item can start as this line does.
fn continues(code: &str, is_type: bool) -> bool {
    match lex(code).next().map(|(kind, _)| kind) {
        Some(Semi | Dot | Caret | Arrow | FatArrow | Eq | Colon | RParen | RBracket | RBrace) => {
            true
        }
        Some(Turnstile) => true,
        Some(Plus | DotDot) => is_type,
        _ => is_type && code.starts_with('|'),
    }
}
