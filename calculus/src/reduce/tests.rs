use super::*;
use crate::term::random::Generator;
use crate::testing::{parse, program};

#[test]
fn each_rule_is_the_papers() {
    for (redex, rule, reduct) in [
        ("[n]a.a<x>.[x].x", "beta", "[n].n"),
        ("[y].<x>.<y>.[y].x", "beta", "<y'>.[y'].y"),
        ("[n]b.a<x>.m", "passage", "a<x>.[n]b.m"),
        ("[x]b.a<x>.x", "passage", "a<x'>.[x]b.x'"),
        ("I ; I -> m", "select", "m"),
        ("I ; J -> m", "reject", "I"),
        ("a<x>.n ; I -> m", "prefix (pop)", "a<x>.(n ; I -> m)"),
        ("a<x>.x ; I -> x", "prefix (pop)", "a<x'>.(x' ; I -> x)"),
        ("[p]a.n ; I -> m", "prefix (push)", "[p]a.(n ; I -> m)"),
        ("p ; I -> n ; I -> m", "associate", "p ; I -> (n ; I -> m)"),
        ("I ; finally n", "finally", "n ; I"),
        ("[p]a.m ; finally n", "prefix (push)", "[p]a.(m ; finally n)"),
        ("a<x>.x ; finally x", "prefix (pop)", "a<x'>.(x' ; finally x)"),
        ("m^I", "unroll", "m ; I -> m^I"),
    ] {
        let (found, result) = contract(&parse(redex)).unwrap();
        assert_eq!((found.name(), &*result.to_string()), (rule, reduct));
    }
    for normal in ["p ; I -> n ; J -> m", "<x>.[x]", "[n].x", "x ; I -> I"] {
        assert_eq!(redexes(&parse(normal)).count(), 0, "{normal}");
    }
}

fn reduced(items: &[&str], strategy: Strategy, limits: Limits) -> (String, Stop) {
    let program = program(items);
    let mut reduction = Reduction::new(program.entry.as_ref().unwrap(), &program, strategy, limits);
    let stop = reduction.finish(&mut || false);
    (reduction.term().to_string(), stop)
}

#[test]
fn strategies_reach_their_normal_forms() {
    use Strategy::*;
    let omega = "[<x>.[x].x].<x>.[x].x";
    let count = "f = <n>.([n].[0].== ; <x>.x ; True -> Done ; False -> ([n].[1].- ; f))";
    for (items, strategy, unroll, normal) in [
        (&["[[1].<x>.x].<y>.<z>.[y]"][..], Full, 0, "<z>.[1]"),
        (&["[[1].<x>.x].<y>.<z>.[y]"], WeakHead, 0, "<z>.[[1].<x>.x]"),
        (&["[1] ; <x>.x"], Affine, 0, "[1].<x>.x"),
        (&[&format!("[{omega}].<_>.Done")], Full, 0, "Done"),
        (&["[7].[1]a.[[2].<x>.x].- ; <y>.[y].[y].mul"], WeakHead, 0, "[1]a.[25]"),
        (&["[x].[2].+"], Full, 0, "[x].[2].+"),
        (&["[2].[3].<mul>.[4].mul"], Full, 0, "[2].[4].3"),
        (&["g = h", "h = [1]", "<h>.[h].g"], Full, 0, "<h'>.[h'].[1]"),
        (&["([1])^*"], Full, 0, "([1])^*"),
        (&["([1])^*"], Full, 2, "[1].[1].([1])^*"),
        (&[count, "[2].f"], Full, 0, "[2].f"),
        (&[count, "[2].f"], WeakHead, 3, "Done"),
    ] {
        let limits = Limits { unroll, ..Limits::default() };
        assert_eq!(reduced(items, strategy, limits), (normal.into(), Stop::Normal), "{items:?}");
    }
    let limits = Limits { fuel: 1000, size: 200, unroll: 0 };
    assert_eq!(reduced(&[omega], Full, limits).1, Stop::OutOfFuel);
    assert_eq!(reduced(&["[<x>.[x].[x].x].<x>.[x].x"], Full, limits).1, Stop::TooLarge);
}

#[test]
fn normalising_takes_single_steps_until_none_is_left() {
    let program = Program::default();
    for seed in 0..500 {
        let mut term = Generator::new(seed).with_finally().open().term(16);
        let limits = Limits { fuel: 60, size: 200, unroll: seed % 3 };
        let mut reduction = Reduction::new(&term, &program, Strategy::Full, limits);
        while let Some(step) = reduction.next() {
            let next = reduction.term();
            let mut named = redexes(&term).filter(|redex| step == redex.step);
            assert!(named.any(|redex| redex.contract(&term).alpha_eq(&next)), "{step} in {term}");
            drop(named);
            term = next;
        }
        if reduction.finish(&mut || false) == Stop::Normal {
            assert!(redexes(&term).all(|redex| redex.step == Step::Rule(Rule::Unroll)), "{term}");
        }
    }
}

#[test]
fn the_reducer_takes_only_steps_that_are_listed_with_folds_and_unfolds() {
    let mut program = Program::default();
    program.definitions.insert("y".into(), parse("[2].[3].+ ; x"));
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..400 {
        let mut generator = Generator::new(seed).open();
        generator.operators = true;
        let mut term = generator.term(12).then(parse("<x>.y"));
        let limits = Limits { fuel: 40, size: 200, unroll: 0 };
        let mut reduction = Reduction::new(&term, &program, Strategy::Full, limits);
        while let Some(step) = reduction.next() {
            let (listed, reduct) = (super::steps(&term, &program), reduction.term());
            let is_it = |it: &super::Redex| it.step == step && it.contract(&term).alpha_eq(&reduct);
            assert!(listed.iter().any(is_it), "{term} by {step}");
            seen.insert(step.name());
            term = reduct;
        }
    }
    assert!(seen.contains("fold") && seen.contains("unfold"), "{seen:?}");
}
