//! Reduction: the paper's eight rules, the redexes of a term, and strategies that apply them.

mod definitions;
mod normalise;
mod rule;
mod step;
mod zipper;

pub use normalise::{Limits, Reduction, Stop, Strategy};
pub use rule::{Rule, contract};
pub use step::{Redex, Scope, Step, redexes, steps};

use crate::machine::Program;
use crate::term::Term;

/// The normal form under every rule but unroll, if the leftmost outermost strategy reaches one in at
/// most `fuel` steps, and a million subterms.
///
/// ```
/// let term = "[y]a ; a<x>.[x].[x]".parse()?;
/// assert_eq!(fmc_calculus::reduce::normal_form(&term, 100).unwrap().to_string(), "[y].[y]");
/// # Ok::<(), fmc_calculus::SyntaxError>(())
/// ```
pub fn normal_form(term: &Term, fuel: u64) -> Option<Term> {
    let limits = Limits { fuel, ..Limits::default() };
    let mut reduction = Reduction::new(term, &step::Empty, Strategy::Full, limits);
    (reduction.finish(&mut || false) == Stop::Normal).then(|| reduction.term())
}

/// The normal form under every rule but beta and unroll. It always exists.
#[doc(hidden)]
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
