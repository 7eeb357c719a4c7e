//! What the way a case is written suggests about its choice. Only a guess at a type reads this.

use fmc_calculus::term::{Kind, Term};

const MAX_STEPS: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arm {
    /// How many values it takes from the main stack before it does anything else.
    pub pops: u8,
    /// Whether it seems to take a record apart, and not to catch an exception.
    pub unpacks: bool,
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
        Arm { pops, unpacks: pops > 1 || pops == 1 && ends_in_pop_and_run(left) }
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
