//! Tries one strategy of guessing after another, until one gives a type that holds.
//!
//! A guess cannot be undone, so each attempt starts from a solution of its own.

use fmc_calculus::types::{Arrow, Label, Signature, Type};

use super::check::Checker;
use super::guess::{Choices, Guessed, Guesser, Strategy};
use crate::Fault;
use crate::group::{Group, Solved};
use crate::read::{Names, Reader, Widen};
use crate::solver::{Data, Flags, Records};

/// How many attempts may run out of work before the search ends.
const MAX_TIMEOUTS: usize = 2;

/// A solution with nothing left open, and the type that it gives, which holds.
pub(super) struct Candidate<'p> {
    pub solved: Solved<'p>,
    pub strategy: Strategy,
    pub names: Names,
    pub ty: Type,
}

/// What a guess at the frames of functions has added that the term did not ask for. Less is better.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Surplus {
    inputs: usize,
    /// The cells that functions leave on named locations, such as a loop's own counter.
    cells: usize,
}

/// What an attempt does without. An alias may not fit after all, and a guess may leave a stream that
/// cannot be counted.
#[derive(Clone, Copy)]
enum Omit {
    Nothing,
    StreamCounts,
    Aliases,
    Both,
}

impl Omit {
    const ALL: [Omit; 4] = [Omit::Nothing, Omit::StreamCounts, Omit::Aliases, Omit::Both];

    fn stream_counts(self) -> bool {
        matches!(self, Omit::StreamCounts | Omit::Both)
    }

    fn aliases(self) -> bool {
        matches!(self, Omit::Aliases | Omit::Both)
    }
}

pub(super) struct Search<'g, 'p> {
    group: &'g Group<'g, 'p>,
    checker: Checker<'g, 'p>,
    /// The solution that the search began with, until the first attempt uses it.
    unused: Option<Solved<'p>>,
    keeps_records: bool,
    /// The streams that the definition cannot count, whatever is guessed.
    uncounted: Flags,
    /// How many values it takes, whatever is guessed.
    inputs: usize,
    aliases: Vec<Data>,
    refused: Vec<Type>,
    /// What the last attempt had to guess.
    guessed: Guessed,
    has_used_alias: bool,
    has_met_cycle: bool,
    timeouts: usize,
}

impl<'g, 'p> Search<'g, 'p> {
    /// `solved` is the group, of one definition, as it is solved before any guess.
    pub fn new(group: &'g Group<'g, 'p>, checker: Checker<'g, 'p>, mut solved: Solved<'p>) -> Self {
        let is_data = |body: &Arrow| !body.exits.contains_key(&Label::SKIP);
        Search {
            group,
            checker,
            keeps_records: solved.solver.records.is_some(),
            uncounted: solved.solver.uncounted,
            inputs: solved.inputs(),
            aliases: solved.solver.data_aliases(checker.scope, is_data),
            unused: Some(solved),
            refused: Vec::new(),
            guessed: Guessed::Functions,
            has_used_alias: false,
            has_met_cycle: false,
            timeouts: 0,
        }
    }

