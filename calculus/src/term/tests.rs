use super::random::Generator;
use super::*;

/// Reads a core term, for this crate's tests. `fmc-syntax` has the parser for people.
pub(crate) fn parse(text: &str) -> Term {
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

#[test]
fn prints_with_few_parentheses() {
    for (written, printed) in [
        ("[1].(<x>.([x]a.*))", "[1].<x>.[x]a"),
        ("((x ; * -> y) ; E -> z)", "x ; y ; E -> z"),
        ("x ; E -> (y ; F -> z)", "x ; E -> (y ; F -> z)"),
        ("[7].[-2].(- ; (< ; -1))", "[7].[-2].-.<.-1"),
        ("(f ; (g ; h))", "f.g.h"),
        ("[1].(* ; x)", "[1].(* ; x)"),
        ("(<x>.x) ; x", "<x>.x ; x"),
        ("(((x)^A)^-1) ; (a<_>)^* ; (f.g)^*", "x^A^-1 ; (a<_>)^* ; (f ; g)^*"),
    ] {
        assert_eq!(parse(written).to_string(), printed);
    }
}

#[test]
fn printed_terms_read_back() {
    let mut generator = Generator::new(1).open();
    generator.operators = true;
    for _ in 0..1000 {
        let term = generator.term(25);
        assert!(parse(&term.to_string()).alpha_eq(&term), "{term}");
    }
}

#[test]
fn abridges_a_term_too_large_to_print() {
    assert_eq!(parse("[1].λx").abridged(6), "[1].λx");
    assert_eq!(parse("[1].λx").abridged(5), "[1].…");
    let huge = (0..80).fold(Term::skip(), |m, _| Term::push(m.clone(), Location::MAIN, m));
    assert_eq!(huge.abridged(4), "[[[…");
}

#[test]
fn substitution_avoids_capture() {
    for (term, result) in [
        ("[x].<x>.x", "[y].<x>.x"),
        ("<y>.[x].y", "<y'>.[y].y'"),
        ("<y>.<y'>.[x].[y].y'", "<y'>.<y''>.[y].[y'].y''"),
        ("<y>.[x].[y'].y", "<y''>.[y].[y'].y''"),
        ("<y>.y ; x", "<y>.y ; y"),
    ] {
        assert_eq!(parse(term).substitute("x", &parse("y")).to_string(), result);
    }
    let swapped = parse("[x].y").substitute_all(&[("x", &parse("y")), ("y", &parse("x"))]);
    assert_eq!(swapped.to_string(), "[y].x");
}

#[test]
fn alpha_equivalence_follows_binders() {
    for (left, right, equal) in [
        ("<x>.<y>.x", "<y>.<x>.y", true),
        ("<x>.<y>.x", "<x>.<x>.x", false),
        ("<x>.y", "<_>.y", true),
        ("<x>.y", "<y>.y", false),
        ("<x>.x ; x", "<y>.y ; y", false),
        ("a<x>", "b<x>", false),
    ] {
        assert_eq!(parse(left).alpha_eq(&parse(right)), equal, "{left} and {right}");
    }
}

#[test]
fn operators_wrap_and_round_toward_zero() {
    for (left, name, right, result) in [
        (7, "-", 2, "[5]"),
        (-7, "/", 2, "[-3]"),
        (-7, "%", 2, "[-1]"),
        (7, "%", 0, "DivZero"),
        (i64::MAX, "+", 1, "[-9223372036854775808]"),
        (i64::MIN, "/", -1, "[-9223372036854775808]"),
        (1, "<", 2, "[True]"),
        (1, ">=", 2, "[False]"),
    ] {
        assert_eq!(Operator::named(name).unwrap().apply(left, right).to_string(), result);
    }
}

#[test]
fn long_chains_need_no_native_stack() {
    let chain = |last| (0..100_000).fold(last, |m, _| Term::pop(Location::MAIN, "y", m));
    let term = chain(Term::var("x")).substitute("x", &Term::int(1));
    assert!(term.alpha_eq(&chain(Term::int(1))));
    assert_eq!(term.to_string().len(), 400_001);
}
