//! Which items of a file can be run as they stand, and so get a lens.

use fmc_calculus::term::{Kind, Location, Name, Term};
use fmc_calculus::types::Arrow;
use rowan::TextRange;

use super::link;
use crate::base::FileId;
use crate::db::{self, Head, ItemId, Snapshot};
use crate::diagnostics::file::is_well_typed;
use crate::resolve::Target;
use crate::typing::shown::item_arrow;

/// How many of a file's definitions are considered. Editors ask again after each keystroke.
const MAX_CANDIDATES: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runnable {
    /// `None` for a bare term, which is then the entry.
    pub name: Option<Name>,
    pub range: TextRange,
    /// Whether its type has `rnd` or a declared stream.
    pub draws: bool,
}

/// The entry, and each definition that needs no input.
pub(crate) fn runnables(snapshot: &Snapshot, file: FileId) -> Vec<Runnable> {
    let (items, entry) = (snapshot.items(file), link::entry(snapshot, file));
    let is_definition = |item: &ItemId| matches!(item.head(snapshot.db()), Head::Definition(_));
    let candidates = items.iter().copied().filter(is_definition).take(MAX_CANDIDATES);
    let closed = candidates.filter(|&item| Some(item) != entry && needs_no_input(snapshot, item));
    let runnable = |item: ItemId| {
        let name = item.head(snapshot.db()).name().cloned();
        let is_random = |arrow: &Arrow| arrow.input.locations().any(Location::is_random);
        Runnable {
            name,
            draws: item_arrow(snapshot, item).is_some_and(|arrow| is_random(&arrow)),
            range: TextRange::empty(snapshot.place(item, snapshot.code_range(item)).range.start()),
        }
    };
    let mut found: Vec<_> = closed.chain(entry).map(runnable).collect();
    found.sort_by_key(|it| it.range.start());
    found
}

/// Whether a definition is well typed, and pops only what it has pushed, or random values.
fn needs_no_input(snapshot: &Snapshot, item: ItemId) -> bool {
    let (db, file) = (snapshot.db(), snapshot.item_file(item));
    let is_input = |location: &Location| !location.is_random() && *location != Location::OUT;
    // Most definitions start with a pop, which spares working out a type to show.
    let pops_first = |term: &Term| matches!(term.kind(), Kind::Pop(a, ..) if is_input(a));
    let is_visible = |name: &Name| {
        crate::resolve::lookup(snapshot.db(), file, crate::db::Namespace::Terms, name)
            == Target::Definition(item)
    };
    if db::body(db, item).term().is_none_or(pops_first)
        || !item.head(db).name().is_some_and(is_visible)
        || !is_well_typed(snapshot, item)
    {
        return false;
    }
    item_arrow(snapshot, item).is_some_and(|arrow| {
        let streams = arrow.memories().flat_map(|memory| &memory.uncounted);
        !arrow.input.stacks.keys().chain(streams).any(is_input)
    })
}
