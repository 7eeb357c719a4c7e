//! Runs the paper's machine along every draw, one draw at a time, and merges the runs that meet.

use std::collections::BTreeMap;

use fmc_calculus::machine::{Cause, Failure, Memory, State, Streams};
use fmc_calculus::term::{Choice, Kind, Location, Site, Term};
use rustc_hash::FxHashMap;

use super::alike::Alike;
use super::budget::{Budget, MAX_STATES, Stop};
use super::stacks::{Mixture, Stack, Stacks};
use super::world::{Position, World};
use super::{Distribution, Limits, Outcome, Probability};
use crate::base::FileId;
use crate::run::Runner;

/// The work allowed in all, as a multiple of the fuel between two draws.
const WORK: u64 = 10;
/// `flip` asks only whether its sample is even.
const PARITIES: [Choice; 2] = [Choice::Int(0), Choice::Int(1)];

/// A state without its continuations.
#[derive(Clone)]
struct Run {
    memory: Memory,
    term: Term,
    at: Position,
}

/// Runs, each with what is known of all that are equal to it.
type Merged<T> = FxHashMap<(Alike, Position), (Run, T)>;

struct Explorer<'a> {
    runner: &'a Runner,
    fuel: u64,
    budget: Budget<'a>,
    world: World<'a>,
    stacks: Stacks,
    /// The runs that are about to draw, with the continuations that they may have.
    drawing: Merged<Mixture>,
    /// The runs that have a choice for the continuations that they share.
    returning: BTreeMap<Stack, Merged<Probability>>,
    ended: Merged<Probability>,
    stalled: Probability,
}

pub(super) fn explore<'a>(
    runner: &'a Runner,
    limits: Limits,
    input: &'a mut dyn Streams,
    cancelled: &'a mut dyn FnMut() -> bool,
) -> Result<Distribution, Stop> {
    let work = limits.fuel.max(Limits::default().fuel).saturating_mul(WORK);
    let mut it = Explorer {
        runner,
        fuel: limits.fuel,
        budget: Budget::new(work, cancelled),
        world: World::new(input),
        stacks: Stacks::new(),
        drawing: Merged::default(),
        returning: BTreeMap::new(),
        ended: Merged::default(),
        stalled: Probability::ZERO,
    };
    let start = State::new(runner.entry().clone());
    it.advance(start, Position::default(), Stack::EMPTY, Probability::ONE)?;
    it.unwind()?;
    for _ in 0..limits.depth {
        if it.drawing.is_empty() {
            break;
        }
        for (run, mixture) in std::mem::take(&mut it.drawing).into_values() {
            it.draw(&run, mixture)?;
        }
        it.unwind()?;
    }
    it.finish(limits)
}

/// The entry for the runs that equal `run`.
#[expect(clippy::mutable_key_type, reason = "a term only caches its free variables")]
fn merge<'m, T: Default>(
    runs: &'m mut Merged<T>,
    run: Run,
    budget: &mut Budget,
) -> Result<&'m mut T, Stop> {
    let key = (budget.key(run.memory.readback(run.term.clone()))?, run.at);
    if runs.len() >= MAX_STATES && !runs.contains_key(&key) {
        return Err(Stop::TooManyStates);
    }
    Ok(&mut runs.entry(key).or_insert_with(|| (run, T::default())).1)
}

