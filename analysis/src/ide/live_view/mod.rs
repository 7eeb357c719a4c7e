//! What the editors' live view shows: the typed memory at the cursor, and a reduction explorer.
//!
//! The explorer keeps no state. Each request names the term, by a place in the file, and all the
//! moves made from it.

pub(crate) mod explore;
mod export;
pub(crate) mod memory;
pub(crate) mod point;
mod subject;
#[cfg(test)]
mod tests;

pub use explore::{Exploration, Marked, Move};
pub use point::{Excerpt, Point, Stack};
