//! A trace for a paper or for another program: `--format` of `run --trace` and `reduce --trace`.

use std::cell::RefCell;

use clap::ValueEnum;
use fmc_calculus::latex;
use fmc_calculus::machine::{Continuation, State, StreamError, Streams, Transition, printed};
use fmc_calculus::reduce::Step;
use fmc_calculus::term::{Location, Term};
use serde_json::{Map, Value, json};

use super::run::streams::Output;
use super::terminal;

/// Values share their parts, so a short run can reach a state that no disk could hold as text.
const MAX_SUBTERMS: usize = 1_000_000;
/// A run may never end, and a figure is no use until it does.
const MAX_MEBIBYTES: usize = 32;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Latex,
    Json,
}

/// Writes rows as they come. Its methods tell whether more are wanted.
pub struct Figure<'a> {
    output: &'a Output,
    is_json: bool,
    /// The last element of a JSON array, which gets its comma only if another follows.
    last: Option<Value>,
    /// The bytes that may still be written, unless the limit has been passed.
    room: Option<usize>,
}

impl<'a> Figure<'a> {
    /// There is none for plain text, which each command lays out itself.
    pub fn start(format: Format, output: &'a Output) -> Option<Figure<'a>> {
        match format {
            Format::Text => return None,
            Format::Latex => output.line(latex::MACROS.trim_end()),
            Format::Json => output.line("["),
        };
        Some(Figure {
            output,
            is_json: format == Format::Json,
            last: None,
            room: Some(MAX_MEBIBYTES << 20),
        })
    }

    /// The term after `steps` steps, of which `by` was the last.
    pub fn reduct(&mut self, steps: u64, by: Option<&Step>, term: &Term) -> bool {
        if !self.is_json {
            return self.row(latex::reduct(by, term));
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
            return Ok(rows.all(|row| self.row(row)));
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
        self.last.replace(element).is_none_or(|last| self.row(format!("  {last},")))
    }

    fn row(&mut self, row: String) -> bool {
        self.room = self.room.and_then(|room| room.checked_sub(row.len()));
        self.output.line(row) && self.room.is_some()
    }

    /// Leaves a whole document, also when the trace has been cut short. Tells whether it kept to its limit.
    pub fn finish(self) -> bool {
        self.last.iter().for_each(|last| _ = self.output.line(format_args!("  {last}")));
        if self.is_json {
            self.output.line("]");
        }
        if self.room.is_none() {
            self.output.flush();
            terminal::error(&format!(
                "the trace was ended, as it grew past {MAX_MEBIBYTES} MiB; a small `--fuel` shows how it starts"
            ));
        }
        self.room.is_some()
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
