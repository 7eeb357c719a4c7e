//! The types of items: inferred group by group, shown, and turned into diagnostics.
//!
//! Call [`Analysis::prepare`](crate::db::Analysis::prepare) before a query here. It takes callees
//! first, so that no query recurses down a chain of calls.

mod messages;
mod queries;
mod report;
mod shown;
mod trace;
mod tree;
mod typed;

pub(crate) use self::queries::{Doubt, problems, scheme};
pub(crate) use self::shown::{ItemType, conditions};
pub(crate) use self::tree::Tree;
pub(crate) use self::typed::Typed;
