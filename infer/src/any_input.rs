//! Warns of a term that is typable only for some of the booleans or integers that it is given.
//!
//! `<b>.(b ; True -> [1] ; False -> *)` is typable, since `b` may be always `True`, or may leave a value
//! when it is `False`. No `Bool` fits, though, and its author wants to hear so before the first call.
//! So the term is rewritten as if each tested value could be either boolean, and each divisor 0, and is
//! solved again. Paths that then disagree are the warnings.

use fmc_calculus::term::{Choice, Kind, Location, Operator, Site, Term};
use rustc_hash::FxHashSet;

use crate::group::Group;
use crate::solver::{Action, Apply, ApplyId, Solver};
use crate::{Definition, Fault, Problem};

/// How many of the cases after a run are searched for `True` or `False`.
const MAX_CASES: usize = 8;

/// The divisions by a given value, and the runs of one that a case for `True` or `False` waits on.
pub(super) fn given_sites(solver: &Solver, kept: &[ApplyId]) -> FxHashSet<Site> {
    let site = |&id: &ApplyId| {
        let Apply { action, context, site, .. } = solver.applies[id];
        let around = solver.around(context).map(|handler| &solver.handlers[handler]);
        let mut next =
            around.take(MAX_CASES).take_while(|it| it.is_written && it.choice != Choice::Skip);
        match action {
            Action::Run(_) => next.any(|it| [Choice::TRUE, Choice::FALSE].contains(&it.choice)),
            Action::Divide(_) => true,
            Action::Flow | Action::Touch => false,
        }
        .then_some(site)
    };
    kept.iter().filter_map(site).collect()
}

/// The depths that disagree if those runs end as a `Bool` does, and those divisors can be 0.
pub(super) fn problems(group: &Group, sites: &FxHashSet<Site>) -> Vec<Problem> {
    let members = group.members.iter().zip(0..);
    let terms: Vec<_> = members.map(|(member, item)| widened(member.term, item, sites)).collect();
    let members = group.members.iter().zip(&terms);
    let members: Vec<_> = members.map(|(member, term)| Definition { term, ..*member }).collect();
    let mut problems = Group::new(&members, group.scope, group.poll).solve(false).solver.problems;
    problems.retain(|problem| matches!(problem.fault, Fault::Depth { .. }));
    problems
}

/// `term`, with the run or the division at each of `sites` made to meet every input.
fn widened(term: &Term, item: u32, sites: &FxHashSet<Site>) -> Term {
    let site = term.site();
    let Kind::Var(name) = term.kind() else {
        return fmc_calculus::deep(|| term.map_children(|child| widened(child, item, sites)));
    };
    let on_zero = |body| Term::push(Term::int(0), Location::MAIN, body);
    let wider = match Operator::named(name) {
        _ if !sites.contains(&Site { item, ..site }) => return term.clone(),
        // `[0].+ ; /`
        Some(operator) if operator.divides() => on_zero(Term::var("+")).then(term.clone()),
        // A test that ends either way, and leaves nothing:
        // `x ; True -> False ; False -> ([0].[0].== ; <b>.b)`
        _ => {
            let run = Term::pop(Location::MAIN, "b", Term::var("b"));
            let either = on_zero(on_zero(Term::var("=="))).then(run);
            term.clone().case(Choice::TRUE, Term::choice(Choice::FALSE)).case(Choice::FALSE, either)
        }
    };
    with_site(&wider, site)
}

fn with_site(term: &Term, site: Site) -> Term {
    term.map_children(|child| with_site(child, site)).at(site)
}
