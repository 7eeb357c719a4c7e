//! What inference finds wrong, in terms of stacks and choices.

use fmc_calculus::term::{Location, Name, Site};
use fmc_calculus::types::{Label, Memory, Type};

/// In a site here, `item` is the index of a definition in its recursive group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub site: Site,
    pub fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A choice leaves a definition that may not end with it.
    Unhandled {
        label: Label,
        memory: Memory,
        boundary: Boundary,
    },
    /// A pop or a run goes below the start of a definition.
    EmptyPop {
        location: Location,
        needs: usize,
        has: usize,
        boundary: Boundary,
    },
    /// A path reaches a meeting point at another depth than the one before it.
    Depth {
        meeting: Meeting,
        label: Label,
        location: Location,
        depths: Depths,
        other: Site,
    },
    /// `origin` is where the value that was found comes from.
    Mismatch {
        found: Type,
        expected: Type,
        origin: Site,
        meeting: Option<Meeting>,
    },
    /// A value whose type is a variable of the signature is run.
    RunsVariable(Name),
    /// A term with a memory variable in its type is run on another memory.
    WrongMemory {
        needs: Memory,
    },
    /// A stream is used more often than the signature says.
    Stream(Location),
    /// A type contains itself.
    Cyclic,
    /// A term takes or leaves more each time that it comes round.
    Growing,
    TypeTooLarge {
        limit: usize,
    },
    TooMuchWork,
    /// The narrowed scheme of a callee gives this fault, and the exact one is too large to confirm it.
    Undecided(Box<Fault>),
    /// A case that nothing triggers.
    Unreachable,
    NeverExits,
}

/// What fixes how a definition may start and end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    Signature,
    Entry,
}

/// Where paths meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting {
    Case(Site),
    Loop(Site),
    /// The end of a definition or of a pushed term.
    Exit,
    Signature,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Depths {
    pub found: usize,
    pub expected: usize,
    /// Whether both are counted from the same place, and not from different memory variables.
    pub comparable: bool,
}

impl Fault {
    /// Whether the definition is left without a type.
    pub fn is_fatal(&self) -> bool {
        match self {
            Fault::Unreachable | Fault::NeverExits => false,
            Fault::Unhandled { boundary, .. } | Fault::EmptyPop { boundary, .. } => {
                *boundary == Boundary::Signature
            }
            Fault::Undecided(fault) => fault.is_fatal(),
            _ => true,
        }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self, Fault::TypeTooLarge { .. } | Fault::TooMuchWork | Fault::Undecided(_))
    }
}
