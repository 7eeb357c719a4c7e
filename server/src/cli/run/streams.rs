//! `in`, `rnd` and `out` for a run from the command line.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Stdin, Stdout, Write};

use fmc_calculus::machine::{StreamError, Streams, integer, printed, sample};
use fmc_calculus::term::Term;

use crate::cli::{Fatal, terminal};

/// No integer is longer, and input without white space should not fill the memory.
const LONGEST_WORD: usize = 64;

/// Buffered standard output. Its methods tell whether it can still be written.
pub struct Output {
    buffer: RefCell<io::Result<BufWriter<Stdout>>>,
    is_terminal: bool,
}

impl Output {
    pub fn new() -> Output {
        let buffer = RefCell::new(Ok(BufWriter::with_capacity(1 << 16, io::stdout())));
        Output { buffer, is_terminal: io::stdout().is_terminal() }
    }

    pub fn line(&self, text: impl Display) -> bool {
        self.attempt(|buffer| writeln!(buffer, "{text}")) && (!self.is_terminal || self.flush())
    }

    pub fn flush(&self) -> bool {
        self.attempt(BufWriter::flush)
    }

    fn attempt(&self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) -> bool {
        let mut buffer = self.buffer.borrow_mut();
        if let Ok(Err(error)) = buffer.as_mut().map(write) {
            *buffer = Err(error);
        }
        buffer.is_ok()
    }

    /// A reader that has left is no error.
    pub fn finish(&self) -> Result<(), Fatal> {
        self.flush();
        match &*self.buffer.borrow() {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Fatal(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }
}

pub struct Standard<'a> {
    input: BufReader<Stdin>,
    rng: fastrand::Rng,
    output: &'a Output,
}

impl<'a> Standard<'a> {
    pub fn new(output: &'a Output, seed: Option<u64>) -> Self {
        let rng = seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
        Standard { input: BufReader::new(io::stdin()), rng, output }
    }

    /// Empty at the end of the input.
    fn word(&mut self) -> io::Result<Vec<u8>> {
        let mut word = Vec::new();
        while word.len() < LONGEST_WORD {
            // A prompt must be out before the wait for its answer.
            if self.input.buffer().is_empty() {
                self.output.flush();
            }
            let Some(&byte) = self.input.fill_buf()?.first() else { break };
            self.input.consume(1);
            if !byte.is_ascii_whitespace() {
                word.push(byte);
            } else if !word.is_empty() {
                break;
            }
            if word == "\u{feff}".as_bytes() {
                word.clear();
            }
        }
        Ok(word)
    }
}

impl Streams for Standard<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        match self.word() {
            Ok(word) if word.is_empty() => Err(StreamError::EndOfInput),
            Ok(word) if word.len() == LONGEST_WORD => {
                Err(StreamError::NotAnInteger(format!("{}…", String::from_utf8_lossy(&word))))
            }
            Ok(word) => integer(&String::from_utf8_lossy(&word)),
            Err(error) => Err(StreamError::Other(format!("cannot read the input: {error}"))),
        }
    }

    fn sample(&mut self) -> i64 {
        sample(&mut self.rng)
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        let is_written = if self.output.is_terminal {
            let text = printed(term).to_string();
            let cells = |line: &str| line.split('\t').map(terminal::printable).collect::<Vec<_>>();
            text.split('\n').all(|line| self.output.line(cells(line).join("\t")))
        } else {
            self.output.line(printed(term))
        };
        if is_written { Ok(()) } else { Err(StreamError::Closed) }
    }
}
