//! Inference for a definition, or for a group that call each other.

use super::solver::{BOTTOM, Flags, Records, Row, Shape, Solver, Ty, Walk};
use super::{Aliases, Boundary, Fault, Label, Problem, Scheme, Typing};
use crate::term::{Kind, Location, Name, Site, Term};

/// A scheme that keeps more applies is replaced by its displayed type, or sizes could double with
/// each level of calls.
const MAX_KEPT: usize = 64;
/// A stream with more items in a type is written `out(..)`.
const MAX_COUNTED: usize = 8;

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub term: &'a Term,
    /// A declared scheme. A definition that has one is alone in its group.
    pub signature: Option<&'a Scheme>,
    /// Its free names, sorted. One that is missing is an operator, or else counts as a hole.
    pub callees: &'a [(Name, Callee)],
    /// Whether it must start on empty stacks and end with `*`.
    pub entry: bool,
}

#[derive(Clone, Debug)]
pub enum Callee {
    /// A definition of the same group, by its index.
    Member(usize),
    Known(Scheme),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inferred {
    pub scheme: Scheme,
    pub problems: Vec<Problem>,
    /// Whether it is typed only thanks to a recursive alias that no signature brings in.
    pub assumes_recursive_alias: bool,
}

impl<'a> Definition<'a> {
    pub fn callee(&self, name: &str) -> Option<&'a Callee> {
        let at = self.callees.binary_search_by(|(known, _)| known.as_str().cmp(name)).ok()?;
        Some(&self.callees[at].1)
    }

    fn schemes(&self) -> impl Iterator<Item = &'a Scheme> {
        let known = self.callees.iter().filter_map(|(_, callee)| match callee {
            Callee::Known(scheme) => Some(scheme),
            Callee::Member(_) => None,
        });
        known.chain(self.signature)
    }

    /// Its callees, with each member of its group replaced.
    pub(super) fn callees_with(&self, member: impl Fn(usize) -> Callee) -> Vec<(Name, Callee)> {
        let replaced = |(name, callee): &(Name, Callee)| match callee {
            Callee::Member(index) => (name.clone(), member(*index)),
            known => (name.clone(), known.clone()),
        };
        self.callees.iter().map(replaced).collect()
    }
}

/// A group, with what must be known of it before it is walked.
pub(super) struct Group<'a, 'p> {
    members: &'a [Definition<'a>],
    locations: Vec<Location>,
    /// The streams that a signature or a callee does not count.
    uncounted: Flags,
    subterms: usize,
    scope: &'a dyn Fn() -> Aliases,
    poll: &'p dyn Fn(),
}

pub(super) struct Solved<'p> {
    pub solver: Solver<'p>,
    pub roots: Vec<Ty>,
}

impl<'a, 'p> Group<'a, 'p> {
    pub fn new(
        members: &'a [Definition<'a>],
        scope: &'a dyn Fn() -> Aliases,
        poll: &'p dyn Fn(),
    ) -> Self {
        let (mut locations, mut uncounted, mut subterms) = (vec![Location::MAIN], Flags::NONE, 0);
        for member in members {
            for term in member.term.subterms() {
                subterms += 1;
                if let Kind::Push(_, location, _) | Kind::Pop(location, ..) = term.kind()
                    && !location.is_main()
                {
                    locations.push(location.clone());
                }
            }
            for (named, streams) in member.schemes().map(Scheme::footprint) {
                locations.extend(named.iter().filter(|location| !location.is_main()).cloned());
                uncounted |= streams;
            }
        }
        locations.sort_unstable();
        locations.dedup();
        Group { members, locations, uncounted, subterms, scope, poll }
    }

    pub fn streams(&self) -> Flags {
        self.locations.iter().collect()
    }

    /// With `as_entry`, that member starts on empty stacks whatever its signature says.
    pub fn walk(
        &self,
        uncounted: Flags,
        as_entry: Option<usize>,
        records: Option<Records>,
    ) -> Solved<'p> {
        let uncounted = uncounted | self.uncounted;
        let mut solver = Solver::new(self.locations.clone(), uncounted, self.subterms, self.poll);
        solver.records = records.map(Box::new);
        solver.start = Site { item: 0, node: self.members[0].term.site().node };
        let root = |(index, member): (usize, &Definition)| {
            let site = Site { item: index as u32, node: member.term.site().node };
            match member.signature.and_then(Scheme::signature) {
                _ if as_entry == Some(index) => {
                    solver.boundary = Boundary::Entry;
                    let root = solver.open(site);
                    let empty = solver.memory(&Row::from_elem(BOTTOM, solver.width()));
                    (solver.types[root].shape, solver.types[root].source) =
                        (Shape::Entry, Some(empty));
                    root
                }
                Some(signature) => solver.declare_rigid(signature, site),
                None => solver.open(site),
            }
        };
        let roots: Vec<Ty> = self.members.iter().enumerate().map(root).collect();
        for (index, member) in self.members.iter().enumerate() {
            Walk::definition(&mut solver, member, index, &roots);
        }
        solver.solve();
        if !solver.gave_up {
            solver.check_finite(&roots, self.scope);
        }
        Solved { solver, roots }
    }

    /// Counts each stream as a stack if that works, and else solves again without it.
    pub fn solve(&self, record: bool) -> Solved<'p> {
        let signatures = self.members.iter().filter_map(|member| member.signature);
        let promised: Flags = signatures.flat_map(|scheme| scheme.footprint().0).collect();
        let mut uncounted = self.uncounted;
        loop {
            let mut solved = self.walk(uncounted, None, record.then(Records::default));
            let optional = self.streams() - uncounted - promised;
            let failed = solved.solver.failures > 0;
            let dropped = match solved.solver.miscounted & optional {
                _ if !optional.any() => Flags::NONE,
                _ if !failed => solved.overlong() & optional,
                Flags::NONE => optional,
                miscounted => miscounted,
            };
            if !dropped.any() {
                return solved;
            }
            uncounted |= dropped;
        }
    }
}

