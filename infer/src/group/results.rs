//! Solves a group against the schemes of its callees as they are, and gives its own.

use super::verdict::calls_narrowed;
use super::{Definition, Group, Inferred, Scope, Solved};
use crate::scheme::{Precision, Source};
use crate::solver::{Assume, Flags, Narrowing, Reach, Ty};
use crate::{Fault, Problem, Scheme, any_input};

/// The applies that a scheme may keep.
const MAX_KEPT: usize = 4_096;
/// In a larger group, finding the applies that each member reaches would be quadratic.
const MAX_APART: usize = 64;

/// How much is assumed to save work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// As `Narrow`, and a value of an alias keeps that very type when it is pushed.
    Quick,
    /// A large scheme is narrowed.
    Narrow,
    Exact,
}

pub(super) fn infer(
    members: &[Definition],
    mode: Mode,
    scope: &dyn Scope,
    poll: &dyn Fn(),
) -> Vec<Inferred> {
    let group = Group { shares_data: mode == Mode::Quick, ..Group::new(members, scope, poll) };
    let mut solved = group.solve(false);
    let holds = solved.holds();
    let mut of_entry = Vec::new();
    for (index, _) in members.iter().enumerate().filter(|(_, member)| member.entry) {
        if !(solved.solver.gave_up || holds && solved.is_runnable(index)) {
            of_entry = entry_problems(&group, index, &solved.solver.problems);
        }
    }
    let reach = holds.then(|| reached(&group, &mut solved));
    let mut given = Vec::new();
    if let Some(reach) = &reach {
        solved.solver.lint(reach);
        given = any_input::given(&solved.solver, &reach.kept);
    }

    let mut problems = std::mem::take(&mut solved.solver.problems);
    let is_past_limit = problems.iter().any(|problem| problem.fault.is_limit())
        || members.iter().flat_map(Definition::schemes).any(|it| *it == Scheme::TOO_LARGE);
    let declared_or = |other: Scheme| {
        members.iter().map(|member| member.signature.unwrap_or(&other).clone()).collect()
    };
    let schemes: Vec<Scheme> = match reach.filter(|_| !group.is_signed()) {
        _ if is_past_limit => declared_or(Scheme::TOO_LARGE),
        None => declared_or(Scheme::UNKNOWN),
        Some(reach) => schemes(&group, &mut solved, reach, mode).unwrap_or_else(|| {
            problems.push(Problem { site: solved.solver.start, fault: Fault::TooMuchWork });
            declared_or(Scheme::TOO_LARGE)
        }),
    };
    let on_any_input = any_input::problems(&group, &mut solved, &given);

    let inferred = |scheme| Inferred {
        scheme,
        problems: Vec::new(),
        on_any_input: Vec::new(),
        assumes_recursive_alias: solved.solver.named_cycle,
        needs_exact: false,
    };
    let mut results = Vec::from_iter(schemes.into_iter().map(inferred));
    let member = |problem: &Problem| (problem.site.item as usize).min(members.len() - 1);
    for problem in on_any_input {
        results[member(&problem)].on_any_input.push(problem);
    }
    for problem in problems.into_iter().chain(of_entry) {
        results[member(&problem)].problems.push(problem);
    }
    results
}

/// What a caller's values can reach. Under a signature that is nothing.
fn reached(group: &Group, solved: &mut Solved) -> Reach {
    solved.solver.reach(if group.is_signed() { &[] } else { &solved.roots }, &[])
}

/// A scheme for each member of a well-typed group, unless they would be too large.
fn schemes<'p>(
    group: &Group<'_, 'p>,
    solved: &mut Solved<'p>,
    reach: Reach,
    mode: Mode,
) -> Option<Vec<Scheme>> {
    let inherited = calls_narrowed(group.members);
    let Narrowing { kept, is_narrowed } = narrowed(group, solved, reach, mode, inherited);
    if kept.len() > MAX_KEPT {
        return None;
    }
    let source = (is_narrowed || inherited).then(|| Source::of(group.members, group.scope));
    let Solved { solver, roots } = solved;
    let apart = (2..=MAX_APART).contains(&roots.len()) && !kept.is_empty();
    let generalise = |(index, &root): (usize, &Ty)| {
        let own = apart.then(|| solver.reach(&[root], &[]).kept);
        let precision = match &source {
            Some(source) => Precision::Narrowed(source.clone().map(|source| (source, index))),
            None => Precision::Exact,
        };
        solver.generalise(root, own.as_ref().unwrap_or(&kept), precision)
    };
    Some(roots.iter().enumerate().map(generalise).collect())
}

/// Makes the assumptions that hold. After one that does not, the group is solved afresh.
fn narrowed<'p>(
    group: &Group<'_, 'p>,
    solved: &mut Solved<'p>,
    mut reach: Reach,
    mode: Mode,
    inherited: bool,
) -> Narrowing {
    let mut assumptions = match mode {
        Mode::Quick | Mode::Narrow => &[Assume::Data, Assume::Runs][..],
        Mode::Exact => &[],
    };
    loop {
        match solved.solver.narrow(&solved.roots, reach, assumptions, inherited, group.scope) {
            Ok(narrowing) => return narrowing,
            Err(Assume::Data) => assumptions = &assumptions[1..],
            Err(Assume::Runs) => assumptions = &assumptions[..assumptions.len() - 1],
        }
        *solved = group.solve(false);
        reach = reached(group, solved);
    }
}

/// What goes wrong only because a definition is the entry.
fn entry_problems(group: &Group, index: usize, known: &[Problem]) -> Vec<Problem> {
    let mut problems = group.walk(Flags::STREAMS, Some(index), None).solver.problems;
    problems.retain(|problem| {
        matches!(problem.fault, Fault::Unhandled { .. } | Fault::EmptyPop { .. })
            && known.iter().all(|other| other.site != problem.site)
    });
    problems
}
