//! The reduction explorer: makes the user's moves, and marks the redexes of the term they lead to.

use std::ops::Range;

use fmc_calculus::reduce::{Limits, Redex, Reduction, Step, Stop, Strategy, steps};
use fmc_calculus::term::Term;
use rowan::TextRange;

use super::subject::{MAX_SIZE, Subject};
use crate::base::FileId;
use crate::base::edit::TextEdit;
use crate::db::Snapshot;
use crate::ide::actions::replace_subterm;

/// The most steps of one [`Move::Normalise`].
const FUEL: u64 = 500;

/// How many characters of a redex are quoted.
const EXCERPT: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Takes the step with this index among the redexes.
    Contract(usize),
    /// Takes leftmost outermost steps while there are any, but does not unroll.
    Normalise,
}

pub struct Exploration {
    /// Where the first term is in the file.
    pub range: TextRange,
    /// Each earlier term, and the step taken from it.
    pub history: Vec<(Term, Step)>,
    pub term: Term,
    /// The term as it is shown.
    pub text: String,
    /// In the order of their marks.
    pub redexes: Vec<Marked>,
    /// Why the reduction has stopped, if it has.
    pub note: Option<String>,
    /// What puts the term in the place of the first, if it has changed.
    pub edits: Option<Vec<TextEdit>>,
}

/// A step that can be taken. Its offsets count the characters of [`Exploration::text`].
pub struct Marked {
    pub step: Step,
    pub excerpt: String,
    pub extent: Range<usize>,
    /// Where to put its label. No two steps of a term have the same place.
    pub mark: usize,
}

/// Explores the term at `selection`, if there is one. It is an error to name a missing redex.
pub(crate) fn explore(
    snapshot: &Snapshot,
    file: FileId,
    selection: TextRange,
    moves: &[Move],
) -> Result<Option<Exploration>, String> {
    let Some(subject) = Subject::at(snapshot, file, selection) else { return Ok(None) };
    let mut walk = Walk { term: subject.term.clone(), subject, history: Vec::new() };
    let mut note = None;
    for &next in moves {
        snapshot.check_cancelled();
        note = match next {
            Move::Contract(index) => walk.contract(index)?,
            Move::Normalise => walk.normalise(),
        };
    }
    Ok(Some(walk.finish(note)))
}

struct Walk<'a> {
    subject: Subject<'a>,
    history: Vec<(Term, Step)>,
    term: Term,
}

impl Walk<'_> {
    fn contract(&mut self, index: usize) -> Result<Option<String>, String> {
        let steps = self.marked().unwrap_or_default();
        let missing = || format!("there is no redex {index}: the term has {}", steps.len());
        let (redex, _) = steps.get(index).ok_or_else(missing)?;
        let reduct = redex.contract(&self.term);
        if reduct.size() > MAX_SIZE {
            return Ok(Some(TOO_LARGE.into()));
        }
        self.history.push((std::mem::replace(&mut self.term, reduct), redex.step.clone()));
        Ok(None)
    }

    fn normalise(&mut self) -> Option<String> {
        if self.term.size() > MAX_SIZE {
            return None;
        }
        let names = &self.subject.names;
        names.read_ahead(&self.term);
        let limits = Limits { fuel: FUEL, size: MAX_SIZE, unroll: 0 };
        let mut reduction = Reduction::new(&self.term, names, Strategy::Full, limits);
        while let Some(step) = reduction.next() {
            self.subject.snapshot.check_cancelled();
            self.history.push((std::mem::replace(&mut self.term, reduction.term()), step));
        }
        match reduction.finish(&mut || false) {
            Stop::OutOfFuel => {
                Some(format!("Stopped after {FUEL} steps. Normalise again for more."))
            }
            Stop::TooLarge => Some(TOO_LARGE.into()),
            _ => reduction.held_back().then(|| {
                "Normalising leaves loops and recursion alone. Choose one to go on.".into()
            }),
        }
    }

    /// The steps of the term with their places in its text, unless it is too large for that.
    fn marked(&self) -> Option<Vec<(Redex, Marked)>> {
        if self.term.size() > MAX_SIZE {
            return None;
        }
        let (text, spans) = self.term.with_spans();
        let starts: Vec<_> = text.char_indices().map(|(at, _)| at).collect();
        let count = |offset: usize| starts.partition_point(|&at| at < offset);
        let mark = |redex: Redex| {
            // A fold starts at the push of its left operand.
            let first = redex.operands.map_or(redex.position, |[left, _]| left);
            let range = spans[first].range.start..spans[redex.position].range.end;
            let mut excerpt: String = text[range.clone()].chars().take(EXCERPT).collect();
            if excerpt.len() < range.len() {
                excerpt.push('…');
            }
            let (extent, mark) =
                (count(range.start)..count(range.end), count(spans[redex.position].head));
            let marked = Marked { step: redex.step.clone(), excerpt, extent, mark };
            (redex, marked)
        };
        let mut all: Vec<_> =
            steps(&self.term, &self.subject.names).into_iter().map(mark).collect();
        all.sort_by_key(|(_, marked)| marked.mark);
        Some(all)
    }

    fn finish(self, note: Option<String>) -> Exploration {
        let (text, redexes, note) = match self.marked() {
            Some(steps) => {
                let note = note.or_else(|| steps.is_empty().then(|| self.why_normal()));
                (self.term.to_string(), steps.into_iter().map(|(_, marked)| marked).collect(), note)
            }
            None => {
                let note = "This term is too large to explore. Select a part of it.";
                (self.term.abridged(EXCERPT), Vec::new(), Some(note.into()))
            }
        };
        let Walk { subject, history, term } = self;
        let edits = match history.is_empty() {
            true => None,
            false => replace_subterm(subject.snapshot, subject.item, subject.term, &term).ok(),
        };
        Exploration { range: subject.range(), history, term, text, redexes, note, edits }
    }

    fn why_normal(&self) -> String {
        match self.term.free_variables().find(|name| self.subject.is_defined(name)) {
            Some(name) => format!(
                "No step is left. `{name}` is not unfolded: it has errors, is too large, or uses \
                 a name that does not mean the same here."
            ),
            None => "This is the normal form.".into(),
        }
    }
}

const TOO_LARGE: &str = "Stopped, since the next term would be too large to show.";
