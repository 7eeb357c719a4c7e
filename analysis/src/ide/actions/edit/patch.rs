//! Carries a substitution or a renaming into sugar, so that a block stays a block.

use fmc_calculus::term::{Kind, Term};
use fmc_syntax::{is_name, keyword};
use rowan::TextRange;

use super::concrete::{ConcreteSyntax, Shape, Written};
use super::print::identical;
use super::sugar::constant;

pub(crate) enum Patch {
    Token(String),
    /// The expression whose value is this term.
    Value(Term),
    /// A core term in backticks or after parameters, and what takes its place.
    Core(Term, Term),
}

/// The changes to the text of `sugar` that make it `new`, in order, if it keeps its form.
pub(crate) fn patches(
    concrete: &ConcreteSyntax,
    sugar: &Written,
    new: &Term,
) -> Option<Vec<(TextRange, Patch)>> {
    let mut patches = Vec::new();
    let mut pending = vec![(&sugar.term, new)];
    while let Some((old, new)) = pending.pop() {
        let written = concrete.get(old)?;
        match (old.kind(), new.kind()) {
            _ if identical(old, new) => continue,
            _ if written.shape != Shape::Sugar && old.site() != sugar.term.site() => {
                patches.push((written.outer, Patch::Core(old.clone(), new.clone())));
                continue;
            }
            (Kind::Var(x), Kind::Var(y)) if x == y => {}
            (Kind::Var(_), _) if !written.token.is_empty() => {
                patches.push((written.token, variable(concrete, written, new)?));
                continue;
            }
            // Expansion made this name up, and will do so again.
            (Kind::Var(_), Kind::Var(_)) => {}
            (Kind::Pop(a, x, _), Kind::Pop(b, y, _)) if a == b => {
                if x != y && !written.token.is_empty() {
                    patches.push((written.token, Patch::Token(y.as_deref()?.into())));
                }
            }
            (Kind::Push(_, a, _), Kind::Push(_, b, _)) if a == b => {}
            (Kind::Case(_, i, _), Kind::Case(_, j, _))
            | (Kind::Loop(_, i), Kind::Loop(_, j))
            | (Kind::Choice(i), Kind::Choice(j))
                if i == j => {}
            (Kind::Hole, Kind::Hole) | (Kind::Finally(..), Kind::Finally(..)) => {}
            _ => return None,
        }
        pending.extend(old.children().zip(new.children()));
    }
    patches.sort_by_key(|(range, _)| range.start());
    patches.is_sorted_by(|(one, _), (next, _)| one.end() <= next.start()).then_some(patches)
}

/// What to write for a local name that becomes `new`.
fn variable(concrete: &ConcreteSyntax, old: &Written, new: &Term) -> Option<Patch> {
    let is_pushed = concrete.parent(old).is_some_and(|parent| {
        matches!(parent.term.kind(), Kind::Push(argument, ..) if identical(argument, &old.term))
    });
    // A local name is pushed where it stands, but that of a definition is run.
    let is_local = || concrete.get(new).is_some_and(|it| concrete.binder(it).is_some());
    let is_identifier = |name: &str| is_name(name) && keyword(name).is_none();
    match new.kind() {
        Kind::Var(name) if is_identifier(name) && (!is_pushed || is_local()) => {
            Some(Patch::Token(name.to_string()))
        }
        _ if !is_pushed => None,
        Kind::Choice(choice) => Some(match constant(choice) {
            Some(text) => Patch::Token(text),
            None => Patch::Value(new.clone()),
        }),
        _ => Some(Patch::Value(new.clone())),
    }
}
