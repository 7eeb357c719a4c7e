//! Inference for a definition, or for a group that call each other.

use fmc_calculus::term::{Kind, Location, Name, Site, Term};
use fmc_calculus::types::{Aliases, Label};

use crate::instance::shown_schemes;
use crate::plain;
use crate::solver::{ApplyId, BOTTOM, Flags, Records, Row, Shape, Solver, Ty, Walk};
use crate::{Boundary, Fault, Problem, Scheme};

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

/// Inference asks for the aliases only when a type contains itself or a scheme is too large, so that
/// few definitions depend on them.
pub trait Scope {
    fn aliases(&self) -> &Aliases;
}

impl Scope for Aliases {
    fn aliases(&self) -> &Aliases {
        self
    }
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
    /// What would go wrong if a value that it tests were any `Bool`, or one that it divides by any `Int`.
    pub if_plain: Vec<Problem>,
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
    pub members: &'a [Definition<'a>],
    locations: Vec<Location>,
    /// The streams that a signature or a callee does not count.
    uncounted: Flags,
    subterms: usize,
    pub scope: &'a dyn Scope,
    pub poll: &'p dyn Fn(),
}

pub(super) struct Solved<'p> {
    pub solver: Solver<'p>,
    pub roots: Vec<Ty>,
}

impl<'a, 'p> Group<'a, 'p> {
    pub fn new(members: &'a [Definition<'a>], scope: &'a dyn Scope, poll: &'p dyn Fn()) -> Self {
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
        solver.read_payloads();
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

    /// How many values a root takes, from all locations but the streams.
    fn inputs_of(&mut self, index: usize) -> usize {
        let solver = &mut self.solver;
        let root = solver.find(self.roots[index]);
        let (source, columns) = (solver.source(root), 0..solver.phantom());
        let taken = |column: usize| match solver.locations[column].is_stream() {
            true => 0,
            false => solver.floor(solver.at(source, column)).0,
        };
        columns.map(taken).sum()
    }

    pub fn inputs(&mut self) -> usize {
        (0..self.roots.len()).map(|index| self.inputs_of(index)).sum()
    }

    /// Whether a root is sure to need no input and to end with `*`, which spares a second walk.
    fn is_runnable(&mut self, index: usize) -> bool {
        let root = self.solver.find(self.roots[index]);
        self.solver.types[root].exits.iter().all(|exit| exit.label == Label::SKIP)
            && self.inputs_of(index) == 0
    }
}

/// The scheme and the problems of each member. `poll` is called now and then, and may unwind.
pub fn infer_in(members: &[Definition], scope: &dyn Scope, poll: &dyn Fn()) -> Vec<Inferred> {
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

    let assumes_recursive_alias = solved.solver.named_cycle;
    let inferred = |scheme| Inferred {
        scheme,
        problems: Vec::new(),
        if_plain: Vec::new(),
        assumes_recursive_alias,
    };
    let kept = lint(&group, &mut solved);
    let given = plain::given_sites(&solved.solver, &kept);
    let mut results: Vec<_> =
        schemes(&group, &mut solved, holds, kept).into_iter().map(inferred).collect();
    let member = |problem: &Problem| (problem.site.item as usize).min(members.len() - 1);
    for problem in if given.is_empty() { Vec::new() } else { plain::problems(&group, &given) } {
        results[member(&problem)].if_plain.push(problem);
    }
    for problem in solved.solver.problems.into_iter().chain(problems) {
        results[member(&problem)].problems.push(problem);
    }
    results
}

/// Adds the lints to the problems, and gives the applies that a caller's values can reach.
fn lint(group: &Group, solved: &mut Solved) -> Vec<ApplyId> {
    if !solved.holds() {
        return Vec::new();
    }
    let signed = group.members.iter().any(|member| member.signature.is_some());
    let reach = solved.solver.simplify(if signed { &[] } else { &solved.roots }, &[]);
    solved.solver.lint(&reach);
    reach.kept
}

/// A scheme for each member.
fn schemes(group: &Group, solved: &mut Solved, holds: bool, kept: Vec<ApplyId>) -> Vec<Scheme> {
    let members = group.members;
    let Solved { solver, roots } = solved;
    let declared_or = |other: Scheme| {
        members.iter().map(|member| member.signature.unwrap_or(&other).clone()).collect()
    };
    let signed = members.iter().any(|member| member.signature.is_some());
    if solver.problems.iter().any(|problem| problem.fault.is_limit())
        || members.iter().flat_map(Definition::schemes).any(|s| *s == Scheme::TOO_LARGE)
    {
        return declared_or(Scheme::TOO_LARGE);
    } else if signed || !holds {
        return declared_or(Scheme::UNKNOWN);
    }

    if kept.len() > MAX_KEPT {
        let signatures = members.iter().flat_map(Definition::schemes).filter_map(Scheme::signature);
        let known = signatures.flat_map(|signature| signature.aliases.clone());
        if let Some(schemes) =
            shown_schemes(group, &known.chain(group.scope.aliases().clone()).collect())
        {
            return schemes;
        } else if kept.len() > 16 * MAX_KEPT {
            solver.report(Site::NONE, Fault::TooMuchWork);
            return declared_or(Scheme::TOO_LARGE);
        }
    }
    // A member keeps only the applies that it reaches, unless finding those would be quadratic.
    let apart = (2..=MAX_KEPT).contains(&members.len()) && !kept.is_empty();
    let generalise = |&root: &Ty| {
        let own = apart.then(|| solver.reach(&[root], &[]).kept);
        solver.generalise(root, own.as_ref().unwrap_or(&kept))
    };
    roots.iter().map(generalise).collect()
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
