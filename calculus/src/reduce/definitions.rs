//! What unfolding needs to know of the definitions that a term can reach.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use crate::deep;
use crate::term::{Name, Term};

#[derive(Default)]
pub(super) struct Reachable {
    /// The definitions that can reach themselves.
    pub recursive: FxHashSet<Name>,
    /// The names that unfolding can bring in, which no pop around it may bind.
    pub mentioned: FxHashSet<Name>,
}

impl Reachable {
    pub fn from(term: &Term, scope: &dyn Scope) -> Reachable {
        let mut search =
            Search { scope, rank: FxHashMap::default(), open: Vec::new(), found: Self::default() };
        for name in term.free_variables() {
            search.visit(name);
        }
        search.found
    }
}

/// Tarjan's search for strongly connected components.
struct Search<'a> {
    scope: &'a dyn Scope,
    /// A visited definition's index in `open`, or `CLOSED` once its component is complete.
    rank: FxHashMap<Name, usize>,
    open: Vec<Name>,
    found: Reachable,
}

const CLOSED: usize = usize::MAX;

impl Search<'_> {
    /// Returns the lowest rank that `name` reaches.
    fn visit(&mut self, name: &Name) -> usize {
        if let Some(&rank) = self.rank.get(name) {
            return rank;
        }
        let Some(body) = self.scope.definition(name) else { return CLOSED };
        let rank = self.open.len();
        self.rank.insert(name.clone(), rank);
        self.open.push(name.clone());
        self.found.mentioned.extend(body.free_variables().cloned());
        let lowest = deep(|| body.free_variables().map(|callee| self.visit(callee)).min());
        let lowest = lowest.unwrap_or(CLOSED);
        if lowest <= rank {
            self.found.recursive.insert(name.clone());
        }
        if lowest < rank {
            return lowest;
        }
        self.rank.extend(self.open.drain(rank..).map(|member| (member, CLOSED)));
        CLOSED
    }
}
