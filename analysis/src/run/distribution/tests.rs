use std::collections::BTreeMap;

use expect_test::expect;
use fmc_calculus::machine::{State, StreamError, Streams, printed};
use fmc_calculus::term::Term;
use fmc_syntax::random::fill;

use super::{Distribution, Limits, Probability};
use crate::run::{Checks, Runner};
use crate::tests::fixture::Fixture;

const STREAMS: &str = "stream coin : Bool\nstream die : ε => ε.1 + ε.2 + ε.3\n";

fn runner(text: &str) -> Runner {
    let fixture = Fixture::new(&format!("{STREAMS}{text}"));
    fixture.analysis().runner(fixture.file, None, Checks::Unchecked).unwrap()
}

fn within(limits: Limits, text: &str) -> Result<Distribution, String> {
    runner(text).distribution_on(limits, &[10, 20], &mut || false)
}

fn outcomes(text: &str) -> String {
    let found = within(Limits::default(), text).unwrap();
    let outcomes = found.outcomes.iter().map(|it| format!("{} {}", it.probability, it.label()));
    Vec::from_iter(outcomes).join(" | ")
}

#[test]
fn equal_outcomes_are_one() {
    for (text, expected) in [
        ("coin<b>.b ; ⊤ -> [1] ; ⊥ -> Err", "1/2 [1] | 1/2 Err"),
        ("{ print flip and coin }", "3/4 False | 1/4 True"),
        ("{ print die * 4 }", "1/3 4 | 1/3 8 | 1/3 12"),
        ("coin<b>.b ; ⊤ -> [<x>.x] ; ⊥ -> [<y>.y]", "1 [<x>.x]"),
        ("coin<b>.b ; ⊤ -> [<x>.<y>.x] ; ⊥ -> [<x>.<y>.y]", "1/2 [<x>.<y>.x] | 1/2 [<x>.<y>.y]"),
        ("{ if coin then print 1 else print \"1\" }", "1 1"),
        ("[die<x>.x].[10].+", "1/3 [11] | 1/3 [12] | 1/3 [13]"),
        ("{ if coin then { read; `drop` }; print 0 }", "1 0"),
        ("{ if coin then print read; print read }", "1/2 10 | 1/2 10, 20"),
        ("*", "1 *"),
    ] {
        assert_eq!(outcomes(text), expected, "{text}");
    }
}

/// Unmerged, each of these is 2⁴⁰ runs.
#[test]
fn heads_are_counted_in_any_style() {
    for program in [
        "{ var k = 0; var n = 40; while !n > 0 do { if coin then k := !k + 1; n := !n - 1 }; !k }",
        "f(n, k) = { if n == 0 then k else if flip then f(n - 1, k + 1) else f(n - 1, k) }\n{ f(40, 0) }",
        "f(n) = { if n == 0 then 0 else (if coin then 1 else 0) + f(n - 1) }\n{ f(40) }",
        "f(n) = { if n == 0 then 0 else if coin then 1 + f(n - 1) else f(n - 1) }\n{ f(40) }",
    ] {
        let found = within(Limits::default(), program).unwrap();
        assert_eq!(found.outcomes.len(), 41, "{program}");
        assert_eq!(found.outcomes[20].state.to_string(), "[20]");
        assert_eq!(found.outcomes[20].probability.to_string(), "34461632205/274877906944");
    }
}

