//! Whether the claims of a file hold.
//!
//! Each is decided by a query that reads only the definitions which it reaches, so an edit elsewhere
//! does not decide it again.

mod evaluate;
mod judge;
pub(crate) mod known;
#[cfg(test)]
mod tests;

use fmc_calculus::machine::Program;
use fmc_calculus::term::{Kind, Term};
use rowan::TextRange;

pub use self::known::{Known, News};
use super::link::link;
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::db::declarations::declarations;
use crate::db::{self, Db, Head, ItemId, Snapshot};
use crate::diagnostics::file;
use crate::lower::ClaimKind;
use crate::resolve;
use crate::typing::judgement::claim;
use crate::typing::problems;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Holds,
    Fails,
    /// It rests on a hole, on a broken definition or on too little fuel.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub truth: Truth,
    /// What was got. Later lines give details.
    pub message: String,
    /// For a claim that asks a question: what to write before its term and after it.
    pub answer: Option<(String, String)>,
}

impl Outcome {
    fn new(truth: Truth, message: impl Into<String>) -> Outcome {
        Outcome { truth, message: message.into(), answer: None }
    }
}

/// How much fuel a claim gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Effort {
    /// Too little to be felt.
    Glance,
    Full,
}

impl Effort {
    fn of(self, limit: usize) -> usize {
        match self {
            Effort::Glance => limit / 200,
            Effort::Full => limit,
        }
    }
}

/// A claim in a file, decided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decided {
    pub range: TextRange,
    pub outcome: Outcome,
}

/// The claims of a file, in order.
pub(crate) fn claims(snapshot: &Snapshot, file: FileId) -> Vec<Decided> {
    let decided = |&item: &ItemId| Decided {
        range: snapshot.place(item, snapshot.code_range(item)).range,
        outcome: outcome(snapshot, item),
    };
    declarations(snapshot.db(), file).claims.iter().map(decided).collect()
}

/// Adds to the other diagnostics of a file one for each claim that does not hold.
pub(crate) fn with_failures(
    snapshot: &Snapshot,
    file: FileId,
    mut found: Vec<Diagnostic>,
    known: Option<&Known>,
) -> Vec<Diagnostic> {
    let claims = &declarations(snapshot.db(), file).claims;
    for &item in claims.iter().filter(|&&item| own_error(snapshot, item).is_none()) {
        if let Some(Outcome { truth, message, .. }) = known::latest(snapshot, item, known)
            && truth != Truth::Holds
        {
            let range = snapshot.place(item, snapshot.code_range(item)).range;
            let (first, details) = message.split_once('\n').unwrap_or((&message, ""));
            let verdict = if truth == Truth::Fails { "fails" } else { "cannot be decided" };
            let failure =
                Diagnostic::new(Code::Claim, range, format!("this claim {verdict}: {first}"));
            let details = Vec::from_iter(details.lines().map(str::trim)).join("\n");
            found.push(Diagnostic { help: (!details.is_empty()).then_some(details), ..failure });
        }
    }
    if !claims.is_empty() {
        found.sort_by_key(|each| each.range.start());
    }
    found
}

/// Whether a diagnostic is in a claim, where it does not keep a program from running.
pub(super) fn is_in_claim(snapshot: &Snapshot, file: FileId, diagnostic: &Diagnostic) -> bool {
    // A missing piece is reported at the end of what is there, so the start is looked at.
    let item = snapshot.item_at(file, diagnostic.range.start());
    item.is_some_and(|item| *item.head(snapshot.db()) == Head::Claim)
}

/// The first error in the text or the names of a claim, which has a diagnostic of its own.
fn own_error(snapshot: &Snapshot, item: ItemId) -> Option<String> {
    let mut local = file::local_diagnostics(snapshot, item).iter();
    let error = local.find(|it| it.severity == Severity::Error).map(|it| it.message.clone());
    error.or_else(|| {
        let unresolved = file::unresolved(snapshot, item).first()?;
        Some(match resolve::target(snapshot.db(), item, &unresolved.name) {
            resolve::Target::Ambiguous(_) => format!("`{}` is imported twice", unresolved.name),
            _ => format!("`{}` is not defined", unresolved.name),
        })
    })
}

pub(crate) fn outcome(snapshot: &Snapshot, item: ItemId) -> Outcome {
    attempt(snapshot, item, Effort::Full).expect("all the fuel gives an outcome")
}

/// The outcome, unless more effort may give another.
fn attempt(snapshot: &Snapshot, item: ItemId, effort: Effort) -> Option<Outcome> {
    let db = snapshot.db();
    let Some((claim, term)) = claim(db, item) else {
        return Some(Outcome::new(Truth::Fails, "no claim"));
    };
    if let Some(error) = own_error(snapshot, item) {
        return Some(Outcome::new(Truth::Fails, error));
    } else if let Err(flaw) = program(db, item) {
        return Some(Outcome::new(Truth::Undecided, flaw));
    }
    let mut outcome = match claim.kind {
        ClaimKind::Type | ClaimKind::Untypable => judge::judgement(db, item).clone(),
        ClaimKind::Terminates => judge::termination(snapshot, item, effort),
        ClaimKind::Run | ClaimKind::Reduce | ClaimKind::Equal => {
            evaluate::sides(db, item, effort).clone()
        }
    };
    if outcome.truth == Truth::Undecided && effort == Effort::Glance {
        return None;
    }
    // A name of a few letters is more likely a missing definition than a variable.
    if let Some(name) = claim.free.iter().find(|name| name.chars().count() > 2)
        && outcome.truth != Truth::Holds
    {
        outcome.message += &format!("\n  `{name}` is not defined, so it stands for any term");
    }
    if let Some(remark) = super::remark_on_capitals(term)
        && matches!(claim.kind, ClaimKind::Reduce | ClaimKind::Equal)
    {
        outcome.message += &format!("\n  {remark}");
    }
    Some(outcome)
}

/// A claim with all that it calls, unless something in them is missing or broken.
#[salsa::tracked]
fn program(db: &dyn Db, item: ItemId) -> Result<Program, String> {
    let linked = link(db, item);
    // Untyped terms run and reduce too, so a type error matters only to a claim about types.
    let needs_types = claim(db, item).is_some_and(|(claim, _)| {
        matches!(claim.kind, ClaimKind::Type | ClaimKind::Untypable | ClaimKind::Terminates)
    });
    for each in linked.items() {
        let is_broken = db::is_broken(db, each)
            || resolve::uses(db, each).iter().any(|(_, target)| !target.is_resolved())
            || needs_types
                && each != item
                && problems(db, each).iter().any(|it| it.fault.is_fatal());
        let mut subterms = db::body(db, each).term().into_iter().flat_map(Term::subterms);
        let flaw = match () {
            () if is_broken => "errors",
            () if subterms.any(|it| matches!(it.kind(), Kind::Hole)) => "a hole",
            () => continue,
        };
        return Err(match each.head(db).name() {
            Some(name) => format!("it rests on `{name}`, which has {flaw}"),
            None => format!("it has {flaw}"),
        });
    }
    Ok(linked.program)
}
