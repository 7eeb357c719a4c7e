//! Whether a program may run: the one rule for every front end.

use fmc_calculus::term::{Kind, Term};
use rustc_hash::FxHashSet;

use super::claims::is_in_claim;
use super::link::{self, link};
use super::{Linked, Runner};
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::db::{ItemId, Namespace, Snapshot};
use crate::diagnostics::file::diagnostics;
use crate::resolve::{self, Target};

/// Which errors keep a program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checks {
    All,
    /// Only those that leave in doubt what the term is: syntax, imports and duplicate names.
    Unchecked,
}

/// Why there is nothing to run.
#[derive(Debug)]
pub struct Refusal {
    /// The first cause, as a sentence.
    pub reason: String,
    /// The errors that count, in the file and in all that it imports. With none, there is no entry.
    pub errors: Vec<(FileId, Diagnostic)>,
    /// Whether it would run as [`Checks::Unchecked`].
    pub could_run: bool,
}

/// The program that starts at the definition `name`, or else at the file's entry.
pub(crate) fn runner(
    snapshot: &Snapshot,
    file: FileId,
    name: Option<&str>,
    checks: Checks,
) -> Result<Runner, Refusal> {
    let refusal = |reason| Refusal { reason, errors: Vec::new(), could_run: false };
    let entry = match name {
        None => link::entry(snapshot, file),
        Some(name) => match resolve::lookup(snapshot.db(), file, Namespace::Terms, name) {
            Target::Definition(item) => Some(item),
            _ => return Err(refusal(format!("`{name}` is not defined"))),
        },
    };
    let linked = entry.map(|entry| link(snapshot.db(), entry)).unwrap_or_default();

    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for home in with_imports(snapshot, file) {
        for found in diagnostics(snapshot, home) {
            match found.severity {
                _ if is_in_claim(snapshot, home, &found) => {}
                Severity::Error => errors.push((home, found)),
                Severity::Warning if home == file => warnings.push(found),
                _ => {}
            }
        }
    }
    let is_whole = is_whole(&linked);
    let obscures = |error: &Diagnostic| match error.code {
        Code::Syntax | Code::Import | Code::Duplicate => true,
        // A limit of the parser leaves a hole. One of the type checker leaves the term whole.
        Code::Limit => !is_whole,
        _ => false,
    };
    errors.retain(|(_, error)| checks == Checks::All || obscures(error));
    if let Some((home, first)) = errors.first() {
        let reason = reason(snapshot, *home, first, file);
        let could_run = entry.is_some() && !errors.iter().any(|(_, error)| obscures(error));
        return Err(Refusal { reason, errors, could_run });
    }
    if entry.is_none() {
        let name = snapshot.file_name(file);
        return Err(refusal(format!(
            "`{name}` has no entry: define `main`, or end it with a bare term"
        )));
    }
    Ok(Runner::new(snapshot, linked, warnings))
}

/// A file, and then all that its imports lead to, nearest first.
pub(super) fn with_imports(snapshot: &Snapshot, file: FileId) -> Vec<FileId> {
    let (mut files, mut seen) = (vec![file], FxHashSet::from_iter([file]));
    let mut next = 0;
    while let Some(&importer) = files.get(next) {
        files.extend(snapshot.imports(importer).into_iter().filter(|&file| seen.insert(file)));
        next += 1;
    }
    files
}

/// Whether a program has an entry, and no hole.
fn is_whole(Linked { program, .. }: &Linked) -> bool {
    let mut subterms = program.definitions.values().chain(&program.entry).flat_map(Term::subterms);
    program.entry.is_some() && !subterms.any(|term| matches!(term.kind(), Kind::Hole))
}

/// An error of `home` in words that need no excerpt, for someone who is looking at `shown`.
fn reason(snapshot: &Snapshot, home: FileId, error: &Diagnostic, shown: FileId) -> String {
    let cause = match snapshot.item_at(home, error.range.start()) {
        Some(item) if error.code == Code::Syntax => {
            format!("{} has a syntax error", subject(snapshot, item))
        }
        _ => error.message.clone(),
    };
    if home == shown { cause } else { format!("in `{}`, {cause}", snapshot.file_name(home)) }
}

/// What to call an item in a sentence.
pub(super) fn subject(snapshot: &Snapshot, item: ItemId) -> String {
    item.head(snapshot.db()).name().map_or("the term".into(), |name| format!("`{name}`"))
}
