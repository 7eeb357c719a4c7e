//! `in`, `rnd` and `out` for a run from the command line.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufReader, BufWriter, IsTerminal, Read, Stdin, Stdout, Write};

use encoding_rs::{Decoder, UTF_8};
use fmc_analysis::run::input::Reader;
use fmc_calculus::machine::{StreamError, Streams, printed, sample};
use fmc_calculus::term::Term;

use crate::cli::{Fatal, terminal};

/// Buffered standard output. Its methods tell whether it can still be written.
pub struct Output {
    buffer: RefCell<io::Result<BufWriter<Stdout>>>,
    pub is_terminal: bool,
}

impl Output {
    pub fn new() -> Output {
        let buffer = RefCell::new(Ok(BufWriter::with_capacity(1 << 16, io::stdout())));
        Output { buffer, is_terminal: io::stdout().is_terminal() }
    }

    pub fn line(&self, text: impl Display) -> bool {
        if !self.is_terminal {
            return self.attempt(|buffer| writeln!(buffer, "{text}"));
        }
        let cells = |line: &str| line.split('\t').map(terminal::printable).collect::<Vec<_>>();
        let write = |line| self.attempt(|buffer| writeln!(buffer, "{}", cells(line).join("\t")));
        text.to_string().split('\n').all(write) && self.flush()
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
    input: Characters<'a>,
    integers: Reader,
    rng: fastrand::Rng,
    output: &'a Output,
}

impl<'a> Standard<'a> {
    pub fn new(output: &'a Output, seed: Option<u64>) -> Self {
        let input = Characters {
            input: BufReader::new(io::stdin()),
            decoder: UTF_8.new_decoder(),
            decoded: String::with_capacity(32),
            has_ended: false,
            output,
        };
        let rng = seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
        Standard { input, integers: Reader::default(), rng, output }
    }
}

/// Standard input, decoded.
struct Characters<'a> {
    input: BufReader<Stdin>,
    /// For UTF-8, unless a byte order mark says otherwise.
    decoder: Decoder,
    /// The decoder fills only the capacity that this has.
    decoded: String,
    has_ended: bool,
    output: &'a Output,
}

impl Characters<'_> {
    /// Decodes byte by byte, since to read ahead would wait for input that the program may not need.
    fn next(&mut self) -> Result<Option<char>, StreamError> {
        while self.decoded.is_empty() && !self.has_ended {
            // A prompt must be out before the wait for its answer.
            if self.input.buffer().is_empty() {
                self.output.flush();
            }
            let byte = self.input.by_ref().bytes().next().transpose();
            let byte = byte
                .map_err(|error| StreamError::Other(format!("cannot read the input: {error}")))?;
            self.has_ended = byte.is_none();
            _ = self.decoder.decode_to_string(byte.as_slice(), &mut self.decoded, self.has_ended);
        }
        Ok((!self.decoded.is_empty()).then(|| self.decoded.remove(0)))
    }
}

impl Streams for Standard<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        self.integers.read(&mut || self.input.next())
    }

    fn is_at_end(&mut self) -> Result<bool, StreamError> {
        self.integers.is_at_end(&mut || self.input.next())
    }

    fn sample(&mut self) -> i64 {
        sample(&mut self.rng)
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        printable(term)?;
        if self.output.line(printed(term)) { Ok(()) } else { Err(StreamError::Closed) }
    }
}

/// Values share their parts, so a short run can make one that no disk could hold as text.
pub fn printable(term: &Term) -> Result<(), StreamError> {
    const MAX_SUBTERMS: usize = 100_000_000;
    if term.size() > MAX_SUBTERMS { Err(StreamError::TooLarge(MAX_SUBTERMS)) } else { Ok(()) }
}
