//! Evaluating in place: what can be run as it stands, and bounded reports of running or reducing it.
//!
//! A [`Job`] holds nothing of the database, so it may go on while the text is edited.

mod reduction;
mod run;

use fmc_calculus::term::{Kind, Location, Name, Term};
use rowan::TextRange;

use crate::db::{self, Analysis, FileId, Head, ItemId, Linked, Source, Target};
use crate::diagnostic::Code;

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

impl Analysis {
    /// The entry, and each definition that needs no input.
    pub fn runnables(&self, file: FileId) -> Vec<Runnable> {
        let (items, entry) = (self.items(file), self.entry(file));
        let is_definition = |item: &ItemId| matches!(item.head(self.db()), Head::Definition(_));
        let candidates = items.iter().copied().filter(is_definition).take(MAX_CANDIDATES);
        let closed = candidates.filter(|&item| Some(item) != entry && self.needs_no_input(item));
        let runnable = |item: ItemId| {
            let name = item.head(self.db()).name().cloned();
            Runnable {
                name,
                range: TextRange::empty(self.place(item, self.code_range(item)).range.start()),
            }
        };
        let mut found: Vec<_> = closed.chain(entry).map(runnable).collect();
        found.sort_by_key(|it| it.range.start());
        found
    }

    /// Whether a definition is well typed, and pops only what it has pushed, or `rnd`.
    fn needs_no_input(&self, item: ItemId) -> bool {
        let (db, file) = (self.db(), self.item_file(item));
        let is_input =
            |location: &Location| *location != Location::RND && *location != Location::OUT;
        // Most definitions start with a pop, which spares working out a type to show.
        let pops_first = |term: &Term| matches!(term.kind(), Kind::Pop(a, ..) if is_input(a));
        let is_visible = |name: &Name| self.lookup(file, name) == Target::Definition(item);
        if db::body(db, item).term().is_none_or(pops_first)
            || !item.head(db).name().is_some_and(is_visible)
            || !self.is_well_typed(item)
        {
            return false;
        }
        self.item_arrow(item).is_some_and(|arrow| {
            let streams = arrow.memories().flat_map(|memory| &memory.uncounted);
            !arrow.input.stacks.keys().chain(streams).any(is_input)
        })
    }

    /// A definition, or else the entry, ready to run. Type errors do not keep it from running.
    pub fn job(&self, file: FileId, name: Option<&str>) -> Result<Job, String> {
        let item = match name.map(|name| (name, self.lookup(file, name))) {
            Some((_, Target::Definition(item))) => item,
            Some((name, _)) => return Err(format!("`{name}` is not defined")),
            None => self.entry(file).ok_or("this file has no `main` and no bare term")?,
        };
        let linked = self.link(item);
        let is_broken = |&item: &ItemId| {
            let errors = Source::of(self.db(), item).errors;
            errors.iter().any(|error| matches!(error.code, Code::Syntax | Code::Limit))
        };
        if let Some(broken) = linked.items().find(is_broken) {
            return Err(format!("{} has a syntax error", self.subject(broken)));
        }
        let term = linked.program.entry.clone().expect("a definition or a bare term has a term");
        Ok(Job { linked, term, subject: self.subject(item) })
    }

    fn subject(&self, item: ItemId) -> String {
        item.head(self.db()).name().map_or("the term".into(), |name| format!("`{name}`"))
    }
}

#[cfg(test)]
mod tests;
