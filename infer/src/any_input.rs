//! Warns of a term that is typable only for some of the booleans or integers that it is given.
//!
//! `<b>.(b ; True -> [1] ; False -> *)` is typable, since `b` may be always `True`, or may leave a value
//! when it is `False`. No `Bool` fits, though, and its author wants to hear so before the first call.
//! So the term is rewritten as if each tested value could be either boolean, and each divisor 0, and is
//! solved again. Paths that then disagree are the warnings.

use fmc_calculus::term::{Choice, Kind, Location, Operator, Site, Term};
use fmc_calculus::types::Label;
use rustc_hash::FxHashSet;

use crate::group::{Group, Solved};
use crate::solver::{Action, Apply, ApplyId, Solver};
use crate::{Definition, Fault, Problem};

/// How many of the cases after a run are searched for `True` or `False`.
const MAX_CASES: usize = 8;

/// The divisions by a given value, and the runs of one that a case for `True` or `False` waits on.
pub(super) fn given(solver: &Solver, kept: &[ApplyId]) -> Vec<ApplyId> {
    let is_given = |&id: &ApplyId| {
        let Apply { action, context, .. } = solver.applies[id];
        let around = solver.around(context).map(|handler| &solver.handlers[handler]);
        let mut next =
            around.take(MAX_CASES).take_while(|it| it.is_written && it.choice != Choice::Skip);
        match action {
            Action::Run(_) => next.any(|it| [Choice::TRUE, Choice::FALSE].contains(&it.choice)),
            Action::Divide(_) => true,
            Action::Flow | Action::Touch => false,
        }
    };
    kept.iter().copied().filter(is_given).collect()
}

/// The depths that disagree if those runs end as a `Bool` does, and those divisors can be 0. This
/// leaves the solution of no use.
pub(super) fn problems(group: &Group, solved: &mut Solved, given: &[ApplyId]) -> Vec<Problem> {
    if given.is_empty() || takes_any_bool(solved, given) {
        return Vec::new();
    }
    let sites = &given.iter().map(|&id| solved.solver.applies[id].site).collect();
    let members = group.members.iter().zip(0..);
    let terms: Vec<_> = members.map(|(member, item)| widened(member.term, item, sites)).collect();
    let members = group.members.iter().zip(&terms);
    let members: Vec<_> = members.map(|(member, term)| Definition { term, ..*member }).collect();
    let mut problems = Group::new(&members, group.scope, group.poll).solve(false).solver.problems;
    problems.retain(|problem| matches!(problem.fault, Fault::Depth { .. }));
    problems
}

/// Whether they are all runs, and the solution still holds when both booleans leave each on one
/// memory. Most do, which spares solving again. Narrowing can only make this fail.
fn takes_any_bool(solved: &mut Solved, given: &[ApplyId]) -> bool {
    for &id in given {
        let Apply { action: Action::Run(_), done: false, context, site, .. } =
            solved.solver.applies[id]
        else {
            return false;
        };
        let memory = solved.solver.free_memory();
        solved.solver.arrive(context, &Label::TRUE, memory, site);
        solved.solver.arrive(context, &Label::FALSE, memory, site);
    }
    solved.solver.solve();
    solved.holds()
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
