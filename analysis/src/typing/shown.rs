//! The type that is shown for a whole item.

use std::sync::Arc;

use fmc_calculus::types::{Arrow, Label, Type};
use fmc_infer::{Condition, Effect, Shown};

use super::queries::{self, Doubt, declared};
use super::simple::simple_type;
use super::typed::with_uses;
use crate::db::{self, Db, ItemId, Snapshot};
use crate::resolve;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ItemType {
    pub(crate) shown: Shown,
    pub(crate) doubt: Doubt,
}

impl ItemType {
    /// The type to print: one that is accepted as a signature, if there is one.
    pub(crate) fn ty(&self) -> Option<&Type> {
        match &self.shown {
            Shown::Conditional { ty, checked: None, .. } => Some(ty),
            shown => shown.checked(),
        }
    }
}

/// The signature of a definition, else its inferred type.
#[salsa::tracked(lru = 4096)]
pub(crate) fn item_type(db: &dyn Db, item: ItemId) -> ItemType {
    let signature = declared(db, item).and_then(|scheme| scheme.signature());
    let is_ill_typed = || {
        resolve::signature_item(db, item).is_none()
            && !db::is_broken(db, item)
            && !queries::scheme(db, item).is_known()
    };
    let shown = match (signature, db::body(db, item).term()) {
        (Some(signature), _) => Shown::declared(signature),
        (None, Some(term)) if !is_ill_typed() => {
            let aliases = resolve::aliases(db, item.file(db));
            let simple = simple_type(db, item).as_deref();
            with_uses(db, item, term, resolve::uses(db, item), None, |definition, poll| {
                Shown::of(definition, simple, aliases, poll)
            })
        }
        _ => Shown::Broken,
    };
    ItemType { shown, doubt: queries::doubt(db, item) }
}

/// What the functions that a definition takes may do beyond its inferred type, each with its depth.
pub(crate) fn further_effects(db: &dyn Db, item: ItemId) -> Vec<(usize, Vec<Effect>)> {
    let is_inferred = resolve::signature_item(db, item).is_none();
    match (item_type(db, item), db::body(db, item).term()) {
        (ItemType { shown: Shown::Checked(ty), doubt: Doubt::None }, Some(term)) if is_inferred => {
            let aliases = resolve::aliases(db, item.file(db));
            with_uses(db, item, term, resolve::uses(db, item), None, |definition, poll| {
                fmc_infer::further_effects(definition, ty, aliases, poll)
            })
        }
        _ => Vec::new(),
    }
}

/// What a definition does with the values that it is given. `code` marks up a piece of a type.
pub(crate) fn conditions(conditions: &[Condition], code: impl Fn(&str) -> String) -> Vec<String> {
    let sentence = |condition: &Condition| {
        let exits = condition.leaves.iter().map(|(label, left)| match label {
            &Label::SKIP => code(&left.as_output()),
            _ => code(&format!("{}.{label}", left.as_output())),
        });
        let (value, start) = (condition.value.element(), condition.runs_on.as_output());
        let run = format!("{} runs on {}", code(&value), code(&start));
        match Vec::from_iter(exits).join(" or ") {
            exits if exits.is_empty() => run,
            exits => format!("{run} and leaves {exits}"),
        }
    };
    conditions.iter().map(sentence).collect()
}

/// The type of an item, with an alias at the top unfolded.
pub(crate) fn item_arrow(snapshot: &Snapshot, item: ItemId) -> Option<Arc<Arrow>> {
    item_type(snapshot.db(), item)
        .ty()?
        .unfolded(resolve::aliases(snapshot.db(), snapshot.item_file(item)))
}
