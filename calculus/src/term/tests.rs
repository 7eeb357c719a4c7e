use super::random::Generator;
use super::*;
use crate::testing::parse;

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
