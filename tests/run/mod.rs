//! `fmc run` and `fmc reduce`.

mod claims;
mod derive;
mod figures;
mod reduce;
mod running;
mod streams;
