use expect_test::expect;

use super::*;
use crate::machine::{Captured, State};
use crate::reduce::redexes;
use crate::term::Location;
use crate::term::random::Generator;
use crate::testing::{parse, program};

fn verdict(equation: &str) -> Verdict {
    let (left, right) = equation.split_once(" = ").unwrap();
    let program = program(&["twice = <f>.(f ; f)", "forever = forever"]);
    equal(&program, &parse(left), &parse(right))
}

#[test]
fn says_what_was_needed() {
    for (means, equation) in [
        (Means::Reduction, "[y].<x>.[x].[x] = [y].[y]"),
        (Means::Reduction, "m^E = m ; E -> m^E"),
        (Means::Reduction, "[m].twice = m ; m"),
        (Means::Reduction, "[[1].<x>.x].[2].+ = [3]"),
        (Means::Eta, "a<x>.[x]a.k = k"),
        (Means::Eta, "a<x>.b<y>.[x].[y].k = b<y>.a<x>.[x].[y].k"),
        (Means::Eta, "[p]a.[n]b.k = [n]b.[p]a.k"),
        (Means::Eta, "[<x>.[x].f] = [f]"),
        (Means::Eta, "<x>.[x].[1].+ = [1].+"),
        (Means::Bisimulation, "m ; * = m"),
        (Means::Bisimulation, "m ; E -> E = m"),
        (Means::Bisimulation, "(m ; m)^* = m^*"),
        (Means::Bisimulation, "(m^E)^E = m^E"),
        (Means::Bisimulation, "m ; finally * = m"),
        (Means::Bisimulation, "forever = [<x>.[x].x].<x>.[x].x"),
        (Means::Bisimulation, "([1].+ ; m ; [1].+ ; m)^* = ([1].+ ; m)^*"),
    ] {
        let found = verdict(equation);
        assert!(matches!(found, Verdict::Equal(it) if it == means), "{equation}: {found}");
    }
}

#[test]
fn says_where_they_part() {
    let equations = [
        "m ; E -> n = m ; n",
        "<x>.<y>.[x].[y] = *",
        "a<x>.[x]a.[x]a = *",
        "m ; finally n = m ; n",
        "[1]out.forever = forever",
        "<x>.[x].[y].+ = <x>.[y].[x].+",
        "([1])^* = ([2])^*",
        "? = ?",
    ];
    expect![[r#"
        m ; E -> n = m ; n
        different in what they do: the left ends with `*`, and the right runs `n`
          after  each runs `m`, which exits with `*`
          left   *
          right  n

        <x>.<y>.[x].[y] = *
        different in what they do: the left runs `v2`, and the right runs `v1`
          after  on `[v2].[v1]`, the value that each leaves on top of the main stack is run
          left   v2
          right  v1

        a<x>.[x]a.[x]a = *
        different in depth: on `a`, the left has 2 and the right 1
          from   [a1]a
          left   [a1]a.[a1]a
          right  [a1]a

        m ; finally n = m ; n
        different in what they do: the left runs `n`, and the right ends with `Other`
          after  each runs `m`, which exits with `Other`
          left   n ; Other
          right  Other

        [1]out.forever = forever
        different in depth: on `out`, the left has 1 and the right 0
          left   [1]out.forever
          right  forever

        <x>.[x].[y].+ = <x>.[y].[x].+
        unknown because it depends on what `+` gives for values that are not known

        ([1])^* = ([2])^*
        unknown because the fuel ran out: a run, or the search, may never end

        ? = ?
        unknown because a term has a hole

    "#]]
    .assert_eq(&String::from_iter(equations.map(|it| format!("{it}\n{}\n\n", verdict(it)))));
}

#[test]
fn a_reduct_is_never_different() {
    let (program, mut equals, mut all) = (Program::default(), 0, 0);
    for seed in 0..300 {
        let mut generator = Generator::new(seed).open().with_finally();
        generator.operators = seed % 4 == 0;
        generator.loops = seed % 5 == 0;
        let term = generator.term(12);
        for redex in redexes(&term).take(2) {
            let found = equal(&program, &term, &redex.contract(&term));
            assert!(!matches!(found, Verdict::Different(_)), "{term}, by {}: {found}", redex.step);
            equals += usize::from(matches!(found, Verdict::Equal(_)));
            all += 1;
        }
    }
    assert!(equals > 300 && equals * 10 > all * 9, "{equals} of {all}");
}

/// How a term ends when its free variables and its stacks hold these terms.
fn ending(term: &Term, values: &[Term; 4]) -> Option<(Choice, [usize; 3])> {
    let closed = term.substitute_all(&[("x", &values[0]), ("y", &values[1]), ("f", &values[2])]);
    let (mut state, locations) = (State::new(closed), ["λ", "a", "b"].map(Location::new));
    for (a, value) in locations.iter().cycle().zip(values.iter().cycle()).take(60) {
        state.memory.push(a, value.clone());
    }
    let choice = state.run(&Program::default(), &mut Captured::new([], 0), 200).ok()?;
    Some((choice, locations.map(|a| state.memory.depth(&a))))
}

#[test]
fn equal_terms_agree_on_the_machine() {
    let (program, mut compared) = (Program::default(), 0);
    for seed in 0..5000 {
        let mut generator = Generator::new(seed).open().with_finally();
        generator.loops = seed % 64 == 0;
        let (left, right) = (generator.term(4), generator.term(3));
        if left.alpha_eq(&right) || !matches!(equal(&program, &left, &right), Verdict::Equal(_)) {
            continue;
        }
        let mut closed = Generator::new(seed);
        for _ in 0..8 {
            let values = [(); 4].map(|()| closed.term(3));
            if let (Some(one), Some(other)) = (ending(&left, &values), ending(&right, &values)) {
                assert_eq!(one, other, "{left} and {right}");
                compared += 1;
            }
        }
    }
    assert!(compared > 100, "{compared}");
}
