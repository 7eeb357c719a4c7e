//! Runs the paper's machine on a memory that is not known, by making up each value that it lacks.

use std::collections::BTreeMap;

use rpds::ListSync;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::verdict::Reason;
use crate::machine::{Captured, Cause, Continuation, Global, Memory, Program, State};
use crate::term::{Choice, Kind, Location, Name, Operator, Term};

/// The most subterms of a term to compare.
pub(super) const MAX_SIZE: usize = 20_000;
/// The most transitions of one run.
const MAX_RUN: usize = 50_000;

/// Why a run stops.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Head {
    Exit(Choice),
    Unknown(Name),
    /// One of its operands is not known.
    Operator(Operator),
    /// It has come back to a state that it was in.
    Never,
    /// The machine failed.
    Stuck,
}

impl Head {
    pub(super) fn operator(&self) -> Option<Operator> {
        if let Head::Operator(operator) = self { Some(*operator) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Stop {
    pub head: Head,
    pub memory: Memory,
    term: Term,
    continuations: ListSync<Continuation>,
}

impl Stop {
    pub(super) fn locations(&self) -> impl Iterator<Item = &Location> {
        self.memory.locations()
    }

    pub(super) fn awaited(&self) -> impl Iterator<Item = Choice> {
        self.continuations.iter().filter_map(|continuation| match continuation {
            Continuation::Case { choice, .. } => Some(choice.clone()),
            _ => None,
        })
    }

    /// What is left to do once the term that it stopped at ends with `choice`.
    pub(super) fn resumed(&self, choice: &Choice) -> Term {
        let continuations = self.continuations.clone();
        State { continuations, ..State::new(Term::choice(choice.clone())) }.readback()
    }

    pub(super) fn readback(&self) -> Term {
        let Stop { memory, term, continuations, .. } = self.clone();
        State { memory, term, continuations }.readback()
    }
}

/// The variables that stand for the values of unknown memories, and the work done so far.
pub(super) struct Unknowns {
    taken: FxHashSet<Name>,
    made: FxHashSet<Name>,
    next: FxHashMap<Location, usize>,
    pub steps: usize,
    max_steps: usize,
}

impl Unknowns {
    pub(super) fn new(program: &Program, terms: [&Term; 2], max_steps: usize) -> Unknowns {
        let free = program.definitions.values().chain(terms).flat_map(Term::free_variables);
        let taken = free.chain(program.definitions.keys()).cloned().collect();
        Unknowns {
            taken,
            made: FxHashSet::default(),
            next: FxHashMap::default(),
            steps: 0,
            max_steps,
        }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.steps >= self.max_steps
    }

    /// `a1`, `a2` and so on for the location `a`, and `v1` for the main stack.
    fn make(&mut self, location: &Location) -> Term {
        let stem = if location.is_main() { "v" } else { location.name() };
        let number = self.next.entry(location.clone()).or_default();
        loop {
            *number += 1;
            let name = format_smolstr!("{stem}{number}");
            if self.taken.insert(name.clone()) {
                self.made.insert(name.clone());
                return Term::var(name);
            }
        }
    }

    /// A text that is the same for two pairs that differ only in the variables made here.
    pub(super) fn shape(&self, pair: &[Term; 2]) -> String {
        let mut numbers: FxHashMap<&Name, Term> = FxHashMap::default();
        for part in pair.iter().flat_map(Term::subterms) {
            if let Kind::Var(name) = part.kind()
                && self.made.contains(name)
            {
                let next = numbers.len();
                numbers.entry(name).or_insert_with(|| Term::var(format_smolstr!("#{next}")));
            }
        }
        let numbers = Vec::from_iter(numbers.iter().map(|(name, term)| (name.as_str(), term)));
        format!("{}\n{}", pair[0].substitute_all(&numbers), pair[1].substitute_all(&numbers))
    }
}

/// As much of one unknown memory as either of two terms takes, and where each stops on it.
pub(super) fn both(
    program: &Program,
    terms: &[Term; 2],
    unknowns: &mut Unknowns,
) -> Result<(Memory, [Stop; 2]), Reason> {
    let mut run = Run { program, unknowns, start: BTreeMap::new() };
    let (left, right) = (run.until_stop(&terms[0])?, run.until_stop(&terms[1])?);
    // What only the other term took lies under all that this one has.
    let level = |(stop, taken): (Stop, Taken)| {
        // Of a run that does not end well, only the output is seen.
        let goes_on = !matches!(stop.head, Head::Never | Head::Stuck);
        let mut memory = if goes_on { run.untaken(&taken) } else { Memory::default() };
        for a in stop.locations().filter(|&a| goes_on || *a == Location::OUT) {
            let values = Vec::from_iter(stop.memory.stack(a));
            values.into_iter().rev().for_each(|value| memory.push(a, value.clone()));
        }
        Stop { memory, ..stop }
    };
    Ok((run.untaken(&Taken::new()), [level(left), level(right)]))
}

/// How many values a run has taken from each stack of the unknown memory.
type Taken = BTreeMap<Location, usize>;

struct Run<'a> {
    program: &'a Program,
    unknowns: &'a mut Unknowns,
    /// The unknown memory, as far as it has been looked at. Each stack has its top first.
    start: BTreeMap<Location, Vec<Term>>,
}

impl Run<'_> {
    fn untaken(&self, taken: &Taken) -> Memory {
        let mut memory = Memory::default();
        for (a, values) in &self.start {
            let left = &values[taken.get(a).copied().unwrap_or(0)..];
            left.iter().rev().for_each(|value| memory.push(a, value.clone()));
        }
        memory
    }

    fn take(&mut self, a: &Location, taken: &mut Taken) -> Term {
        let stack = self.start.entry(a.clone()).or_default();
        let depth = taken.entry(a.clone()).or_default();
        if stack.len() == *depth {
            stack.push(self.unknowns.make(a));
        }
        *depth += 1;
        stack[*depth - 1].clone()
    }

    fn until_stop(&mut self, term: &Term) -> Result<(Stop, Taken), Reason> {
        let (mut state, mut taken) = (State::new(term.clone()), Taken::new());
        // Brent's way to find a cycle: compare with one earlier state, kept at each power of two.
        let mut earlier = (state.clone(), taken.clone());
        let mut operands = 0;
        for step in 1..=MAX_RUN {
            self.unknowns.steps += 1;
            if state.term.size() > MAX_SIZE || self.unknowns.is_spent() {
                break;
            }
            let head = match self.step(&mut state, &mut taken, &mut operands)? {
                None if taken == earlier.1 && self.is_same(&state, &earlier.0) => Head::Never,
                None => {
                    if step.is_power_of_two() {
                        earlier = (state.clone(), taken.clone());
                    }
                    continue;
                }
                Some(head) => head,
            };
            let State { memory, term, continuations } = state;
            return Ok((Stop { head, memory, term, continuations }, taken));
        }
        Err(Reason::Fuel)
    }

    /// One transition, or why there is none. Streams are stacks here, as they are in the paper.
    /// `operands` counts those that are running, each of which starts on empty stacks.
    fn step(
        &mut self,
        state: &mut State,
        taken: &mut Taken,
        operands: &mut usize,
    ) -> Result<Option<Head>, Reason> {
        let outside = if *operands == 0 { Ok(()) } else { Err(Reason::Operand) };
        match state.term.clone().kind() {
            Kind::Push(value, a, rest) if a.is_stream() => {
                state.memory.push(a, value.clone());
                state.term = rest.clone();
                return outside.map(|()| None);
            }
            Kind::Pop(a, name, rest) if a.is_stream() || state.memory.depth(a) == 0 => {
                let value = state.memory.pop(a).unwrap_or_else(|| self.take(a, taken));
                state.term =
                    name.as_ref().map_or(rest.clone(), |name| rest.substitute(name, &value));
                return outside.map(|()| None);
            }
            Kind::Var(name) => match self.program.global(name) {
                Err(_) => return outside.map(|()| Some(Head::Unknown(name.clone()))),
                Ok(Global::Operator(operator))
                    if operator.arity() == 0 || !self.has_operands(&state.memory) =>
                {
                    return outside.map(|()| Some(Head::Operator(operator)));
                }
                Ok(_) => {}
            },
            _ => {}
        }
        let is_operand = |state: &State| {
            matches!(state.continuations.first(), Some(Continuation::Operator { .. }))
        };
        let (depth, was_operand) = (state.continuations.len(), is_operand(state));
        let step = state.step(self.program, &mut Captured::new([], 0));
        *operands += usize::from(state.continuations.len() > depth && is_operand(state));
        *operands -= usize::from(state.continuations.len() < depth && was_operand);
        match step.map_err(|failure| failure.cause) {
            Ok(Some(_)) => Ok(None),
            Ok(None) => Ok(state.exit().cloned().map(Head::Exit)),
            Err(Cause::NotAnInteger(..) | Cause::OperandLeftValues(_)) => Ok(Some(Head::Stuck)),
            Err(_) => Err(Reason::Operand),
        }
    }

    /// Whether the top two values of the main stack are known.
    fn has_operands(&self, memory: &Memory) -> bool {
        let is_known =
            |value: &&Term| value.free_variables().all(|it| self.program.global(it).is_ok());
        memory.stack(&Location::MAIN).take(2).filter(is_known).count() == 2
    }

    /// Whether a run that reaches `state` from `earlier` will do the same again for ever.
    fn is_same(&mut self, state: &State, earlier: &State) -> bool {
        let same_depth = |a| state.memory.depth(a) == earlier.memory.depth(a);
        let is_likely = state.term.site() == earlier.term.site()
            && state.term.size() == earlier.term.size()
            && state.continuations.len() == earlier.continuations.len()
            && state.memory.locations().chain(earlier.memory.locations()).all(same_depth);
        is_likely && {
            let whole = state.readback();
            self.unknowns.steps += whole.size().min(MAX_SIZE) / 16;
            whole.size() <= MAX_SIZE && whole.alpha_eq(&earlier.readback())
        }
    }
}
