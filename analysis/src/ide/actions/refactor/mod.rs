//! Rewrites that are no rule of the paper: inline, extract, expand, and those that come from types.

pub(crate) mod expand;
pub(crate) mod extract;
pub(crate) mod inline;
pub(crate) mod surroundings;
pub(crate) mod typed;
