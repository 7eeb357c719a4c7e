//! Types as text. Inputs are printed in the order they are popped, outputs in the order they are
//! pushed.

use std::fmt::{self, Write};

use super::{Arrow, Label, Memory, Type};
use crate::term::{Choice, Location};

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Choice(choice) => choice.fmt(f),
            Label::AnyInt => f.write_str("Int"),
            Label::AnyText => f.write_str("text"),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::deep(|| match self {
            Type::Var(name) => f.write_str(name),
            Type::Alias(name, arguments) if arguments.is_empty() => f.write_str(name),
            Type::Alias(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Type::element).collect();
                write!(f, "{name}({})", arguments.join(", "))
            }
            Type::Arrow(arrow) => f.write_str(&arrow.joined(" + ")),
            Type::Unknown => f.write_str("?"),
        })
    }
}

impl Type {
    /// As it is written on a stack.
    #[doc(hidden)]
    pub fn element(&self) -> String {
        match self {
            Type::Arrow(_) => format!("({self})"),
            _ => self.to_string(),
        }
    }

    /// On one line if that fits in `width` columns, else with one exit a line.
    #[doc(hidden)]
    pub fn wrapped(&self, width: usize) -> String {
        let line = self.to_string();
        match self {
            Type::Arrow(arrow) if arrow.exits.len() > 1 && line.chars().count() > width => {
                format!("{}\n  => {}", arrow.input.as_input(), arrow.summands().join("\n   + "))
            }
            _ => line,
        }
    }
}

impl Arrow {
    /// The exits in the order they are printed: `*`, then by name.
    #[doc(hidden)]
    pub fn printed_exits(&self) -> Vec<(&Label, &Memory)> {
        let (any_int, any_text) = (Choice::Named("Int".into()), Choice::Text("".into()));
        let mut exits: Vec<_> = self.exits.iter().collect();
        exits.sort_by_key(|(label, _)| match label {
            Label::Choice(choice) => choice,
            Label::AnyInt => &any_int,
            Label::AnyText => &any_text,
        });
        exits
    }

    fn summands(&self) -> Vec<String> {
        let summand = |(label, memory): (&Label, &Memory)| match label {
            &Label::SKIP if self.exits.len() == 1 => memory.as_output(),
            _ => format!("{}.{label}", memory.as_output()),
        };
        self.printed_exits().into_iter().map(summand).collect()
    }

    fn joined(&self, plus: &str) -> String {
        let sum = if self.exits.is_empty() { "0".into() } else { self.summands().join(plus) };
        format!("{} => {sum}", self.input.as_input())
    }
}

impl Memory {
    /// The main stack, then the locations, each top first.
    #[doc(hidden)]
    pub fn as_input(&self) -> String {
        let mut words = Words::default();
        for location in self.locations() {
            words.stack(self, location, true);
        }
        words.base(self);
        words.finish()
    }

    /// The locations, then the main stack, each top last.
    #[doc(hidden)]
    pub fn as_output(&self) -> String {
        let mut words = Words::default();
        words.base(self);
        let (main, named): (Vec<_>, Vec<_>) = self.locations().partition(|a| a.is_main());
        for location in named.into_iter().chain(main) {
            words.stack(self, location, false);
        }
        words.finish()
    }
}

#[derive(Default)]
struct Words(String);

impl Words {
    fn add(&mut self, word: impl fmt::Display) {
        let space = if self.0.is_empty() { "" } else { " " };
        _ = write!(self.0, "{space}{word}");
    }

    fn base(&mut self, memory: &Memory) {
        if let Some(name) = &memory.base {
            self.add(format_args!("..{name}"));
        }
    }

    fn stack(&mut self, memory: &Memory, location: &Location, top_first: bool) {
        let mut cells: Vec<_> = memory.stack(location).iter().map(Type::element).collect();
        if top_first {
            cells.reverse();
        }
        match location.name() {
            name if memory.uncounted.contains(location) => self.add(format_args!("{name}(..)")),
            "" => self.add(cells.join(" ")),
            name => self.add(format_args!("{name}({})", cells.join(" "))),
        }
    }

    fn finish(self) -> String {
        if self.0.is_empty() { "ε".into() } else { self.0 }
    }
}
