//! A trace for a paper or for another program: `--format` of `run --trace` and `reduce --trace`.

use std::cell::RefCell;

use clap::ValueEnum;
use fmc_calculus::latex;
use fmc_calculus::machine::{Continuation, State, StreamError, Streams, Transition, printed};
use fmc_calculus::reduce::Step;
use fmc_calculus::term::{Location, Term};
use serde_json::{Map, Value, json};

use super::run::streams::Output;

/// Values share their parts, so a short run can reach a state that no disk could hold as text.
const MAX_SUBTERMS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Latex,
    Json,
}

/// Writes rows as they come. Its methods tell whether anybody still reads them.
pub struct Figure<'a> {
    output: &'a Output,
    is_json: bool,
    /// The last element of a JSON array, which gets its comma only if another follows.
    last: Option<Value>,
}

impl<'a> Figure<'a> {
    /// There is none for plain text, which each command lays out itself.
    pub fn start(format: Format, output: &'a Output) -> Option<Figure<'a>> {
        match format {
            Format::Text => return None,
            Format::Latex => output.line(latex::MACROS.trim_end()),
            Format::Json => output.line("["),
        };
        Some(Figure { output, is_json: format == Format::Json, last: None })
    }

    /// The term after `steps` steps, of which `by` was the last.
    pub fn reduct(&mut self, steps: u64, by: Option<&Step>, term: &Term) -> bool {
        if !self.is_json {
            return self.output.line(latex::reduct(by, term));
        }
        self.element(
            json!({ "step": steps, "by": by.map(Step::to_string), "term": term.to_string() }),
        )
    }

    /// The state after `steps` transitions, of which `by` was the last and has `printed` these.
    pub fn state(
        &mut self,
        steps: u64,
        by: Option<Transition>,
        state: &State,
        output: &[Term],
    ) -> Result<bool, StreamError> {
        if state.readback().size() > MAX_SUBTERMS {
            return Err(StreamError::TooLarge(MAX_SUBTERMS));
        }
        if !self.is_json {
            let mut rows = output.iter().map(latex::output).chain([latex::state(by, state)]);
            return Ok(rows.all(|row| self.output.line(row)));
        }
        let stack = |location: &Location| {
            let mut terms = Vec::from_iter(state.memory.stack(location).map(Term::to_string));
            terms.reverse();
            (if location.is_main() { "λ" } else { location.name() }.to_owned(), terms.into())
        };
        let whole = |next: &Continuation| next.abridged(usize::MAX);
        Ok(self.element(json!({
            "step": steps,
            "by": by.map(Transition::name),
            "memory": Map::from_iter(state.memory.locations().map(stack)),
            "term": state.term.to_string(),
            "continuations": Vec::from_iter(state.continuations.iter().map(whole)),
            "output": Vec::from_iter(output.iter().map(|term| printed(term).to_string())),
        })))
    }

    fn element(&mut self, element: Value) -> bool {
        self.last.replace(element).is_none_or(|last| self.output.line(format_args!("  {last},")))
    }

    /// Leaves a whole document, also when the trace has been cut short.
    pub fn finish(self) {
        self.last.iter().for_each(|last| _ = self.output.line(format_args!("  {last}")));
        if self.is_json {
            self.output.line("]");
        }
    }
}

/// Streams that keep what is printed, so that it goes into the figure and not between its rows.
pub struct Recording<'a> {
    pub input: &'a mut dyn Streams,
    pub printed: &'a RefCell<Vec<Term>>,
}

impl Streams for Recording<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        self.input.read()
    }

    fn sample(&mut self) -> i64 {
        self.input.sample()
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        self.printed.borrow_mut().push(term.clone());
        Ok(())
    }
}
