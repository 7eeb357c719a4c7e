use super::*;
use crate::testing::{parse, program};

fn node(rule: Rule, term: &str, ty: &str, premises: Vec<Derivation>) -> Derivation {
    Derivation { rule, term: parse(term), ty: ty.parse().unwrap(), premises }
}

/// Whether a rule leads from a name with the signature `premise` to the type `conclusion`.
fn leads(rule: Rule, premise: &str, conclusion: &str) -> bool {
    let signatures = [("f".into(), premise.parse().unwrap())].into();
    let environment =
        Environment { program: program(&["f = ?"]), signatures, ..Default::default() };
    let leaf = |ty| node(Rule::Signature, "f", ty, vec![]);
    let whole = if rule == Rule::Signature {
        leaf(conclusion)
    } else {
        node(rule, "f", conclusion, vec![leaf(premise)])
    };
    check(&whole, &environment).is_ok()
}

#[test]
fn a_derivation_by_hand() {
    let run = node(Rule::Variable, "x", "ε => ε", vec![]);
    let pop = node(Rule::Pop, "<x>.x", "(ε => ε) => ε", vec![run]);
    let skip = node(Rule::Choice, "*", "ε => ε", vec![]);
    let mut whole = node(Rule::Push, "[*].<x>.x", "ε => ε", vec![skip, pop]);
    assert!(check(&whole, &Environment::default()).is_ok());
    whole.premises.reverse();
    let error = check(&whole, &Environment::default()).unwrap_err();
    assert_eq!(error.to_string(), "the rule `push` does not hold at `[*].<x>.x`");
}

#[test]
fn each_rule_on_types_holds_only_so_far() {
    for (rule, premise, conclusion, holds) in [
        (Rule::Expansion, "t => u.* + ε.E", "t v a(w) => v u a(w).* + v a(w).E", true),
        (Rule::Expansion, "t => u.* + ε.E", "t v => v u.* + ε.E", false),
        (Rule::Expansion, "t => u", "v t => v u", false),
        (Rule::Expansion, "..r => ..r", "t ..r => ..r t", false),
        (Rule::Inclusion, "ε => t.1", "ε => t.Int + ε.E", true),
        (Rule::Inclusion, "ε => t.Int", "ε => t.Int + ε.0", false),
        (Rule::Inclusion, "ε => ε.A + ε.B", "ε => ε.A", false),
        (Rule::Inclusion, "ε => (ε => ε.1)", "ε => Int", false),
        (Rule::Arguments, "Int => (ε => ε.1)", "(ε => ε.2) => Int", true),
        (Rule::Arguments, "(ε => ε.2) => ε", "Int => ε", false),
        (Rule::Signature, "t t => t", "Int Int => Int", true),
        (Rule::Signature, "t t => t", "Int Bool => Int", false),
        (Rule::Signature, "(..r => ..s) ..r => ..s", "(t => a(u)) t => a(u)", true),
        (Rule::Signature, "(..r => ..s) ..r => ..s", "(t => a(u)) u => a(u)", false),
    ] {
        assert_eq!(leads(rule, premise, conclusion), holds, "{rule}: {premise} to {conclusion}");
    }
}

#[test]
fn a_division_is_total_only_if_its_divisor_cannot_be_0() {
    for (ty, holds) in [
        ("Int Int => Int.* + ε.DivZero", true),
        ("(ε => ε.2 + ε.3) Int => Int", true),
        ("(ε => ε.0 + ε.3) Int => Int", false),
        ("Int Int => Int", false),
        ("Bool Int => Int", false),
    ] {
        let division = node(Rule::Primitive, "/", ty, vec![]);
        assert_eq!(check(&division, &Environment::default()).is_ok(), holds, "{ty}");
    }
}
