//! Closures, large integers and texts: a heap with a copying collector, and reading values back as terms.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Name, Term};
use rustc_hash::FxHashMap;

use crate::code::Code;
use crate::value::{Value, View};

/// The fewest words to allocate between collections. Tests collect often.
const LEAST_ROOM: usize = if cfg!(test) { 4 } else { 1 << 15 };

/// The lowest byte of a word is left 0, so that the collector takes it for a small integer.
const BYTES_IN_WORD: usize = 7;

pub struct Heap {
    pub words: Vec<Value>,
    /// The length at which to collect.
    limit: usize,
}

impl Heap {
    pub fn new() -> Heap {
        Heap { words: Vec::new(), limit: LEAST_ROOM }
    }

    pub fn is_full(&self) -> bool {
        self.words.len() >= self.limit
    }

    pub fn integer(&mut self, number: i64, code: &Code) -> Value {
        code.labels.find(&Choice::Int(number)).unwrap_or_else(|| {
            // Two halves, each a small integer, so that the collector can scan every word.
            self.words.extend([number >> 32, number & 0xffff_ffff].map(|half| Value(half << 1)));
            Value::large(self.words.len() - 2)
        })
    }

    /// A text is its length, tagged as a label, and then its bytes, packed in small integers.
    pub fn text(&mut self, text: &Name, code: &Code) -> Value {
        code.labels.find(&Choice::Text(text.clone())).unwrap_or_else(|| {
            let at = self.words.len();
            self.words.push(Value::label(text.len()));
            self.words.extend(text.as_bytes().chunks(BYTES_IN_WORD).map(|bytes| {
                let mut word = [0; 8];
                word[1..][..bytes.len()].copy_from_slice(bytes);
                Value(i64::from_le_bytes(word))
            }));
            Value::large(at)
        })
    }

    fn read_text(&self, at: usize, length: usize) -> Choice {
        let mut bytes = Vec::with_capacity(length + BYTES_IN_WORD);
        for word in &self.words[at + 1..][..length.div_ceil(BYTES_IN_WORD)] {
            bytes.extend_from_slice(&word.0.to_le_bytes()[1..]);
        }
        Choice::Text(str::from_utf8(&bytes[..length]).expect("it was a text").into())
    }

    /// The choice that a value is, if it is one.
    pub fn choice(&self, value: Value, code: &Code) -> Option<Choice> {
        match value.view() {
            View::Large(at) if let View::Label(length) = self.words[at].view() => {
                Some(self.read_text(at, length))
            }
            View::Large(at) => {
                Some(Choice::Int(self.words[at].0 << 31 | self.words[at + 1].0 >> 1))
            }
            _ => code.labels.choice(value),
        }
    }

    /// The thunk and the captured values of a value that is not a choice.
    #[inline(always)]
    pub fn open(&self, value: Value, code: &Code) -> (usize, &[Value]) {
        let (header, rest) = match value.view() {
            View::Closure(at) => (self.words[at], &self.words[at + 1..]),
            _ => (value, &[][..]),
        };
        let View::Closed(thunk) = header.view() else { unreachable!("a choice has no thunk") };
        (thunk, &rest[..code.thunks[thunk].captures.len()])
    }

    /// Keeps what `roots` reach, by Cheney's breadth-first copy.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut Value>, code: &Code) {
        let mut kept = Vec::with_capacity(self.words.len());
        let mut work = 0;
        for root in roots {
            *root = self.forward(*root, &mut kept, code);
            work += 1;
        }
        let mut scanned = 0;
        while let Some(&word) = kept.get(scanned) {
            kept[scanned] = self.forward(word, &mut kept, code);
            scanned += 1;
        }
        self.limit = kept.len() + LEAST_ROOM.max(kept.len() + work);
        self.words = kept;
    }

    /// Copies an object once. Its first word then becomes the value of the copy.
    fn forward(&mut self, value: Value, kept: &mut Vec<Value>, code: &Code) -> Value {
        let (View::Closure(at) | View::Large(at)) = value.view() else { return value };
        let (copy, length) = match self.words[at].view() {
            View::Closed(thunk) => {
                (Value::closure(kept.len()), 1 + code.thunks[thunk].captures.len())
            }
            View::Small(_) => (Value::large(kept.len()), 2),
            View::Label(bytes) => (Value::large(kept.len()), 1 + bytes.div_ceil(BYTES_IN_WORD)),
            _ => return self.words[at],
        };
        kept.extend_from_slice(&self.words[at..at + length]);
        self.words[at] = copy;
        copy
    }
}

/// Reads values back. What the heap shares, the terms share.
pub struct Reader<'a> {
    heap: &'a Heap,
    code: &'a Code,
    closures: FxHashMap<Value, Term>,
    /// How many more subterms may be made.
    room: usize,
}

impl<'a> Reader<'a> {
    pub fn new(heap: &'a Heap, code: &'a Code, room: usize) -> Self {
        Reader { heap, code, closures: FxHashMap::default(), room }
    }

    /// The terms of a stack from the bottom, and one `…` for all those that have no room.
    pub fn stack(&mut self, values: &[Value]) -> impl Iterator<Item = Term> {
        let mut is_cut = false;
        values.iter().map_while(move |&value| {
            if self.room == 0 {
                return (!std::mem::replace(&mut is_cut, true)).then(left_out);
            }
            self.room -= 1;
            Some(self.term(value))
        })
    }

    pub fn term(&mut self, value: Value) -> Term {
        let choice = self.heap.choice(value, self.code).map(Term::choice);
        choice.or_else(|| self.closures.get(&value).cloned()).unwrap_or_else(|| {
            if self.room == 0 {
                return left_out();
            }
            let (thunk, captured) = self.heap.open(value, self.code);
            let thunk = &self.code.thunks[thunk];
            self.room = self.room.saturating_sub(thunk.term.size());
            let terms: Vec<_> = deep(|| captured.iter().map(|&value| self.term(value)).collect());
            let names = thunk.captures.iter().map(|(name, _)| name.as_str());
            let term = thunk.term.substitute_all(&names.zip(&terms).collect::<Vec<_>>());
            self.closures.insert(value, term.clone());
            term
        })
    }
}

fn left_out() -> Term {
    Term::var("…")
}
