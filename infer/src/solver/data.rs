//! Takes a type that a term builds for the alias that has its choices.

use std::cmp::Reverse;

use fmc_calculus::term::Name;
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Signature, Type};
use rustc_hash::FxHashSet;

use super::{Clash, Solver, Ty};

/// How many aliases are gathered for the candidates in all. A chain of them would be quadratic.
const MAX_GATHERED: usize = 30_000;

/// An alias that takes no input, applied to variables.
pub struct Data {
    body: Arrow,
    signature: Signature,
}

impl Data {
    pub fn is_recursive(&self) -> bool {
        is_recursive(&self.signature)
    }
}

/// Whether the alias that a signature applies is among those that its body needs.
pub fn is_recursive(signature: &Signature) -> bool {
    let Type::Alias(name, _) = &signature.ty else { return false };
    let bodies = signature.aliases.values().map(|alias| &alias.body);
    bodies.flat_map(Type::parts).any(|part| matches!(part, Type::Alias(used, _) if used == name))
}

/// Gives the aliases of a scope as signatures, until that has been too much work.
pub struct Candidates<'a> {
    scope: &'a Aliases,
    gathered: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(scope: &'a Aliases) -> Self {
        Candidates { scope, gathered: 0 }
    }

    /// An alias, applied to its parameters.
    pub fn signature(&mut self, name: &Name) -> Option<Signature> {
        let alias = self.scope.get(name).filter(|_| self.gathered < MAX_GATHERED)?;
        let arguments = alias.parameters.iter().cloned().map(Type::Var).collect();
        let (ty, mut aliases) = (Type::Alias(name.clone(), arguments), Aliases::new());
        let whole = ty.gather(self.scope, &mut aliases);
        self.gathered += aliases.len();
        whole.map(|()| Signature { ty, aliases })
    }
}

impl Solver<'_> {
    /// Those of `scope` that have a choice in play and name no other locations, most general first.
    pub fn data_aliases(&self, scope: &Aliases, is_wanted: fn(&Arrow) -> bool) -> Vec<Data> {
        if scope.is_empty() {
            return Vec::new();
        }
        let raised = self.types.ids().flat_map(|ty| &self.types[ty].exits).map(|e| e.label.clone());
        let caught = self.handlers.ids().map(|id| Label::Choice(self.handlers[id].choice.clone()));
        let labels: FxHashSet<Label> = raised.chain(caught).collect();
        let mut candidates = Candidates::new(scope);
        let mut found = Vec::new();
        for (name, alias) in scope {
            if let Some(body) = alias.body.as_arrow().filter(|body| body.input.is_empty())
                && is_wanted(body)
                && body.exits.keys().any(|label| labels.contains(label))
                && let Some(signature) = candidates.signature(name)
                && self.is_in_play(&signature)
            {
                found.push((alias.parameters.len(), Data { body: body.clone(), signature }));
            }
        }
        found.sort_by_key(|(parameters, data)| (Reverse(*parameters), data.body.exits.len()));
        found.into_iter().map(|(_, data)| data).collect()
    }

    /// Whether a type names only the locations that the definition and its callees do.
    pub fn is_in_play(&self, signature: &Signature) -> bool {
        signature.memories().all(|memory: &Memory| {
            let uncounted = |stream| (self.streams.flag(stream) & self.uncounted).any();
            memory.stacks.keys().all(|location| self.column(location).is_some())
                && memory.uncounted.iter().all(uncounted)
        })
    }

    /// Unifies a representative with the first alias that it resembles, if there is one.
    pub fn name_data(&mut self, ty: Ty, aliases: &[Data]) -> Option<Result<(), Clash>> {
        let data = aliases.iter().find(|data| self.resembles(ty, &data.body))?;
        let alias = self.declare_value(&data.signature, self.types[ty].site);
        Some(self.unify(ty, alias))
    }

    /// Whether an open type has some of the exits of `data`, with payloads that can be as long.
    fn resembles(&mut self, ty: Ty, data: &Arrow) -> bool {
        let node = &self.types[ty];
        let is_known = |exit: &super::Exit| data.exits.contains_key(&exit.label);
        if !node.is_open() || node.exits.is_empty() || !node.exits.iter().all(is_known) {
            return false;
        }
        let exits = node.exits.iter().map(|exit| (exit.memory, &data.exits[&exit.label]));
        let pairs: Vec<_> = exits.chain([(node.source, &data.input)]).collect();
        pairs.into_iter().all(|(memory, written)| {
            let Some(memory) = memory else { return written.is_empty() };
            (0..self.phantom()).all(|column| {
                self.floor(self.at(memory, column)).0
                    <= written.stack(&self.locations[column]).len()
            })
        })
    }
}
