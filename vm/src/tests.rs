use fmc_calculus::machine::{Captured, Cause, State};
use fmc_calculus::term::random::Generator;
use fmc_calculus::term::{Location, Name, Operator, Site};
use fmc_calculus::testing::{parse, program};

use super::*;

/// Runs both machines, and tells whether the reference ended in a final state.
fn agree(program: &Program, fuel: u64) -> bool {
    let entry = program.entry.as_ref().unwrap();
    let streams = || Captured::new([3, i64::MAX, 0, i64::MIN, -7], 5);
    let (mut plain, mut fast) = (streams(), streams());
    let mut state = State::new(entry.clone());
    let expected = state.run(program, &mut plain, fuel);
    let result =
        run(program, entry, &mut fast, Limits { fuel, ..Limits::default() }, &mut || false);
    let shown = || {
        let definitions = program.definitions.iter().map(|(name, m)| format!("{name} = {m}\n"));
        format!("{}{entry}", definitions.collect::<String>())
    };
    let same = |one: &Term, other: &Term| one.size() > 10_000 || one.alpha_eq(other);
    assert!(plain.output.iter().zip(&fast.output).all(|(m, n)| same(m, n)), "{}", shown());
    match (&expected, result) {
        (Err(Failure { cause: Cause::OutOfFuel, .. }), _) => {
            assert!(fast.output.len() >= plain.output.len(), "{}", shown());
            return false;
        }
        (Ok(_), Ok((memory, choice))) => {
            let (expected, found) = (state.readback(), memory.readback(Term::choice(choice)));
            assert!(same(&expected, &found), "{}\ngave {found}\nnot {expected}", shown());
        }
        (_, result) => {
            let failure = result.err().map(|failure| Failure { call: None, ..failure });
            assert_eq!(failure, expected.clone().err(), "{}", shown());
        }
    }
    assert_eq!((fast.output.len(), fast.input), (plain.output.len(), plain.input), "{}", shown());
    expected.is_ok()
}

/// Lays some values on each stack first, so that fewer runs end at an empty pop.
fn stocked(term: Term, generator: &mut Generator) -> Term {
    let stacks = ["", "", "", "", "a", "a", "b", "b"].map(Location::new);
    stacks.into_iter().fold(term, |term, location| {
        let size = generator.rng.usize(..4);
        let value = if size < 2 { Term::int(size as i64) } else { generator.term(size) };
        Term::push(value, location, term)
    })
}

