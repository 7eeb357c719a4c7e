use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use rowan::TextSize;
use salsa::EventKind::{DidValidateMemoizedValue, WillExecute};

use super::fixture::Fixture;
use crate::db::Host;

/// Many of these have one scheme, so that edits often change the calls and keep the summary.
const BODIES: [&str; 12] = [
    "[1].+",
    "[2].+",
    "[1].+.A",
    "[1].+.A.B",
    "[2].+.B.A",
    "<_>.[A].drop.[1].[1].+",
    "[1].+.(A ; Stop)^* ; Stop -> *",
    "[1].+.A.dup",
    "[1].+.A.Oops",
    "[1].+.?",
    "[1].+.(A",
    "[1].+.A.[True].+",
];

fn definition(rng: &mut Rng, index: usize) -> String {
    let mut callee = || format!("f{}", if rng.u8(..6) == 0 { rng.usize(..7) } else { index / 2 });
    let (one, other) = (callee(), callee());
    let choices = if rng.bool() { 6 } else { BODIES.len() };
    let body = BODIES[rng.usize(..choices) * index.min(1)].replace('A', &one).replace('B', &other);
    let signature = if rng.u8(..12) == 0 { format!("f{index} : Int => Int\n") } else { "".into() };
    format!("{signature}f{index} = {body}\n")
}

fn answer(fixture: &Fixture, question: usize) -> String {
    let (analysis, file) = (fixture.analysis(), fixture.file);
    match analysis.text(file).find(&format!("f{question} =")) {
        Some(at) => format!("{:?}", analysis.hover(file, TextSize::new(at as u32))),
        None => format!("{:?}", analysis.diagnostics(file)),
    }
}

#[test]
fn what_is_kept_is_what_a_fresh_host_finds() {
    let rng = &mut Rng::with_seed(1);
    let mut lines: Vec<_> = (0..6).map(|index| definition(rng, index)).collect();
    let mut fixture = Fixture::new("");
    for _ in 0..500 {
        let index = rng.usize(..lines.len());
        lines[index] = definition(rng, index);
        let text = lines.concat() + "main = [1].f5.print\n";
        fixture.host.set_text(fixture.file, &text);
        let fresh = Fixture::new(&text);
        for _ in 0..rng.usize(..3) {
            let question = rng.usize(..9);
            assert_eq!(answer(&fixture, question), answer(&fresh, question), "{text}");
        }
    }
}

/// Lines, each with its variants. Many of those differ only in what the warnings about blocks see.
const BLOCKS: &[&[&str]] = &[
    &["import \"a.fmc\""],
    &[
        "cells = { var i = 1; relay(fun() print !i) }",
        "cells = { var j = 1; relay(fun() print !j) }",
    ],
    &["thrown(s) = { peek(s, fun() throw Nil) }", "thrown(s) = { peek(s, fun() throw Oops) }"],
    &["dropped = { outer; 1 }", "dropped = { outer + 1 }"],
    &["made = { Cons(1, Nil) }", "made = { Cons(1) }"],
    &["head(l) = { case l of { Cons(h, _) -> h } }", "head(_) = { 0 }"],
    &["main = { print head(Nil) }", "main = { print head(Cons(1, Nil)) }", ""],
    &["--- a.fmc"],
    &["data L = Nil | Cons(Int, L)", "data L = Cons(Int)", "type L = => .Nil + Int L.Cons", ""],
    &["relay(f) = { once(f) }", "relay(f) = { f() }", "relay(f) = { once(f); back(f) }"],
    &["back(f) = { f() }", "back(f) = { if flip then relay(f) }", "back(f) = { f("],
    &["once : (i(Int) j(Int) => i(Int) j(Int) out(..)) i(Int) j(Int) => i(Int) j(Int) out(..)", ""],
    &["once(f) = { var i = 0; f() }", "once(f) = { var j = 0; f() }", "once = run", ""],
    &[
        "peek(s, f) = { case s of { Cons(_, _) -> f(), Nil -> {} } }",
        "peek(s, f) = { case s of { Nil -> {}, Cons(_, _) -> f() } }",
    ],
    &["outer = inner", "outer = { inner }"],
    &["inner = [1]", "inner = *", "inner = { 1 }", "inner = { print 1 }"],
];

#[test]
fn the_warnings_about_blocks_follow_their_callees() {
    let rng = &mut Rng::with_seed(1);
    let mut lines = Vec::from_iter(BLOCKS.iter().map(|variants| variants[0]));
    let (mut fixture, mut answers) = (Fixture::new(&lines.join("\n")), BTreeSet::new());
    for _ in 0..400 {
        let index = rng.usize(..lines.len());
        lines[index] = BLOCKS[index][rng.usize(..BLOCKS[index].len())];
        let fresh = Fixture::new(&lines.join("\n"));
        let files = fresh.analysis().files();
        files.iter().for_each(|&file| fixture.host.set_text(file, fresh.host.text(file)));
        // Some revisions go unasked, and the imported file is asked of less often.
        for &file in &files[..rng.usize(..=files.len())] {
            let found = fixture.analysis().diagnostics(file);
            assert_eq!(found, fresh.analysis().diagnostics(file), "{lines:#?}");
            answers.insert(Vec::from_iter(found.iter().map(|it| (it.code, it.severity))));
        }
    }
    assert!(answers.len() > 30, "{answers:?}");
}

#[test]
fn an_edit_that_keeps_a_scheme_visits_neither_callers_nor_callees() {
    let visits = |length: usize| {
        let count = Arc::new(AtomicUsize::new(0));
        let counter = count.clone();
        let storage = salsa::Storage::new(Some(Box::new(move |event: salsa::Event| {
            if let WillExecute { .. } | DidValidateMemoizedValue { .. } = event.kind {
                counter.fetch_add(1, Ordering::Relaxed);
            }
        })));
        let link = |k| format!("f{k} = [{k}].+.f{}\n", k - 1);
        let text = format!("f0 = [1].+\n{}", String::from_iter((1..=length).map(link)));
        let mut fixture = Fixture::with_host(Host::with_storage(storage), &text);
        let ask = |fixture: &Fixture| [length, length + 1].map(|it| answer(fixture, it));
        let before = ask(&fixture);
        count.store(0, Ordering::Relaxed);
        let edited = text.replace(&link(length / 2), &link(length / 2).replace('+', "-"));
        fixture.host.set_text(fixture.file, &edited);
        assert_eq!(ask(&fixture), before);
        count.load(Ordering::Relaxed)
    };
    assert_eq!(visits(200), visits(20));
}