    /// The type whose given values are as `simple` has them, with the effects that the term has.
    pub fn completing(&mut self, simple: &Signature) -> Option<Candidate<'p>> {
        self.attempt(Strategy::CALL, Some(simple))
    }

    /// The first type that holds, unless a later one has less surplus.
    pub fn best(&mut self) -> Option<Candidate<'p>> {
        let mut best: Option<(Surplus, Candidate)> = None;
        let mut without_functions: Option<Strategy> = None;
        for strategy in Strategy::ALL {
            if strategy.is_last_resort() && best.is_some() {
                break;
            } else if without_functions.is_some_and(|it| it.differs_only_in_frames(strategy)) {
                continue;
            }
            if let Some(mut candidate) = self.attempt(strategy, None) {
                let inputs = candidate.solved.inputs().saturating_sub(self.inputs);
                let surplus = Surplus { inputs, cells: cells_left_by_functions(&candidate.ty) };
                // The strategies differ in little but how they frame functions.
                if self.guessed != Guessed::Functions || surplus == Surplus::default() {
                    return Some(candidate);
                } else if best.as_ref().is_none_or(|best| surplus < best.0) {
                    best = Some((surplus, candidate));
                }
            }
            match self.guessed {
                Guessed::Nothing => break,
                Guessed::Data => without_functions = Some(strategy),
                Guessed::Functions => {}
            }
        }
        best.map(|best| best.1)
    }

    fn attempt(&mut self, strategy: Strategy, simple: Option<&Signature>) -> Option<Candidate<'p>> {
        let counted = self.group.streams() - self.uncounted;
        for omit in Omit::ALL {
            let changes_nothing =
                omit.aliases() && !self.has_used_alias || omit.stream_counts() && !counted.any();
            if changes_nothing || self.timeouts > MAX_TIMEOUTS {
                continue;
            }
            let mut solved =
                self.solution(if omit.stream_counts() { counted } else { Flags::NONE });
            let mut guesser =
                Guesser::new(&mut solved.solver, &solved.roots, strategy, self.checker.scope);
            simple.inspect(|simple| guesser.adopt_simple_type(simple));
            self.guessed = guesser.guess_all(if omit.aliases() { &[] } else { &self.aliases });
            self.has_used_alias |= guesser.has_used_alias;
            if solved.solver.is_exhausted() {
                self.timeouts = MAX_TIMEOUTS + 1;
            } else if solved.solver.gave_up {
                self.timeouts += 1;
            } else if let found @ Some(_) =
                self.read(solved, strategy, [Widen::Everywhere, Widen::Results, Widen::Nowhere])
            {
                return found;
            }
        }
        None
    }

    /// A solution in which nothing is guessed yet, and these further streams are not counted.
    pub fn solution(&mut self, uncounted: Flags) -> Solved<'p> {
        let unused = self.unused.take_if(|_| !(uncounted - self.uncounted).any());
        let records = self.keeps_records.then(Records::default);
        unused.unwrap_or_else(|| self.group.walk(self.uncounted | uncounted, None, records))
    }

    /// To say that a list must be `Nil` is true, but is not what its author means.
    pub fn misleads(&self, candidate: &Candidate) -> bool {
        candidate.strategy.choices == Choices::One && self.has_met_cycle
    }

    /// The type with no guess at all: the given values that are run never end.
    pub fn least(&mut self, uncounted: Flags) -> Option<Candidate<'p>> {
        let (mut solved, strategy) = (self.solution(uncounted), Strategy::ONE_VALUE);
        Guesser::new(&mut solved.solver, &solved.roots, strategy, self.checker.scope).frame_rest();
        self.read(solved, strategy, [Widen::Everywhere, Widen::Nowhere, Widen::Least])
    }

    /// Reads a solution with each widening in turn, until the type holds.
    fn read(
        &mut self,
        mut solved: Solved<'p>,
        strategy: Strategy,
        widenings: [Widen; 3],
    ) -> Option<Candidate<'p>> {
        solved.solver.check_finite(&solved.roots, self.group.scope);
        if !solved.holds() {
            let mut faults = solved.solver.problems.iter().map(|problem| &problem.fault);
            self.has_met_cycle |= faults.any(|fault| matches!(fault, Fault::Cyclic));
            return None;
        }
        let root = solved.roots[0];
        for widen in widenings {
            let mut reader =
                Reader::new(&mut solved.solver, Names::widening(widen), self.checker.scope);
            reader.choose_memory_variables(root);
            let (ty, names) = (reader.term(root).into(), reader.names);
            if self.refused.contains(&ty) {
                continue;
            } else if self.checker.holds(&ty) {
                return Some(Candidate { solved, strategy, names, ty });
            }
            self.refused.push(ty);
        }
        None
    }
}

fn cells_left_by_functions(ty: &Type) -> usize {
    let functions = ty.parts().skip(1).filter_map(Type::as_arrow);
    let stacks =
        functions.flat_map(|function| function.exits.values()).flat_map(|left| &left.stacks);
    stacks.filter(|(at, _)| !at.is_main() && !at.is_stream()).map(|(_, cells)| cells.len()).sum()
}
