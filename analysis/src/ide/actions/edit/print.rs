//! Writes a changed term with as much as possible of the text that it came from.
//!
//! Reduction keeps each construct's site, so a construct that survives is written with its own
//! tokens and layout, wherever it now stands.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Term};
use rowan::{TextRange, TextSize};

use super::concrete::{ConcreteSyntax, Level, Shape, Written};
use super::patch::{self, Patch};
use super::refusal::MAX_GROWTH;

#[derive(Debug)]
pub(crate) enum Piece {
    /// Text of the item, which splits no token and no comment from its line end.
    Old(TextRange),
    /// The same, as part of a substituted value. It leaves its place even where it need not.
    Moved(TextRange),
    New(String),
}

/// The text to write for a term from elsewhere.
pub(crate) struct Verbatim<'a> {
    pub term: &'a Term,
    pub text: &'a str,
    pub level: Level,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Write a block that has changed as a core term, and do not try to patch it.
    pub expand: bool,
    pub verbatim: Option<&'a Verbatim<'a>>,
}

pub(crate) struct Printed {
    pub pieces: Vec<Piece>,
    /// Whether a block has changed. Its expansion depends on what is in it, so that needs a check.
    pub changes_sugar: bool,
}

/// The pieces that take the place of `old.outer`, unless they are too long.
pub(crate) fn print(
    text: &str,
    newline: &str,
    concrete: &ConcreteSyntax,
    old: &Written,
    new: &Term,
    options: Options,
) -> Option<Printed> {
    let room = usize::from(old.outer.len()) + MAX_GROWTH;
    let last = text[..old.outer.start().into()].chars().next_back();
    let mut printer = Printer {
        text,
        concrete,
        options,
        pieces: Vec::new(),
        changes_sugar: old.quoted,
        moving: false,
        room,
        last,
        line_breaks: 0,
        newline,
    };
    printer.place(new, Some(old), old.position, true)?;
    printer.separate(&text[old.outer.end().into()..]);
    Some(Printed { pieces: printer.pieces, changes_sugar: printer.changes_sugar })
}

struct Printer<'a> {
    text: &'a str,
    concrete: &'a ConcreteSyntax,
    options: Options<'a>,
    pieces: Vec<Piece>,
    changes_sugar: bool,
    moving: bool,
    room: usize,
    last: Option<char>,
    line_breaks: usize,
    newline: &'a str,
}

