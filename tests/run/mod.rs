//! `fmc run` and `fmc reduce`.

mod figures;
mod reduce;
mod running;
mod streams;
