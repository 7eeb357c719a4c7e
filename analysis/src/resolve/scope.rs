//! What the free names of an item stand for: this file comes first, then imports, then the prelude.

use fmc_calculus::term::Name;
use rustc_hash::FxHashMap;

use crate::base::FileId;
use crate::db::declarations::{Declarations, Namespace, declarations};
use crate::db::input::{Head, Outline};
use crate::db::{Db, ItemId, item};
use crate::lower::types::paper_type;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A definition, or an alias.
    Definition(ItemId),
    /// An operator, or the paper's name for a built-in type.
    Operator,
    Unbound,
    /// The definitions of it in two or more imported files.
    Ambiguous(Box<[ItemId]>),
}

impl Target {
    pub(crate) fn is_resolved(&self) -> bool {
        matches!(self, Target::Definition(_) | Target::Operator)
    }
}

/// Up to this many imports are searched in turn, so that a library is not copied for each importer.
const FEW_IMPORTS: usize = 16;

/// All that the imports of a file declare, by namespace.
#[salsa::tracked]
fn imported(db: &dyn Db, outline: Outline) -> [FxHashMap<Name, Vec<ItemId>>; 2] {
    let mut tables: [FxHashMap<_, Vec<_>>; 2] = Default::default();
    for &file in outline.imports(db) {
        for (table, declared) in tables.iter_mut().zip(&declarations(db, file).names) {
            for (name, &item) in declared {
                table.entry(name.clone()).or_default().push(item);
            }
        }
    }
    tables
}

/// Brings the tables of a file up to date.
pub(crate) fn refresh(db: &dyn Db, file: FileId) {
    declarations(db, file);
    imported(db, file.data(db).outline);
}

pub(crate) fn lookup(db: &dyn Db, file: FileId, namespace: Namespace, name: &str) -> Target {
    lookup_in(db, file, declarations(db, file), namespace, name)
}

fn lookup_in(
    db: &dyn Db,
    file: FileId,
    own: &Declarations,
    namespace: Namespace,
    name: &str,
) -> Target {
    if let Some(&own) = own.names(namespace).get(name) {
        return Target::Definition(own);
    }
    let find = |file: FileId| declarations(db, file).names(namespace).get(name).copied();
    let outline = file.data(db).outline;
    let imported: Vec<ItemId> = match outline.imports(db) {
        few if few.len() <= FEW_IMPORTS => few.iter().copied().filter_map(find).collect(),
        _ => imported(db, outline)[namespace as usize].get(name).cloned().unwrap_or_default(),
    };
    match imported[..] {
        [only] => Target::Definition(only),
        [_, _, ..] => Target::Ambiguous(imported.into()),
        [] if namespace == Namespace::Terms && is_operator(name) => Target::Operator,
        [] if namespace == Namespace::Types && paper_type(name).is_some() => Target::Operator,
        [] => find(FileId::PRELUDE).map_or(Target::Unbound, Target::Definition),
    }
}

fn is_operator(name: &str) -> bool {
    fmc_calculus::term::Operator::named(name).is_some()
}

/// All that an item knows of its file. Other queries are untouched when an unrelated item is added.
#[derive(PartialEq, Eq)]
struct Resolved {
    uses: Box<[(Name, Target)]>,
    unsigned_callees: Box<[ItemId]>,
    signature: Option<ItemId>,
    is_entry: bool,
    is_suspect: bool,
}

#[salsa::tracked]
fn resolved(db: &dyn Db, item: ItemId) -> Resolved {
    let parsed = item::parsed(db, item);
    let namespace = item.head(db).uses();
    let file = item.file(db);
    let declared = declarations(db, file);
    let resolve = |name: &Name| (name.clone(), lookup_in(db, file, declared, namespace, name));
    let uses: Box<[_]> = parsed.free.iter().map(resolve).collect();

    let unsigned = |(name, target): &(Name, Target)| match *target {
        Target::Definition(callee) if namespace == Namespace::Terms => {
            let home = callee.file(db);
            let declared = if home == file { declared } else { declarations(db, home) };
            (!declared.signatures.contains_key(name)).then_some(callee)
        }
        _ => None,
    };
    let signature = match item.head(db) {
        Head::Definition(name) if !declared.duplicates.contains_key(&item) => {
            declared.signatures.get(name).copied()
        }
        _ => None,
    };
    let unsigned_callees = uses.iter().filter_map(unsigned).collect();
    let is_suspect = parsed.is_suspect || uses.iter().any(|(_, target)| !target.is_resolved());
    let is_entry = declared.entry == Some(item);
    Resolved { uses, unsigned_callees, signature, is_entry, is_suspect }
}

/// The free names of a term, or the declared aliases in a type, sorted.
pub(crate) fn uses(db: &dyn Db, item: ItemId) -> &[(Name, Target)] {
    &resolved(db, item).uses
}

/// What a name in [`uses`] stands for.
pub(crate) fn target<'db>(db: &'db dyn Db, item: ItemId, name: &str) -> &'db Target {
    let uses = uses(db, item);
    let found = uses.binary_search_by_key(&name, |(name, _)| name.as_str());
    found.map_or(&Target::Unbound, |at| &uses[at].1)
}

pub(crate) fn unsigned_callees(db: &dyn Db, item: ItemId) -> &[ItemId] {
    &resolved(db, item).unsigned_callees
}

/// The item that holds the signature of a definition.
pub(crate) fn signature_item(db: &dyn Db, item: ItemId) -> Option<ItemId> {
    resolved(db, item).signature
}

/// Whether an item is `main`, or the last bare term of a file without one.
pub(crate) fn is_entry(db: &dyn Db, item: ItemId) -> bool {
    resolved(db, item).is_entry
}

/// Whether an item may have a diagnostic that needs no types.
pub(crate) fn is_suspect(db: &dyn Db, item: ItemId) -> bool {
    resolved(db, item).is_suspect
}
