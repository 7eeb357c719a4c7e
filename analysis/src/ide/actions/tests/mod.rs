//! Each check takes a program with a cursor or a selection, marked by `$0`.

mod definitions;
mod equations;
mod intent;
mod layout;
mod limits;
mod meaning;
mod programs;
mod random;
mod reducts;
mod rules;
mod typed;
mod types;
mod unhandled;

use super::{Action, ActionKind};
use crate::tests::fixture::Fixture;

/// Whether `kind` is the last part of the action's kind, or `inline` or `extract`.
fn is_of(action: &Action, kind: &str) -> bool {
    action.kind.name().split('.').any(|part| part == kind)
}

/// Every rewrite, under its own kind.
fn offered(fixture: &Fixture, range: rowan::TextRange) -> Vec<Action> {
    let mut kinds = ActionKind::all();
    kinds.retain(|kind| *kind != ActionKind::QuickFix);
    fixture.analysis().actions(fixture.file, range, &kinds)
}

fn quick_fixes(fixture: &Fixture) -> Vec<Action> {
    fixture.analysis().actions(fixture.file, fixture.range(), &[ActionKind::QuickFix])
}

/// The first action of a kind, and the text after it.
fn first(kind: &str, before: &str) -> Option<(Action, String)> {
    let fixture = Fixture::new(before);
    let actions = offered(&fixture, fixture.range());
    let action = actions.into_iter().find(|action| is_of(action, kind))?;
    let after = if action.refusal().is_some() { String::new() } else { fixture.after(&action) };
    Some((action, after))
}

#[track_caller]
fn check(kind: &str, before: &str, after: &str) {
    assert_eq!(first(kind, before).map(|(_, text)| text).as_deref(), Some(after), "{before}");
}

#[track_caller]
fn check_absent(kind: &str, before: &str) {
    assert_eq!(first(kind, before).map(|(_, text)| text), None, "{before}");
}

#[track_caller]
fn check_refused(kind: &str, before: &str, why: &str) {
    let (action, _) = first(kind, before).expect(kind);
    assert_eq!(action.refusal().map(|it| format!("({it})")).as_deref(), Some(why));
}

#[track_caller]
fn check_title(kind: &str, before: &str, title: &str) {
    assert_eq!(first(kind, before).map(|(action, _)| action.title).as_deref(), Some(title));
}

/// The comments of a text, sorted.
fn comments(text: &str) -> Vec<&str> {
    let comments =
        fmc_syntax::lex(text).filter(|(kind, _)| *kind == fmc_syntax::SyntaxKind::Comment);
    let mut comments: Vec<_> = comments.map(|(_, comment)| comment).collect();
    comments.sort_unstable();
    comments
}
