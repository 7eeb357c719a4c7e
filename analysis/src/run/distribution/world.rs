//! The input and the output of many runs at once.

use std::rc::Rc;

use fmc_calculus::machine::{StreamError, Streams, printed};
use fmc_calculus::term::Term;
use rustc_hash::FxHashMap;

use super::budget::MAX_SUBTERMS;

/// How far one run has read, and what it has printed.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Position {
    read: usize,
    /// The number of its last line.
    line: Option<usize>,
}

/// A line, and the number of the one before it.
type Line = (Rc<str>, Option<usize>);

/// Every run sees the same input, and runs that print the same share their lines.
pub(super) struct World<'a> {
    /// That of the run which is under way.
    pub at: Position,
    source: &'a mut dyn Streams,
    input: Vec<i64>,
    lines: Vec<Line>,
    numbers: FxHashMap<Line, usize>,
    /// The bytes printed since this was last taken.
    pub printed: usize,
}

impl<'a> World<'a> {
    pub fn new(source: &'a mut dyn Streams) -> Self {
        let (at, input, lines, numbers, printed) = Default::default();
        World { at, source, input, lines, numbers, printed }
    }

    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    pub fn output(&self, at: Position) -> Vec<String> {
        let numbers = std::iter::successors(at.line, |&number| self.lines[number].1);
        let mut lines = Vec::from_iter(numbers.map(|number| self.lines[number].0.to_string()));
        lines.reverse();
        lines
    }
}

impl Position {
    /// Outcomes do not differ by what they have read.
    pub fn of_outcome(self) -> Position {
        Position { read: 0, ..self }
    }
}

impl Streams for World<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        if self.at.read == self.input.len() {
            self.input.push(self.source.read()?);
        }
        self.at.read += 1;
        Ok(self.input[self.at.read - 1])
    }

    fn is_at_end(&mut self) -> Result<bool, StreamError> {
        Ok(self.at.read == self.input.len() && self.source.is_at_end()?)
    }

    fn sample(&mut self) -> i64 {
        unreachable!("a run stops before each draw")
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        if term.size() > MAX_SUBTERMS {
            return Err(StreamError::TooLarge(MAX_SUBTERMS));
        }
        let line: Line = (printed(term).to_string().into(), self.at.line);
        self.printed += line.0.len() + 1;
        self.at.line = Some(*self.numbers.entry(line).or_insert_with_key(|line| {
            self.lines.push(line.clone());
            self.lines.len() - 1
        }));
        Ok(())
    }
}
