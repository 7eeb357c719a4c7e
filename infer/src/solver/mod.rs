//! The constraint solver. Every step is forced by the paper's rules, so it never guesses.

mod apply;
mod arena;
mod arm;
mod cleanup;
mod data;
mod declare;
mod finite;
mod flags;
mod handlers;
mod lints;
mod narrow;
mod nodes;
mod reach;
mod records;
mod report;
mod rows;
mod simplify;
mod stacks;
mod unify;
mod walk;

use std::collections::{BTreeSet, VecDeque};

use fmc_calculus::term::{Location, Name, Site};
use fmc_calculus::types::Label;
use rustc_hash::FxHashMap;

use self::handlers::{Handler, Timeline};
use self::rows::Rows;
use crate::{Boundary, Problem};

pub use self::apply::{Action, Apply, Waiting};
pub use self::arena::{ApplyId, Arena, HandlerId, Id, Stack, Ty};
pub use self::arm::Arm;
pub use self::cleanup::Cleanup;
pub use self::data::{Candidates, Data};
pub use self::declare::is_too_large;
pub use self::flags::{Flags, Streams};
pub use self::handlers::Context;
pub use self::narrow::{Assume, Narrowing};
pub use self::nodes::{Exit, Node, Shape};
pub use self::reach::Reach;
pub use self::records::Records;
pub use self::rows::{Mem, Row};
pub use self::stacks::{BOTTOM, Cells, Heights, MAIN, StackNode};
pub use self::unify::{Clash, Pairs};
pub use self::walk::Walk;

/// The size that a type may have, and how much more for each subterm of its definition.
const MAX_SIZE: (usize, usize) = (4_000, 4);
/// The steps that solving may take, and how many more for each subterm and location.
const MAX_WORK: (usize, usize) = (8_000_000, 64);
/// The steps that guessing may take, and how many more for each that solving took.
const GUESS_WORK: (usize, usize) = (60_000, 20);
/// No definition gets more. What is allocated counts by its size, so this bounds memory too.
const WORK_CEILING: usize = 50_000_000;
/// No guess gets more.
const GUESS_CEILING: usize = 16_000_000;

pub struct Solver<'p> {
    /// Sorted, so the main stack is first. Uncounted streams are not among them.
    pub locations: Vec<Location>,
    pub streams: Streams,
    pub uncounted: Flags,
    pub types: Arena<Ty, Node>,
    pub stacks: Arena<Stack, StackNode>,
    rows: Rows,
    pub applies: Arena<ApplyId, Apply>,
    pub handlers: Arena<HandlerId, Handler>,
    timeline: Timeline,
    /// The memory on which each choice reaches a `finally`, and where it first came from.
    unwinding: FxHashMap<(HandlerId, Label), (Mem, Site)>,
    queue: VecDeque<ApplyId>,
    /// The one flow that fires for each wide type and slot.
    wide_flows: FxHashMap<(Ty, Ty), ApplyId>,
    /// The closed plain types.
    shared: Vec<Ty>,
    pub holes: Vec<Ty>,
    /// The variables of the signature.
    pub taken_names: Vec<Name>,
    pub records: Option<Box<Records>>,
    /// Whether a type that contains itself was taken for a recursive alias.
    pub named_cycle: bool,
    /// The parts that the largest type of a definition has in print.
    largest: usize,
    /// Whether a slot over data of an alias is that alias, as in ML. This refuses a few correct terms.
    pub shares_data: bool,
    /// Whether the choices that given values have now are taken to be all, as when a type is shown.
    pub guessing: bool,
    /// Where a problem is reported that belongs to no subterm.
    pub start: Site,

    pub boundary: Boundary,
    pub problems: Vec<Problem>,
    /// How many of them show a wide type.
    wide_problems: usize,
    /// The problems whose memory is still to be read.
    unread: Vec<(usize, Mem)>,
    /// How many constraints have failed, reported or not.
    pub failures: usize,
    /// The streams that could not be counted.
    pub miscounted: Flags,
    /// The columns whose depth is unreliable after a problem.
    doubted: BTreeSet<usize>,

    /// The number of subterms in all, and of those walked.
    subterms: usize,
    steps: usize,
    pub work: usize,
    /// The part of `work` that went on firing applies again.
    refired: usize,
    epoch: u32,
    /// An apply that makes its own type grow each time that it fires.
    runaway: Option<ApplyId>,
    max_work: usize,
    next_poll: usize,
    pub gave_up: bool,
    poll: &'p dyn Fn(),
}

impl<'p> Solver<'p> {
    /// `poll` is called now and then, and may unwind to cancel.
    pub fn new(
        mut locations: Vec<Location>,
        streams: Streams,
        uncounted: Flags,
        subterms: usize,
        poll: &'p dyn Fn(),
    ) -> Self {
        locations.retain(|location| !(streams.flag(location) & uncounted).any());
        let width = locations.len() + 1;
        let mut stacks = Arena::with_capacity(4 * subterms);
        stacks.add(StackNode::Bottom);
        Solver {
            locations,
            streams,
            uncounted,
            types: Arena::with_capacity(subterms),
            stacks,
            rows: Rows::new(width, subterms),
            applies: Arena::with_capacity(subterms),
            handlers: Arena::with_capacity(subterms / 2),
            timeline: Timeline::default(),
            unwinding: FxHashMap::default(),
            queue: VecDeque::with_capacity(32),
            wide_flows: FxHashMap::default(),
            shared: Vec::new(),
            holes: Vec::new(),
            taken_names: Vec::new(),
            records: None,
            named_cycle: false,
            largest: 0,
            shares_data: false,
            guessing: false,
            start: Site::NONE,
            boundary: Boundary::Signature,
            problems: Vec::new(),
            wide_problems: 0,
            unread: Vec::new(),
            failures: 0,
            miscounted: Flags::NONE,
            doubted: BTreeSet::new(),
            subterms,
            steps: 0,
            work: 0,
            refired: 0,
            epoch: 0,
            runaway: None,
            max_work: WORK_CEILING.min(MAX_WORK.0 + MAX_WORK.1 * subterms * width),
            next_poll: 20_000,
            gave_up: false,
            poll,
        }
    }

    /// Lets guessing take a multiple of the work so far. A bad guess can make a type grow for ever.
    pub fn limit_guessing(&mut self) {
        let allowed = GUESS_CEILING.min(GUESS_WORK.0 + GUESS_WORK.1 * self.work);
        self.max_work = WORK_CEILING.min(self.work + allowed);
    }

    /// Whether it gave up after so much work that trying again would be a long wait.
    pub fn is_exhausted(&self) -> bool {
        self.gave_up && self.work > GUESS_CEILING
    }

    pub fn max_size(&self) -> usize {
        MAX_SIZE.0 + MAX_SIZE.1 * self.subterms
    }
}
