//! Types as they are written and printed.

use std::collections::{BTreeMap, BTreeSet};

use crate::term::{Choice, Location, Name};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Var(Name),
    /// `Int`, `Bool` or a declared alias, with its arguments.
    Alias(Name, Vec<Type>),
    Arrow(Box<Arrow>),
    /// A piece that did not parse or resolve. It fits anywhere.
    Unknown,
}

/// A memory type and a sum type: what a term takes, and what it leaves on each exit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arrow {
    pub input: Memory,
    pub exits: BTreeMap<Label, Memory>,
}

/// What indexes a summand.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Choice(Choice),
    /// `.Int`: every integer.
    AnyInt,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Memory {
    /// The memory variable `..r` that lies under the stacks.
    pub base: Option<Name>,
    /// The non-empty stacks, each with its top last, in inputs too.
    pub stacks: BTreeMap<Location, Vec<Type>>,
    /// The streams written `out(..)`.
    pub uncounted: BTreeSet<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alias {
    pub parameters: Vec<Name>,
    pub body: Type,
}

/// A type with every alias that it needs, other than `Int` and `Bool`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub ty: Type,
    pub aliases: BTreeMap<Name, Alias>,
}
