//! Every rewrite keeps what the machine does, and none harms the text.

use std::collections::BTreeSet;

use fastrand::Rng;
use fmc_calculus::machine::{Captured, State};
use fmc_calculus::term::{Choice, Term};

use super::comments;
use super::programs::{LIBRARY, ROUND, actions, assert_every_kind, closed, program};
use super::random::Gaps;
use crate::base::diagnostic::{Code, Severity};
use crate::ide::actions::ActionKind;
use crate::tests::fixture::Fixture;

const SEEDS: u64 = 40;

fn errors(fixture: &Fixture) -> Vec<Code> {
    let all = fixture.analysis().diagnostics(fixture.file).into_iter();
    all.filter(|it| it.severity == Severity::Error).map(|it| it.code).collect()
}

/// How a run ends, what it prints, and what it leaves. A rewrite may have reduced those terms, so each
/// is known by how it ends in turn.
pub(super) fn outcome(fixture: &Fixture, fuel: u64) -> Option<String> {
    let program = fixture.analysis().program(fixture.file).program;
    let mut streams = Captured::new(1..100, 0);
    let mut state = State::new(program.entry.clone()?);
    let exit: Choice = state.run(&program, &mut streams, fuel).ok()?;
    let value = |term: &Term| {
        let exit = State::new(term.clone()).run(&program, &mut Captured::new([], 0), fuel);
        exit.map_or("?".into(), |choice| choice.to_string())
    };
    let mut outcome = format!("{exit} {:?}", streams.output.iter().map(value).collect::<Vec<_>>());
    for location in state.memory.locations() {
        let stack: Vec<_> = state.memory.stack(location).map(value).collect();
        outcome += &format!(" {location:?}{stack:?}");
    }
    Some(outcome)
}

/// Checks the actions of a file that is `text` and then `rest`, and gives their kinds.
fn check_meaning(rng: &mut Rng, text: &str, rest: &str, tries: usize) -> Vec<ActionKind> {
    let fixture = Fixture::new(&format!("{text}{rest}"));
    let expected = outcome(&fixture, 2000);
    let is_sound = errors(&fixture).is_empty();
    let actions = actions(rng, &fixture, tries);
    for action in &actions {
        let new = fixture.after(action);
        let report = format!("{}:\n{text}\n{new}", action.title);
        assert_eq!(comments(&new), comments(text), "{report}");
        let after = Fixture::new(&format!("{new}{rest}"));
        if is_sound && !action.title.ends_with("would get a new error)") {
            assert_eq!(errors(&after), [], "{report}");
        }
        // A choice that had no arm used to escape, and now meets a hole.
        let escapes =
            |outcome: &String| action.kind == ActionKind::MissingArms && !outcome.starts_with('*');
        if expected.as_ref().is_some_and(|outcome| !escapes(outcome)) {
            assert_eq!(outcome(&after, 20_000), expected, "{report}");
        }
    }
    let kinds = actions.iter().map(|action| action.kind);
    kinds.filter(|_| expected.is_some()).collect()
}

#[test]
fn in_programs_with_blocks_and_imports() {
    let mut kinds = BTreeSet::new();
    for seed in 0..ROUND + ROUND / 2 {
        let (mut rng, text) = program(seed);
        kinds.extend(check_meaning(&mut rng, &text, LIBRARY, 8));
    }
    assert_every_kind(&kinds);
}

#[test]
fn in_closed_terms() {
    let mut checked = 0;
    for seed in 0..SEEDS {
        let (mut rng, text) = closed(seed, Gaps::Random);
        checked += check_meaning(&mut rng, &(text + "[1].[2].[3]a.[4]b.f\n"), "", 8).len();
    }
    assert!(checked > SEEDS as usize, "{checked}");
}

#[test]
fn in_any_text() {
    let mut checked = 0;
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let program = fmc_syntax::random::program(&mut rng);
        let mut text = fmc_syntax::random::scatter(&mut rng, &program);
        if seed % 2 == 0 {
            text.remove(text.floor_char_boundary(rng.usize(..text.len())));
        }
        let count =
            |fixture: &Fixture| errors(fixture).iter().filter(|&&it| it == Code::Syntax).count();
        let fixture = Fixture::new(&text);
        for action in actions(&mut rng, &fixture, 8) {
            let new = fixture.after(&action);
            let report = format!("{}:\n{text}\n{new}", action.title);
            assert_eq!(comments(&new), comments(&text), "{report}");
            assert!(count(&Fixture::new(&new)) <= count(&fixture), "{report}");
            checked += 1;
        }
    }
    assert!(checked > 0);
}
