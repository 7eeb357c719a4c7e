//! The declared streams that a file sees, and what each yields.
//!
//! Lowering needs this, so it reads the text of the few items concerned, and not what they lower to.

use std::collections::BTreeMap;

use fmc_calculus::term::{Choice, Location, Name};
use fmc_calculus::types::{Aliases, Label, Type};
use rustc_hash::FxHashSet;

use super::declarations::{declarations, visible_files};
use super::input::{Census, Outline};
use super::{Db, ItemId, Namespace};
use crate::base::FileId;
use crate::lower::types::paper_type;
use crate::lower::{self, BUILT_IN, Clash, Detail, Item, Surroundings};

#[derive(PartialEq, Eq)]
pub(crate) struct Stream {
    pub item: ItemId,
    pub location: Result<Location, Clash>,
}

/// Why a type is not that of a stream.
#[derive(PartialEq, Eq)]
pub(crate) enum Unfit {
    /// It, or an alias that it leads to, has an error of its own.
    Broken,
    Variable,
    /// It has this exit for all integers or all texts.
    Infinite(Label),
    Empty,
    /// The choice that leaves values.
    Fields(Label),
    Takes,
}

/// Those that a file declares, and those of all that its imports lead to: a type that names a
/// stream can come from any of them.
pub(crate) fn streams(db: &dyn Db, file: FileId) -> &BTreeMap<Name, Stream> {
    streams_in(db, file.data(db).outline)
}

#[salsa::tracked]
fn streams_in(db: &dyn Db, outline: Outline) -> BTreeMap<Name, Stream> {
    let mut found = BTreeMap::new();
    if Census::get(db).streams(db) == 0 {
        return found;
    }
    let own = outline.file(db);
    let (mut pending, mut seen) = (vec![own], FxHashSet::from_iter([own]));
    while let Some(file) = pending.pop() {
        pending.extend(file.data(db).outline.imports(db).iter().filter(|&&it| seen.insert(it)));
        for (name, &item) in declarations(db, file).streams.iter().filter(|it| !is_taken(it.0)) {
            let location = Ok(Location::declared(name, values(db, item).iter().flatten().cloned()));
            let first = found.entry(name.clone());
            let first = first.or_insert_with(|| Stream { item, location: location.clone() });
            if first.location != location && first.item.file(db) != own {
                first.location = Err(Clash);
            }
        }
    }
    found
}

/// Whether a name is that of the main stack or of a built-in stream.
pub(crate) fn is_taken(name: &str) -> bool {
    let location = Location::new(name);
    location.is_main() || location.is_stream()
}

/// The values of the type that a stream is declared with, in order.
#[salsa::tracked]
pub(crate) fn values(db: &dyn Db, item: ItemId) -> Result<Vec<Choice>, Unfit> {
    let ty = through_aliases(db, item).ok_or(Unfit::Broken)?;
    let arrow = ty.unfolded(&Aliases::new()).ok_or(Unfit::Variable)?;
    if !arrow.input.is_empty() {
        return Err(Unfit::Takes);
    } else if arrow.exits.is_empty() {
        return Err(Unfit::Empty);
    }
    let values = arrow.exits.iter().map(|(label, left)| match label {
        _ if !left.is_empty() => Err(Unfit::Fields(label.clone())),
        Label::Choice(choice) => Ok(choice.clone()),
        Label::AnyInt | Label::AnyText => Err(Unfit::Infinite(label.clone())),
    });
    values.collect()
}

/// The type of an item, or the body of the alias that it comes to. Arguments can only be fields.
fn through_aliases(db: &dyn Db, mut item: ItemId) -> Option<Type> {
    /// So that any `a(..)` is read without an error.
    struct AllStreams;
    impl Surroundings for AllStreams {
        fn stream(&self, name: &str) -> Option<Result<Location, Clash>> {
            Some(Ok(Location::declared(name, [])))
        }
    }
    let mut seen = FxHashSet::default();
    while seen.insert(item) {
        let tree = fmc_syntax::parse_flat(item.text(db));
        let ty = match lower::item_in(&tree, &AllStreams, Detail::Subterms).item {
            Item::Stream { ty, .. } => ty,
            Item::Alias { alias, .. } => alias.body,
            _ => return None,
        };
        match ty {
            Type::Unknown => return None,
            Type::Alias(name, _) if BUILT_IN.contains(&name.as_str()) => {
                return Some(Type::Alias(name, Vec::new()));
            }
            Type::Alias(name, _) => {
                let declared = |file| declarations(db, file).names(Namespace::Types).get(&name);
                match visible_files(db, item.file(db)).find_map(declared) {
                    Some(&alias) => item = alias,
                    None => return paper_type(&name),
                }
            }
            ty => return Some(ty),
        }
    }
    None
}
