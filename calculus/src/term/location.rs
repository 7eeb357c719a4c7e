//! Locations: the names of stacks and streams.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Choice, Name};

/// The name of a stack. The main stack, `λ`, has the empty name and sorts first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location(Repr);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    Named(Name),
    /// A declared stream has its values with it, so a term means the same wherever it goes.
    Declared(Arc<(Name, Box<[Choice]>)>),
}

impl Location {
    /// The main stack, `λ`.
    pub const MAIN: Location = Location(Repr::Named(Name::new_inline("")));
    #[doc(hidden)]
    pub const IN: Location = Location(Repr::Named(Name::new_inline("in")));
    #[doc(hidden)]
    pub const RND: Location = Location(Repr::Named(Name::new_inline("rnd")));
    #[doc(hidden)]
    pub const OUT: Location = Location(Repr::Named(Name::new_inline("out")));

    /// The location of this name. `λ` and the empty name are the main stack.
    pub fn new(name: &str) -> Location {
        if name == "λ" { Location::MAIN } else { Location(Repr::Named(name.into())) }
    }

    /// A stream that yields each of `values` with the same probability. One whose declaration is
    /// faulty has none.
    #[doc(hidden)]
    pub fn declared(name: &str, values: impl IntoIterator<Item = Choice>) -> Location {
        Location(Repr::Declared(Arc::new((name.into(), values.into_iter().collect()))))
    }

    /// Its name, which is empty for the main stack.
    #[inline]
    pub fn name(&self) -> &str {
        match &self.0 {
            Repr::Named(name) => name,
            Repr::Declared(stream) => &stream.0,
        }
    }

    /// What it yields, if it is a declared stream.
    #[doc(hidden)]
    #[inline]
    pub fn values(&self) -> Option<&[Choice]> {
        match &self.0 {
            Repr::Named(_) => None,
            Repr::Declared(stream) => Some(&stream.1),
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_main(&self) -> bool {
        matches!(&self.0, Repr::Named(name) if name.is_empty())
    }

    /// Whether this is `in`, `rnd`, `out` or a declared stream.
    #[doc(hidden)]
    pub fn is_stream(&self) -> bool {
        self.is_input() || self.name() == "out"
    }

    /// Whether this is a stream that can only be popped.
    #[doc(hidden)]
    pub fn is_input(&self) -> bool {
        self.is_random() || self.name() == "in"
    }

    /// Whether this is `rnd` or a declared stream.
    #[doc(hidden)]
    pub fn is_random(&self) -> bool {
        self.values().is_some() || self.name() == "rnd"
    }
}

impl Default for Location {
    fn default() -> Location {
        Location::MAIN
    }
}

impl Ord for Location {
    fn cmp(&self, other: &Location) -> Ordering {
        self.name().cmp(other.name()).then_with(|| self.values().cmp(&other.values()))
    }
}

impl PartialOrd for Location {
    fn partial_cmp(&self, other: &Location) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
