//! Writes a changed term with as much as possible of the text that it came from.
//!
//! Reduction keeps each construct's site, so every subterm of the new term can be looked up in the
//! old text. From the top down, each is written in the first of these ways that applies:
//!
//! 1. It has not changed, or is a block in which only names and values have: its text is copied.
//! 2. Its construct was written, but its parts have changed: the old tokens go around the new parts.
//! 3. It was never written: it gets new tokens.
//!
//! Parentheses are added where the grammar needs them, and kept where the user wrote needless ones.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Term};
use rowan::{TextRange, TextSize};

use super::concrete::{ConcreteSyntax, Level, Shape, Written};
use super::patch::{self, Patch};
use super::pieces::{Piece, Pieces};
use super::refusal::MAX_GROWTH;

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
    let out = Pieces::new(text, old.outer.start(), room);
    let mut printer = Printer { text, newline, concrete, options, out, changes_sugar: old.quoted };
    printer.place(new, Some(old), old.position, Depth::Root)?;
    Some(Printed {
        pieces: printer.out.finish(old.outer.end()),
        changes_sugar: printer.changes_sugar,
    })
}

/// A method gives `None` when the text has grown too long.
struct Printer<'a> {
    text: &'a str,
    newline: &'a str,
    concrete: &'a ConcreteSyntax,
    options: Options<'a>,
    out: Pieces<'a>,
    changes_sugar: bool,
}

/// Whether a subterm is the whole of what is replaced.
#[derive(Clone, Copy)]
enum Depth {
    Root,
    Inner,
}

/// Whether the parentheses around `old` stay around `new`, which is written at `level`, though the
/// grammar may not need them.
fn keeps_parentheses(old: &Written, new: &Term, level: Level, depth: Depth) -> bool {
    if !old.is_enclosed() {
        return false;
    }
    // Parentheses that the grammar did not ask for are the user's own choice.
    let were_optional = old.level() <= old.position;
    let still_group = match depth {
        // Around a name they are pointless, unless they were around one before.
        Depth::Root => level != Level::Atom || old.level() == Level::Atom,
        Depth::Inner => old.term.site() == new.site() || old.shape == Shape::Leaf,
    };
    old.pinned || were_optional && still_group
}

