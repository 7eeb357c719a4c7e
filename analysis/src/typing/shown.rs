//! The type that is shown for a whole item.

use std::sync::Arc;

use fmc_calculus::term::Name;
use fmc_calculus::types::{Arrow, Label, Type};
use fmc_infer::{Condition, Shown, Typing};

use super::queries::{self, Doubt, declared};
use super::typed::with_definition;
use crate::db::{self, Analysis, Db, FileId, ItemId};
use crate::diagnostic::Severity;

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

#[salsa::tracked(lru = 4096)]
fn item_type(db: &dyn Db, item: ItemId) -> ItemType {
    let signature = declared(db, item).and_then(|scheme| scheme.signature());
    let is_ill_typed = || {
        db::signature_item(db, item).is_none()
            && !db::is_broken(db, item)
            && !queries::scheme(db, item).is_known()
    };
    let shown = match (signature, db::body(db, item).term()) {
        (Some(signature), _) => Shown::Checked(signature.ty.clone()),
        (None, Some(term)) if !is_ill_typed() => {
            let aliases = db::aliases(db, item.file(db));
            with_definition(db, item, term, None, |definition, poll| {
                Typing::new(definition, aliases, poll).shown().clone()
            })
        }
        _ => Shown::Broken,
    };
    ItemType { shown, doubt: queries::doubt(db, item) }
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

impl Analysis {
    /// The signature of a definition, else its inferred type.
    pub(crate) fn item_type(&self, item: ItemId) -> &ItemType {
        item_type(self.db(), item)
    }

    /// The type of an item, with an alias at the top unfolded.
    pub(crate) fn item_arrow(&self, item: ItemId) -> Option<Arc<Arrow>> {
        self.item_type(item).ty()?.unfolded(db::aliases(self.db(), self.item_file(item)))
    }

    /// Whether an item parses, and has no error that leaves it without a type.
    pub(crate) fn is_well_typed(&self, item: ItemId) -> bool {
        let db = self.db();
        db::body(db, item).term().is_some()
            && self.local_diagnostics(item).iter().all(|it| it.severity != Severity::Error)
            && db::uses(db, item).iter().all(|(_, target)| target.is_resolved())
            && queries::doubt(db, item) != Doubt::Error
            && queries::problems(db, item).iter().all(|problem| !problem.fault.is_fatal())
    }

    /// The name and the printed type of each well-typed definition and bare term.
    pub fn types(&self, file: FileId) -> Vec<(Option<Name>, String)> {
        self.prepare(self.items(file));
        let line = |&item: &ItemId| {
            let found = self.is_well_typed(item).then(|| self.item_type(item))?;
            let text = match &found.shown {
                Shown::Conditional { ty, conditions: all, checked: None } if !all.is_empty() => {
                    format!("{ty} -- where {}", conditions(all, str::to_owned).join("; "))
                }
                _ => found.ty()?.to_string(),
            };
            Some((item.head(self.db()).name().cloned(), text))
        };
        self.items(file).iter().filter_map(line).collect()
    }
}
