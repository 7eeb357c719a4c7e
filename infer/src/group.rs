//! Inference for a definition, or for a group that call each other.

mod results;
mod verdict;

use std::sync::Arc;

use fmc_calculus::term::{Kind, Location, Name, Site, Term};
use fmc_calculus::types::{Aliases, Label};

use crate::scheme::Footprint;
use crate::solver::{BOTTOM, Flags, Records, Row, Shape, Solver, Streams, Ty, Walk};
use crate::{Boundary, Problem, Scheme};

pub(crate) use self::verdict::exact_schemes;
pub use self::verdict::infer_in;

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

/// Inference asks for the aliases only when a type contains itself or a scheme is narrowed, so that
/// few definitions depend on them.
pub trait Scope {
    fn aliases(&self) -> &Aliases;

    /// The same, for a scheme to keep.
    fn shared(&self) -> Arc<Aliases> {
        Arc::new(self.aliases().clone())
    }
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
    pub on_any_input: Vec<Problem>,
    /// Whether it is typed only thanks to a recursive alias that no signature brings in.
    pub assumes_recursive_alias: bool,
    /// Whether this was found with [`Scheme::exact`] for each callee, as the types inside it must be.
    pub needs_exact: bool,
}

impl<'a> Definition<'a> {
    pub fn callee(&self, name: &str) -> Option<&'a Callee> {
        let at = self.callees.binary_search_by(|(known, _)| known.as_str().cmp(name)).ok()?;
        Some(&self.callees[at].1)
    }

    pub(super) fn schemes(&self) -> impl Iterator<Item = &'a Scheme> {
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
    streams: Streams,
    /// The streams that a signature or a callee does not count.
    uncounted: Flags,
    subterms: usize,
    /// See [`Solver::shares_data`].
    shares_data: bool,
    pub scope: &'a dyn Scope,
    pub poll: &'p dyn Fn(),
}

pub(super) struct Solved<'p> {
    pub solver: Solver<'p>,
    pub roots: Vec<Ty>,
}

impl<'a, 'p> Group<'a, 'p> {
    pub fn new(members: &'a [Definition<'a>], scope: &'a dyn Scope, poll: &'p dyn Fn()) -> Self {
        let (mut locations, mut subterms) = (vec![Location::MAIN], 0);
        for member in members {
            for term in member.term.subterms() {
                subterms += 1;
                if let Kind::Push(_, location, _) | Kind::Pop(location, ..) = term.kind()
                    && !location.is_main()
                {
                    locations.push(location.clone());
                }
            }
            for Footprint { named, streams, .. } in member.schemes().map(Scheme::footprint) {
                locations.extend(named.iter().filter(|location| !location.is_main()).cloned());
                locations.extend_from_slice(streams.declared());
            }
        }
        locations.sort_unstable();
        locations.dedup();
        let streams = Streams::among(&locations);
        let footprints = members.iter().flat_map(Definition::schemes).map(Scheme::footprint);
        let uncounted =
            footprints.fold(Flags::NONE, |all, it| all | streams.adopt(it.uncounted, it.streams));
        Group { members, locations, streams, uncounted, subterms, shares_data: false, scope, poll }
    }

    fn is_signed(&self) -> bool {
        self.members.iter().any(|member| member.signature.is_some())
    }

    pub fn streams(&self) -> Flags {
        self.streams.flags(&self.locations)
    }

    /// With `as_entry`, that member starts on empty stacks whatever its signature says.
    pub fn walk(
        &self,
        uncounted: Flags,
        as_entry: Option<usize>,
        records: Option<Records>,
    ) -> Solved<'p> {
        let uncounted = uncounted | self.uncounted;
        let mut solver = Solver::new(
            self.locations.clone(),
            self.streams.clone(),
            uncounted,
            self.subterms,
            self.poll,
        );
        solver.records = records.map(Box::new);
        solver.shares_data = self.shares_data;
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
        solver.solve_and_name(self.scope);
        if !solver.gave_up {
            solver.check_finite(&roots, self.scope);
        }
        solver.read_payloads();
        Solved { solver, roots }
    }

    /// Counts each stream as a stack if that works, and else solves again without it.
    pub fn solve(&self, record: bool) -> Solved<'p> {
        let signatures = self.members.iter().filter_map(|member| member.signature);
        let promised = self.streams.flags(signatures.flat_map(|scheme| scheme.footprint().named));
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
            let stream = solver.streams.flag(&solver.locations[column]);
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
