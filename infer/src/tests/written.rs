//! Reads types, for this crate's tests. `fmc-syntax` has the parser for people.

use fmc_calculus::term::{Choice, Location, Name};
use fmc_calculus::types::{Alias, Arrow, Label, Memory, Type};

pub fn parse_type(text: &str) -> Type {
    let mut reader = Reader(text);
    let ty = reader.ty();
    assert_eq!(reader.0, "", "left over in `{text}`");
    ty
}

/// `Name(t, u) = type`
pub fn parse_alias(text: &str) -> (Name, Alias) {
    let (head, body) = text.split_once(" = ").unwrap();
    let Type::Alias(name, parameters) = parse_type(head) else { panic!("`{head}` is no alias") };
    let parameters = parameters.iter().map(|parameter| parameter.to_string().into()).collect();
    (name, Alias { parameters, body: parse_type(body) })
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.strip_prefix(token).inspect(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let word;
        (word, self.0) =
            self.0.split_at(self.0.find([' ', '.', ',', '(', ')']).unwrap_or(self.0.len()));
        word
    }

    fn ty(&mut self) -> Type {
        let mut input = self.memory();
        if !self.eat(" => ") {
            return input.cells().next().unwrap().clone();
        }
        input.stacks.values_mut().for_each(|stack| stack.reverse());
        let mut arrow = Arrow { input, ..Arrow::default() };
        let mut more = !self.eat("0");
        while more {
            let memory = self.memory();
            let label = match if self.eat(".") { self.word() } else { "*" } {
                "*" => Label::SKIP,
                "Int" => Label::AnyInt,
                word => Label::Choice(word.parse().map_or(Choice::Named(word.into()), Choice::Int)),
            };
            arrow.exits.insert(label, memory);
            more = self.eat(" + ");
        }
        arrow.into()
    }

    fn memory(&mut self) -> Memory {
        let mut memory = Memory::default();
        loop {
            let mut ahead = *self;
            let word = ahead.word();
            if self.eat("..") {
                memory.base = Some(self.word().into());
            } else if word.starts_with(char::is_lowercase) && ahead.eat("(") {
                *self = ahead;
                self.stack(Location::new(word), &mut memory);
            } else if !self.eat("ε") {
                memory.stacks.entry(Location::MAIN).or_default().push(self.element());
            }
            if self.0.starts_with(" => ") || self.0.starts_with(" + ") || !self.eat(" ") {
                return memory;
            }
        }
    }

    fn stack(&mut self, location: Location, memory: &mut Memory) {
        if self.eat("..)") {
            memory.uncounted.insert(location);
            return;
        }
        while !self.eat(")") {
            memory.stacks.entry(location.clone()).or_default().push(self.element());
            self.eat(" ");
        }
    }

    fn element(&mut self) -> Type {
        if self.eat("(") {
            let ty = fmc_calculus::deep(|| self.ty());
            assert!(self.eat(")"), "no `)` at `{}`", self.0);
            return ty;
        }
        let (name, mut arguments) = (self.word(), Vec::new());
        assert_ne!(name, "", "no type at `{}`", self.0);
        if name.starts_with(char::is_lowercase) {
            return Type::Var(name.into());
        }
        if self.eat("(") {
            while !self.eat(")") {
                arguments.push(self.element());
                self.eat(", ");
            }
        }
        Type::Alias(name.into(), arguments)
    }
}
