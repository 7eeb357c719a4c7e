//! The types of items: inferred group by group, and shown.
//!
//! Schemes are summaries, which the database makes callees first, so that no query recurses down a
//! chain of calls.

pub(crate) mod judgement;
pub(crate) mod place;
mod place_in_block;
pub(crate) mod queries;
pub(crate) mod shown;
mod simple;
pub(crate) mod termination;
pub(crate) mod tree;
pub(crate) mod typed;
pub(crate) mod variables;

pub(crate) use self::place::site_of;
pub(crate) use self::queries::{Doubt, Exported, problems, scheme};
pub(crate) use self::shown::conditions;
pub(crate) use self::termination::Obstacle;
pub(crate) use self::tree::Tree;
pub(crate) use self::typed::Typed;