/// Whether `new` is the value of the variable `old`, and so has come from elsewhere in the text.
fn is_substituted(old: &Written, new: &Term) -> bool {
    let is_wrapped = new.children().any(|child| *child == old.term);
    matches!(old.term.kind(), Kind::Var(_)) && old.term.site() != new.site() && !is_wrapped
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
        depth: Depth,
    ) -> Option<()> {
        let was_moving = self.out.is_moving;
        self.out.is_moving |= old.is_some_and(|old| is_substituted(old, term));
        let (plan, level) = self.plan(term, position);
        let needs_parentheses = level > position;
        let is_enclosed =
            needs_parentheses || old.is_some_and(|old| keeps_parentheses(old, term, level, depth));
        // A pair that is in the text already brings the comments inside it along.
        let written_pair =
            old.into_iter().chain(self.concrete.get(term)).find(|it| it.is_enclosed());
        match written_pair {
            _ if !is_enclosed => deep(|| self.write(term, plan, level))?,
            Some(pair) => {
                self.out.old(pair.outer.start(), pair.range.start())?;
                deep(|| self.write(term, plan, level))?;
                self.out.old(pair.range.end(), pair.outer.end())?;
            }
            None => {
                self.out.new_text("(")?;
                deep(|| self.write(term, plan, level))?;
                self.out.new_text(")")?;
            }
        }
        self.out.is_moving = was_moving;
        Some(())
    }

    /// How to write `term`, and what the grammar will take that for.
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
                let separator = &self.text[TextRange::new(old.outer.end(), arm.outer.start())];
                let is_atom = match self.options.verbatim.filter(|it| identical(it.term, first)) {
                    Some(verbatim) => verbatim.level == Level::Atom,
                    None => {
                        !matches!(
                            first.kind(),
                            Kind::Push(..) | Kind::Pop(..) | Kind::Case(..) | Kind::Finally(..)
                        ) || self.concrete.get(first).is_some_and(|it| it.shape == Shape::Block)
                    }
                };
                let is_in_chain = position != Level::Term;
                let is_as_written = old.term.site() == first.site();
                let breaks_line = separator.contains(['\n', '\r']);
                // Otherwise a `;` saves the parentheses around `first`.
                is_atom || is_in_chain || is_as_written || breaks_line
            }
            Shape::Case { dotted: false } => false,
            _ => is_name && position == Level::Chain,
        }
    }

    fn write(&mut self, term: &Term, plan: Plan, level: Level) -> Option<()> {
        match plan {
            Plan::Verbatim(text) => self.out.new_text(text),
            Plan::Copy(written, patches) => self.copy(written.range, patches),
            Plan::Build(Some(written)) => self.rebuild(term, written, level),
            Plan::Build(None) => self.build(term, level),
        }
    }

    fn copy(&mut self, range: TextRange, patches: Vec<(TextRange, Patch)>) -> Option<()> {
        let mut copied = range.start();
        for (replaced, patch) in patches {
            self.changes_sugar = true;
            self.out.old(copied, replaced.start())?;
            match patch {
                Patch::Token(text) => self.out.new_text(&text)?,
                Patch::Value(term) => {
                    self.out.new_text("`[")?;
                    self.place(&term, None, Level::Term, Depth::Inner)?;
                    self.out.new_text("]`")?;
                }
                Patch::Core(old, new) => {
                    self.place(&new, self.concrete.get(&old), Level::Term, Depth::Inner)?;
                }
            }
            copied = replaced.end();
        }
        self.out.old(copied, range.end())
    }

    /// The construct's own tokens around its new subterms.
    fn rebuild(&mut self, term: &Term, written: &Written, level: Level) -> Option<()> {
        let start = written.range.start();
        self.changes_sugar |= !written.is_core();
        match (term.kind(), written.shape) {
            (Kind::Push(argument, _, body), Shape::Push { end }) => {
                let [old, old_body] = self.concrete.children(written);
                self.out.old(start, old.outer.start())?;
                if old.shape != Shape::Implicit || old.term != *argument {
                    self.place(argument, Some(old), Level::Term, Depth::Inner)?;
                }
                self.out.old(old.outer.end(), end)?;
                self.rest(body, Some((end, old_body)))
            }
            (Kind::Pop(_, name, body), Shape::Pop { end }) => {
                let binder = written.token;
                self.out.old(start, binder.start())?;
                match name.as_deref().unwrap_or("_") {
                    name if name == &self.text[binder] => {
                        self.out.old(binder.start(), binder.end())
                    }
                    name => self.out.new_text(name),
                }?;
                self.out.old(binder.end(), end)?;
                self.rest(body, Some((end, self.concrete.children(written)[1])))
            }
            // The rule for `finally` leaves a case at its site.
            (Kind::Case(..), _) if matches!(written.term.kind(), Kind::Finally(..)) => {
                self.build(term, level)
            }
            (Kind::Case(first, _, arm) | Kind::Finally(first, arm), Shape::Case { dotted }) => {
                let [old_first, old_arm] = self.concrete.children(written);
                let position = if level == Level::Chain { Level::Atom } else { Level::Term };
                self.place(first, Some(old_first), position, Depth::Inner)?;
                match dotted && level == Level::Term {
                    true => self.out.new_text(" ; "),
                    false => self.out.old(old_first.outer.end(), old_arm.outer.start()),
                }?;
                self.place(arm, Some(old_arm), Level::Chain, Depth::Inner)
            }
            (Kind::Loop(body, _), Shape::Loop) => {
                let [old, _] = self.concrete.children(written);
                self.place(body, Some(old), Level::Atom, Depth::Inner)?;
                self.out.old(old.outer.end(), written.range.end())
            }
            _ => self.build(term, level),
        }
    }

    /// New tokens for the construct, around subterms that may have old ones.
    fn build(&mut self, term: &Term, level: Level) -> Option<()> {
        match term.kind() {
            Kind::Var(_) | Kind::Choice(_) | Kind::Hole => self.out.new_text(&term.to_string()),
            Kind::Push(argument, location, body) => {
                self.out.new_text("[")?;
                self.place(argument, None, Level::Term, Depth::Inner)?;
                self.out.new_text(&format!("]{}", location.name()))?;
                self.rest(body, None)
            }
            Kind::Pop(location, name, body) => {
                let name = name.as_deref().unwrap_or("_");
                self.out.new_text(&format!("{}<{name}>", location.name()))?;
                self.rest(body, None)
            }
            Kind::Case(first, choice, arm) => {
                let position = if level == Level::Chain { Level::Atom } else { Level::Term };
                let breaks = self.out.line_breaks;
                self.place(first, None, position, Depth::Inner)?;
                // After several lines, a case is easily missed at the end of the last.
                let gap = if self.out.line_breaks > breaks { self.new_line() } else { " ".into() };
                self.out.new_text(&match (level, choice) {
                    (Level::Chain, _) => ".".into(),
                    (_, Choice::Skip) => format!("{gap}; "),
                    _ => format!("{gap}; {choice} -> "),
                })?;
                self.place(arm, None, Level::Chain, Depth::Inner)
            }
            Kind::Finally(body, cleanup) => {
                self.place(body, None, Level::Term, Depth::Inner)?;
                self.out.new_text(" ; finally ")?;
                self.place(cleanup, None, Level::Chain, Depth::Inner)
            }
            Kind::Loop(body, choice) => {
                self.place(body, None, Level::Atom, Depth::Inner)?;
                self.out.new_text(&format!("^{choice}"))
            }
        }
    }

    /// What follows a push or a pop. `old` is where its tokens ended, and what followed them.
    fn rest(&mut self, body: &Term, old: Option<(TextSize, &Written)>) -> Option<()> {
        if self.concrete.is_unwritten_skip(body) {
            return Some(());
        }
        match old {
            Some((end, old)) if old.shape != Shape::Implicit => {
                self.out.old(end, old.outer.start())
            }
            _ => self.out.new_text("."),
        }?;
        self.place(body, old.map(|(_, old)| old), Level::Chain, Depth::Inner)
    }

    /// It is indented so as not to start an item. The layout comes later.
    fn new_line(&self) -> String {
        format!("{}  ", self.newline)
    }
}

/// Whether two terms are one and the same, which says in constant time that nothing has changed.
pub(crate) fn identical(one: &Term, other: &Term) -> bool {
    std::ptr::eq(one.kind(), other.kind())
}
