//! From text to tokens, whatever their context. Only white space spans lines.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::SyntaxKind::{self, *};

pub const CLAIM_WORDS: [&str; 6] =
    ["#type", "#untypable", "#run", "#reduce", "#equal", "#terminates"];

/// The tokens of `text`, which tile it. Keywords are names here, and `-3` is two tokens.
pub fn lex(mut text: &str) -> impl Iterator<Item = (SyntaxKind, &str)> {
    std::iter::from_fn(move || {
        let (kind, len) = first_token(text)?;
        let token;
        (token, text) = text.split_at(len);
        Some((kind, token))
    })
}

/// Whether `text` can name a variable, a definition or a location.
pub fn is_name(text: &str) -> bool {
    first_token(text) == Some((Name, text.len()))
}

#[inline]
pub(crate) fn is_space(c: char) -> bool {
    // The last is the end-of-file mark of DOS.
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

#[inline]
fn is_word(c: char) -> bool {
    match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '\'' | '′' | '’' | '₀'..='₉' => true,
        _ => !c.is_ascii() && is_xid_continue(c),
    }
}

/// Where the characters from `start` on stop being of one sort.
#[inline]
fn run(text: &str, start: usize, more: impl Fn(char) -> bool) -> usize {
    let is_more = |byte: &&u8| byte.is_ascii() && more(char::from(**byte));
    let end = start + text.as_bytes()[start..].iter().take_while(is_more).count();
    match text.as_bytes().get(end) {
        Some(0x80..) => text[end..].find(|c| !more(c)).map_or(text.len(), |n| end + n),
        _ => end,
    }
}

/// The kind and length of the token that `text` starts with.
#[inline]
pub(crate) fn first_token(text: &str) -> Option<(SyntaxKind, usize)> {
    // Nearly all tokens are one of these, which need no look ahead.
    Some(match *text.as_bytes().first()? {
        b'a'..=b'z' => (Name, run(text, 1, is_word)),
        b' ' => (Whitespace, run(text, 1, is_space)),
        b'(' => (LParen, 1),
        b')' => (RParen, 1),
        b',' => (Comma, 1),
        _ => return other_token(text),
    })
}

fn other_token(text: &str) -> Option<(SyntaxKind, usize)> {
    let first = text.chars().next()?;
    let one = first.len_utf8();
    let single = match (first, text.as_bytes().get(one)) {
        // With `#!`, a file can be a script.
        ('-', Some(b'-')) | ('#', Some(b'!')) => {
            return Some((Comment, run(text, one, |c| c != '\n' && c != '\r')));
        }
        ('-' | '−', Some(b'>')) => return Some((Arrow, one + 1)),
        ('+', Some(b'+')) => return Some((PlusPlus, 2)),
        ('=', Some(b'>')) => return Some((FatArrow, 2)),
        ('=', Some(b'=')) => return Some((EqEq, 2)),
        ('<', Some(b'=')) => return Some((LessEq, 2)),
        ('>', Some(b'=')) => return Some((GreaterEq, 2)),
        ('!', Some(b'=')) => return Some((NotEq, 2)),
        (':', Some(b'=')) => return Some((ColonEq, 2)),
        ('.', Some(b'.')) => return Some((DotDot, 2)),
        ('\\', _) if let Some(command) = latex(text) => return Some(command),
        ('|', Some(b'-')) if !text.starts_with("|--") => return Some((Turnstile, 2)),
        ('#', _) if CLAIM_WORDS.contains(&&text[..run(text, 1, is_word)]) => {
            return Some((ClaimWord, run(text, 1, is_word)));
        }
        (c, _) => c,
    };
    let kind = match single {
        '[' => LBracket,
        ']' => RBracket,
        '{' => LBrace,
        '}' => RBrace,
        '`' => RQuote,
        '<' | '⟨' | '\u{2329}' | '\u{3008}' => Less,
        '>' | '⟩' | '\u{232a}' | '\u{3009}' => Greater,
        '≤' | '⩽' => LessEq,
        '≥' | '⩾' => GreaterEq,
        '≠' => NotEq,
        '+' => Plus,
        '-' | '−' => Minus,
        '/' => Slash,
        '%' => Percent,
        '×' => Times,
        '≡' => SameText,
        '⊣' => AtEnd,
        '*' | '⋆' | '∗' => Star,
        '→' => Arrow,
        '⇒' => FatArrow,
        '⊢' => Turnstile,
        '⊤' | '⊥' => Upper,
        '.' => Dot,
        ';' => Semi,
        '^' => Caret,
        '?' => Question,
        '=' => Eq,
        ':' => Colon,
        '!' => Bang,
        '"' => return Some((Text, text_len(text.as_bytes()))),
        '0'..='9' => return Some((Int, run(text, one, is_word))),
        '_' if run(text, one, is_word) == 1 => Underscore,
        c if is_space(c) => return Some((Whitespace, run(text, one, is_space))),
        c if c == '_' || is_xid_start(c) => {
            return Some((if c.is_uppercase() { Upper } else { Name }, run(text, one, is_word)));
        }
        _ => Unknown,
    };
    Some((kind, one))
}

/// A LaTeX command for one of the paper's symbols, as it is pasted from the source of a paper.
fn latex(text: &str) -> Option<(SyntaxKind, usize)> {
    let len = run(text, 1, is_word);
    let kind = match &text[1..len] {
        "top" | "bot" => Upper,
        "star" => Star,
        "times" => Times,
        "vdash" => Turnstile,
        "to" | "rightarrow" => Arrow,
        "Rightarrow" => FatArrow,
        "le" | "leq" => LessEq,
        "ge" | "geq" => GreaterEq,
        "ne" | "neq" => NotEq,
        "epsilon" | "varepsilon" => Epsilon,
        _ => return None,
    };
    Some((kind, len))
}

/// The length of the quoted text that `bytes` starts with. It stops at the end of the line.
pub(crate) fn text_len(bytes: &[u8]) -> usize {
    let mut escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        match byte {
            b'\n' | b'\r' => return at,
            b'"' if !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    bytes.len()
}
