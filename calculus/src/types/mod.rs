//! Types, as the paper writes them.

mod notation;
mod print;
mod zero;

pub use notation::{Alias, Aliases, Arrow, Label, Memory, Signature, Type};
pub use zero::zero;
