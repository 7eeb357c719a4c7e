use super::*;
use crate::term::random::Generator;
use crate::testing::parse;

#[test]
fn makes_the_papers_transitions() {
    let (program, mut streams) = (Program::default(), Captured::new([], 0));
    let mut state = State::new(parse("[E]a.(a<x>.x)^* ; E -> [1]"));
    let mut run = String::new();
    while let Some(transition) = state.step(&program, &mut streams).unwrap() {
        run += &format!("{:7}{}\n", transition.name(), state.readback());
    }
    expect_test::expect![[r#"
        case   [E]a.(a<x>.x)^* ; E -> [1]
        push   [E]a.((a<x>.x)^* ; E -> [1])
        loop   [E]a.(a<x>.x ; (a<x>.x)^* ; E -> [1])
        pop    E ; (a<x>.x)^* ; E -> [1]
        reject E ; E -> [1]
        select [1]
        push   [1]
    "#]]
    .assert_eq(&run);
}

#[test]
fn runs_end_or_say_why_not() {
    for (entry, end) in [
        ("[7].[2].-", "[5]"),
        ("[3].[7]a.Err", "[7]a.[3].Err"),
        ("[9]a.[[2].<x>.x].[in<y>.y].mul", "[9]a.[8]"),
        ("[1].[0]./", "DivZero"),
        ("<x>", "this pop finds the main stack empty"),
        ("[1].a<x>", "this pop finds the stack `a` empty"),
        ("[1].+", "`+` needs two values on the main stack"),
        ("[1].[True].+", "`+` needs integers, but an operand gave `True`"),
        ("[[5].1].[2].+", "`+` needs integers, but an operand left values on a stack"),
        ("[5].[<x>.x].[2].+", "this pop finds the main stack empty"),
        ("in<x>.in<y>", "the input has run out"),
        ("[1]rnd", "`rnd` cannot be pushed to"),
        ("f", "`f` is not defined"),
        ("*^*", "the fuel ran out"),
    ] {
        let mut state = State::new(parse(entry));
        let found = match state.run(&Program::default(), &mut Captured::new([4], 0), 100) {
            Ok(_) => state.readback().to_string(),
            Err(failure) => failure.cause.to_string(),
        };
        assert_eq!(found, end);
    }
}

/// Small-step and big-step semantics agree, on failures too.
#[test]
fn the_machine_agrees_with_evaluation() {
    const FUEL: u64 = 100;
    let (program, mut finished) = (Program::default(), 0);
    let streams = || Captured::new([], 0);
    for seed in 0..3000 {
        let mut generator = Generator::new(seed).with_finally();
        generator.texts = seed % 4 == 0;
        generator.operators = seed % 2 == 0;
        let term = generator.term(20);
        let machine = |fuel| {
            let mut state = State::new(term.clone());
            state.run(&program, &mut streams(), fuel).map(|choice| (state.memory, choice))
        };
        let evaluation = |fuel| evaluate(&program, Memory::default(), &term, &mut streams(), fuel);
        let ends = |end: &Result<_, Failure>| !matches!(end, Err(e) if e.cause == Cause::OutOfFuel);
        // Each takes at most a few steps for one of the other's.
        if ends(&machine(FUEL)) || ends(&evaluation(FUEL)) {
            let end = machine(5 * FUEL);
            assert_eq!(end, evaluation(5 * FUEL), "{term}");
            finished += usize::from(end.is_ok());
        }
    }
    assert!(finished > 500, "{finished}");
}
