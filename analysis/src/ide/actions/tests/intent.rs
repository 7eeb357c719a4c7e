//! No quick fix or rename leaves a clean program that does something else than its text said.
//!
//! A program is written twice, with the same random parts: as it was meant, and with one mistake.
//! After a fix, the second must still have a diagnostic, or else do what the first does.

use fastrand::Rng;
use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};

use super::meaning::outcome;
use super::programs::{LIBRARY, pick};
use super::{Action, ActionKind};
use crate::base::diagnostic::{Code, Severity};
use crate::base::edit::apply;
use crate::tests::fixture::Fixture;

/// The body of `f(x, y)`, and then other items. In `«a|b»`, `a` is meant and `b` is written.
const MISTAKES: &[&str] = &[
    "{ «var|let» t = §E; t := «!|»t + 41; print «!|»t }",
    "{ «var|let» t = 0; while «!|»t < 3 do { t := «!|»t + 1; §S }; print «!|»t }",
    "{ «var|let» t = §E; if x > y then t := 7; print «!|»t }",
    "{ «var|let» t = 1; twice(fun() t := «!|»t * 2); print «!|»t + §E }",
    "{ «var x = x; |»x := «!|»x + 1; print «!|»x }",
    "{ case find(x) of { None -> {}, Some(t) -> { «var t = t; |»t := «!|»t + 9; print «!|»t } } }",
    "{ print g(§E) }\ng(t) = { «var t = t; |»t := «!|»t + 1; «!|»t }",
    "{ let t = §E; print «|!»t + 1 }",
    "{ var t = §E; t := «!|»t + 1; print «!|»t }",
    "{ «|{ »var t = 8«| }»; print !t }",
    "{ «var t = 3; |»let g = counter; print g() }\ncounter = { «|var t = 3; »fun() !t }",
    "{ §S; «try |»print g(x)« catch Odd print 0|»; print 1 }\ng(n) = { if n > 1 then throw Odd else n }",
    "{ case find(x) of { None -> print 0«, Some(n) -> print n|» }; §S }",
    "{ let total = §E; print «total|totl» }",
    "{ try { if x > y then throw Large; print 1 } catch «Large|Larg» print §E }",
    "§V ; <z>.«(|»[1].print ; [z].print«)|»",
    "[x].[y].< ; <b>.b ; True -> [1] ; print ; False -> [2].print",
    "[False] ; <b>.b ; True -> [1] ; print ; False -> §V ; print",
];

/// The file as it is meant, and as it is written.
fn programs(seed: u64) -> [String; 2] {
    let mut body = String::new();
    let (template, depth) =
        (MISTAKES[seed as usize % MISTAKES.len()], seed as usize / MISTAKES.len());
    fmc_syntax::random::fill(&mut Rng::with_seed(seed), template, depth, pick, &mut body);
    [0, 1].map(|side| {
        let choose = |(index, part): (usize, &str)| match index % 2 {
            0 => part.to_owned(),
            _ => part.split('|').nth(side).unwrap().to_owned(),
        };
        let body: String = body.split(['«', '»']).enumerate().map(choose).collect();
        format!("import \"lib.fmc\"\nf(x, y) = {body}\n[5].[2].f\n")
    })
}

fn open(text: &str) -> Fixture {
    Fixture::new(&format!("{text}{LIBRARY}"))
}

/// How many diagnostics tell the user that something is left to do. Dead code is harmless.
fn complaints(fixture: &Fixture) -> usize {
    let all = fixture.analysis().diagnostics(fixture.file).into_iter();
    all.filter(|it| it.severity < Severity::Hint && it.code != Code::Unreachable).count()
}

/// The start of each token that is `wanted`.
fn starts(text: &str, wanted: impl Fn(SyntaxKind) -> bool) -> Vec<TextSize> {
    let (mut all, mut at) = (Vec::new(), TextSize::new(0));
    for (kind, token) in fmc_syntax::lex(text) {
        all.extend(wanted(kind).then_some(at));
        at += TextSize::of(token);
    }
    all
}

fn fixes(fixture: &Fixture, text: &str) -> Vec<Action> {
    let mut all = Vec::new();
    for at in starts(text, |kind| matches!(kind, SyntaxKind::Name | SyntaxKind::Upper)) {
        let mut found =
            fixture.analysis().actions(fixture.file, TextRange::empty(at), &[ActionKind::QuickFix]);
        found.retain(|action| !all.contains(action));
        all.extend(found);
    }
    all
}

#[test]
fn a_quick_fix_gives_what_was_meant_or_leaves_a_diagnostic() {
    let (mut mended, mut flagged) = (0, 0);
    for seed in 0..2 * MISTAKES.len() as u64 {
        let [meant, written] = programs(seed);
        let (expected, allowed) = (outcome(&open(&meant), 5000), complaints(&open(&meant)));
        let fixture = open(&written);
        for action in fixes(&fixture, &written).iter().filter(|_| expected.is_some()) {
            let text = fixture.after(action);
            let after = open(&text);
            // A random part may throw, and a fix of that does not make up for the mistake.
            let is_for_another =
                allowed > 0 && action.fixes.is_some_and(|it| it.0 == Code::UnhandledChoice);
            if complaints(&after) > allowed || is_for_another {
                flagged += 1;
                continue;
            }
            assert_eq!(outcome(&after, 5000), expected, "{}:\n{written}\n{text}", action.title);
            mended += 1;
        }
    }
    assert!(mended > 20 && flagged > 5, "{mended} {flagged}");
}

#[test]
fn a_rename_keeps_the_outcome_or_is_refused() {
    let lower = ["main", "mul", "dup", "x", "t", "out", "import", "while", "half", "fresh"];
    let upper = ["Int", "Break", "Return", "None", "DivZero", "Fresh"];
    let (mut renamed, mut refused) = (0, 0);
    for seed in 0..MISTAKES.len() as u64 {
        let ([text, _], mut rng) = (programs(seed), Rng::with_seed(seed));
        let fixture = open(&text);
        let (expected, allowed) = (outcome(&fixture, 5000), complaints(&fixture));
        // An outcome with a choice in it would show the new name.
        if !expected.as_ref().is_some_and(|it| it.starts_with('*')) {
            continue;
        }
        let words = starts(&text, |kind| matches!(kind, SyntaxKind::Name | SyntaxKind::Upper));
        let entry = (words[1], "main");
        let random = words.into_iter().map(|at| {
            let names =
                if text[at.into()..].starts_with(char::is_uppercase) { &upper[..] } else { &lower };
            (at, names[rng.usize(..names.len())])
        });
        for (at, new) in random.chain([entry]) {
            let Ok(changes) = fixture.analysis().rename(fixture.file, at, new) else {
                refused += 1;
                continue;
            };
            let mut after = open(&text);
            for (file, edits) in changes {
                let text = apply(after.analysis().text(file), &edits);
                after.host.set_text(file, &text);
            }
            let report = format!("`{new}` at {at:?}:\n{text}");
            assert_eq!(
                (outcome(&after, 5000), complaints(&after)),
                (expected.clone(), allowed),
                "{report}"
            );
            renamed += 1;
        }
    }
    assert!(renamed > 40 && refused > 40, "{renamed} {refused}");
}
