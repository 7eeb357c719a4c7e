//! The verdict on a group. Narrowed schemes make it quick, and never make it wrong: whatever they
//! refuse is checked again against exact ones, and is a limit if those are too large.

use std::mem::{discriminant, replace};

use fmc_calculus::term::Name;

use super::results::{Mode, infer};
use super::{Callee, Definition, Inferred, Scope};
use crate::{Fault, Problem, Scheme};

type Callees = Vec<Vec<(Name, Callee)>>;

/// The scheme and the problems of each member. `poll` is called now and then, and may unwind.
pub fn infer_in(members: &[Definition], scope: &dyn Scope, poll: &dyn Fn()) -> Vec<Inferred> {
    if members.is_empty() {
        return Vec::new();
    }
    if !calls_narrowed(members) {
        return infer(members, Mode::Narrow, scope, poll);
    }
    let mut results = Vec::new();
    for mode in [Mode::Quick, Mode::Narrow] {
        results = infer(members, mode, scope, poll);
        if problems(&results).next().is_none() {
            return results;
        }
    }
    let callees = replaced(members, |scheme| scheme.exact(poll).clone());
    let exact = with_callees(members, &callees);
    let count = |members| narrowed(members).count();
    if count(&exact) < count(members) {
        let mut again = infer(&exact, Mode::Narrow, scope, poll);
        // Narrowed schemes are sound, so nothing that they accept is taken back.
        let is_refused = |results| problems(results).any(|problem| problem.fault.is_fatal());
        let gave_up = problems(&again).any(|problem| problem.fault.is_limit());
        if !gave_up && (is_refused(&results) || !is_refused(&again)) {
            again.iter_mut().for_each(|result| result.needs_exact = true);
            doubt(&exact, &mut again, scope, poll);
            return again;
        }
    }
    doubt(members, &mut results, scope, poll);
    results
}

/// The exact schemes of a well-typed group, or none if they are too large.
pub(crate) fn exact_schemes(
    members: &[Definition],
    scope: &dyn Scope,
    poll: &dyn Fn(),
) -> Vec<Scheme> {
    let callees = replaced(members, |scheme| scheme.exact(poll).clone());
    let members = with_callees(members, &callees);
    if calls_narrowed(&members) {
        return Vec::new();
    }
    let schemes = infer(&members, Mode::Exact, scope, poll).into_iter().map(|it| it.scheme);
    schemes.map(|it| it.is_known().then_some(it)).collect::<Option<_>>().unwrap_or_default()
}

/// Keeps the problems that are there whatever the narrowed callees do. Of the others, an error may
/// be false and so is a limit, and a warning is dropped.
fn doubt(members: &[Definition], results: &mut [Inferred], scope: &dyn Scope, poll: &dyn Fn()) {
    if problems(results).next().is_none() || !calls_narrowed(members) {
        return;
    }
    let callees = replaced(members, |_| Scheme::UNKNOWN);
    let certain = infer(&with_callees(members, &callees), Mode::Exact, scope, poll);
    for (result, certain) in results.iter_mut().zip(certain) {
        let is_among = |problem: &Problem, others: &[Problem]| {
            let kind = discriminant(&problem.fault);
            others.iter().any(|it| it.site == problem.site && discriminant(&it.fault) == kind)
        };
        result.on_any_input.retain(|problem| is_among(problem, &certain.on_any_input));
        result.problems.retain_mut(|problem| {
            if problem.fault.is_limit() || is_among(problem, &certain.problems) {
                return true;
            }
            let fault = replace(&mut problem.fault, Fault::TooMuchWork);
            let is_error = !matches!(fault, Fault::Unreachable | Fault::NeverExits);
            problem.fault = Fault::Undecided(Box::new(fault));
            is_error
        });
    }
}

fn problems(results: &[Inferred]) -> impl Iterator<Item = &Problem> {
    results.iter().flat_map(|result| result.problems.iter().chain(&result.on_any_input))
}

fn narrowed<'a>(members: &'a [Definition<'a>]) -> impl Iterator<Item = &'a Scheme> {
    members.iter().flat_map(Definition::schemes).filter(|scheme| scheme.is_narrowed())
}

pub(super) fn calls_narrowed(members: &[Definition]) -> bool {
    narrowed(members).next().is_some()
}

/// The callees of each member, with each narrowed scheme replaced.
fn replaced(members: &[Definition], other: impl Fn(&Scheme) -> Scheme) -> Callees {
    let callee = |(name, callee): &(Name, Callee)| match callee {
        Callee::Known(it) if it.is_narrowed() => (name.clone(), Callee::Known(other(it))),
        _ => (name.clone(), callee.clone()),
    };
    members.iter().map(|member| member.callees.iter().map(callee).collect()).collect()
}

fn with_callees<'a>(members: &[Definition<'a>], callees: &'a Callees) -> Vec<Definition<'a>> {
    members.iter().zip(callees).map(|(member, callees)| Definition { callees, ..*member }).collect()
}
