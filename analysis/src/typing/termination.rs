//! Whether the paper's theorem applies: a term without loops or recursion terminates, if it has a
//! type without `0`.

use fmc_calculus::term::{Kind, Name};
use fmc_calculus::types::{Aliases, Signature, Type};
use fmc_infer::Scheme;
use rustc_hash::FxHashMap;

use super::queries::{assumes_recursive_alias, problems, scheme};
use super::shown::item_type;
use crate::db::summaries::Edges;
use crate::db::{self, Db, ItemId, Snapshot};
use crate::resolve::{self, Summary, Target};

/// Why the theorem says nothing of a definition, and so of those that use it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Loop,
    Recursion,
    /// With its name, if that is known.
    RecursiveAlias(Option<Name>),
    /// Its type has `0`. The theorem runs a term on the zero terms of its inputs, and `0` has none.
    Void,
    Hole,
    Errors,
}

/// One of the aliases in a type that mentions itself, directly or not.
fn recursive_alias(ty: &Type, aliases: &Aliases) -> Option<Name> {
    let named = |ty: &Type| -> Vec<Name> {
        let name = |part: &Type| match part {
            Type::Alias(name, _) => aliases.contains_key(name).then(|| name.clone()),
            _ => None,
        };
        ty.parts().filter_map(name).collect()
    };
    let mut is_open = FxHashMap::default();
    let mut path = vec![(None, named(ty))];
    while let Some((current, pending)) = path.last_mut() {
        let Some(next) = pending.pop() else {
            is_open.extend(current.take().map(|done| (done, false)));
            path.pop();
            continue;
        };
        match is_open.get(&next) {
            Some(true) => return Some(next),
            Some(false) => {}
            None => {
                is_open.insert(next.clone(), true);
                path.push((Some(next.clone()), named(&aliases[&next].body)));
            }
        }
    }
    None
}

fn has_void(ty: &Type, aliases: &Aliases) -> bool {
    let is_void = |part: &Type| part.as_arrow().is_some_and(|arrow| arrow.exits.is_empty());
    let signature = Signature::within(ty.clone(), aliases).unwrap_or_else(|| ty.clone().into());
    signature.types().flat_map(Type::parts).any(is_void)
}

/// The definitions that an item uses, unless its own text is an obstacle.
fn callees(db: &dyn Db, item: ItemId) -> Result<Vec<ItemId>, Obstacle> {
    let term = db::body(db, item).term().filter(|_| !db::is_broken(db, item));
    for subterm in term.ok_or(Obstacle::Errors)?.subterms() {
        match subterm.kind() {
            Kind::Loop(..) => return Err(Obstacle::Loop),
            Kind::Hole => return Err(Obstacle::Hole),
            _ => {}
        }
    }
    let mut callees = Vec::new();
    for (_, target) in resolve::uses(db, item) {
        match *target {
            Target::Definition(callee) => callees.push(callee),
            Target::Operator => {}
            Target::Unbound | Target::Ambiguous(_) => return Err(Obstacle::Errors),
        }
    }
    let Some(signature) = resolve::signature(db, item) else { return Ok(callees) };
    if signature.types().flat_map(Type::parts).any(|part| *part == Type::Unknown) {
        return Err(Obstacle::Errors);
    }
    match recursive_alias(&signature.ty, &signature.aliases) {
        Some(name) => Err(Obstacle::RecursiveAlias(Some(name))),
        None => Ok(callees),
    }
}

/// The scheme of a definition that terminates, on which the verdicts of its callers rest. Else an
/// obstacle, and the definition that has it.
#[derive(Clone, PartialEq)]
pub(crate) struct Verdict(Result<Scheme, (ItemId, Obstacle)>);

impl Summary for Verdict {
    const EDGES: Edges = Edges::All;

    fn of(db: &dyn Db, item: ItemId) -> Self {
        Verdict(judge(db, item).map(|()| scheme(db, item).clone()))
    }
}

fn judge(db: &dyn Db, item: ItemId) -> Result<(), (ItemId, Obstacle)> {
    let callees = callees(db, item).map_err(|obstacle| (item, obstacle))?;
    if resolve::is_recursive(db, item) {
        return Err((item, Obstacle::Recursion));
    }
    for callee in callees.into_iter().rev() {
        resolve::summary::<Verdict>(db, callee).0?;
    }
    if problems(db, item).iter().any(|problem| problem.fault.is_fatal()) {
        Err((item, Obstacle::Errors))
    } else if assumes_recursive_alias(db, item) {
        Err((item, Obstacle::RecursiveAlias(None)))
    } else {
        Ok(())
    }
}

/// Fails with an obstacle and the definition that has it: `item`, or one that it uses.
pub(crate) fn termination(snapshot: &Snapshot, item: ItemId) -> Result<(), (ItemId, Obstacle)> {
    let verdict = resolve::summary::<Verdict>(snapshot.db(), item).0.map(drop);
    if let Ok(()) | Err((_, Obstacle::RecursiveAlias(None))) = verdict {
        let aliases = resolve::aliases(snapshot.db(), snapshot.item_file(item));
        let ty = item_type(snapshot.db(), item).ty();
        if let Some(name) = ty.and_then(|ty| recursive_alias(ty, aliases)) {
            return Err((item, Obstacle::RecursiveAlias(Some(name))));
        } else if verdict.is_ok() && ty.is_some_and(|ty| has_void(ty, aliases)) {
            return Err((item, Obstacle::Void));
        }
    }
    verdict
}