enum Plan<'a> {
    Verbatim(&'a str),
    /// The old text, with some parts of a block changed.
    Copy(&'a Written, Vec<(TextRange, Patch)>),
    /// Construct by construct, with the tokens of this one if it has any.
    Build(Option<&'a Written>),
}

impl<'a> Printer<'a> {
    /// Writes `term` where the grammar wants a `position`, and where `old` stood.
    fn place(
        &mut self,
        term: &Term,
        old: Option<&Written>,
        position: Level,
        is_root: bool,
    ) -> Option<()> {
        let is_substituted = old.is_some_and(|old| {
            matches!(old.term.kind(), Kind::Var(_)) && !term.children().any(|it| *it == old.term)
        });
        let was_moving = self.moving;
        self.moving |= is_substituted && old.is_some_and(|old| old.term.site() != term.site());
        let (plan, level) = self.plan(term, position);
        let kept = old.filter(|old| {
            let stays = match is_root {
                true => level != Level::Atom || old.level() == Level::Atom,
                false => old.term.site() == term.site() || old.shape == Shape::Leaf,
            };
            old.is_enclosed() && (old.pinned || old.level() <= old.position && stays)
        });
        let is_enclosed = kept.is_some() || level > position;
        let own = self.concrete.get(term);
        let brackets = old.into_iter().chain(own).find(|written| written.is_enclosed());
        match brackets {
            _ if !is_enclosed => {}
            Some(written) => self.old(written.outer.start(), written.range.start())?,
            None => self.new_text("(")?,
        }
        deep(|| self.write(term, plan, level))?;
        match brackets {
            _ if !is_enclosed => {}
            Some(written) => self.old(written.range.end(), written.outer.end())?,
            None => self.new_text(")")?,
        }
        self.moving = was_moving;
        Some(())
    }

    fn plan(&self, term: &Term, position: Level) -> (Plan<'a>, Level) {
        if let Some(verbatim) = self.options.verbatim.filter(|it| identical(it.term, term)) {
            return (Plan::Verbatim(verbatim.text), verbatim.level);
        }
        let written = self.concrete.get(term).filter(|written| written.is_written());
        let copy = written.and_then(|written| match written.shape {
            _ if identical(&written.term, term) => Some(Vec::new()),
            Shape::Leaf if written.term.kind() == term.kind() => Some(Vec::new()),
            Shape::Block if self.options.expand => (written.term == *term).then(Vec::new),
            Shape::Block | Shape::Header => patch::patches(self.concrete, written, term),
            _ => None,
        });
        if let (Some(written), Some(patches)) = (written, copy) {
            return (Plan::Copy(written, patches), written.level());
        }
        let level = match term.kind() {
            Kind::Case(first, Choice::Skip, _) if self.is_dotted(first, written, position) => {
                Level::Chain
            }
            Kind::Case(..) | Kind::Finally(..) => Level::Term,
            Kind::Push(..) | Kind::Pop(..) => Level::Chain,
            Kind::Var(_) | Kind::Choice(_) | Kind::Loop(..) | Kind::Hole => Level::Atom,
        };
        (Plan::Build(written), level)
    }

    /// Whether to write `first ; M` as `first.M`.
    fn is_dotted(&self, first: &Term, written: Option<&Written>, position: Level) -> bool {
        let is_name = matches!(first.kind(), Kind::Var(_) | Kind::Hole);
        let Some(written) = written else { return is_name };
        match written.shape {
            Shape::Case { dotted: true } => {
                let [old, arm] = self.concrete.children(written);
                let joint = &self.text[TextRange::new(old.outer.end(), arm.outer.start())];
                let is_atom = match self.options.verbatim.filter(|it| identical(it.term, first)) {
                    Some(verbatim) => verbatim.level == Level::Atom,
                    None => {
                        !matches!(
                            first.kind(),
                            Kind::Push(..) | Kind::Pop(..) | Kind::Case(..) | Kind::Finally(..)
                        ) || self.concrete.get(first).is_some_and(|it| it.shape == Shape::Block)
                    }
                };
                // Otherwise a `;` saves the parentheses around `first`.
                is_atom
                    || position != Level::Term
                    || old.term.site() == first.site()
                    || joint.contains(['\n', '\r'])
            }
            Shape::Case { dotted: false } => false,
            _ => is_name && position == Level::Chain,
        }
    }

    fn write(&mut self, term: &Term, plan: Plan, level: Level) -> Option<()> {
        match plan {
            Plan::Verbatim(text) => self.new_text(text),
            Plan::Copy(written, patches) => self.copy(written.range, patches),
            Plan::Build(Some(written)) => self.rebuild(term, written, level),
            Plan::Build(None) => self.build(term, level),
        }
    }

    fn copy(&mut self, range: TextRange, patches: Vec<(TextRange, Patch)>) -> Option<()> {
        let mut copied = range.start();
        for (replaced, patch) in patches {
            self.changes_sugar = true;
            self.old(copied, replaced.start())?;
            match patch {
                Patch::Token(text) => self.new_text(&text)?,
                Patch::Value(term) => {
                    self.new_text("`[")?;
                    self.place(&term, None, Level::Term, false)?;
                    self.new_text("]`")?;
                }
                Patch::Core(old, new) => {
                    self.place(&new, self.concrete.get(&old), Level::Term, false)?;
                }
            }
            copied = replaced.end();
        }
        self.old(copied, range.end())
    }

    /// The construct's own tokens around its new subterms.
    fn rebuild(&mut self, term: &Term, written: &Written, level: Level) -> Option<()> {
        let start = written.range.start();
        self.changes_sugar |= !written.is_core();
        match (term.kind(), written.shape) {
            (Kind::Push(argument, _, body), Shape::Push { end }) => {
                let [old, old_body] = self.concrete.children(written);
                self.old(start, old.outer.start())?;
                if old.shape != Shape::Implicit || old.term != *argument {
                    self.place(argument, Some(old), Level::Term, false)?;
                }
                self.old(old.outer.end(), end)?;
                self.rest(body, Some((end, old_body)))
            }
            (Kind::Pop(_, name, body), Shape::Pop { end }) => {
                let binder = written.token;
                self.old(start, binder.start())?;
                match name.as_deref().unwrap_or("_") {
                    name if name == &self.text[binder] => self.old(binder.start(), binder.end()),
                    name => self.new_text(name),
                }?;
                self.old(binder.end(), end)?;
                self.rest(body, Some((end, self.concrete.children(written)[1])))
            }
            // The rule for `finally` leaves a case at its site.
            (Kind::Case(..), _) if matches!(written.term.kind(), Kind::Finally(..)) => {
                self.build(term, level)
            }
            (Kind::Case(first, _, arm) | Kind::Finally(first, arm), Shape::Case { dotted }) => {
                let [old_first, old_arm] = self.concrete.children(written);
                let position = if level == Level::Chain { Level::Atom } else { Level::Term };
                self.place(first, Some(old_first), position, false)?;
                match dotted && level == Level::Term {
                    true => self.new_text(" ; "),
                    false => self.old(old_first.outer.end(), old_arm.outer.start()),
                }?;
                self.place(arm, Some(old_arm), Level::Chain, false)
            }
            (Kind::Loop(body, _), Shape::Loop) => {
                let [old, _] = self.concrete.children(written);
                self.place(body, Some(old), Level::Atom, false)?;
                self.old(old.outer.end(), written.range.end())
            }
            _ => self.build(term, level),
        }
    }

    /// New tokens for the construct, around subterms that may have old ones.
    fn build(&mut self, term: &Term, level: Level) -> Option<()> {
        match term.kind() {
            Kind::Var(_) | Kind::Choice(_) | Kind::Hole => self.new_text(&term.to_string()),
            Kind::Push(argument, location, body) => {
                self.new_text("[")?;
                self.place(argument, None, Level::Term, false)?;
                self.new_text(&format!("]{}", location.name()))?;
                self.rest(body, None)
            }
            Kind::Pop(location, name, body) => {
                let name = name.as_deref().unwrap_or("_");
                self.new_text(&format!("{}<{name}>", location.name()))?;
                self.rest(body, None)
            }
            Kind::Case(first, choice, arm) => {
                let position = if level == Level::Chain { Level::Atom } else { Level::Term };
                let breaks = self.line_breaks;
                self.place(first, None, position, false)?;
                // After several lines, a case is easily missed at the end of the last.
                let gap = if self.line_breaks > breaks { self.new_line() } else { " ".into() };
                self.new_text(&match (level, choice) {
                    (Level::Chain, _) => ".".into(),
                    (_, Choice::Skip) => format!("{gap}; "),
                    _ => format!("{gap}; {choice} -> "),
                })?;
                self.place(arm, None, Level::Chain, false)
            }
            Kind::Finally(body, cleanup) => {
                self.place(body, None, Level::Term, false)?;
                self.new_text(" ; finally ")?;
                self.place(cleanup, None, Level::Chain, false)
            }
            Kind::Loop(body, choice) => {
                self.place(body, None, Level::Atom, false)?;
                self.new_text(&format!("^{choice}"))
            }
        }
    }

    /// What follows a push or a pop. `old` is where its tokens ended, and what followed them.
    fn rest(&mut self, body: &Term, old: Option<(TextSize, &Written)>) -> Option<()> {
        if self.concrete.is_unwritten_skip(body) {
            return Some(());
        }
        match old {
            Some((end, old)) if old.shape != Shape::Implicit => self.old(end, old.outer.start()),
            _ => self.new_text("."),
        }?;
        self.place(body, old.map(|(_, old)| old), Level::Chain, false)
    }

    fn old(&mut self, start: TextSize, end: TextSize) -> Option<()> {
        let range = TextRange::new(start, end);
        self.admit(&self.text[range])?;
        match self.pieces.last_mut() {
            _ if range.is_empty() => {}
            _ if self.moving => self.pieces.push(Piece::Moved(range)),
            Some(Piece::Old(last)) if last.end() == start => *last = last.cover(range),
            _ => self.pieces.push(Piece::Old(range)),
        }
        Some(())
    }

    /// It is indented so as not to start an item. The layout comes later.
    fn new_line(&self) -> String {
        format!("{}  ", self.newline)
    }

    fn new_text(&mut self, text: &str) -> Option<()> {
        self.admit(text)?;
        self.pieces.push(Piece::New(text.into()));
        Some(())
    }

    fn admit(&mut self, text: &str) -> Option<()> {
        self.room = self.room.checked_sub(text.len())?;
        self.separate(text);
        self.line_breaks += text.matches(['\n', '\r']).count();
        self.last = text.chars().next_back().or(self.last);
        Some(())
    }

    /// Keeps an operator from merging with a comment's dashes or a definition's `=`.
    fn separate(&mut self, next: &str) {
        if let (Some('-'), Some('-')) | (Some('='), Some('=' | '>')) =
            (self.last, next.chars().next())
        {
            self.pieces.push(Piece::New(" ".into()));
        }
    }
}

/// Whether two terms are one and the same, which says in constant time that nothing has changed.
pub(crate) fn identical(one: &Term, other: &Term) -> bool {
    std::ptr::eq(one.kind(), other.kind())
}
