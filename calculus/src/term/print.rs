//! Terms as text that parses back to the same term.
//!
//! Each pair of neighbouring tokens has a dot, a bracket, a `^` or a space between them, so that
//! operators such as `<` and `-` never merge with what follows.

use std::fmt::{self, Write};

use super::{Choice, Kind, Term};

/// What the grammar allows at a position without parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Term,
    Chain,
    Atom,
}

enum Piece<'a> {
    Term(&'a Term, Position),
    Text(&'a str),
    Choice(&'a Choice),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(self, Position::Term, f)
    }
}

impl Term {
    /// The text for after a `.` or a `->`: in parentheses if it is a case.
    pub fn as_chain(&self) -> impl fmt::Display {
        fmt::from_fn(|f| write(self, Position::Chain, f))
    }

    /// The text, cut to `limit` characters with a closing `…` if it is longer.
    pub fn abridged(&self, limit: usize) -> String {
        abridge(self, limit)
    }

    /// [`Term::as_chain`], cut like [`Term::abridged`].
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
    let mut pending = vec![Piece::Term(term, position)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => f.write_str(text)?,
            Piece::Choice(choice) => write!(f, "{choice}")?,
            Piece::Term(term, position) => {
                let start = pending.len();
                split(term, position, &mut pending);
                pending[start..].reverse();
            }
        }
    }
    Ok(())
}

/// Whether the term is `f ; M`, which a chain writes as `f.M`.
fn is_call(term: &Term) -> bool {
    matches!(term.kind(), Kind::Case(f, Choice::Skip, _) if matches!(f.kind(), Kind::Var(_) | Kind::Hole))
}

/// Appends the pieces of the term's outermost construct, in written order.
fn split<'a>(term: &'a Term, position: Position, pieces: &mut Vec<Piece<'a>>) {
    use Piece::Text;
    let chain = |term| Piece::Term(term, Position::Chain);
    let whole = |term| Piece::Term(term, Position::Term);
    let rest = |m: &'a Term| (!m.is_skip()).then(|| [Text("."), chain(m)]).into_iter().flatten();
    let fits = match term.kind() {
        Kind::Case(..) if !is_call(term) => position == Position::Term,
        Kind::Finally(..) => position == Position::Term,
        Kind::Case(..) | Kind::Push(..) | Kind::Pop(..) => position != Position::Atom,
        Kind::Var(_) | Kind::Choice(_) | Kind::Loop(..) | Kind::Hole => true,
    };
    match term.kind() {
        _ if !fits => pieces.extend([Text("("), whole(term), Text(")")]),
        Kind::Var(x) => pieces.push(Text(x)),
        Kind::Hole => pieces.push(Text("?")),
        Kind::Choice(i) => pieces.push(Piece::Choice(i)),
        Kind::Push(n, a, m) => {
            pieces.extend([Text("["), whole(n), Text("]"), Text(a.name())]);
            pieces.extend(rest(m));
        }
        Kind::Pop(a, x, m) => {
            pieces.extend([
                Text(a.name()),
                Text("<"),
                Text(x.as_deref().unwrap_or("_")),
                Text(">"),
            ]);
            pieces.extend(rest(m));
        }
        Kind::Case(f, _, m) if is_call(term) && (position == Position::Chain || is_call(m)) => {
            pieces.extend([chain(f), Text("."), chain(m)]);
        }
        Kind::Case(m, Choice::Skip, n) => pieces.extend([whole(m), Text(" ; "), chain(n)]),
        Kind::Case(m, i, n) => {
            pieces.extend([whole(m), Text(" ; "), Piece::Choice(i), Text(" -> "), chain(n)]);
        }
        Kind::Finally(m, n) => pieces.extend([whole(m), Text(" ; finally "), chain(n)]),
        Kind::Loop(m, i) => {
            pieces.extend([Piece::Term(m, Position::Atom), Text("^"), Piece::Choice(i)]);
        }
    }
}
