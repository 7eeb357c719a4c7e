//! What the way a case is written suggests about its choice, for narrowing and for a guess at a type.

use fmc_calculus::term::{Choice, Kind, Term};

const MAX_STEPS: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arm {
    /// How many values it takes from the main stack before it does anything else.
    pub pops: u8,
    /// Whether it seems to take a record apart, and not to catch an exception.
    pub unpacks: bool,
    /// Whether it comes right after the term that it examines, and not after another arm.
    pub is_first: bool,
    /// Whether a narrowed scheme assumes that no choice reaches it.
    pub is_refused: bool,
}

impl Arm {
    /// For `left ; i -> arm`.
    pub fn of(left: &Term, mut arm: &Term) -> Arm {
        let mut pops = 0;
        for _ in 0..MAX_STEPS {
            match arm.kind() {
                Kind::Pop(location, _, body) if location.is_main() => {
                    (pops, arm) = (pops + 1, body)
                }
                Kind::Case(left, ..) if pops == 0 => arm = left,
                _ => break,
            }
        }
        let unpacks = pops > 1 || pops == 1 && ends_in_pop_and_run(left);
        let is_first = !matches!(left.kind(), Kind::Case(_, choice, _) if *choice != Choice::Skip);
        Arm { pops, unpacks, is_first, is_refused: false }
    }
}

/// `… <x>.x`, which is how the paper starts a case switch.
fn ends_in_pop_and_run(mut term: &Term) -> bool {
    for _ in 0..MAX_STEPS {
        match term.kind() {
            Kind::Pop(_, Some(name), body) if matches!(body.kind(), Kind::Var(x) if x == name) => {
                return true;
            }
            Kind::Pop(.., next) | Kind::Push(.., next) | Kind::Case(.., next) => term = next,
            _ => break,
        }
    }
    false
}