fn rounds(usual: u64) -> u64 {
    std::env::var("FMC_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn agrees_with_the_reference_on_random_terms() {
    let mut finished = 0;
    for seed in 0..rounds(2500) {
        let mut generator = Generator::new(seed).with_finally();
        generator.free = ["f", "g", "x"].map(Name::from).into();
        generator.operators = seed % 2 == 0;
        generator.texts = seed % 4 == 0;
        if generator.texts {
            generator.choices.push(Choice::Text("aa".into()));
        }
        if seed % 3 == 0 {
            generator.locations.extend([Location::IN, Location::OUT, Location::RND]);
            let values = [Choice::Skip, Choice::Int(i64::MIN), Choice::Named("Drawn".into())];
            generator.locations.push(Location::declared("die", values));
            generator.choices.extend([Choice::DIV_ZERO, Choice::Int(1), Choice::Int(i64::MAX)]);
        }
        let mut program = Program::default();
        for name in generator.free.clone() {
            let size = generator.rng.usize(1..16);
            program.definitions.insert(name, generator.term(size));
        }
        let size = generator.rng.usize(4..40);
        program.entry = Some(stocked(generator.term(size), &mut generator));
        finished += usize::from(agree(&program, 200));
    }
    assert!(finished > 1000, "{finished}");
}

/// Random programs in the shapes that blocks expand to, which the compiler treats specially.
struct Imperative {
    rng: fastrand::Rng,
    locals: Vec<String>,
}

impl Imperative {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn under(&mut self, body: impl FnOnce(&mut Self) -> String) -> String {
        let name = self.pick(&["u", "v", "w"]);
        self.locals.push(name.into());
        let body = body(self);
        self.locals.pop();
        format!("<{name}>.({body})")
    }

    fn number(&mut self, depth: u32) -> String {
        let (c, d) = (self.pick(&["a", "b", "c"]), depth.saturating_sub(1));
        match self.rng.u8(..if depth == 0 { 6 } else { 14 }) {
            0 => format!("[{}]", self.pick(&[0, 1, 2, -3, 1 << 31, 1 << 61, 1 << 62, i64::MIN])),
            1 | 2 if !self.locals.is_empty() => format!("[{}]", self.pick(&self.locals.clone())),
            1 | 2 => format!("[{}]", self.rng.u8(..4)),
            3..6 => format!("{c}<x>.[x]{c}.[x]"),
            6..10 => {
                let operator = self.pick(&["+", "+", "-", "-", "mul", "/", "%"]);
                format!("({} ; {} ; {operator})", self.number(d), self.number(d))
            }
            10 => format!("({} ; <x>.[[x].<y>.y])", self.number(d)),
            11 => format!("({} ; {} ; f)", self.number(d), self.number(d)),
            12 => format!("({} ; {})", self.number(d), self.under(|this| this.number(d))),
            _ => self.conditional(d, Self::number),
        }
    }

    fn truth(&mut self, depth: u32) -> String {
        match self.rng.u8(..8) {
            0 => self.pick(&["[True]", "[False]"]).into(),
            1 if depth > 0 => self.conditional(depth - 1, Self::truth),
            2 if depth > 0 => format!(
                "({} ; <p>.([p]b ; p ; False -> * ; True -> * ; b<_>.[p]))",
                self.truth(depth - 1)
            ),
            _ => {
                let operator = self.pick(&Operator::ALL[5..]);
                format!("({} ; {} ; {operator})", self.number(depth / 2), self.number(0))
            }
        }
    }

    fn conditional(&mut self, depth: u32, arm: fn(&mut Self, u32) -> String) -> String {
        let (test, yes, no) = (self.truth(depth), arm(self, depth), arm(self, depth));
        format!("({test} ; <x>.x ; True -> {yes} ; False -> {no})")
    }

    fn statement(&mut self, depth: u32) -> String {
        let (c, d) = (self.pick(&["a", "b", "c"]), depth.saturating_sub(1));
        match self.rng.u8(..if depth == 0 { 6 } else { 15 }) {
            0..3 => format!("({} ; <x>.{c}<_>.[x]{c})", self.number(1)),
            3 => format!("({} ; <x>.[x]out)", self.number(1)),
            4 => "a<x>.b<y>.c<z>.[x]b.[y]c.[z]a".into(),
            5 => self.pick(&["Break", "*", "*", "[1]"]).into(),
            6..9 => format!("({} ; {})", self.statement(d), self.statement(d)),
            9 => self.conditional(d, Self::statement),
            10 => format!("({} ; {})", self.number(2), self.under(|this| this.statement(d))),
            11 => format!("({} ; DivZero -> {})", self.statement(d), self.statement(d)),
            12 => format!("({} ; <x>.[x]{c}.{} ; {c}<_>)", self.number(1), self.statement(d)),
            _ => format!(
                "([0]n ; (n<x>.[x]n.[x] ; [3] ; < ; <x>.x ; True -> (n<x>.[x] ; [1] ; + ; \
                 <x>.[x]n ; {}))^* ; False -> * ; Break -> * ; n<_>)",
                self.statement(d)
            ),
        }
    }
}

#[test]
fn agrees_with_the_reference_on_imperative_programs() {
    let mut finished = 0;
    for seed in 0..rounds(400) {
        let locals = vec!["u".into(), "v".into()];
        let mut maker = Imperative { rng: fastrand::Rng::with_seed(seed), locals };
        let f = format!("f = <u>.<v>.{}", maker.number(2));
        maker.locals.clear();
        let main = format!("[1]a.[2]b.[3]c.({} ; {})", maker.statement(4), maker.statement(2));
        let mut program = program(&[&f, &main]);
        let mut nodes = 0..;
        for term in program.definitions.values_mut().chain(&mut program.entry) {
            *term = numbered(term, &mut nodes);
        }
        finished += usize::from(agree(&program, 2000));
    }
    assert!(finished > 300, "{finished}");
}

fn numbered(term: &Term, nodes: &mut std::ops::RangeFrom<u32>) -> Term {
    let site = Site { item: 0, node: nodes.next().unwrap() };
    term.map_children(|child| numbered(child, nodes)).at(site)
}

fn result(program: &Program, limits: Limits) -> Result<Term, Cause> {
    let entry = program.entry.as_ref().unwrap();
    let end = run(program, entry, &mut Captured::new([], 0), limits, &mut || false);
    end.map(|(memory, choice)| memory.readback(Term::choice(choice))).map_err(|e| e.cause)
}

const TIGHT: Limits = Limits { fuel: u64::MAX, memory: 4096 };

#[test]
fn loops_and_tail_calls_take_constant_space() {
    let less = "[n].[1].-";
    for definition in [
        format!("f = (<n>.({less} ; [n].[1].> ; <x>.x))^True ; False -> *"),
        format!("f = <n>.([n].[0].== ; <x>.x ; True -> [0] ; False -> ({less} ; f))"),
        format!("f = <n>.([n].[0].> ; <x>.x ; True -> ({less} ; f) ; False -> [0])"),
        format!("f = <n>.([n].[0].> ; <x>.x ; True -> ({less} ; f ; R) ; False -> [0] ; R -> *)"),
        format!("f = <n>.([n].[0].> ; <x>.x ; True -> [{less} ; f] ; False -> [[0]] ; <k>.k)"),
    ] {
        let end = result(&program(&[&definition, "[40000].f"]), TIGHT);
        assert_eq!(end.unwrap().to_string(), "[0]", "{definition}");
    }
}

#[test]
fn a_case_that_the_callee_can_select_keeps_waiting() {
    let f = "f = <n>.([n].[0].> ; <x>.x ; True -> ([n].[1].- ; f) ; False -> [n].False)";
    let end = result(&program(&[f, "[2].f"]), Limits::default());
    assert_eq!(end.unwrap().to_string(), "[0].[1].[2].False");
}

#[test]
fn deep_recursion_and_deep_values_need_no_native_stack() {
    let recursion = |base: &str, step: &str| {
        let f = format!("f = <n>.([n].[0].== ; <x>.x ; True -> {base} ; False -> {step})");
        result(&program(&[&f, "[50000].f"]), Limits::default()).unwrap()
    };
    assert_eq!(recursion("[0]", "([n].[1].- ; f ; [n].+)").to_string(), "[1250025000]");
    assert_eq!(recursion("[Nil]", "([n].[1].- ; f ; <t>.[[t].[n].Cons])").size(), 200_003);
    let through_operands = recursion("[0]", "[[n].[1].- ; f ; <r>.r].[1].+");
    assert_eq!(through_operands.to_string(), "[50000]");
}

#[test]
fn long_programs_compile() {
    let step = parse("[1].+");
    let entry = (0..30_000).fold(parse("[0]"), |term, _| term.then(step.clone()));
    let long = Program { entry: Some(entry), ..Program::default() };
    assert_eq!(result(&long, Limits::default()).unwrap().to_string(), "[30000]");

    let mut chain = program(&["f0 = [0]", "f10000"]);
    for n in 1..=10_000 {
        let body = Term::var(format!("f{}", n - 1)).then(step.clone());
        chain.definitions.insert(format!("f{n}").into(), body);
    }
    assert_eq!(result(&chain, Limits::default()).unwrap().to_string(), "[10000]");
}

#[test]
fn limits_end_a_run_that_would_not() {
    for endless in [["f = *^*", "f"], ["f = f", "f"], ["f = <x>.[x].x", "[f].f"]] {
        let endless = program(&endless);
        assert_eq!(result(&endless, Limits { fuel: 1000, ..TIGHT }), Err(Cause::OutOfFuel));
        let mut polls = 0..3;
        let (entry, mut streams) = (endless.entry.as_ref().unwrap(), Captured::new([], 0));
        let end = run(&endless, entry, &mut streams, TIGHT, &mut || polls.next().is_none());
        assert_eq!(end.unwrap_err().cause, Cause::Cancelled);
    }
    for growing in ["f = ([1]a)^*", "f = f ; [1]", "f = [*].(<x>.[[x]])^*", "f = [f].[1].+"] {
        let limits = Limits { fuel: 1_000_000, ..TIGHT };
        assert_eq!(result(&program(&[growing, "f"]), limits), Err(Cause::OutOfMemory(4096)));
    }
}

#[test]
fn texts_survive_collection_and_select_their_cases() {
    let built =
        r#"["é"].[0].(<n>.<t>.[t].[n].++.[n].[1].+.<m>.[m].[m].[40].<.<b>.b)^True ; False -> <_>"#;
    let selected = r#"["a"].["b"].++.<t>.t ; "ab" -> [1]"#;
    for entry in [built, selected] {
        assert!(agree(
            &Program { entry: Some(entry.parse().unwrap()), ..Program::default() },
            10_000
        ));
    }
    let doubling = r#"["a"].(<t>.[t].[t].++)^*"#.parse().unwrap();
    let program = Program { entry: Some(doubling), ..Program::default() };
    assert!(!agree(&program, 10_000));
    let failure =
        State::new(program.entry.clone().unwrap()).run(&program, &mut Captured::new([], 0), 10_000);
    assert_eq!(failure.unwrap_err().cause, Cause::TextTooLong(1 << 20));
}
