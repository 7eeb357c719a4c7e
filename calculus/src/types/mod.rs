//! Types, and their inference.

mod notation;

pub use notation::{Alias, Arrow, Label, Memory, Signature, Type};
