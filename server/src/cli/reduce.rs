//! `fmc reduce`.

use clap::Args;
use fmc_analysis::run::{Checks, remark_on_capitals};
use fmc_calculus::reduce::{Limits, Step, Stop, Strategy};
use fmc_calculus::term::Term;

use super::input::Input;
use super::run::streams::Output;
use super::trace::{Figure, Format};
use super::{Outcome, Status, terminal, usage};

/// The width of the longest rule's name.
const RULE: usize = "prefix (push)".len();

/// Print the normal form of the entry, typed or not, open or closed
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  fmc reduce -e '[y].<x>.[x].[x]'
  fmc reduce --trace -e '[1]a ; a<x>.[x]'
  fmc reduce --trace --format latex -e '[1].<x>.[x]' > figure.tex
  fmc reduce --weak-head --unroll 100 factorial.fmc"
)]
pub struct Reduce {
    #[command(flatten)]
    input: Input,
    /// Reduce only where the machine would: not under a pop, in a pushed term or in an arm
    #[arg(long)]
    weak_head: bool,
    /// Print each step, with the name of its rule
    #[arg(long)]
    trace: bool,
    /// How to write the trace
    #[arg(long, value_enum, default_value = "text", requires = "trace")]
    format: Format,
    /// Stop after this many steps
    #[arg(long, value_name = "N", value_parser = usage::count, default_value_t = Limits::default().fuel)]
    fuel: u64,
    /// Unroll loops and unfold recursive definitions, this many times in all
    #[arg(long, value_name = "N", value_parser = usage::count, default_value_t = 0)]
    unroll: u64,
}

impl Reduce {
    pub fn run(self) -> Outcome {
        let runner = match super::run::program(&self.input, Checks::Unchecked)? {
            Ok((_, runner)) => runner,
            Err(status) => return Ok(status),
        };
        let strategy = if self.weak_head { Strategy::WeakHead } else { Strategy::Full };
        let limits = Limits { fuel: self.fuel, unroll: self.unroll, ..Limits::default() };
        let mut reduction = runner.reduction(strategy, limits);
        let output = Output::new();
        let mut figure = Figure::start(self.format, &output);
        let mut row = |steps, by: Option<Step>, term: &Term| match &mut figure {
            Some(figure) => figure.reduct(steps, by.as_ref(), term),
            None => {
                let by = by.map(|step| step.to_string()).unwrap_or_default();
                output.line(format_args!("{by:RULE$}  {term}"))
            }
        };
        let (mut is_read, mut steps) = (!self.trace || row(0, None, runner.entry()), 0);
        while self.trace && is_read {
            let Some(step) = reduction.next() else { break };
            steps += 1;
            is_read = row(steps, Some(step), &reduction.term());
        }
        if !figure.is_none_or(Figure::finish) {
            return Ok(Status::Failed);
        }
        let stop = if is_read { reduction.finish(&mut || false) } else { Stop::Cancelled };
        if !self.trace && stop != Stop::TooLarge {
            output.line(reduction.term());
        }
        output.finish()?;
        if let Some(remark) = remark_on_capitals(runner.entry()) {
            terminal::remark(&remark);
        }
        terminal::error(&match stop {
            Stop::OutOfFuel => format!(
                "the fuel ran out after {}; the term may have no normal form, or need more `--fuel`",
                terminal::counted(self.fuel as usize, "step")
            ),
            Stop::TooLarge => format!(
                "the term grew past {} subterms; a small `--fuel` shows how it starts",
                limits.size
            ),
            Stop::Normal | Stop::Cancelled => {
                if reduction.held_back() {
                    terminal::remark(
                        "a loop or a recursive call was not unrolled; `--unroll N` does that N times",
                    );
                }
                return Ok(Status::Fine);
            }
        });
        Ok(Status::Failed)
    }
}
