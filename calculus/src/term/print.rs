//! Terms as text that parses back to the same term.
//!
//! One walk decides on the tokens and parentheses. Plain text, text with the span of each subterm,
//! and LaTeX are three ways to write out what it yields.
//!
//! Each pair of neighbouring tokens has a dot, a bracket, a `^` or a space between them, so that
//! operators such as `<` and `-` never merge with what follows.

use std::fmt::{self, Write};

use std::ops::Range;

use super::{Choice, Kind, Location, Name, Term};

/// What the grammar allows at a position without parentheses.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Position {
    Term,
    Chain,
    Atom,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// `f ; M` may be `f.M`.
    Short,
    /// Only the paper's forms.
    Paper,
}

#[derive(Clone, Copy)]
pub(crate) enum Token<'a> {
    Name(&'a Name),
    Hole,
    Choice(&'a Choice),
    OpenPush,
    ClosePush(&'a Location),
    Pop(&'a Location, Option<&'a Name>),
    Dot,
    /// `;`, with `i ->` unless that is `* ->`.
    Case(&'a Choice),
    Finally,
    Loop(&'a Choice),
    Open,
    Close,
}

#[derive(Clone, Copy)]
enum Piece<'a> {
    /// A subterm that is yet to be split. The walk yields none of these.
    Term(&'a Term, Position),
    /// A subterm starts. They do so in the order of [`Term::subterms`].
    Start,
    /// The next token stands for the construct, though it is not its first.
    Head,
    End,
    Token(Token<'a>),
}

/// Where a subterm is in the text of a term, in bytes.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// Without the parentheses around it. It is empty for a `*` that is left out.
    pub range: Range<usize>,
    /// Where the token that stands for it starts: a case has its `;`, and a loop its `^`.
    pub head: usize,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Token::Name(name) => f.write_str(name),
            Token::Hole => f.write_str("?"),
            Token::Choice(choice) => write!(f, "{choice}"),
            Token::OpenPush => f.write_str("["),
            Token::ClosePush(a) => write!(f, "]{}", a.name()),
            Token::Pop(a, x) => write!(f, "{}<{}>", a.name(), x.map_or("_", Name::as_str)),
            Token::Dot => f.write_str("."),
            Token::Case(Choice::Skip) => f.write_str(" ; "),
            Token::Case(choice) => write!(f, " ; {choice} -> "),
            Token::Finally => f.write_str(" ; finally "),
            Token::Loop(choice) => write!(f, "^{choice}"),
            Token::Open => f.write_str("("),
            Token::Close => f.write_str(")"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(self, Position::Term, f)
    }
}

impl Term {
    /// The text, and the span of each subterm in the order of [`Term::subterms`].
    #[doc(hidden)]
    pub fn with_spans(&self) -> (String, Vec<Span>) {
        let (mut text, mut spans) = (String::new(), Vec::<Span>::new());
        // The indices of the subterms that have started and not ended.
        let (mut open, mut is_head) = (Vec::new(), false);
        for piece in pieces(self, Position::Term, Notation::Short) {
            let at = text.len();
            match piece {
                Piece::Start => {
                    open.push(spans.len());
                    spans.push(Span { range: at..at, head: at });
                }
                Piece::Head => is_head = true,
                Piece::End => open.pop().into_iter().for_each(|it| spans[it].range.end = at),
                Piece::Token(token) => {
                    _ = write!(text, "{token}");
                    if let (true, Some(&index)) = (std::mem::take(&mut is_head), open.last()) {
                        spans[index].head = text.len() - text[at..].trim_start().len();
                    }
                }
                Piece::Term(..) => {}
            }
        }
        (text, spans)
    }

    /// The text for after a `.` or a `->`: in parentheses if it is a case.
    #[doc(hidden)]
    pub fn as_chain(&self) -> impl fmt::Display {
        fmt::from_fn(|f| write(self, Position::Chain, f))
    }

    /// The text, cut to `limit` characters with a closing `…` if it is longer.
    #[doc(hidden)]
    pub fn abridged(&self, limit: usize) -> String {
        abridge(self, limit)
    }

    /// [`Term::as_chain`], cut like [`Term::abridged`].
    #[doc(hidden)]
    pub fn abridged_chain(&self, limit: usize) -> String {
        abridge(self.as_chain(), limit)
    }
}

fn abridge(whole: impl fmt::Display, limit: usize) -> String {
    let mut text = Bounded { text: String::new(), room: limit };
    if write!(text, "{whole}").is_err() {
        text.text.pop();
        text.text.push('…');
    }
    text.text
}

struct Bounded {
    text: String,
    room: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(c);
        }
        Ok(())
    }
}

fn write(term: &Term, position: Position, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    tokens(term, position, Notation::Short).try_for_each(|token| fmt::Display::fmt(&token, f))
}

pub(crate) fn tokens(
    term: &Term,
    position: Position,
    notation: Notation,
) -> impl Iterator<Item = Token<'_>> {
    pieces(term, position, notation).filter_map(|piece| match piece {
        Piece::Token(token) => Some(token),
        _ => None,
    })
}

fn pieces(term: &Term, position: Position, notation: Notation) -> impl Iterator<Item = Piece<'_>> {
    let mut pending = vec![Piece::Term(term, position)];
    std::iter::from_fn(move || {
        loop {
            let piece = pending.pop()?;
            let Piece::Term(term, position) = piece else { return Some(piece) };
            let start = pending.len();
            split(term, position, notation, &mut pending);
            pending[start..].reverse();
        }
    })
}

