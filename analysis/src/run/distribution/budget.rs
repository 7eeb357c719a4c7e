//! What following every draw may cost. All work is counted, so that too much is refused soon.

use fmc_calculus::machine::Failure;
use fmc_calculus::term::Term;

use super::Probability;
use super::alike::Alike;

/// The most different states or outcomes at one time.
pub(super) const MAX_STATES: usize = 50_000;
/// The most continuation stacks, and lines printed, in all runs together.
const MAX_HELD: usize = 500_000;
/// The most subterms of one state or printed term.
pub(super) const MAX_SUBTERMS: usize = 100_000;
/// How much work lies between two looks at whether it is cancelled.
const POLL_EVERY: u64 = 1 << 14;

/// Why there is no distribution.
#[derive(Debug)]
pub enum Stop {
    /// One of the runs fails.
    Failed(Failure),
    /// One of them pops `rnd`, other than in `flip`.
    Samples(Failure),
    TooManyStates,
    TooLarge,
    TooMuchWork,
    Cancelled,
}

/// Its unit is about one transition.
pub(super) struct Budget<'a> {
    left: u64,
    until_poll: u64,
    cancelled: &'a mut dyn FnMut() -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(work: u64, cancelled: &'a mut dyn FnMut() -> bool) -> Self {
        Budget { left: work, until_poll: 0, cancelled }
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.left = self.left.checked_sub(work).ok_or(Stop::TooMuchWork)?;
        self.until_poll = match self.until_poll.checked_sub(work) {
            Some(rest) => rest,
            None if (self.cancelled)() => return Err(Stop::Cancelled),
            None => POLL_EVERY,
        };
        Ok(())
    }

    pub fn hold(&self, count: usize) -> Result<(), Stop> {
        if count > MAX_HELD { Err(Stop::TooManyStates) } else { Ok(()) }
    }

    /// Pays for a walk over a term.
    pub fn walk(&mut self, term: &Term) -> Result<(), Stop> {
        if term.size() > MAX_SUBTERMS {
            return Err(Stop::TooLarge);
        }
        self.spend(2 + term.size() as u64 / 2)
    }

    pub fn key(&mut self, term: Term) -> Result<Alike, Stop> {
        self.walk(&term).map(|()| Alike::new(term))
    }

    /// Pays for some operations on numbers as long as `like`.
    pub fn calculate(&mut self, like: &Probability, operations: usize) -> Result<(), Stop> {
        let words = size_of_val(like.denominator().as_words()) as u64 / 8;
        self.spend((1 + 4 * words + words * words / 16) * operations as u64)
    }

    pub fn product(&mut self, one: &Probability, other: &Probability) -> Result<Probability, Stop> {
        if other.is_one() {
            return Ok(one.clone());
        }
        let product = one * other;
        self.calculate(&product, 1).map(|()| product)
    }

    pub fn add(&mut self, sum: &mut Probability, more: Probability) -> Result<(), Stop> {
        if sum.is_zero() {
            *sum = more;
            return Ok(());
        }
        *sum += more;
        self.calculate(sum, 1)
    }
}
