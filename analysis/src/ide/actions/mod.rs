//! Code actions: quick fixes, the paper's steps, and refactorings.

pub(crate) mod edit;
pub(crate) mod fixes;
pub(crate) mod refactor;
pub(crate) mod steps;
#[cfg(test)]
mod tests;

use fmc_calculus::term::Term;
use rowan::TextRange;

use self::edit::context::Context;
use self::refactor::{extract, inline};
use self::steps::{distance, eta, fold, normalise, roll, rules};
use crate::base::FileId;
use crate::base::edit::{Action, TextEdit};
use crate::db::{ItemId, Snapshot};

/// The rewrites at a cursor or in a selection: first the paper's steps, nearest first.
pub(crate) fn rewrites(snapshot: &Snapshot, file: FileId, range: TextRange) -> Vec<Action> {
    let mut actions = Vec::new();
    if let Some(cx) = Context::new(snapshot, file, range) {
        rules::offer(&cx, &mut actions);
        let offers = [distance::offer, fold::offer, roll::offer, eta::contract];
        actions.extend(offers.iter().filter_map(|offer| offer(&cx)));
        normalise::offer(&cx, &mut actions);
        eta::expand(&cx, &mut actions);
        actions.extend([inline::offer, extract::offer].iter().filter_map(|offer| offer(&cx)));
    }
    actions
}

/// The edits that put `new` in the place of `old`, a subterm of `item`, unless that cannot be
/// done safely. What is left of `old` in `new` is known by its sites, and keeps its layout.
pub(crate) fn replace_subterm(
    snapshot: &Snapshot,
    item: ItemId,
    old: &Term,
    new: &Term,
) -> Option<Vec<TextEdit>> {
    let start = TextRange::empty(snapshot.item_range(item).start());
    let cx = Context::new(snapshot, snapshot.item_file(item), start)?;
    let old = cx.spelling.get(old).filter(|old| old.is_written())?;
    Some(cx.placed(cx.replace(old, new).ok()?))
}
