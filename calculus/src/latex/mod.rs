//! Terms, reductions and runs as LaTeX, in the paper's notation.
//!
//! All of it goes through the macros in [`MACROS`]. A term is inline mathematics in a paragraph of
//! its own, so TeX breaks it into lines at a `.`, a `;` or an arrow, whatever the width of the page.

mod types;
mod words;

pub use self::types::ty;
pub use self::words::{choice, name};
use crate::machine::{Continuation, State, Transition};
use crate::reduce::Step;
use crate::term::print::{Notation, Position, Token, tokens};
use crate::term::{Choice, Location, Term};

/// The lines that a figure starts with.
pub const MACROS: &str = include_str!("macros.tex");

/// A term, for mathematics mode.
pub fn term(term: &Term) -> String {
    at(term, Position::Term)
}

fn at(term: &Term, position: Position) -> String {
    let location = |a: &Location| if a.is_main() { String::new() } else { name(a.name()) };
    let written = |token| match token {
        Token::Name(x) => name(x),
        Token::Hole => "{?}".into(),
        Token::Choice(i) => choice(i),
        Token::OpenPush => r"\fmcpush{".into(),
        Token::ClosePush(a) => format!("}}{{{}}}", location(a)),
        Token::Pop(a, x) => {
            format!(r"\fmcpop{{{}}}{{{}}}", location(a), x.map_or(r"\_".into(), |x| name(x)))
        }
        Token::Dot => r"\fmcdot ".into(),
        Token::Case(Choice::Skip) => r" \fmcseq ".into(),
        Token::Case(i) => format!(r" \fmcseq \fmccase{{{}}} ", choice(i)),
        Token::Finally => format!(r" \fmcseq {FINALLY} "),
        Token::Loop(i) => format!(r"\fmcloop{{{}}}", choice(i)),
        Token::Open => "(".into(),
        Token::Close => ")".into(),
    };
    wrapped(tokens(term, position, Notation::Paper).map(written))
}

const FINALLY: &str = r"\fmckeyword{finally}\;";

/// Joins pieces into lines of a length that an editor, and TeX's buffer, can take.
fn wrapped(pieces: impl Iterator<Item = String>) -> String {
    const WIDTH: usize = 100;
    let (mut text, mut line_start) = (String::new(), 0);
    for piece in pieces {
        if text.len() - line_start > WIDTH {
            text.truncate(text.trim_end().len());
            text += "\n  ";
            line_start = text.len();
        }
        text += &piece;
    }
    text
}

/// A line of a reduction: its first term, or a later one with the step that led to it.
pub fn reduct(step: Option<&Step>, reduct: &Term) -> String {
    match step {
        None => format!(r"\fmcline{{}}{{{}}}", term(reduct)),
        Some(step) => format!(r"\fmcstep{{{}}}{{{}}}", step.name(), term(reduct)),
    }
}

/// A row of a run: the transition that led to a state, then its memory, term and continuations.
pub fn state(by: Option<Transition>, state: &State) -> String {
    let or_empty = |text: String| if text.is_empty() { r"\fmcempty".into() } else { text };
    let pushes = state.memory.readback(Term::skip());
    let memory = if pushes.is_skip() { String::new() } else { term(&pushes) };
    let waiting =
        state.continuations.iter().map(|next| format!(r"({})\,\allowbreak ", continuation(next)));
    let (by, waiting) = (by.map_or("", Transition::name), or_empty(wrapped(waiting)));
    format!(
        "\\fmcstate{{{by}}}{{{}}}\n  {{{}}}\n  {{{waiting}}}",
        or_empty(memory),
        term(&state.term)
    )
}

/// A row of a run for a term that the last transition printed.
pub fn output(printed: &Term) -> String {
    format!(r"\fmcstate{{prints}}{{}}{{{}}}{{}}", term(printed))
}

fn continuation(continuation: &Continuation) -> String {
    match continuation {
        Continuation::Case { choice: i, term, .. } => {
            format!(r"\fmccase{{{}}} {}", choice(i), at(term, Position::Chain))
        }
        Continuation::Finally { term, .. } => format!("{FINALLY} {}", at(term, Position::Chain)),
        Continuation::Operator { .. } => term(&continuation.around(Term::var("_"))),
    }
}

#[test]
fn only_the_papers_forms_are_written() {
    let latex = |text| term(&crate::testing::parse(text));
    assert_eq!(latex("m ; n ; p"), r"m \fmcseq n \fmcseq p");
    assert_eq!(latex("m.n.p"), r"m \fmcseq (n \fmcseq p)");
    assert_eq!(latex("[α₁]a.<x_2'>"), r"\fmcpush{{\alpha}_{1}}{a}\fmcdot \fmcpop{}{x_{2}'}");
    assert_eq!(
        latex("f^* ; Err -> <="),
        r"f\fmcloop{\fmcskip} \fmcseq \fmccase{\fmcchoice{Err}} {\leq}"
    );
}
