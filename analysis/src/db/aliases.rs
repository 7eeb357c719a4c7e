//! Signatures and aliases, checked and made self-contained.
//!
//! Whatever is wrong in a written type becomes `Type::Unknown`, so inference meets only aliases that
//! exist, have their arguments, and unfold to finitely many different types.

use std::collections::BTreeMap;

use fmc_calculus::deep;
use fmc_calculus::term::Name;
use fmc_calculus::types::{Alias, Memory, Signature, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::cycle;
use super::input::Outline;
use super::scope::{self, Namespace, Target};
use super::{Db, FileId, ItemId, body};
use crate::lower::Item;

pub(super) const BUILT_IN: [&str; 2] = ["Bool", "Int"];

/// What is wrong in a written type, other than a name that does not resolve.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fault {
    Arity {
        alias: Name,
        takes: usize,
        given: usize,
    },
    /// A variable in an alias that is not a parameter.
    FreeVariable(Name),
    /// An alias has no parameter that could stand for a memory.
    MemoryVariable(Name),
    /// The body of the alias is a variable.
    BareParameter,
    /// The alias unfolds to itself before it reaches an arrow.
    Unguarded,
    /// A recursive use of this alias has an argument that grows with each unfolding.
    Irregular(Name),
}

fn stacked(memory: &Memory) -> impl Iterator<Item = &Type> {
    memory.stacks.values().flatten()
}

/// A type and all the types in it.
fn parts(ty: &Type) -> impl Iterator<Item = &Type> {
    let mut pending = vec![ty];
    std::iter::from_fn(move || {
        let ty = pending.pop()?;
        match ty {
            Type::Alias(_, arguments) => pending.extend(arguments),
            Type::Arrow(arrow) => {
                pending.extend(stacked(&arrow.input).chain(arrow.exits.values().flat_map(stacked)));
            }
            Type::Var(_) | Type::Unknown => {}
        }
        Some(ty)
    })
}

/// Applies `change` to each part of a type, outermost first.
fn rewrite(ty: &mut Type, change: &mut impl FnMut(&mut Type)) {
    change(ty);
    deep(|| match ty {
        Type::Alias(_, arguments) => arguments.iter_mut().for_each(|ty| rewrite(ty, change)),
        Type::Arrow(arrow) => {
            let memories = [&mut arrow.input].into_iter().chain(arrow.exits.values_mut());
            let stacks = memories.flat_map(|memory| memory.stacks.values_mut());
            stacks.flatten().for_each(|ty| rewrite(ty, change));
        }
        Type::Var(_) | Type::Unknown => {}
    });
}

/// The names of the aliases in a type, other than the built-in ones.
pub(super) fn mentioned(ty: &Type) -> Vec<&Name> {
    let names = parts(ty).filter_map(|part| match part {
        Type::Alias(name, _) => Some(name),
        _ => None,
    });
    names.filter(|name| !BUILT_IN.contains(&name.as_str())).collect()
}

fn declared(db: &dyn Db, item: ItemId) -> Option<&Alias> {
    match body(db, item) {
        Item::Alias { alias, .. } => Some(alias),
        _ => None,
    }
}

fn referent(db: &dyn Db, item: ItemId, name: &str) -> Option<ItemId> {
    match scope::target(db, item, name) {
        Target::Definition(alias) => Some(*alias),
        _ => None,
    }
}

/// The aliases, in the cycle that `first` leads, that unfold to themselves.
#[salsa::tracked]
fn unguarded(db: &dyn Db, first: ItemId) -> FxHashSet<ItemId> {
    let unfold = |&item: &ItemId| match &declared(db, item)?.body {
        Type::Alias(name, _) => referent(db, item, name),
        _ => None,
    };
    let mut found = FxHashSet::default();
    let mut walked = FxHashSet::default();
    for &start in cycle(db, first) {
        let mut path = Vec::new();
        for item in std::iter::successors(Some(start), unfold) {
            if !walked.insert(item) {
                found.extend(path.iter().skip_while(|&&earlier| earlier != item));
                break;
            }
            path.push(item);
        }
    }
    found
}

#[derive(PartialEq, Eq)]
pub(super) struct Checked {
    ty: Type,
    pub(super) faults: Vec<Fault>,
}

