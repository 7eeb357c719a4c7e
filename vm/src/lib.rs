//! A fast machine that ends as the reference machine does.
//!
//! Terms become flat code for a register machine. A pushed term becomes a closure, which reads back
//! as the term that substitution would have made. Nothing here recurses on the native stack while
//! a program runs.

mod code;
mod compile;
mod exits;
mod heap;
mod hot;
mod run;
mod value;

use fmc_calculus::machine::{Failure, Memory, Program, Streams};
use fmc_calculus::term::{Choice, Term};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most calls and loop repeats to make. Between two, the work is bounded by the program.
    pub fuel: u64,
    /// About the most bytes that stacks, continuations and closures may take.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: u64::MAX, memory: 2 << 30 }
    }
}

/// Runs `term` on empty stacks to a final state. `cancelled` is asked every few milliseconds.
pub fn run(
    program: &Program,
    term: &Term,
    streams: &mut dyn Streams,
    limits: Limits,
    cancelled: &mut dyn FnMut() -> bool,
) -> Result<(Memory, Choice), Failure> {
    run_abridged(program, term, streams, limits, usize::MAX, cancelled)
}

/// As [`run()`], but a printed term and the final state are read back only up to about this many
/// `subterms`, with `…` for the rest. A term takes many times the room of its closure.
pub fn run_abridged(
    program: &Program,
    term: &Term,
    streams: &mut dyn Streams,
    limits: Limits,
    subterms: usize,
    cancelled: &mut dyn FnMut() -> bool,
) -> Result<(Memory, Choice), Failure> {
    run::Machine::new(&compile::compile(program, term), limits, subterms).run(streams, cancelled)
}

#[cfg(test)]
mod tests;
