//! `fmc run` and `fmc reduce`.

mod claims;
mod derive;
mod distribution;
mod figures;
mod reduce;
mod running;
mod streams;
