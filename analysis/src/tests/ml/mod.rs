//! A block with no warning prints what the same program would in ML, on both machines.

mod evaluate;
mod generate;
mod program;

use std::collections::BTreeMap;

use fmc_calculus::machine::{Captured, Cause, Failure, State};
use fmc_calculus::term::Term;

use self::evaluate::{Jump, Value, evaluate};
use self::generate::Clash;
use super::fixture::Fixture;
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::diagnostics::typed::type_diagnostics;
use crate::run::link::link;

const FUEL: u64 = 50_000;

/// What a run prints, and its final state, with all that is left on the stacks.
type Outcome = (Vec<i64>, Option<String>);

/// Runs the last definition on both machines, which must agree, unless it goes on too long.
fn run(fixture: &Fixture, text: &str) -> Option<Outcome> {
    let analysis = fixture.analysis();
    let program = link(analysis.db(), *analysis.items(fixture.file).last().unwrap()).program;
    let entry = program.entry.as_ref().unwrap();
    let (mut plain, mut fast) = (Captured::new([], 0), Captured::new([], 0));
    let mut state = State::new(entry.clone());
    let expected = state.run(&program, &mut plain, FUEL);
    if matches!(expected, Err(Failure { cause: Cause::OutOfFuel, .. })) {
        return None;
    }
    let limits = fmc_vm::Limits { fuel: FUEL, ..Default::default() };
    let same = |one: &Term, other: &Term| one.size() > 10_000 || one.alpha_eq(other);
    match fmc_vm::run(&program, entry, &mut fast, limits, &mut || false) {
        Ok((memory, choice)) => {
            assert!(expected.is_ok(), "{expected:?}\n{text}");
            assert!(same(&state.readback(), &memory.readback(Term::choice(choice))), "{text}");
        }
        Err(failure) => {
            assert_eq!(Some(failure.cause), expected.err().map(|it| it.cause), "{text}")
        }
    }
    assert_eq!(plain.output.len(), fast.output.len(), "{text}");
    assert!(plain.output.iter().zip(&fast.output).all(|(one, other)| same(one, other)), "{text}");
    // A slip may print what is no integer.
    let printed = plain.output.iter().map(|term| term.as_int().unwrap_or(i64::MIN));
    Some((printed.collect(), state.exit().map(|_| state.readback().to_string())))
}

#[derive(Debug, Default)]
struct Tally {
    /// With no warning, and with some output.
    clean: usize,
    /// By the codes of their warnings.
    warned: BTreeMap<Code, usize>,
    /// With a warning, and not as in ML.
    different: usize,
}

/// Checks `rounds` programs, or as many as `FMC_ROUNDS` says.
fn tally(clash: Option<Clash>, rounds: u64) -> Tally {
    let (mut tally, mut fixture) = (Tally::default(), Fixture::new(""));
    for seed in 0..std::env::var("FMC_ROUNDS").map_or(rounds, |it| it.parse().unwrap()) {
        let program = generate::program(seed, clash);
        let text = program.to_string();
        fixture.host.set_text(fixture.file, &text);
        let analysis = fixture.analysis();
        let mut found = analysis.diagnostics(fixture.file);
        found.retain(|it| it.severity <= Severity::Warning);
        let report = || {
            let line = |it: &Diagnostic| {
                let start = String::from_iter(text[it.range.start().into()..].chars().take(50));
                format!("{}: {}, at {start}\n", it.code.name(), it.message)
            };
            format!("seed {seed}, {clash:?}\n{text}{}", String::from_iter(found.iter().map(line)))
        };
        assert!(found.iter().all(|it| it.code != Code::Syntax), "{}", report());
        assert!(clash.is_some() || found.is_empty(), "{}", report());

        let is_error = |it: &Diagnostic| it.severity == Severity::Error;
        let items = analysis.items(fixture.file).iter();
        let is_ill_typed =
            items.flat_map(|&it| type_diagnostics(&analysis, it)).any(|it| is_error(&it));
        assert_eq!(found.iter().any(is_error), is_ill_typed, "{}", report());

        let outcome = run(&fixture, &text);
        let (printed, end) = evaluate(&program);
        let end = match end {
            Ok(_) => Some("*".into()),
            Err(Jump::Throw(Value::Made(name, values))) => Some(match values[..] {
                [Value::Int(value)] => format!("[{value}].{name}"),
                _ => name.into(),
            }),
            Err(Jump::OutOfFuel) => continue,
            Err(_) => None,
        };
        // Dead code changes nothing.
        let mut codes =
            Vec::from_iter(found.iter().map(|it| it.code).filter(|&it| it != Code::Unreachable));
        codes.sort();
        codes.dedup();
        let has_output = !printed.is_empty();
        if codes.is_empty() {
            assert_eq!(outcome, Some((printed, end)), "{}", report());
            tally.clean += usize::from(has_output);
        } else {
            tally.different += usize::from(outcome != Some((printed, end)));
        }
        codes.into_iter().for_each(|code| *tally.warned.entry(code).or_default() += 1);
    }
    tally
}

/// Enough programs are clean, enough get the warning, and some of those need it.
#[track_caller]
fn check(clash: Clash, code: Code, [clean, warned, different]: [usize; 3]) {
    let tally = tally(Some(clash), 60);
    let is_warned = tally.warned.get(&code).is_some_and(|&count| count >= warned);
    assert!(tally.clean >= clean && is_warned && tally.different >= different, "{tally:?}");
}

#[test]
fn a_program_without_clashes_gets_no_warning() {
    let tally = tally(None, 80);
    assert!(tally.clean >= 60, "{tally:?}");
}

#[test]
fn cells_that_share_a_name() {
    check(Clash::Cells, Code::CapturedCell, [12, 25, 8]);
}

#[test]
fn closures_that_leave_a_block() {
    check(Clash::Escapes, Code::EscapedCell, [30, 8, 4]);
}

#[test]
fn exceptions_that_are_named_like_constructors() {
    check(Clash::Exceptions, Code::CapturedChoice, [12, 20, 2]);
}

#[test]
fn statements_with_values() {
    check(Clash::Values, Code::UnusedValue, [12, 12, 4]);
}

#[test]
fn cases_that_lack_an_arm() {
    check(Clash::Arms, Code::MissingArm, [20, 15, 8]);
}
