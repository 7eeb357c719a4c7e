//! `fmc run` and `fmc reduce`.

mod claims;
mod figures;
mod reduce;
mod running;
mod streams;