/// Whether the term is `f ; M`, which a chain writes as `f.M`.
fn is_call(term: &Term) -> bool {
    matches!(term.kind(), Kind::Case(f, Choice::Skip, _) if matches!(f.kind(), Kind::Var(_) | Kind::Hole))
}

/// Appends the pieces of the term's outermost construct, in written order.
fn split<'a>(term: &'a Term, position: Position, notation: Notation, pieces: &mut Vec<Piece<'a>>) {
    use Piece::{End, Head, Start, Token as T};
    let chain = |term| Piece::Term(term, Position::Chain);
    let whole = |term| Piece::Term(term, Position::Term);
    let rest = |m: &'a Term| if m.is_skip() { [Start, End] } else { [T(Token::Dot), chain(m)] };
    let may_be_dotted = notation == Notation::Short && is_call(term);
    let fits = match term.kind() {
        Kind::Case(..) | Kind::Finally(..) if !may_be_dotted => position == Position::Term,
        Kind::Var(_) | Kind::Choice(_) | Kind::Loop(..) | Kind::Hole => true,
        _ => position != Position::Atom,
    };
    if !fits {
        return pieces.extend([T(Token::Open), whole(term), T(Token::Close)]);
    }
    pieces.push(Start);
    match term.kind() {
        Kind::Var(x) => pieces.push(T(Token::Name(x))),
        Kind::Hole => pieces.push(T(Token::Hole)),
        Kind::Choice(i) => pieces.push(T(Token::Choice(i))),
        Kind::Push(n, a, m) => {
            pieces.extend([T(Token::OpenPush), whole(n), T(Token::ClosePush(a))]);
            pieces.extend(rest(m));
        }
        Kind::Pop(a, x, m) => {
            pieces.push(T(Token::Pop(a, x.as_ref())));
            pieces.extend(rest(m));
        }
        Kind::Case(f, _, m) if may_be_dotted && (position == Position::Chain || is_call(m)) => {
            pieces.extend([chain(f), Head, T(Token::Dot), chain(m)]);
        }
        Kind::Case(m, i, n) => pieces.extend([whole(m), Head, T(Token::Case(i)), chain(n)]),
        Kind::Finally(m, n) => pieces.extend([whole(m), Head, T(Token::Finally), chain(n)]),
        Kind::Loop(m, i) => {
            pieces.extend([Piece::Term(m, Position::Atom), Head, T(Token::Loop(i))])
        }
    }
    pieces.push(End);
}

#[test]
fn each_span_reads_back_as_its_subterm() {
    for seed in 0..300 {
        let term = super::random::Generator::new(seed).with_finally().open().term(14);
        let (text, spans) = term.with_spans();
        assert_eq!((&text, spans.len()), (&term.to_string(), term.size()));
        for (subterm, Span { range, head }) in term.subterms().zip(spans) {
            let own = if range.is_empty() { "*" } else { &text[range] };
            assert!(crate::testing::parse(own).alpha_eq(subterm), "{own} in {text}");
            let signs: &[char] = match subterm.kind() {
                Kind::Case(..) | Kind::Finally(..) => &[';', '.'],
                Kind::Loop(..) => &['^'],
                _ => continue,
            };
            assert!(text[head..].starts_with(signs), "{own} in {text}");
        }
    }
}
