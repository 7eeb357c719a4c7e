//! The constructors that the `data` and aliases in scope declare.

use std::sync::Arc;

use fmc_calculus::term::{Choice, Location, Name};
use fmc_calculus::types::{Aliases, Arrow, Label, Type};
use rustc_hash::FxHashMap;

use crate::db::input::Outline;
use crate::db::{Db, ItemId};
use crate::diagnostics::distance;
use crate::resolve;

#[derive(PartialEq, Eq)]
pub(super) struct Variant {
    pub alias: Name,
    /// All the constructors of the alias.
    pub siblings: Arc<[Choice]>,
    /// In the order of a call.
    pub fields: Vec<Field>,
}

#[derive(PartialEq, Eq)]
pub(super) struct Field {
    pub ty: Type,
    /// Its constructors, if it is data.
    pub labels: Option<Arc<[Choice]>>,
}

#[derive(Default, PartialEq, Eq)]
pub(super) struct Constructors(FxHashMap<Choice, Vec<Variant>>);

/// The constructors of a type that takes nothing, and only leaves fields under a choice.
fn labels(arrow: &Arrow) -> Option<Arc<[Choice]>> {
    let labels = arrow.exits.iter().map(|(label, memory)| match label {
        Label::Choice(choice) if *choice != Choice::Skip => {
            memory.locations().all(Location::is_main).then(|| choice.clone())
        }
        _ => None,
    });
    (arrow.input.is_empty() && !arrow.exits.is_empty()).then(|| labels.collect())?
}

pub(super) fn data_labels(ty: &Type, aliases: &Aliases) -> Option<Arc<[Choice]>> {
    labels(&*ty.unfolded(aliases)?)
}

pub(super) fn constructors(db: &dyn Db, item: ItemId) -> &Constructors {
    declared_constructors(db, item.file(db).data(db).outline)
}

#[salsa::tracked]
fn declared_constructors(db: &dyn Db, outline: Outline) -> Constructors {
    let (aliases, mut found) = (resolve::aliases(db, outline.file(db)), Constructors::default());
    let (name, booleans) =
        (Name::new_static("Bool"), Arrow::constants([Label::FALSE, Label::TRUE]));
    let arrows = aliases.iter().filter_map(|(name, alias)| Some((name, alias.body.as_arrow()?)));
    let mut of_types = FxHashMap::default();
    for (alias, arrow) in arrows.chain([(&name, &booleans)]) {
        let Some(siblings) = labels(arrow) else { continue };
        for (label, memory) in siblings.iter().zip(arrow.exits.values()) {
            let field = |ty: &Type| {
                let labels = of_types.entry(ty.clone()).or_insert_with(|| data_labels(ty, aliases));
                Field { ty: ty.clone(), labels: labels.clone() }
            };
            let fields = memory.stack(&Location::MAIN).iter().rev().map(field).collect();
            let variant = Variant { alias: alias.clone(), siblings: siblings.clone(), fields };
            found.0.entry(label.clone()).or_default().push(variant);
        }
    }
    found
}

impl Constructors {
    pub fn variants(&self, label: &Choice) -> &[Variant] {
        self.0.get(label).map_or(&[], Vec::as_slice)
    }

    pub fn is_declared(&self, label: &Choice) -> bool {
        self.0.contains_key(label)
    }

    /// Whether one type may have both.
    pub fn may_be_siblings(&self, one: &Choice, other: &Choice) -> bool {
        !self.is_declared(one)
            || !self.is_declared(other)
            || self.variants(one).iter().any(|variant| variant.has_sibling(other))
    }

    /// The constructors that every type with all of `labels` has, unless there is no such type.
    pub fn completion(&self, labels: &[Choice]) -> Option<Vec<Choice>> {
        let variants = self.variants(labels.first()?).iter();
        let mut types = variants.filter(|it| labels.iter().all(|label| it.has_sibling(label)));
        let mut common = types.next()?.siblings.to_vec();
        types.for_each(|other| common.retain(|label| other.has_sibling(label)));
        Some(common)
    }
}

impl Variant {
    pub fn has_sibling(&self, label: &Choice) -> bool {
        self.siblings.binary_search(label).is_ok()
    }

    /// `Cons(t, List(t))`
    pub fn written(&self, label: &Choice) -> String {
        let fields = self.fields.iter().map(|field| match field.ty {
            Type::Arrow(_) => format!("({})", field.ty),
            _ => field.ty.to_string(),
        });
        match self.fields.is_empty() {
            true => label.to_string(),
            false => format!("{label}({})", Vec::from_iter(fields).join(", ")),
        }
    }
}

/// The constructor that a name is most likely a slip for.
pub(super) fn nearest<'a>(
    written: &Choice,
    candidates: impl IntoIterator<Item = &'a Choice>,
) -> Option<&'a Choice> {
    let near = candidates.into_iter().filter_map(|meant| match (written, meant) {
        (Choice::Named(written), Choice::Named(name)) => Some((distance(written, name)?, meant)),
        _ => None,
    });
    near.min().map(|(_, meant)| meant)
}
