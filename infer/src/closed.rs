//! The type of one closed term: all that a user of the library needs.

use std::fmt;

use fmc_calculus::term::{Location, Name, Operator, Site, Term};
use fmc_calculus::types::{Aliases, Type};

use crate::{Definition, Fault, Meeting, Typing, infer_in};

/// A type of a closed term, the one that `fmc type` prints.
///
/// A term has no principal type in the paper's notation, so this is one instance, and it has been
/// checked. The operators, such as `+`, are the only free variables allowed.
///
/// ```
/// let ty = fmc_infer::infer(&"c<x>.[x]c.[x]".parse()?)?;
/// assert_eq!(ty.to_string(), "c(t) => c(t) t");
///
/// let error = fmc_infer::infer(&"([1])^*".parse()?).unwrap_err();
/// assert_eq!(error.to_string(), "in `([1])^*`: paths meet with 0 and 1 values on the main stack");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn infer(term: &Term) -> Result<Type, TypeError> {
    if let Some(name) = term.free_variables().find(|name| Operator::named(name).is_none()) {
        return Err(TypeError::Unbound(name.clone()));
    }
    let (term, aliases) = (&numbered(term), &Aliases::new());
    let definition = Definition { term, signature: None, callees: &[], entry: false };
    let problems = infer_in(&[definition], aliases, &|| {}).into_iter().flat_map(|it| it.problems);
    if let Some(problem) = problems.into_iter().find(|problem| problem.fault.is_fatal()) {
        let site = match problem.fault {
            Fault::Depth { meeting: Meeting::Case(site) | Meeting::Loop(site), .. } => site,
            _ => problem.site,
        };
        let subterm = term.subterms().find(|it| it.site() == site).unwrap_or(term).clone();
        return Err(match problem.fault.is_limit() {
            true => TypeError::Limit,
            false => TypeError::Untypable { subterm, reason: reason(&problem.fault) },
        });
    }
    Typing::new(definition, aliases, &|| {}).shown().checked().cloned().ok_or(TypeError::Limit)
}

/// Why [`infer`] gives no type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TypeError {
    /// The term has this free variable.
    Unbound(Name),
    /// The paper's rules give the term no type.
    Untypable {
        /// Where that shows.
        subterm: Term,
        /// The cause, in words.
        reason: String,
    },
    /// The term may have a type, but none was found within the limits of inference.
    Limit,
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TypeError::Unbound(name) => write!(f, "`{name}` is free"),
            TypeError::Untypable { subterm, reason } => {
                write!(f, "in `{}`: {reason}", subterm.abridged(60))
            }
            TypeError::Limit => f.write_str("no type was found within the limits of inference"),
        }
    }
}

impl std::error::Error for TypeError {}

/// The editors word each fault from the source text. With only a term, there is less to say.
fn reason(fault: &Fault) -> String {
    let stack = |location: &Location| match location.is_main() {
        true => "the main stack".into(),
        false => format!("`{}`", location.name()),
    };
    match fault {
        Fault::Depth { location, depths, .. } if depths.comparable => {
            let (one, other) = (depths.expected, depths.found);
            format!("paths meet with {one} and {other} values on {}", stack(location))
        }
        Fault::Depth { location, .. } => format!("paths meet at two depths of {}", stack(location)),
        Fault::Mismatch { found, expected, .. } => format!("`{found}` does not fit `{expected}`"),
        Fault::Cyclic => "its type would contain itself".into(),
        Fault::Growing => "its type would grow for ever".into(),
        _ => "it does not fit the memory that it runs on".into(),
    }
}

/// `term` with each subterm's index in [`Term::subterms`] as its site.
pub fn numbered(term: &Term) -> Term {
    fn number(term: &Term, next: &mut u32) -> Term {
        let site = Site { item: 0, node: *next };
        *next += 1;
        fmc_calculus::deep(|| term.map_children(|child| number(child, next))).at(site)
    }
    number(term, &mut 0)
}
