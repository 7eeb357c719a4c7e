//! The term that the explorer starts from, and what its free names stand for.

use std::collections::VecDeque;

use fmc_calculus::deep;
use fmc_calculus::machine::Program;
use fmc_calculus::term::{Kind, Name, Operator, Site, Term};
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::base::FileId;
use crate::db::{self, ItemId, Snapshot, Source};
use crate::lower::Form;
use crate::resolve::{self, Target};

/// The most subterms that a term may have. Nobody can read a larger one.
pub(super) const MAX_SIZE: usize = 2000;

/// The most definitions to gather for normalising, which is more than it has the fuel to unfold.
const MAX_DEFINITIONS: usize = 2000;

pub(super) struct Subject<'a> {
    pub snapshot: &'a Snapshot,
    pub item: ItemId,
    pub term: &'a Term,
    /// The names that pops around the term bind.
    outer: FxHashSet<&'a Name>,
}

impl<'a> Subject<'a> {
    /// The smallest subterm around a selection, or the item's whole term at a cursor.
    pub fn at(snapshot: &'a Snapshot, file: FileId, selection: TextRange) -> Option<Subject<'a>> {
        let item = snapshot.item_at(file, selection.start())?;
        let (source, whole) = (snapshot.source(item), snapshot.item_range(item));
        let selected = code_in(source, selection.intersect(whole)? - whole.start());
        let (mut term, mut outer) = (source.term()?, FxHashSet::default());
        loop {
            let inner = match source.map.form(term.site()) {
                Some(Form::Parameters) => term.children().next(),
                Some(Form::Claim) => side_at(source, term, selection.start() - whole.start()),
                // The parts of a block's expansion are not pieces of its text.
                Some(_) => None,
                None => selected.and_then(|selected| {
                    term.children().find(|it| source.map.range(it.site()).contains_range(selected))
                }),
            };
            let Some(inner) = inner else { return Some(Subject { snapshot, item, term, outer }) };
            if let Kind::Pop(_, Some(name), _) = term.kind() {
                outer.insert(name);
            }
            term = inner;
        }
    }

    pub fn range(&self) -> TextRange {
        let range = self.snapshot.source(self.item).map.range(self.term.site());
        self.snapshot.place(self.item, range).range
    }

    fn target(&self, name: &Name) -> Target {
        match self.outer.contains(name) {
            true => Target::Unbound,
            false => crate::resolve::lookup(
                self.snapshot.db(),
                self.snapshot.item_file(self.item),
                crate::db::Namespace::Terms,
                name,
            ),
        }
    }

    pub fn operator(&self, name: &Name) -> Option<Operator> {
        Operator::named(name).filter(|_| self.target(name) == Target::Operator)
    }

    pub fn is_defined(&self, name: &Name) -> bool {
        matches!(self.target(name), Target::Definition(_))
    }

    /// The term that a free name unfolds to. There is none if a name in it would mean something
    /// else here, so every term that the explorer shows can be written in the subject's place.
    pub fn definition(&self, name: &Name) -> Option<&'a Term> {
        let Target::Definition(item) = self.target(name) else { return None };
        let db = self.snapshot.db();
        let term = db::body(db, item).term().filter(|term| term.size() <= MAX_SIZE)?;
        let means_the_same = |(name, there): &(Name, Target)| {
            !self.outer.contains(name) && self.target(name) == *there
        };
        let is_whole = !term.subterms().any(|it| matches!(it.kind(), Kind::Hole))
            || self.snapshot.source(item).errors.is_empty();
        (is_whole && resolve::uses(db, item).iter().all(means_the_same)).then_some(term)
    }

    /// The definitions that `term` can reach by unfolding.
    pub fn program(&self, term: &Term) -> Program {
        let mut program = Program::default();
        let mut seen = FxHashSet::default();
        let mut pending: VecDeque<&Name> = term.free_variables().collect();
        while let Some(name) = pending.pop_front().filter(|_| seen.len() < MAX_DEFINITIONS) {
            if seen.insert(name)
                && let Some(body) = self.definition(name)
            {
                pending.extend(body.free_variables());
                program.definitions.insert(name.clone(), unwritten(body));
            }
        }
        program
    }
}

/// From a pop or a push that a claim adds, the way to the side that the cursor is in.
fn side_at<'t>(source: &Source, added: &'t Term, cursor: TextSize) -> Option<&'t Term> {
    match added.kind() {
        Kind::Push(side, _, rest)
            if cursor <= source.map.range(side.site()).end() || rest.is_skip() =>
        {
            Some(side)
        }
        _ => added.children().next_back(),
    }
}

/// A selection without the white space and comments at its ends, unless nothing else is in it.
fn code_in(source: &Source, selection: TextRange) -> Option<TextRange> {
    let tokens = source.tokens(selection).filter(|token| !token.kind().is_trivia());
    let code = tokens.map(|token| token.text_range()).reduce(TextRange::cover);
    code.filter(|_| !selection.is_empty())
}

/// A term from another item, without the sites that mean something only there.
pub(super) fn unwritten(term: &Term) -> Term {
    deep(|| term.map_children(unwritten)).at(Site::NONE)
}
