//! The paper's memory `S_A`: a stack of terms for each location.

use rpds::{ListSync, RedBlackTreeMapSync};

use super::{Cause, Streams, draw};
use crate::term::{Location, Operator, Term};

/// `S_A`. It is persistent: a clone takes constant time and shares its stacks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Memory {
    /// No stack here is empty.
    stacks: RedBlackTreeMapSync<Location, ListSync<Term>>,
}

impl Memory {
    /// Puts a term on top of a stack.
    pub fn push(&mut self, location: &Location, term: Term) {
        match self.stacks.get_mut(location) {
            Some(stack) => stack.push_front_mut(term),
            None => self.stacks.insert_mut(location.clone(), ListSync::new_sync().push_front(term)),
        }
    }

    /// Takes the top term of a stack.
    pub fn pop(&mut self, location: &Location) -> Option<Term> {
        let stack = self.stacks.get_mut(location)?;
        let term = stack.first().cloned();
        stack.drop_first_mut();
        if stack.is_empty() {
            self.stacks.remove_mut(location);
        }
        term
    }

    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.stacks.is_empty()
    }

    /// How many terms a location holds.
    #[doc(hidden)]
    pub fn depth(&self, location: &Location) -> usize {
        self.stacks.get(location).map_or(0, ListSync::len)
    }

    /// The locations that hold anything, by name and with the main stack last.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        let main = self.stacks.keys().take(1).filter(|location| location.is_main());
        self.stacks.keys().filter(|location| !location.is_main()).chain(main)
    }

    /// The terms at a location, top first.
    pub fn stack(&self, location: &Location) -> impl Iterator<Item = &Term> {
        self.stacks.get(location).into_iter().flatten()
    }

    /// `term` after the pushes that rebuild this memory.
    pub fn readback(&self, term: Term) -> Term {
        let locations: Vec<_> = self.locations().collect();
        locations.into_iter().rev().fold(term, |term, a| {
            self.stack(a).fold(term, |m, n| Term::push(n.clone(), a.clone(), m))
        })
    }

    /// Pushes to a stack or a stream.
    pub(super) fn give(
        &mut self,
        location: &Location,
        term: &Term,
        streams: &mut dyn Streams,
    ) -> Result<(), Cause> {
        match location.name() {
            "out" => streams.print(term).map_err(Cause::Stream)?,
            _ if location.is_input() => return Err(Cause::WrongWay(location.clone())),
            _ => self.push(location, term.clone()),
        }
        Ok(())
    }

    /// Pops from a stack or a stream.
    pub(super) fn take(
        &mut self,
        location: &Location,
        streams: &mut dyn Streams,
    ) -> Result<Term, Cause> {
        if let Some(values) = location.values() {
            return draw(streams, values.len()).map(|at| Term::choice(values[at].clone()));
        }
        match location.name() {
            "in" => streams.read().map(Term::int).map_err(Cause::Stream),
            "rnd" => Ok(Term::int(streams.sample())),
            "out" => Err(Cause::WrongWay(location.clone())),
            _ => self.pop(location).ok_or_else(|| Cause::EmptyPop(location.clone())),
        }
    }

    /// Pops the left and right operands, or neither.
    pub(super) fn take_operands(&mut self, operator: Operator) -> Result<(Term, Term), Cause> {
        let both = self.stack(&Location::MAIN).nth(1).is_some();
        let mut pop = || both.then(|| self.pop(&Location::MAIN)).flatten();
        let (right, left) = (pop(), pop());
        left.zip(right).ok_or(Cause::MissingOperand(operator))
    }
}
