//! Signatures and aliases, checked and made self-contained.
//!
//! Whatever is wrong in a written type becomes `Type::Unknown`, so inference meets only aliases that
//! exist, have their arguments, and unfold to finitely many different types.

use fmc_calculus::deep;
use fmc_calculus::term::Name;
use fmc_calculus::types::{Alias, Aliases, Signature, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::cycle;
use super::scope::{self, Target};
use crate::base::FileId;
use crate::db::declarations::{declarations, visible_files};
use crate::db::input::Outline;
use crate::db::{Db, ItemId, Namespace, body};
use crate::lower::types::paper_type;
use crate::lower::{BUILT_IN, Item};

/// Each signature holds all the aliases that it needs, so a long chain of them would be quadratic.
pub(crate) const MAX_ALIASES: usize = 500;

/// What is wrong in a written type, other than a name that does not resolve.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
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
    /// The signature needs more than [`MAX_ALIASES`].
    ManyAliases,
    /// The signature unfolds to too many different types.
    TooLarge,
}

/// Replaces the parts of a type that `change` has a replacement for, outermost first.
fn rewrite(ty: &mut Type, change: &mut impl FnMut(&Type) -> Option<Type>) {
    fn visit(ty: &mut Type, change: &mut impl FnMut(&Type) -> Option<Type>) {
        if let Some(changed) = change(ty) {
            *ty = changed;
        }
        ty.children_mut().for_each(|part| deep(|| visit(part, change)));
    }
    // Most types stay as they are, and so stay shared.
    if ty.parts().any(|part| change(part).is_some()) {
        visit(ty, change);
    }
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
struct Checked {
    ty: Type,
    faults: Vec<Fault>,
}

/// The type of a signature or the body of an alias, with its names as they are written.
#[salsa::tracked]
fn checked(db: &dyn Db, item: ItemId) -> Checked {
    let (mut ty, parameters) = match body(db, item) {
        Item::Signature { ty, .. } | Item::Stream { ty, .. } => (ty.clone(), None),
        Item::Alias { alias, .. } => (alias.body.clone(), Some(&alias.parameters)),
        _ => (Type::Unknown, None),
    };
    rewrite(&mut ty, &mut |part| match part {
        Type::Alias(name, arguments) if arguments.is_empty() => {
            paper_type(name).filter(|_| *scope::target(db, item, name) == Target::Operator)
        }
        _ => None,
    });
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
            let base = arrow.memories().find_map(|memory| memory.base.clone());
            base.map_or(Ok(()), |base| Err(Some(Fault::MemoryVariable(base))))
        }
        (Type::Alias(name, arguments), _) => {
            let used = match BUILT_IN.contains(&name.as_str()) {
                true => None,
                false => Some(referent(db, item, name).ok_or(None)?),
            };
            let takes = used.and_then(|used| declared(db, used)).map_or(0, |a| a.parameters.len());
            let is_variable = |ty: &Type| matches!(ty, Type::Var(_));
            let grows = |argument: &Type| argument.parts().skip(1).any(is_variable);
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
        faults.extend(check(part).err()?);
        Some(Type::Unknown)
    });
    Checked { ty, faults }
}

/// What is wrong in a signature or an alias, with repeats.
pub(crate) fn faults(db: &dyn Db, item: ItemId) -> impl Iterator<Item = &Fault> {
    let is_signature = matches!(body(db, item), Item::Signature { .. });
    let limit = is_signature.then(|| self_contained(db, item).as_ref().err()).flatten();
    checked(db, item).faults.iter().chain(limit)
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
            let Type::Alias(written, arguments) = part else { return None };
            let name = self.name(referent(self.db, item, written)?, written);
            (name != *written).then(|| Type::Alias(name, arguments.clone()))
        });
        ty
    }

    /// It stops when it has more than `limit`.
    fn finish(mut self, limit: usize) -> Aliases {
        let mut aliases = Aliases::new();
        while let Some(item) = self.pending.pop().filter(|_| aliases.len() <= limit) {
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
    static UNKNOWN: Signature = Signature { ty: Type::Unknown, aliases: Aliases::new() };
    Some(self_contained(db, scope::signature_item(db, definition)?).as_ref().unwrap_or(&UNKNOWN))
}

#[salsa::tracked]
fn self_contained(db: &dyn Db, item: ItemId) -> Result<Signature, Fault> {
    let mut table = Table::new(db, item.file(db));
    match (Signature { ty: table.type_of(item), aliases: table.finish(MAX_ALIASES) }) {
        signature if signature.aliases.len() > MAX_ALIASES => Err(Fault::ManyAliases),
        signature if fmc_infer::is_too_large(&signature) => Err(Fault::TooLarge),
        signature => Ok(signature),
    }
}

/// The aliases that can be named in a file, and those that they need.
pub(crate) fn aliases(db: &dyn Db, file: FileId) -> &Aliases {
    aliases_in(db, file.data(db).outline)
}

#[salsa::tracked]
fn aliases_in(db: &dyn Db, outline: Outline) -> Aliases {
    let file = outline.file(db);
    let declared = |file| declarations(db, file).names(Namespace::Types).keys();
    let mut names: Vec<_> = visible_files(db, file).flat_map(declared).collect();
    names.sort_unstable();
    let mut table = Table::new(db, file);
    for name in names.into_iter().filter(|name| !BUILT_IN.contains(&name.as_str())) {
        if let Target::Definition(alias) = scope::lookup(db, file, Namespace::Types, name) {
            table.name(alias, name);
        }
    }
    table.finish(usize::MAX)
}