#[test]
fn what_is_not_followed_stays_open() {
    let text = "{ case die of { 1 -> `*^*`, 2 -> print \"now\", 3 -> while coin do print 0 } }";
    let found = within(Limits { depth: 3, fuel: 100 }, text).unwrap();
    expect![[r#"
         1/6   16.7%  █████████▋                *
        1/12    8.3%  ████▊                     0
         1/3   33.3%  ███████████████████▎      now
        5/12   41.7%  ████████████████████████  (still open)
        1/12 is still open after 3 draws; deeper
        1/3 is still open after 100 transitions without a draw; longer"#]]
    .assert_eq(&[found.bars(), found.why_open("deeper", "longer")].concat().join("\n"));
}

#[test]
fn what_cannot_be_followed_is_refused() {
    for (text, reason) in [
        ("{ print sample % 2 }", "use `flip`, or declare a stream"),
        ("flip = rnd<x>.[x]\nflip", "use `flip`, or declare a stream"),
        ("coin<b>.b ; ⊤ -> <_>", "finds the main stack empty"),
        ("read.read.read", "`fmc.evaluate.input`"),
        ("[*].(<x>.[x ; x].coin<_>)^*", "more than 100000 subterms"),
        ("stream bad : Int\nbad<_>", "has no values"),
    ] {
        let found = within(Limits::default(), text).unwrap_err();
        assert!(found.contains(reason), "{text}: {found}");
    }
    let cancelled = runner("coin<_>").distribution_on(Limits::default(), &[], &mut || true);
    assert_eq!(cancelled.unwrap_err(), "the run was cancelled");
}

/// Gives one sample, and keeps what is printed.
#[derive(Clone, Default)]
struct Scripted(i64, Vec<String>);

impl Streams for Scripted {
    fn read(&mut self) -> Result<i64, StreamError> {
        Err(StreamError::EndOfInput)
    }

    fn sample(&mut self) -> i64 {
        self.0
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        self.1.push(printed(term).to_string());
        Ok(())
    }
}

/// The outcomes of all runs, one by one.
fn enumerated(runner: &Runner, depth: u64) -> BTreeMap<(Vec<String>, String), Probability> {
    let (start, mut found) = (State::new(runner.entry().clone()), BTreeMap::new());
    let mut pending = vec![(start, Scripted::default(), Probability::ONE, 0)];
    while let Some((mut state, mut streams, probability, draws)) = pending.pop() {
        match state.term.kind() {
            fmc_calculus::term::Kind::Pop(a, ..) if a.is_random() => {
                let count = a.values().map_or(2, <[_]>::len);
                for sample in (0..count).filter(|_| draws < depth) {
                    let (mut state, mut streams) = (state.clone(), streams.clone());
                    streams.0 = sample as i64;
                    state.step(runner.program(), &mut streams).unwrap();
                    let share = Probability::from_parts(1.into(), count.into());
                    pending.push((state, streams, &probability * share, draws + 1));
                }
            }
            _ => match state.step(runner.program(), &mut streams).unwrap() {
                Some(_) => pending.push((state, streams, probability, draws)),
                None => {
                    let outcome = (streams.1, state.readback().to_string());
                    *found.entry(outcome).or_default() += probability;
                }
            },
        }
    }
    found
}

fn pick(rng: &mut fastrand::Rng, _: &str, depth: usize) -> &'static str {
    const FORMS: &[&str] = &[
        "1",
        "die",
        "!c",
        "(if flip then f else 0)",
        "(§E + §E)",
        "(if coin then §E else §E)",
        "(if die == 1 then throw Err else §E)",
        "(try §E catch Err §E)",
        "(try §E finally c := !c + 1)",
        "{ print §E; 0 }",
        "{ while coin do c := §E; 2 }",
    ];
    FORMS[rng.usize(if depth == 0 { 0..4 } else { 2..FORMS.len() })]
}

#[test]
fn merging_agrees_with_running_each_sequence_of_draws() {
    let (rng, mut varied) = (&mut fastrand::Rng::with_seed(1), 0);
    for _ in 0..60 {
        let mut text = String::new();
        fill(rng, "f = { §E }\nmain = { var c = 0; §E + f }", 3, pick, &mut text);
        let (runner, limits) = (runner(&text), Limits { depth: 5, ..Limits::default() });
        let found = runner.distribution_on(limits, &[], &mut || false).unwrap();
        let total = found.outcomes.iter().fold(found.open(), |sum, it| sum + &it.probability);
        assert!(total.is_one(), "{text}");
        varied += usize::from(found.outcomes.len() > 2);
        let outcomes = found.outcomes.into_iter();
        let outcomes = outcomes.map(|it| ((it.output, it.state.to_string()), it.probability));
        assert_eq!(BTreeMap::from_iter(outcomes), enumerated(&runner, limits.depth), "{text}");
    }
    assert!(varied > 20, "{varied}");
}
