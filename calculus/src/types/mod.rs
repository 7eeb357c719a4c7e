//! Types, and their inference.
//!
//! The paper lets expansion and inclusion apply anywhere, so a term has no principal type in its
//! notation. [`infer_in`] decides typability and gives callers a [`Scheme`] without guessing. Only
//! [`Typing`] guesses, to show one readable instance, and it checks what it shows.

mod display;
mod infer;
mod notation;
mod plain;
mod print;
mod problem;
mod scheme;
mod solver;
#[cfg(test)]
pub(crate) mod tests;
mod zero;

pub use display::{Arrival, Condition, Shown, State, Typing};
pub use infer::{Callee, Definition, Inferred, Scope, infer_in};
pub use notation::{Alias, Aliases, Arrow, Label, Memory, Signature, Type};
pub use problem::{Boundary, Depths, Fault, Meeting, Problem};
pub use scheme::Scheme;
pub use zero::zero;
