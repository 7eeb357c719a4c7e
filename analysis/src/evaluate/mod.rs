//! Evaluating in place: what can be run as it stands, and bounded reports of running or reducing it.
//!
//! A [`Job`] holds nothing of the database, so it may go on while the text is edited.

mod reduction;
mod run;

use fmc_calculus::term::{Name, Term};
use rowan::TextRange;

use crate::db::{Analysis, FileId, Head, ItemId, Linked, Source, Target};
use crate::diagnostic::Code;

/// A file with more definitions than this that need no input offers only the first, and its entry.
const MAX_RUNNABLES: usize = 1000;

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
        let (entry, mut room) = (self.entry(file), MAX_RUNNABLES);
        let mut is_runnable = |item: ItemId| {
            let is_closed = room > 0 && self.needs_no_input(item);
            room -= usize::from(is_closed);
            is_closed || Some(item) == entry
        };
        let runnable = |item: ItemId| {
            let name = item.head(self.db()).name().cloned();
            Runnable {
                name,
                range: TextRange::empty(self.place(item, self.code_range(item)).range.start()),
            }
        };
        self.items(file).iter().copied().filter(|&it| is_runnable(it)).map(runnable).collect()
    }

    fn needs_no_input(&self, item: ItemId) -> bool {
        let Head::Definition(name) = item.head(self.db()) else { return false };
        self.lookup(self.item_file(item), name) == Target::Definition(item)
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
