//! The world outside a run: `in`, `rnd` and `out`.

use std::collections::VecDeque;
use std::fmt;

use super::Cause;
use crate::term::{Choice, Kind, Term};

/// The locations `in`, `rnd` and `out`, which lead outside the machine.
pub trait Streams {
    /// Pops `in`.
    fn read(&mut self) -> Result<i64, StreamError>;
    /// Whether `in` has run out. Streams that cannot tell need not say.
    fn is_at_end(&mut self) -> Result<bool, StreamError> {
        Err(StreamError::Other("this input cannot tell whether it has run out".into()))
    }
    /// Pops `rnd`.
    fn sample(&mut self) -> i64;
    /// Pushes to `out`.
    fn print(&mut self, term: &Term) -> Result<(), StreamError>;
}

/// Why a stream failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StreamError {
    /// `in` has run out.
    EndOfInput,
    /// The input has this word next.
    NotAnInteger(String),
    /// Nobody reads the output any more.
    Closed,
    /// The term to print has more than this many subterms.
    TooLarge(usize),
    /// Anything else, as a message.
    Other(String),
}

impl std::error::Error for StreamError {}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StreamError::EndOfInput => write!(f, "the input has run out"),
            StreamError::NotAnInteger(word) => {
                write!(f, "the input `{}` is not a 64-bit integer", word.escape_debug())
            }
            StreamError::Closed => write!(f, "the output is closed"),
            StreamError::TooLarge(most) => {
                write!(f, "a term of more than {most} subterms is too large to print")
            }
            StreamError::Other(message) => f.write_str(message),
        }
    }
}

/// The line that `out` shows for a term: quoted text loses its quotes.
#[doc(hidden)]
pub fn printed(term: &Term) -> impl fmt::Display {
    fmt::from_fn(move |f| match term.kind() {
        Kind::Choice(Choice::Text(text)) => f.write_str(text),
        Kind::Choice(choice) => write!(f, "{choice}"),
        _ => write!(f, "{term}"),
    })
}

/// The item of `in` that a word of the input stands for.
#[doc(hidden)]
pub fn integer(word: &str) -> Result<i64, StreamError> {
    word.replace('−', "-").parse().map_err(|_| StreamError::NotAnInteger(word.into()))
}

/// The next item of `rnd`, from 0 to 2³¹ − 1.
#[doc(hidden)]
pub fn sample(rng: &mut fastrand::Rng) -> i64 {
    (rng.u32(..) >> 1).into()
}

/// Which of its `count` values a declared stream yields next. It goes by `rnd`, and so by its seed.
#[doc(hidden)]
pub fn draw(streams: &mut dyn Streams, count: usize) -> Result<usize, Cause> {
    const SAMPLES: u64 = 1 << 31;
    let count = count as u64;
    if count == 0 {
        return Err(Cause::Stream(StreamError::Other("this stream has no values to draw".into())));
    }
    loop {
        // The last few samples would favour the first values.
        let sample = streams.sample() as u64 % SAMPLES;
        if sample < SAMPLES - SAMPLES % count {
            return Ok((sample % count) as usize);
        }
    }
}

/// Streams held in memory.
#[derive(Clone, Debug)]
pub struct Captured {
    #[doc(hidden)]
    pub input: VecDeque<i64>,
    /// What was pushed to `out`, oldest first.
    pub output: Vec<Term>,
    rng: fastrand::Rng,
}

impl Captured {
    /// Streams with these integers on `in`, and this seed for `rnd`.
    pub fn new(input: impl IntoIterator<Item = i64>, seed: u64) -> Captured {
        let rng = fastrand::Rng::with_seed(seed);
        Captured { input: input.into_iter().collect(), output: Vec::new(), rng }
    }
}

impl Streams for Captured {
    fn read(&mut self) -> Result<i64, StreamError> {
        self.input.pop_front().ok_or(StreamError::EndOfInput)
    }

    fn is_at_end(&mut self) -> Result<bool, StreamError> {
        Ok(self.input.is_empty())
    }

    fn sample(&mut self) -> i64 {
        sample(&mut self.rng)
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        self.output.push(term.clone());
        Ok(())
    }
}
