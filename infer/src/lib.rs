//! Type inference for the Functional Machine Calculus.
//!
//! The paper lets expansion and inclusion apply anywhere, so a term has no principal type in its
//! notation. `infer_in` decides typability and gives callers a `Scheme` without guessing. Only
//! `Typing` guesses, to show one readable instance, and it checks what it shows.
//!
//! [`infer`] gives the type of a term. Items that are hidden from the documentation serve the `fmc` binary, and are not a stable
//! interface.

mod any_input;
mod closed;
mod derive;
mod group;
mod instance;
mod problem;
mod read;
mod scheme;
mod solver;
#[cfg(test)]
mod tests;

pub use closed::{TypeError, infer};
#[doc(hidden)]
pub use derive::{NoDerivation, derive};
#[doc(hidden)]
pub use group::{Callee, Definition, Inferred, Scope, infer_in};
#[doc(hidden)]
pub use instance::{
    Arrival, Calls, Condition, Effect, Shown, SimpleType, State, Typing, further_effects,
};
#[doc(hidden)]
pub use problem::{Boundary, Depths, Fault, Meeting, Problem};
#[doc(hidden)]
pub use read::{Equation, InfiniteType, Use};
#[doc(hidden)]
pub use scheme::Scheme;
#[doc(hidden)]
pub use solver::is_too_large;
