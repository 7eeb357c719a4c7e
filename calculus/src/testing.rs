//! Terms and programs from text, for the tests of the crates that have no parser.

use crate::machine::Program;
use crate::term::{Choice, Kind, Location, Term};

/// Reads a core term. `fmc-syntax` has the parser for people.
pub fn parse(text: &str) -> Term {
    let mut reader = Reader(text);
    let term = reader.term();
    assert_eq!(reader.0, "", "left over in `{text}`");
    term
}

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.strip_prefix(token).inspect(|rest| self.0 = rest).is_some()
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        taken
    }

    fn name(&mut self) -> &'a str {
        self.take(|c| c.is_alphanumeric() || "_'".contains(c))
    }

    fn word(&mut self) -> Term {
        let word = self.take(|c| !" .^])".contains(c));
        match word.parse() {
            Ok(number) => Term::int(number),
            _ if word == "*" => Term::skip(),
            _ if word == "?" => Kind::Hole.into(),
            _ if word.starts_with(char::is_uppercase) => Term::choice(Choice::Named(word.into())),
            _ => Term::var(word),
        }
    }

    fn term(&mut self) -> Term {
        let label = |term: Term| match term.kind() {
            Kind::Choice(choice) => choice.clone(),
            _ => panic!("`{term}` is no choice"),
        };
        let mut term = self.chain(label);
        while self.eat(" ; ") {
            let next = self.chain(label);
            term = match self.eat(" -> ") {
                true => term.case(label(next), self.chain(label)),
                false => term.then(next),
            };
        }
        term
    }

    fn chain(&mut self, label: fn(Term) -> Choice) -> Term {
        let rest = |reader: &mut Self| reader.eat(".").then(|| reader.chain(label));
        if self.eat("[") {
            let argument = self.term();
            assert!(self.eat("]"));
            let location = Location::new(self.name());
            return Term::push(argument, location, rest(self).unwrap_or_else(Term::skip));
        }
        let mut pop = Reader(self.0);
        if let (location, true, name, true) = (pop.name(), pop.eat("<"), pop.name(), pop.eat(">")) {
            *self = pop;
            return Term::pop(Location::new(location), name, rest(self).unwrap_or_else(Term::skip));
        }
        let bracketed = self.eat("(");
        let mut atom = if bracketed { self.term() } else { self.word() };
        assert!(!bracketed || self.eat(")"));
        while self.eat("^") {
            atom = atom.looped(label(self.word()));
        }
        rest(self).into_iter().fold(atom, Term::then)
    }
}

/// Definitions `name = M`, and an entry.
pub fn program(items: &[&str]) -> Program {
    let mut program = Program::default();
    for item in items {
        match item.split_once(" = ") {
            Some((name, body)) => _ = program.definitions.insert(name.into(), parse(body)),
            None => program.entry = Some(parse(item)),
        }
    }
    program
}
