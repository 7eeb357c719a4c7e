//! Writes a term in one of its many forms.

use fmc_calculus::term::{Choice, Kind, Term};

use crate::ide::actions::edit::concrete::Level;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gaps {
    Plain,
    Random,
    /// A comment between every two tokens that need not touch.
    Comments,
}

pub(super) fn spell(term: &Term, seed: u64, gaps: Gaps, newline: &str) -> String {
    let rng = fastrand::Rng::with_seed(seed);
    let mut speller = Speller { rng, gaps, newline, text: String::new() };
    speller.term(term, Level::Term);
    speller.text
}

struct Speller<'a> {
    rng: fastrand::Rng,
    gaps: Gaps,
    newline: &'a str,
    text: String,
}

impl Speller<'_> {
    fn token(&mut self, token: &str) {
        let roll = match self.gaps {
            _ if self.text.is_empty() => 9,
            Gaps::Plain => 9,
            Gaps::Random => self.rng.u8(..10),
            Gaps::Comments => self.rng.u8(..2),
        };
        let (at, newline) = (self.text.len(), self.newline);
        let space = if self.text.ends_with('-') || self.rng.bool() { " " } else { "" };
        self.text += &match roll {
            0 => format!("{space}-- c{at}{newline}  "),
            1 => format!("{newline} -- c{at} ; [é{newline}{newline}\t"),
            2 => format!("{newline}    "),
            3 | 4 => " ".into(),
            _ => String::new(),
        };
        self.text += token;
    }

    fn either(&mut self, ascii: &str, pasted: &str) {
        let token = if self.rng.u8(..6) == 0 { pasted } else { ascii };
        self.token(token);
    }

    fn choice(&mut self, choice: &Choice) {
        match choice {
            Choice::Skip => self.either("*", "⋆"),
            _ if *choice == Choice::TRUE => self.either("True", "⊤"),
            _ => self.token(&choice.to_string()),
        }
    }

    fn enclosed(&mut self, term: &Term) {
        self.token("(");
        if !term.is_skip() || self.rng.bool() {
            self.term(term, Level::Term);
        }
        self.token(")");
    }

    fn rest(&mut self, rest: &Term) {
        if !rest.is_skip() || self.rng.u8(..4) == 0 {
            self.token(".");
            self.term(rest, Level::Chain);
        }
    }

    fn term(&mut self, term: &Term, position: Level) {
        let main = if self.rng.u8(..8) == 0 { "λ" } else { "" };
        match term.kind() {
            _ if self.rng.u8(..10) == 0 => self.enclosed(term),
            Kind::Push(..) | Kind::Pop(..) | Kind::Case(..) if position == Level::Atom => {
                self.enclosed(term);
            }
            Kind::Var(_) | Kind::Hole => self.token(&term.to_string()),
            Kind::Choice(choice) => self.choice(choice),
            Kind::Push(argument, a, rest) => {
                self.token("[");
                if !argument.is_skip() || self.rng.bool() {
                    self.term(argument, Level::Term);
                }
                self.token(&format!("]{}", if a.is_main() { main } else { a.name() }));
                self.rest(rest);
            }
            Kind::Pop(a, name, rest) => {
                let a = if a.is_main() { main } else { a.name() };
                self.either(&format!("{a}<"), &format!("{a}⟨"));
                self.token(name.as_deref().unwrap_or("_"));
                self.either(">", "⟩");
                self.rest(rest);
            }
            Kind::Case(first, Choice::Skip, arm) if self.rng.u8(..3) == 0 => {
                self.term(first, Level::Atom);
                self.token(".");
                self.term(arm, Level::Chain);
            }
            Kind::Case(..) if position == Level::Chain => self.enclosed(term),
            Kind::Finally(..) if position != Level::Term => self.enclosed(term),
            Kind::Finally(first, cleanup) => {
                self.term(first, Level::Term);
                self.token(";");
                self.token("finally ");
                self.term(cleanup, Level::Chain);
            }
            Kind::Case(first, choice, arm) => {
                self.term(first, Level::Term);
                self.token(";");
                if *choice != Choice::Skip || self.rng.u8(..4) == 0 {
                    self.choice(choice);
                    self.either("->", "→");
                }
                self.term(arm, Level::Chain);
            }
            Kind::Loop(body, Choice::Skip) if self.rng.u8(..3) == 0 => {
                self.enclosed(body);
                self.token("*");
            }
            Kind::Loop(body, choice) => {
                self.term(body, Level::Atom);
                self.token("^");
                self.choice(choice);
            }
        }
    }
}