impl Solved<'_> {
    pub fn holds(&self) -> bool {
        self.solver.failures == 0 && self.solver.problems.is_empty()
    }

    /// The streams with too many items in the type of a root, or of a term that it leaves.
    fn overlong(&mut self) -> Flags {
        let solver = &mut self.solver;
        let marks = solver.reach(&self.roots, &[]).marks;
        let mut overlong = Flags::NONE;
        for column in 0..solver.phantom() {
            let stream = Flags::of(&solver.locations[column]);
            for ty in solver.types.ids().filter(|&ty| stream.any() && marks[ty].visible) {
                for memory in solver.types[ty].memories() {
                    if solver.floor(solver.at(memory, column)).0 > MAX_COUNTED {
                        overlong |= stream;
                    }
                }
            }
        }
        overlong
    }

    /// Whether a root is sure to need no input and to end with `*`, which spares a second walk.
    fn is_runnable(&mut self, index: usize) -> bool {
        let solver = &mut self.solver;
        let root = solver.find(self.roots[index]);
        let source = solver.source(root);
        solver.types[root].exits.iter().all(|exit| exit.label == Label::SKIP)
            && (0..solver.phantom()).all(|column| {
                solver.locations[column].is_stream()
                    || solver.floor(solver.at(source, column)).0 == 0
            })
    }
}

/// [`infer_in`] with no aliases in scope.
pub fn infer(members: &[Definition], poll: &dyn Fn()) -> Vec<Inferred> {
    infer_in(members, &Aliases::new, poll)
}

/// The scheme and the problems of each member. `scope` gives the aliases, and is only asked when a type
/// contains itself or a scheme is too large. `poll` is called now and then, and may unwind.
pub fn infer_in(
    members: &[Definition],
    scope: &dyn Fn() -> Aliases,
    poll: &dyn Fn(),
) -> Vec<Inferred> {
    if members.is_empty() {
        return Vec::new();
    }
    let group = Group::new(members, scope, poll);
    let mut solved = group.solve(false);
    let holds = solved.holds();
    let mut problems = Vec::new();
    for (index, _) in members.iter().enumerate().filter(|(_, member)| member.entry) {
        if !(solved.solver.gave_up || holds && solved.is_runnable(index)) {
            problems = entry_problems(&group, index, &solved.solver.problems);
        }
    }

    let Solved { mut solver, roots } = solved;
    let too_large = solver.problems.iter().any(|problem| problem.fault.is_limit())
        || members.iter().flat_map(Definition::schemes).any(|s| *s == Scheme::TOO_LARGE);
    let (mut kept, assumes_recursive_alias) = (None, solver.named_cycle);
    if holds {
        let signed = members.iter().any(|member| member.signature.is_some());
        let reach = solver.simplify(if signed { &[] } else { &roots }, &[]);
        solver.lint(&reach);
        kept = Some(reach.kept);
    }
    let scheme = |(member, &root): (&Definition, &Ty)| match (member.signature, &kept) {
        (Some(declared), _) => declared.clone(),
        _ if too_large => Scheme::TOO_LARGE,
        (None, None) => Scheme::UNKNOWN,
        (None, Some(kept)) if members.len() == 1 || kept.is_empty() => {
            solver.generalise(root, kept)
        }
        (None, Some(_)) => {
            let kept = solver.reach(&[root], &[]).kept;
            solver.generalise(root, &kept)
        }
    };
    let inferred = |scheme| Inferred { scheme, problems: Vec::new(), assumes_recursive_alias };
    let mut results: Vec<_> = members.iter().zip(&roots).map(scheme).map(inferred).collect();
    for index in 0..members.len() {
        if results[index].scheme.kept_applies() > MAX_KEPT {
            results[index].scheme = shrink(&group, index, &results, &mut problems);
        }
    }
    for problem in solver.problems.into_iter().chain(problems) {
        let member = (problem.site.item as usize).min(members.len() - 1);
        results[member].problems.push(problem);
    }
    results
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

/// The displayed type of a member, as its scheme.
fn shrink(
    group: &Group,
    index: usize,
    results: &[Inferred],
    problems: &mut Vec<Problem>,
) -> Scheme {
    let Group { members, scope, poll, .. } = *group;
    let callees = members[index].callees_with(|member| match member == index {
        true => Callee::Member(0),
        false => Callee::Known(results[member].scheme.clone()),
    });
    let alone = Definition { callees: &callees, ..members[index] };
    let scheme = &results[index].scheme;
    let signatures = alone.schemes().filter_map(Scheme::signature);
    let aliases: Aliases =
        signatures.flat_map(|signature| signature.aliases.clone()).chain(scope()).collect();
    match Typing::new(alone, &aliases, poll).shown().signature(&aliases) {
        Some(signature) => Scheme::declared(signature),
        None if scheme.kept_applies() <= 16 * MAX_KEPT => scheme.clone(),
        None => {
            let site = Site { item: index as u32, node: alone.term.site().node };
            problems.push(Problem { site, fault: Fault::TooMuchWork });
            Scheme::TOO_LARGE
        }
    }
}
