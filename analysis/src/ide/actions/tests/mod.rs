//! Each check takes a program with a cursor or a selection, marked by `$0`.

mod definitions;
mod equations;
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

use crate::Analysis;
use crate::base::edit::{Action, apply};
use crate::tests::fixture::Fixture;

const KINDS: &str = "refactor.rewrite.fmc.";

fn is_of(action: &Action, kind: &str) -> bool {
    action.kind.strip_prefix(KINDS) == Some(kind) || action.kind.split('.').nth(1) == Some(kind)
}

/// All that this module and `expand` offer.
fn offered(fixture: &Fixture, range: rowan::TextRange) -> Vec<Action> {
    let (analysis, file) = (fixture.analysis(), fixture.file);
    [Analysis::typed_rewrites, Analysis::rewrites, Analysis::expansions]
        .map(|offer| offer(&analysis, file, range))
        .concat()
}

/// The first action of a kind, and the text after it.
fn first(kind: &str, before: &str) -> Option<(Action, String)> {
    let fixture = Fixture::new(before);
    let analysis = fixture.analysis();
    let actions = offered(&fixture, fixture.range());
    let action = actions.into_iter().find(|action| is_of(action, kind))?;
    let after = apply(analysis.text(fixture.file), &action.edits);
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
    assert!(action.edits.is_empty() && action.title.ends_with(why), "{}", action.title);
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
