//! Distributions over continuation stacks, as one shared graph.
//!
//! A recursion that tosses a coin at each level leaves the tosses in its continuations, so no two of
//! its states are equal. But they differ only in what waits, so they can go on as one run, which
//! parts again as it returns.

use std::collections::BTreeMap;
use std::rc::Rc;

use fmc_calculus::deep;
use fmc_calculus::machine::{Continuation, State};
use fmc_calculus::term::{Choice, Kind};
use rustc_hash::FxHashMap;

use super::Probability;
use super::alike::Alike;
use super::budget::{Budget, Stop};

/// Equal distributions have one number, which is higher than those of all that lie under them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Stack(usize);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

/// One of the things that may be on top. The shares of a stack's ways add up to 1.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Way {
    /// The number of the continuation, unless the stack is empty.
    pub top: Option<usize>,
    pub share: Probability,
    pub rest: Stack,
}

/// Stacks, each with its probability.
pub(super) type Mixture = BTreeMap<Stack, Probability>;

#[derive(Default)]
pub(super) struct Stacks {
    continuations: Vec<Continuation>,
    numbers: FxHashMap<Alike, usize>,
    ways: Vec<Rc<[Way]>>,
    stacks: FxHashMap<Rc<[Way]>, Stack>,
    mixed: FxHashMap<Vec<(Stack, Probability)>, Stack>,
    passed: FxHashMap<(Stack, Choice), Stack>,
}

impl Stacks {
    pub fn new() -> Stacks {
        let mut stacks = Stacks::default();
        stacks.stack([Way { top: None, share: Probability::ONE, rest: Stack::EMPTY }].into());
        stacks
    }

    pub fn ways(&self, stack: Stack) -> Rc<[Way]> {
        self.ways[stack.0].clone()
    }

    pub fn continuation(&self, number: usize) -> &Continuation {
        &self.continuations[number]
    }

    fn stack(&mut self, ways: Rc<[Way]>) -> Stack {
        *self.stacks.entry(ways).or_insert_with_key(|ways| {
            self.ways.push(ways.clone());
            Stack(self.ways.len() - 1)
        })
    }

    pub fn push(
        &mut self,
        top: &Continuation,
        rest: Stack,
        budget: &mut Budget,
    ) -> Result<Stack, Stop> {
        let mut alone = State::new(Kind::Hole.into());
        alone.continuations.push_front_mut(top.clone());
        let top = *self.numbers.entry(budget.key(alone.readback())?).or_insert_with(|| {
            self.continuations.push(top.clone());
            self.continuations.len() - 1
        });
        budget.hold(self.ways.len())?;
        Ok(self.stack([Way { top: Some(top), share: Probability::ONE, rest }].into()))
    }

    /// What is left of a stack once `choice` has passed the cases for other choices, as far as that is
    /// the same on every way. A call in a branch leaves the case for the other branch waiting.
    pub fn passed(&mut self, stack: Stack, choice: &Choice) -> Stack {
        if let Some(&known) = self.passed.get(&(stack, choice.clone())) {
            return known;
        }
        let ways = self.ways(stack);
        let mut rests = ways.iter().map(|way| match self.continuation(way.top?) {
            Continuation::Case { choice: other, .. } if other != choice => {
                Some(deep(|| self.passed(way.rest, choice)))
            }
            _ => None,
        });
        let first = rests.next().flatten();
        let left = first.filter(|_| rests.all(|rest| rest == first)).unwrap_or(stack);
        self.passed.insert((stack, choice.clone()), left);
        left
    }

    /// The probability of any of `parts`, and the one stack that stands for them.
    pub fn mix(
        &mut self,
        mut parts: Mixture,
        budget: &mut Budget,
    ) -> Result<(Probability, Stack), Stop> {
        if parts.len() == 1
            && let Some((stack, only)) = parts.pop_first()
        {
            return Ok((only, stack));
        }
        let total = parts.values().fold(Probability::ZERO, |sum, part| sum + part);
        let parts = Vec::from_iter(parts.into_iter().map(|(it, p)| (it, p / &total)));
        budget.calculate(&total, 2 * parts.len())?;
        if let Some(&known) = self.mixed.get(&parts) {
            return Ok((total, known));
        }
        let mut tops: BTreeMap<_, Mixture> = BTreeMap::new();
        for (stack, part) in &parts {
            for way in &*self.ways[stack.0] {
                let share = budget.product(part, &way.share)?;
                budget.add(tops.entry(way.top).or_default().entry(way.rest).or_default(), share)?;
            }
        }
        let ways = tops.into_iter().map(|(top, rests)| {
            let (share, rest) = deep(|| self.mix(rests, budget))?;
            Ok(Way { top, share, rest })
        });
        let ways = ways.collect::<Result<_, Stop>>()?;
        budget.hold(self.ways.len())?;
        let stack = self.stack(ways);
        self.mixed.insert(parts, stack);
        Ok((total, stack))
    }
}
