//! What comparing two terms finds, and its words.

use std::fmt;

use super::run::{Head, Stop};
use crate::machine::Memory;
use crate::term::{Choice, Location, Operator, Term};

/// The most characters of a term in a message.
const WIDTH: usize = 400;

/// The answer of [`equal`](super::equal). As text, it starts with `equal`, `different` or `unknown`.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// They behave alike.
    Equal(Means),
    /// They do not.
    Different(Difference),
    /// Neither could be shown.
    Unknown(Undecided),
}

/// The least that was found to show two terms equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Means {
    /// They reduce to the same term.
    Reduction,
    /// They do, given the paper's `M ∼ a<x>.[x]a.M`.
    Eta,
    /// More was needed.
    Bisimulation,
}

/// Where two terms part. As text, it says what the unknown terms end with, and gives the two states.
#[derive(Clone, Debug)]
pub struct Difference {
    moves: Vec<(Memory, Move)>,
    start: Memory,
    stops: Box<[Stop; 2]>,
}

/// Why there is no answer.
#[derive(Clone, Debug)]
pub struct Undecided(pub(super) Reason);

#[derive(Clone, Debug)]
pub(super) enum Reason {
    Fuel,
    Hole,
    Arithmetic(Operator),
    Operand,
}

/// A step from one pair of terms to the next.
#[derive(Clone, Debug)]
pub(super) enum Move {
    /// What both stopped at ends with a choice.
    Exit(Head, Choice),
    /// Both left a value here, counted from the top.
    Value { location: Location, depth: usize, operand_of: Option<Operator> },
}

impl Move {
    pub(super) fn operator(&self) -> Option<Operator> {
        match self {
            Move::Exit(head, _) => head.operator(),
            Move::Value { operand_of, .. } => *operand_of,
        }
    }
}

impl Difference {
    pub(super) fn new(moves: Vec<(Memory, Move)>, start: Memory, stops: [Stop; 2]) -> Difference {
        Difference { moves, start, stops: Box::new(stops) }
    }
}

fn stack(location: &Location) -> String {
    if location.is_main() { "the main stack".into() } else { format!("`{}`", location.name()) }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Equal(Means::Reduction) => f.write_str("equal by reduction alone"),
            Verdict::Equal(Means::Eta) => f.write_str("equal by reduction and eta"),
            Verdict::Equal(Means::Bisimulation) => {
                f.write_str("equal by more than reduction and eta: they are bisimilar")
            }
            Verdict::Different(difference) => write!(f, "different {difference}"),
            Verdict::Unknown(undecided) => write!(f, "unknown because {undecided}"),
        }
    }
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Reason::Fuel => f.write_str("the fuel ran out: a run, or the search, may never end"),
            Reason::Hole => f.write_str("a term has a hole"),
            Reason::Arithmetic(operator) => {
                write!(f, "it depends on what `{operator}` gives for values that are not known")
            }
            Reason::Operand => f.write_str("an operand uses more than its own stacks"),
        }
    }
}

impl fmt::Display for Head {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Head::Exit(choice) => write!(f, "ends with `{choice}`"),
            Head::Unknown(name) => write!(f, "runs `{name}`"),
            Head::Operator(operator) => write!(f, "runs `{operator}`"),
            Head::Never => f.write_str("never ends"),
            Head::Stuck => f.write_str("is stuck"),
        }
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Move::Exit(head, choice) => write!(f, "each {head}, which exits with `{choice}`"),
            Move::Value { location, depth, .. } => {
                let place = if *depth == 0 { "on".into() } else { format!("{depth} below the") };
                write!(f, "the value that each leaves {place} top of {} is run", stack(location))
            }
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = &*self.stops;
        let depths = |a| (left.memory.depth(a), right.memory.depth(a));
        let mut locations = left.locations().chain(right.locations());
        match locations.find(|a| depths(a).0 != depths(a).1).filter(|_| left.head == right.head) {
            Some(a) => {
                let (one, other) = depths(a);
                write!(f, "in depth: on {}, the left has {one} and the right {other}", stack(a))?;
            }
            None => {
                write!(f, "in what they do: the left {}, and the right {}", left.head, right.head)?
            }
        }
        for (index, (start, step)) in self.moves.iter().enumerate() {
            write!(f, "\n  {} ", if index == 0 { "after " } else { "then  " })?;
            if !start.is_empty() {
                write!(f, "on `{}`, ", start.readback(Term::skip()).abridged(WIDTH))?;
            }
            write!(f, "{step}")?;
        }
        if !self.start.is_empty() {
            write!(f, "\n  from   {}", self.start.readback(Term::skip()).abridged(WIDTH))?;
        }
        write!(f, "\n  left   {}", left.readback().abridged(WIDTH))?;
        write!(f, "\n  right  {}", right.readback().abridged(WIDTH))
    }
}
