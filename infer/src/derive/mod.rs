//! From a term and its type to a derivation.
//!
//! The definitions that the term uses are written out ([`expand`]), so that no scheme is left. That is
//! solved against the type, and what the solution leaves open is closed ([`frames`]). It then says
//! what each push leaves and where each case joins, and the rest of the derivation is forced
//! ([`build`]). None of this is trusted: the result is given only if the checker accepts it.

mod build;
mod expand;
mod frames;
mod read;

use std::fmt;

use fmc_calculus::derivation::{self, Derivation, Environment, Invalid};
use fmc_calculus::term::Term;
use fmc_calculus::types::{Signature, Type};

use crate::group::Group;
use crate::{Definition, Scheme};

/// Why there is no derivation.
#[derive(Clone, Debug)]
pub enum NoDerivation {
    Hole,
    /// With its definitions written out, the term has more than this many subterms.
    TooLarge(usize),
    /// The same for its depth.
    TooDeep(usize),
    /// Its judgements would be too large together.
    TooWide,
    Untypable,
    /// Inference accepts the term, but the paper's rules do not.
    DeadCode,
    Refused(Invalid),
}

impl fmt::Display for NoDerivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoDerivation::Hole => f.write_str("it has a hole"),
            NoDerivation::TooLarge(most) => write!(
                f,
                "with its definitions written out it has more than {most} subterms; a definition \
                 with a signature is not written out"
            ),
            NoDerivation::TooDeep(most) => write!(
                f,
                "with its definitions written out it is more than {most} steps deep; `fmc derive` \
                 has no such limit"
            ),
            NoDerivation::TooWide => {
                write!(
                    f,
                    "its judgements would hold more than {} values and names",
                    build::MAX_CELLS
                )
            }
            NoDerivation::Untypable => f.write_str("none was found for this type"),
            NoDerivation::DeadCode => f.write_str(
                "it has dead code that would end at another depth in each of its runs, which fmc \
                 accepts and the paper's rules do not",
            ),
            NoDerivation::Refused(invalid) => {
                write!(f, "the checker refused the one found: {invalid}")
            }
        }
    }
}

/// A derivation that has been checked, of `ty` or else of the least type of the term. It notes in
/// `environment` which streams it does not count.
pub fn derive(
    term: &Term,
    ty: Option<&Type>,
    environment: &mut Environment,
    poll: &dyn Fn(),
) -> Result<Derivation, NoDerivation> {
    let first = attempt(term, ty, environment, poll);
    match ty.filter(|ty| ty.stream_variables().next().is_some()) {
        Some(ty) if first.is_err() => {
            attempt(term, Some(&ty.with_yielded_types()), environment, poll)
        }
        _ => first,
    }
}

fn attempt(
    term: &Term,
    ty: Option<&Type>,
    environment: &mut Environment,
    poll: &dyn Fn(),
) -> Result<Derivation, NoDerivation> {
    let expanded = expand::expand(term, environment)?;
    let signature = ty.map(|ty| Signature::within(ty.clone(), &environment.aliases));
    let signature = signature.map(|it| it.ok_or(NoDerivation::Untypable)).transpose()?;
    let signature = signature.map(Scheme::declared);
    let members = expanded.members.iter().enumerate().map(|(index, term)| Definition {
        term,
        signature: signature.as_ref().filter(|_| index == 0),
        callees: &expanded.callees,
        entry: false,
    });
    let members = Vec::from_iter(members);
    let aliases = environment.aliases.clone();
    let mut solved = Group::new(&members, &aliases, poll).solve(true);
    if solved.solver.gave_up {
        return Err(NoDerivation::TooLarge(expanded.members.iter().map(Term::size).sum()));
    } else if !solved.holds() {
        return Err(NoDerivation::Untypable);
    }
    frames::close(&mut solved.solver);
    solved.solver.check_finite(&solved.roots, &aliases);
    if !solved.holds() {
        return Err(NoDerivation::DeadCode);
    }

    environment.uncounted = solved.solver.streams.of(solved.solver.uncounted).cloned().collect();
    let derivation = build::build(term, ty, &expanded, solved, environment);
    let derivation = derivation.ok_or(NoDerivation::TooWide)?;
    derivation::check(&derivation, environment).map_err(NoDerivation::Refused)?;
    Ok(derivation)
}
