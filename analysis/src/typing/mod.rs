//! The types of items: inferred group by group, shown, and turned into diagnostics.
//!
//! Schemes are summaries, which the database makes callees first, so that no query recurses down a
//! chain of calls.

mod habits;
mod messages;
mod place;
mod point;
mod queries;
mod report;
#[cfg(test)]
mod round_trip;
mod shown;
mod termination;
mod trace;
mod tree;
mod typed;

pub(crate) use self::messages::spot;
pub(crate) use self::place::site_of;
pub use self::point::{Excerpt, Point, Stack};
pub(crate) use self::queries::{Doubt, Exported, problems, scheme};
pub(crate) use self::shown::conditions;
pub(crate) use self::termination::{Obstacle, Verdict};
pub(crate) use self::tree::Tree;
pub(crate) use self::typed::Typed;
