//! The term that the explorer starts from, and what its free names stand for.

use fmc_calculus::term::{Kind, Name, Term};
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::base::FileId;
use crate::db::{ItemId, Snapshot, Source};
use crate::ide::actions::steps::names::Names;
use crate::lower::Form;
use crate::resolve::Target;

/// The most subterms that a term may have. Nobody can read a larger one.
pub(super) const MAX_SIZE: usize = 2000;

/// The most subterms to read in definitions, which is more than normalising has the fuel to unfold.
const ROOM: usize = 100_000;

pub(super) struct Subject<'a> {
    pub snapshot: &'a Snapshot,
    pub item: ItemId,
    pub term: &'a Term,
    pub names: Names<'a>,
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
            let Some(inner) = inner else {
                let names = Names::new(snapshot, file, outer, MAX_SIZE, ROOM);
                return Some(Subject { snapshot, item, term, names });
            };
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

    pub fn is_defined(&self, name: &Name) -> bool {
        matches!(self.names.target(name), Target::Definition(_))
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