/// The type of a signature or the body of an alias, with its names as they are written.
#[salsa::tracked]
pub(super) fn checked(db: &dyn Db, item: ItemId) -> Checked {
    let (mut ty, parameters) = match body(db, item) {
        Item::Signature { ty, .. } => (ty.clone(), None),
        Item::Alias { alias, .. } => (alias.body.clone(), Some(&alias.parameters)),
        _ => (Type::Unknown, None),
    };
    let parameters: Option<FxHashSet<&Name>> = parameters.map(FxHashSet::from_iter);
    let first = parameters.as_ref().and_then(|_| cycle(db, item).first());
    if parameters.is_some() && matches!(ty, Type::Var(_)) {
        return Checked { ty: Type::Unknown, faults: vec![Fault::BareParameter] };
    }
    if first.is_some_and(|&first| unguarded(db, first).contains(&item)) {
        return Checked { ty: Type::Unknown, faults: vec![Fault::Unguarded] };
    }
    // `Err(None)` is a name that does not resolve, which is reported with the others.
    let check = |part: &Type| match (part, &parameters) {
        (Type::Var(name), Some(parameters)) if !parameters.contains(name) => {
            Err(Some(Fault::FreeVariable(name.clone())))
        }
        (Type::Arrow(arrow), Some(_)) => {
            let mut memories = [&arrow.input].into_iter().chain(arrow.exits.values());
            let base = memories.find_map(|memory| memory.base.clone());
            base.map_or(Ok(()), |base| Err(Some(Fault::MemoryVariable(base))))
        }
        (Type::Alias(name, arguments), _) => {
            let used = match BUILT_IN.contains(&name.as_str()) {
                true => None,
                false => Some(referent(db, item, name).ok_or(None)?),
            };
            let takes = used.and_then(|used| declared(db, used)).map_or(0, |a| a.parameters.len());
            let is_variable = |ty: &Type| matches!(ty, Type::Var(_));
            let grows = |argument: &Type| parts(argument).skip(1).any(is_variable);
            let recurs = |used| first.is_some() && cycle(db, used).first() == first;
            if takes != arguments.len() {
                Err(Some(Fault::Arity { alias: name.clone(), takes, given: arguments.len() }))
            } else if used.is_some_and(recurs) && arguments.iter().any(grows) {
                Err(Some(Fault::Irregular(name.clone())))
            } else {
                Ok(())
            }
        }
        _ => Ok(()),
    };
    let mut faults = Vec::new();
    rewrite(&mut ty, &mut |part| {
        if let Err(fault) = check(part) {
            faults.extend(fault);
            *part = Type::Unknown;
        }
    });
    Checked { ty, faults }
}

pub(super) fn is_faulty(db: &dyn Db, item: ItemId) -> bool {
    !checked(db, item).faults.is_empty()
}

/// Gathers aliases from any file under names that are unique, and that mean in `file` what they
/// mean here: an alias that is hidden there by another gets primes.
struct Table<'db> {
    db: &'db dyn Db,
    file: FileId,
    names: FxHashMap<ItemId, Name>,
    taken: FxHashSet<Name>,
    pending: Vec<ItemId>,
}

impl<'db> Table<'db> {
    fn new(db: &'db dyn Db, file: FileId) -> Table<'db> {
        Table { db, file, names: <_>::default(), taken: <_>::default(), pending: Vec::new() }
    }

    fn name(&mut self, alias: ItemId, written: &Name) -> Name {
        if let Some(known) = self.names.get(&alias) {
            return known.clone();
        }
        let is_free = |name: &Name| match scope::lookup(self.db, self.file, Namespace::Types, name)
        {
            Target::Definition(visible) => visible == alias,
            _ => !self.taken.contains(name),
        };
        let mut name = written.clone();
        while !is_free(&name) {
            name = format!("{name}'").into();
        }
        self.taken.insert(name.clone());
        self.names.insert(alias, name.clone());
        self.pending.push(alias);
        name
    }

    fn type_of(&mut self, item: ItemId) -> Type {
        let mut ty = checked(self.db, item).ty.clone();
        rewrite(&mut ty, &mut |part| {
            if let Type::Alias(name, _) = part
                && let Some(alias) = referent(self.db, item, name)
            {
                *name = self.name(alias, name);
            }
        });
        ty
    }

    fn finish(mut self) -> BTreeMap<Name, Alias> {
        let mut aliases = BTreeMap::new();
        while let Some(item) = self.pending.pop() {
            let parameters = declared(self.db, item).map(|alias| alias.parameters.clone());
            let alias =
                Alias { parameters: parameters.unwrap_or_default(), body: self.type_of(item) };
            aliases.insert(self.names[&item].clone(), alias);
        }
        aliases
    }
}

/// The signature of a definition, with all the aliases that it needs.
pub(crate) fn signature(db: &dyn Db, definition: ItemId) -> Option<&Signature> {
    scope::signature_item(db, definition).map(|item| self_contained(db, item))
}

#[salsa::tracked]
fn self_contained(db: &dyn Db, item: ItemId) -> Signature {
    let mut table = Table::new(db, item.file(db));
    Signature { ty: table.type_of(item), aliases: table.finish() }
}

/// The aliases that can be named in a file, and those that they need.
pub(crate) fn aliases(db: &dyn Db, file: FileId) -> &BTreeMap<Name, Alias> {
    aliases_in(db, file.data(db).outline)
}

#[salsa::tracked]
fn aliases_in(db: &dyn Db, outline: Outline) -> BTreeMap<Name, Alias> {
    let file = outline.file(db);
    let declared = |file| scope::declarations(db, file).names(Namespace::Types).keys();
    let mut names: Vec<_> = scope::visible_files(db, file).flat_map(declared).collect();
    names.sort_unstable();
    let mut table = Table::new(db, file);
    for name in names.into_iter().filter(|name| !BUILT_IN.contains(&name.as_str())) {
        if let Target::Definition(alias) = scope::lookup(db, file, Namespace::Types, name) {
            table.name(alias, name);
        }
    }
    table.finish()
}
