//! What each file declares, from the heads of its items.

use std::collections::hash_map::Entry;

use fmc_calculus::term::{Name, Operator};
use rustc_hash::FxHashMap;

use super::input::{Head, Outline};
use super::{Db, ItemId};
use crate::base::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    Terms,
    Types,
}

/// What one file declares. Where a name is declared twice, the first counts.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Declarations {
    pub(crate) names: [FxHashMap<Name, ItemId>; 2],
    pub(crate) signatures: FxHashMap<Name, ItemId>,
    pub(crate) streams: FxHashMap<Name, ItemId>,
    /// Each later declaration, and the first.
    pub(crate) duplicates: FxHashMap<ItemId, ItemId>,
    pub(crate) entry: Option<ItemId>,
    pub(crate) claims: Vec<ItemId>,
}

impl Declarations {
    pub(crate) fn names(&self, namespace: Namespace) -> &FxHashMap<Name, ItemId> {
        &self.names[namespace as usize]
    }
}

pub(crate) fn declarations(db: &dyn Db, file: FileId) -> &Declarations {
    declared_in(db, file.data(db).outline)
}

#[salsa::tracked]
fn declared_in(db: &dyn Db, outline: Outline) -> Declarations {
    let mut declared = Declarations::default();
    for &item in outline.items(db) {
        let (table, name) = match item.head(db) {
            Head::Definition(name) => (&mut declared.names[Namespace::Terms as usize], name),
            Head::Alias(name) => (&mut declared.names[Namespace::Types as usize], name),
            Head::Signature(name) => (&mut declared.signatures, name),
            Head::Stream(name) => (&mut declared.streams, name),
            Head::Bare => {
                declared.entry = Some(item);
                continue;
            }
            Head::Claim => {
                declared.claims.push(item);
                continue;
            }
            Head::Import(_) | Head::Blank => continue,
        };
        match table.entry(name.clone()) {
            Entry::Vacant(vacant) => _ = vacant.insert(item),
            Entry::Occupied(first) => _ = declared.duplicates.insert(item, *first.get()),
        }
    }
    declared.entry = declared.names(Namespace::Terms).get("main").copied().or(declared.entry);
    declared
}

/// The files whose declarations a file sees, nearest first. Imports of imports are not among them.
pub(crate) fn visible_files(db: &dyn Db, file: FileId) -> impl Iterator<Item = FileId> {
    let imports = file.data(db).outline.imports(db);
    [file].into_iter().chain(imports.iter().copied()).chain([FileId::PRELUDE])
}

pub(super) fn defines(db: &dyn Db, file: FileId, name: &str) -> bool {
    visible_files(db, file)
        .any(|file| declarations(db, file).names(Namespace::Terms).contains_key(name))
}

/// Whether `mul` names a definition in a file, so that `*` in its blocks needs another name.
pub(crate) fn defines_mul(db: &dyn Db, file: FileId) -> bool {
    #[salsa::tracked(returns(copy))]
    fn mul_is_hidden(db: &dyn Db, outline: Outline) -> bool {
        defines(db, outline.file(db), Operator::Multiply.name())
    }
    mul_is_hidden(db, file.data(db).outline)
}
