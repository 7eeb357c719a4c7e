//! Reduction: the paper's eight rules, the redexes of a term, and strategies that apply them.

mod definitions;
mod normalise;
mod rule;
mod zipper;

pub use normalise::{Limits, Reduction, Step, Stop, Strategy};
pub use rule::{Rule, contract};

use crate::deep;
use crate::machine::Program;
use crate::term::{Site, Term};

/// A subterm that a rule rewrites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Redex {
    pub rule: Rule,
    /// Its index in [`Term::subterms`].
    pub position: usize,
    /// The site of its outermost construct.
    pub site: Site,
}

/// Every redex of a term, outermost and leftmost first.
pub fn redexes(term: &Term) -> impl Iterator<Item = Redex> {
    term.subterms().enumerate().filter_map(|(position, subterm)| {
        Some(Redex { rule: Rule::of(subterm)?, position, site: subterm.site() })
    })
}

impl Redex {
    /// The whole of `term`, in which this redex was found, after this one step.
    pub fn contract(&self, term: &Term) -> Term {
        contract_at(term, self.position)
    }
}

fn contract_at(term: &Term, position: usize) -> Term {
    if position == 0 {
        return contract(term).map_or_else(|| term.clone(), |(_, reduct)| reduct);
    }
    let mut end = 1;
    term.map_children(|child| {
        let start = end;
        end += child.size();
        match (start..end).contains(&position) {
            true => deep(|| contract_at(child, position - start)),
            false => child.clone(),
        }
    })
}

/// The normal form under every rule but beta and unroll. It always exists.
pub fn affine_normal_form(term: &Term) -> Term {
    let limits = Limits { fuel: u64::MAX, size: usize::MAX, unroll: 0 };
    let program = Program::default();
    let mut reduction = Reduction::new(term, &program, Strategy::Affine, limits);
    reduction.finish(&mut || false);
    reduction.term()
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod theorems;
