//! `fmc run` and `fmc reduce`.

mod reduce;
mod running;
mod streams;
