//! Every message and lint. [`file`] gathers them.

pub(crate) mod alias_errors;
pub(crate) mod blocks;
mod conflict;
mod dead_input;
pub(crate) mod file;
pub(crate) mod habits;
pub(crate) mod lints;
mod look_alike;
pub(crate) mod messages;
mod misreading;
mod streams;
pub(crate) mod trace;
pub(crate) mod typed;
pub(crate) mod unbound;

pub(crate) use self::messages::spot;
pub(crate) use self::unbound::{Unresolved, distance};
