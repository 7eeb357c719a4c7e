//! Code actions: quick fixes, the paper's steps, and refactorings.
//!
//! Editors ask for the list at each cursor move, so [`actions`] does only what it takes to know
//! which apply. [`action::edits`] finishes the one that is chosen.

pub(crate) mod action;
pub(crate) mod edit;
pub(crate) mod fixes;
mod kind;
pub(crate) mod refactor;
pub(crate) mod steps;
#[cfg(test)]
mod tests;

use fmc_calculus::reduce::Strategy;
use fmc_calculus::term::Term;
use rowan::TextRange;

pub use self::action::Action;
use self::edit::context::Context;
use self::edit::layout::lay_out;
use self::edit::refusal::Edits;
pub use self::edit::refusal::Refusal;
pub use self::kind::ActionKind;
use self::refactor::typed::{arms, breakage, dead_case, hole, signature};
use self::refactor::{expand, extract, inline};
use self::steps::{distance, eta, fold, normalise, roll, rules};
use crate::base::FileId;
use crate::db::{ItemId, Snapshot};

/// The actions of some kinds at a cursor or in a selection: quick fixes, then the nearest steps.
pub(crate) fn actions(
    snapshot: &Snapshot,
    file: FileId,
    range: TextRange,
    kinds: &[ActionKind],
) -> Vec<Action> {
    use ActionKind::*;
    let wants = |kind| kinds.contains(&kind);
    let context = Context::new(snapshot, file, range);
    let in_term =
        |offer: fn(&Context) -> Option<Action>| Vec::from_iter(context.iter().flat_map(offer));
    let offers = |kind| match kind {
        QuickFix => fixes::offer(snapshot, file, range),
        Rule(_) => Vec::from_iter(context.iter().flat_map(|cx| rules::offer(cx, kinds))),
        DistantBeta => in_term(distance::offer),
        Fold => in_term(fold::offer),
        Roll => in_term(roll::offer),
        EtaContract => in_term(eta::contract),
        EtaExpand => Vec::from_iter(context.iter().flat_map(eta::expand)),
        Simplify => in_term(|cx| normalise::offer(cx, Strategy::Affine)),
        Normalise => in_term(|cx| normalise::offer(cx, Strategy::Full)),
        Inline => in_term(inline::offer),
        Extract => in_term(extract::offer),
        Expand => expand::offer(snapshot, file, range),
        FillHole => in_term(hole::offer),
        MissingArms => in_term(arms::offer),
        DeadCase => in_term(dead_case::offer),
        Answer => Vec::from_iter(super::answers::offer(snapshot, file, range)),
        Signature => Vec::from_iter(signature::offer(snapshot, file, range)),
    };
    let of_kind = |kind: ActionKind| match context.as_ref().filter(|_| kind.may_lose_type()) {
        Some(cx) => offers(kind).into_iter().map(|action| breakage::noted(cx, action)).collect(),
        None => offers(kind),
    };

    // A rewrite that mends a diagnostic is a quick fix, unless those are not wanted.
    let mending = [MissingArms, QuickFix, FillHole, DeadCase, Signature];
    let mut actions = Vec::new();
    for kind in mending.into_iter().filter(|&kind| wants(kind) || wants(QuickFix)) {
        actions.extend(of_kind(kind).into_iter().map(|action| match action.fixes {
            Some(_) if wants(QuickFix) => Action { kind: QuickFix, ..action },
            _ => action,
        }));
    }
    actions.retain(|action| wants(action.kind));
    actions.sort_by_key(|action| action.kind != QuickFix);

    // The rules come as one list, in which the nearest redex is first.
    let rules = kinds.iter().copied().find(|kind| matches!(kind, Rule(_)));
    let others = ActionKind::all().into_iter().filter(|kind| !matches!(kind, Rule(_)));
    let others = others.filter(|&kind| wants(kind) && !mending.contains(&kind));
    actions.extend(rules.into_iter().chain(others).flat_map(of_kind));
    actions
}

/// The edits that put `new` in the place of `old`, a subterm of `item`. What is left of `old` in
/// `new` is known by its sites, and keeps its tokens and comments.
pub(crate) fn replace_subterm(snapshot: &Snapshot, item: ItemId, old: &Term, new: &Term) -> Edits {
    let (file, start) = (snapshot.item_file(item), snapshot.item_range(item).start());
    let cx = Context::new(snapshot, file, TextRange::empty(start)).ok_or(Refusal::Unsound)?;
    let old = cx.concrete.get(old).filter(|old| old.is_written()).ok_or(Refusal::Unsound)?;
    Ok(lay_out(snapshot, file, cx.placed(cx.replace(old, new)?)))
}
