//! Whether two open terms behave alike, by normal-form bisimulation.
//!
//! Both terms run on one unknown memory, until each ends or is about to run an unknown term. They
//! agree if they stop at the same thing, their stacks agree value by value, and they go on alike
//! from each choice that the unknown term may end with. A pair that has been met before is taken to
//! agree, which is what settles loops.

mod means;
mod run;
#[cfg(test)]
mod tests;
mod verdict;

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::run::{Head, Stop, Unknowns};
pub use self::verdict::{Difference, Means, Undecided, Verdict};
use self::verdict::{Move, Reason};
use crate::machine::{Memory, Program};
use crate::term::{Choice, Kind, Term, fresh};

/// The most pairs of terms to compare.
const MAX_PAIRS: usize = 2_000;
/// The most transitions and compared subterms in all.
#[doc(hidden)]
pub const MAX_STEPS: usize = 500_000;

/// Compares two terms, whose free variables stand for any terms unless `program` defines them.
///
/// ```
/// use fmc_calculus::equal::{Means, Verdict, equal};
///
/// let (left, right) = ("a<x>.[x]a.k".parse()?, "k".parse()?);
/// assert!(matches!(equal(&Default::default(), &left, &right), Verdict::Equal(Means::Eta)));
/// # Ok::<(), fmc_calculus::SyntaxError>(())
/// ```
pub fn equal(program: &Program, left: &Term, right: &Term) -> Verdict {
    equal_polling(program, left, right, MAX_STEPS, &|| {})
}

/// `poll` is called now and then, and may unwind to cancel.
#[doc(hidden)]
pub fn equal_polling(
    program: &Program,
    left: &Term,
    right: &Term,
    max_steps: usize,
    poll: &dyn Fn(),
) -> Verdict {
    let terms = program.definitions.values().chain([left, right]);
    if terms.flat_map(Term::subterms).any(|part| matches!(part.kind(), Kind::Hole)) {
        return Verdict::Unknown(Undecided(Reason::Hole));
    }
    let first = Pair { terms: [left.clone(), right.clone()], way: None };
    let mut search = Search {
        program,
        unknowns: Unknowns::new(program, [left, right], max_steps),
        pending: VecDeque::from([first]),
        assumed: FxHashSet::default(),
    };
    let means = || means::by_reduction(program, left, right, max_steps / 5 * 2, poll);
    match search.difference(poll) {
        Ok(Some(difference)) => Verdict::Different(difference),
        Ok(None) => Verdict::Equal(means().unwrap_or(Means::Bisimulation)),
        Err(reason) => means().map_or(Verdict::Unknown(Undecided(reason)), Verdict::Equal),
    }
}

/// Two terms that must behave alike.
struct Pair {
    terms: [Term; 2],
    way: Option<Rc<Way>>,
}

/// How a pair is reached from the first, last move first.
struct Way {
    /// What was taken of the unknown memory before the last move.
    start: Memory,
    last: Move,
    before: Option<Rc<Way>>,
}

impl Pair {
    fn then(&self, start: &Memory, last: Move, terms: [Term; 2]) -> Pair {
        Pair {
            terms,
            way: Some(Rc::new(Way { start: start.clone(), last, before: self.way.clone() })),
        }
    }

    fn moves(&self) -> Vec<(Memory, Move)> {
        let ways = std::iter::successors(self.way.as_ref(), |way| way.before.as_ref());
        let mut moves = Vec::from_iter(ways.map(|way| (way.start.clone(), way.last.clone())));
        moves.reverse();
        moves
    }
}

struct Search<'a> {
    program: &'a Program,
    unknowns: Unknowns,
    /// Oldest first, so that the difference that is found is one of the nearest.
    pending: VecDeque<Pair>,
    assumed: FxHashSet<String>,
}

impl Search<'_> {
    /// A pair that cannot be settled does not end the search: a later one may still differ.
    fn difference(&mut self, poll: &dyn Fn()) -> Result<Option<Difference>, Reason> {
        let mut doubt = None;
        while let Some(pair) = self.pending.pop_front() {
            poll();
            if self.assumed.len() >= MAX_PAIRS || self.unknowns.is_spent() {
                return Err(doubt.unwrap_or(Reason::Fuel));
            }
            match self.compare(&pair) {
                Ok(None) => {}
                Ok(difference) => return Ok(difference),
                Err(reason) => doubt = doubt.or(Some(reason)),
            }
        }
        doubt.map_or(Ok(None), Err)
    }

    /// Compares where two terms stop, and notes the pairs that are left to compare.
    fn compare(&mut self, pair: &Pair) -> Result<Option<Difference>, Reason> {
        let [left, right] = &pair.terms;
        if left.size().max(right.size()) > run::MAX_SIZE {
            return Err(Reason::Fuel);
        }
        self.unknowns.steps += left.size();
        if left.alpha_eq(right) || !self.assumed.insert(self.unknowns.shape(&pair.terms)) {
            return Ok(None);
        }
        let (start, [left, right]) = run::both(self.program, &pair.terms, &mut self.unknowns)?;
        let locations = BTreeSet::from_iter(left.locations().chain(right.locations()).cloned());
        let is_level = locations.iter().all(|a| left.memory.depth(a) == right.memory.depth(a));
        if left.head != right.head || !is_level {
            let moves = pair.moves();
            // An operator is treated as an unknown term, which can prove terms equal but not unequal.
            let operator = moves.iter().find_map(|(_, step)| step.operator());
            return match operator.or(left.head.operator()).or(right.head.operator()) {
                Some(operator) => Err(Reason::Arithmetic(operator)),
                None => Ok(Some(Difference::new(moves, start, [left, right]))),
            };
        }
        for a in locations {
            for (depth, (one, other)) in
                left.memory.stack(&a).zip(right.memory.stack(&a)).enumerate()
            {
                let operand_of = left.head.operator();
                let into = Move::Value { location: a.clone(), depth, operand_of };
                self.pending.push_back(pair.then(&start, into, [one.clone(), other.clone()]));
            }
        }
        for choice in exits(&left, &right) {
            let terms = [left.resumed(&choice), right.resumed(&choice)];
            self.pending.push_back(pair.then(&start, Move::Exit(left.head.clone(), choice), terms));
        }
        Ok(None)
    }
}

/// The choices of the term that both stopped at, as far as what waits for them can tell them apart.
fn exits(left: &Stop, right: &Stop) -> BTreeSet<Choice> {
    match left.head {
        Head::Unknown(_) => {
            let mut awaited = BTreeSet::from_iter(left.awaited().chain(right.awaited()));
            // One more stands for all that no case names, which a `finally` still acts on.
            let is_awaited = |name: &str| awaited.contains(&Choice::Named(name.into()));
            let other =
                if is_awaited("Other") { fresh("Other", is_awaited) } else { "Other".into() };
            awaited.insert(Choice::Named(other));
            awaited
        }
        Head::Operator(operator) => [Choice::Skip]
            .into_iter()
            .chain(operator.divides().then_some(Choice::DIV_ZERO))
            .collect(),
        Head::Exit(_) | Head::Never | Head::Stuck => BTreeSet::new(),
    }
}
