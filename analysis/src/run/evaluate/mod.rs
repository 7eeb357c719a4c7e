//! Evaluating in place: what can be run as it stands, and bounded reports of running or reducing it.
//!
//! A [`Job`] holds nothing of the database, so it may go on while the text is edited.

mod reduction;
mod run;

use fmc_calculus::term::{Kind, Location, Name, Term};
use rowan::TextRange;

use super::Linked;
use super::link::{self, link};
use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::db::{self, Head, ItemId, Snapshot, Source};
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
}

pub struct Job {
    linked: Linked,
    term: Term,
    /// What to call it in a sentence.
    subject: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// One short line about the outcome.
    pub summary: String,
    /// All of it, in lines.
    pub text: String,
    /// Whether the summary leaves something out.
    pub is_abridged: bool,
    pub has_failed: bool,
}

/// The entry, and each definition that needs no input.
pub(crate) fn runnables(snapshot: &Snapshot, file: FileId) -> Vec<Runnable> {
    let (items, entry) = (snapshot.items(file), link::entry(snapshot, file));
    let is_definition = |item: &ItemId| matches!(item.head(snapshot.db()), Head::Definition(_));
    let candidates = items.iter().copied().filter(is_definition).take(MAX_CANDIDATES);
    let closed = candidates.filter(|&item| Some(item) != entry && needs_no_input(snapshot, item));
    let runnable = |item: ItemId| {
        let name = item.head(snapshot.db()).name().cloned();
        Runnable {
            name,
            range: TextRange::empty(snapshot.place(item, snapshot.code_range(item)).range.start()),
        }
    };
    let mut found: Vec<_> = closed.chain(entry).map(runnable).collect();
    found.sort_by_key(|it| it.range.start());
    found
}

/// Whether a definition is well typed, and pops only what it has pushed, or `rnd`.
fn needs_no_input(snapshot: &Snapshot, item: ItemId) -> bool {
    let (db, file) = (snapshot.db(), snapshot.item_file(item));
    let is_input = |location: &Location| *location != Location::RND && *location != Location::OUT;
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

/// A definition, or else the entry, ready to run. Type errors do not keep it from running.
pub(crate) fn job(snapshot: &Snapshot, file: FileId, name: Option<&str>) -> Result<Job, String> {
    let item = match name.map(|name| {
        (name, crate::resolve::lookup(snapshot.db(), file, crate::db::Namespace::Terms, name))
    }) {
        Some((_, Target::Definition(item))) => item,
        Some((name, _)) => return Err(format!("`{name}` is not defined")),
        None => link::entry(snapshot, file).ok_or("this file has no `main` and no bare term")?,
    };
    let linked = link(snapshot, item);
    let is_broken = |&item: &ItemId| {
        let errors = Source::of(snapshot.db(), item).errors;
        errors.iter().any(|error| matches!(error.code, Code::Syntax | Code::Limit))
    };
    if let Some(broken) = linked.items().find(is_broken) {
        return Err(format!("{} has a syntax error", self::subject(snapshot, broken)));
    }
    let term = linked.program.entry.clone().expect("a definition or a bare term has a term");
    Ok(Job { linked, term, subject: self::subject(snapshot, item) })
}

fn subject(snapshot: &Snapshot, item: ItemId) -> String {
    item.head(snapshot.db()).name().map_or("the term".into(), |name| format!("`{name}`"))
}

#[cfg(test)]
mod tests;