impl Explorer<'_> {
    /// Runs up to the next draw, or until it needs the continuations of `under`.
    fn advance(
        &mut self,
        mut state: State,
        at: Position,
        mut under: Stack,
        probability: Probability,
    ) -> Result<(), Stop> {
        self.world.at = at;
        // The latest subterm that the user wrote.
        let (mut call, mut fuel) = (None, self.fuel);
        loop {
            let site = state.term.site();
            match state.term.kind() {
                Kind::Choice(_) if state.continuations.is_empty() => break,
                Kind::Pop(a, ..) if *a == Location::RND && !self.is_flip(site) => {
                    return Err(Stop::Samples(Failure { call, ..Cause::Cancelled.at(site) }));
                }
                // The machine says what is wrong with a stream that has no values.
                Kind::Pop(a, ..) if a.is_random() && a.values() != Some(&[]) => break,
                _ if fuel == 0 => return self.budget.add(&mut self.stalled, probability),
                _ if self.file(site).is_some_and(|it| it != FileId::PRELUDE) => call = Some(site),
                _ => {}
            }
            let step = state.step(self.runner.program(), &mut self.world);
            step.map_err(|failure| Stop::Failed(Failure { call, ..failure }))?;
            fuel -= 1;
            self.budget.spend(1 + std::mem::take(&mut self.world.printed) as u64 / 8)?;
        }
        self.budget.hold(self.world.lines())?;
        let State { memory, term, continuations } = state;
        let run = Run { memory, term, at: self.world.at };
        let sum = if let Some(choice) = run.term.as_choice() {
            under = self.stacks.passed(under, choice);
            merge(self.returning.entry(under).or_default(), run, &mut self.budget)?
        } else {
            for top in Vec::from_iter(&continuations).into_iter().rev() {
                under = self.stacks.push(top, under, &mut self.budget)?;
            }
            merge(&mut self.drawing, run, &mut self.budget)?.entry(under).or_default()
        };
        self.budget.add(sum, probability)
    }

    fn file(&self, site: Site) -> Option<FileId> {
        Some(self.runner.items.get(site.item as usize)?.file)
    }

    fn is_flip(&self, site: Site) -> bool {
        self.file(site) == Some(FileId::PRELUDE)
            && self.runner.linked.name(site).is_some_and(|name| name == "flip")
    }

    fn draw(&mut self, run: &Run, mixture: Mixture) -> Result<(), Stop> {
        let Kind::Pop(stream, name, body) = run.term.kind() else { unreachable!("it draws") };
        let (total, under) = self.stacks.mix(mixture, &mut self.budget)?;
        let values = stream.values().unwrap_or(&PARITIES);
        let share = Probability::from_parts(1.into(), values.len().into());
        let each = self.budget.product(&total, &share)?;
        for value in values.iter().cloned().map(Term::choice) {
            let term = name.as_ref().map_or_else(|| body.clone(), |x| body.substitute(x, &value));
            let state = State { memory: run.memory.clone(), ..State::new(term) };
            self.advance(state, run.at, under, each.clone())?;
        }
        Ok(())
    }

    /// Takes each returning run to its next draw or its end. The highest stack goes first, so all
    /// that can come to a stack have been merged by its turn.
    fn unwind(&mut self) -> Result<(), Stop> {
        while let Some((stack, runs)) = self.returning.pop_last() {
            let ways = self.stacks.ways(stack);
            for (run, probability) in runs.into_values() {
                for way in &*ways {
                    let probability = self.budget.product(&probability, &way.share)?;
                    let Some(top) = way.top else {
                        let run = Run { at: run.at.of_outcome(), ..run.clone() };
                        let sum = merge(&mut self.ended, run, &mut self.budget)?;
                        self.budget.add(sum, probability)?;
                        continue;
                    };
                    let mut state =
                        State { memory: run.memory.clone(), ..State::new(run.term.clone()) };
                    state.continuations.push_front_mut(self.stacks.continuation(top).clone());
                    self.advance(state, run.at, way.rest, probability)?;
                }
            }
        }
        Ok(())
    }

    fn finish(mut self, limits: Limits) -> Result<Distribution, Stop> {
        let mut too_deep = Probability::ZERO;
        for part in self.drawing.into_values().flat_map(|(_, mixture)| mixture.into_values()) {
            self.budget.add(&mut too_deep, part)?;
        }
        let mut outcomes = Vec::new();
        for ((state, at), (_, probability)) in self.ended {
            let output = self.world.output(at);
            self.budget.spend(output.iter().map(|line| 1 + line.len() as u64 / 8).sum())?;
            outcomes.push(Outcome { probability, output, state: state.term });
        }
        outcomes.sort_by_cached_key(Outcome::order);
        Ok(Distribution { outcomes, too_deep, stalled: self.stalled, limits })
    }
}
