//! A term on a stack, in one word.

use fmc_calculus::term::Choice;
use rustc_hash::FxHashMap;

/// An even word is an integer, doubled. An odd one is an index with a tag in its low three bits.
///
/// A choice that a case can name has just one word, so that `==` selects the case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub i64);

/// A [`Value`], decoded.
pub enum View {
    Small(i64),
    /// An index into [`Labels`].
    Label(usize),
    /// A pushed term without local names: the index of its thunk.
    Closed(usize),
    /// An address on the heap, of a `Closed` header and then the values of the local names.
    Closure(usize),
    /// An address on the heap, of a choice that no case names: an integer that needs all 64 bits,
    /// or a text that `++` has made.
    Large(usize),
}

impl Value {
    pub const SKIP: Value = Value::label(0);
    pub const FALSE: Value = Value::label(1);
    pub const TRUE: Value = Value::label(2);
    pub const DIV_ZERO: Value = Value::label(3);

    pub fn small(number: i64) -> Option<Value> {
        number.checked_mul(2).map(Value)
    }

    pub fn truth(holds: bool) -> Value {
        if holds { Value::TRUE } else { Value::FALSE }
    }

    pub const fn label(index: usize) -> Value {
        Value((index as i64) << 3 | 1)
    }

    pub fn closed(thunk: usize) -> Value {
        Value((thunk as i64) << 3 | 3)
    }

    pub fn closure(address: usize) -> Value {
        Value((address as i64) << 3 | 7)
    }

    pub fn large(address: usize) -> Value {
        Value((address as i64) << 3 | 5)
    }

    /// Whether running it does nothing but exit.
    pub fn is_choice(self) -> bool {
        self.0 & 3 != 3
    }

    #[inline(always)]
    pub fn view(self) -> View {
        let index = (self.0 >> 3) as usize;
        match self.0 & 7 {
            1 => View::Label(index),
            3 => View::Closed(index),
            5 => View::Large(index),
            7 => View::Closure(index),
            _ => View::Small(self.0 >> 1),
        }
    }
}

/// The choices that a program names, but for small integers.
pub struct Labels {
    choices: Vec<Choice>,
    values: FxHashMap<Choice, Value>,
}

impl Labels {
    pub fn new() -> Labels {
        let mut labels = Labels { choices: Vec::new(), values: FxHashMap::default() };
        for choice in [Choice::Skip, Choice::FALSE, Choice::TRUE, Choice::DIV_ZERO] {
            labels.intern(&choice);
        }
        labels
    }

    pub fn find(&self, choice: &Choice) -> Option<Value> {
        let small = if let Choice::Int(number) = choice { Value::small(*number) } else { None };
        small.or_else(|| self.values.get(choice).copied())
    }

    pub fn intern(&mut self, choice: &Choice) -> Value {
        self.find(choice).unwrap_or_else(|| {
            let value = Value::label(self.choices.len());
            self.choices.push(choice.clone());
            self.values.insert(choice.clone(), value);
            value
        })
    }

    /// The choice of a small integer or a label.
    pub fn choice(&self, value: Value) -> Option<Choice> {
        match value.view() {
            View::Small(number) => Some(Choice::Int(number)),
            View::Label(index) => Some(self.choices[index].clone()),
            _ => None,
        }
    }
}
