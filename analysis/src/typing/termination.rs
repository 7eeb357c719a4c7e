//! Whether the paper's theorem applies: a typed term without loops or recursion terminates.

use fmc_calculus::term::{Kind, Name};
use fmc_calculus::types::{Aliases, Type};
use rustc_hash::FxHashMap;

use super::queries::{assumes_recursive_alias, problems};
use crate::db::{self, Analysis, Db, ItemId, Target};

/// Why the theorem says nothing of a definition, and so of those that use it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Loop,
    Recursion,
    /// With its name, if that is known.
    RecursiveAlias(Option<Name>),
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
    search(named(ty), |name| Ok(named(&aliases[name].body))).err().map(|(name, _)| name)
}

/// Searches depth first, up to a node that has an obstacle or that is on a cycle.
fn search<N: Clone + Eq + std::hash::Hash>(
    roots: Vec<N>,
    mut successors: impl FnMut(&N) -> Result<Vec<N>, Obstacle>,
) -> Result<(), (N, Obstacle)> {
    let mut is_open = FxHashMap::default();
    let mut path = vec![(None, roots)];
    while let Some((current, pending)) = path.last_mut() {
        let Some(next) = pending.pop() else {
            is_open.extend(current.take().map(|done| (done, false)));
            path.pop();
            continue;
        };
        match is_open.get(&next) {
            Some(true) => return Err((next, Obstacle::Recursion)),
            Some(false) => {}
            None => {
                let after = successors(&next).map_err(|obstacle| (next.clone(), obstacle))?;
                is_open.insert(next.clone(), true);
                path.push((Some(next), after));
            }
        }
    }
    Ok(())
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
    for (_, target) in db::uses(db, item) {
        match *target {
            Target::Definition(callee) if callee == item => return Err(Obstacle::Recursion),
            Target::Definition(callee) => callees.push(callee),
            Target::Operator => {}
            Target::Unbound | Target::Ambiguous(_) => return Err(Obstacle::Errors),
        }
    }
    let Some(signature) = db::signature(db, item) else { return Ok(callees) };
    let bodies = signature.aliases.values().map(|alias| &alias.body);
    if bodies.chain([&signature.ty]).flat_map(Type::parts).any(|part| *part == Type::Unknown) {
        return Err(Obstacle::Errors);
    }
    match recursive_alias(&signature.ty, &signature.aliases) {
        Some(name) => Err(Obstacle::RecursiveAlias(Some(name))),
        None => Ok(callees),
    }
}

impl Analysis {
    /// Fails with an obstacle and the definition that has it: `item`, or one that it uses.
    pub(crate) fn termination(&self, item: ItemId) -> Result<(), (ItemId, Obstacle)> {
        let (db, mut used) = (self.db(), Vec::new());
        search(vec![item], |&next| {
            used.push(next);
            callees(db, next)
        })?;
        let aliases = db::aliases(db, self.item_file(item));
        if let Some(name) = self.item_type(item).ty().and_then(|ty| recursive_alias(ty, aliases)) {
            return Err((item, Obstacle::RecursiveAlias(Some(name))));
        }
        self.prepare(&used);
        for each in used {
            if problems(db, each).iter().any(|problem| problem.fault.is_fatal()) {
                return Err((each, Obstacle::Errors));
            } else if assumes_recursive_alias(db, each) {
                return Err((each, Obstacle::RecursiveAlias(None)));
            }
        }
        Ok(())
    }
}
