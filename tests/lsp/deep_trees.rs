//! What rowan and salsa leave to their users: deep trees, and writes that wait for readers.

use std::path::Path;
use std::sync::mpsc;
use std::thread;

use fmc_analysis::db::Host;

use super::diagnostics::pulling_client;
use super::every_position::{ABOUT_A_DOCUMENT, ABOUT_A_PLACE, answers};

/// Items that nest `n` levels deep, or would if their lists were trees.
fn deep_items(n: usize) -> Vec<String> {
    let shapes = [
        ("f = ", "[", "*", "]", ""),
        ("f = ", "(", "*", ")^A", ""),
        ("f = ", "", "A", "^B", ""),
        ("f = ", "<_>.", "*", " ; A -> *", ""),
        ("f = { ", "- ", "1", "", " }"),
        ("f = { ", "", "1", " + 1", " }"),
        ("f = { ", "if true then 1 else ", "1", "", " }"),
        ("f = { ", "let _x = 1; ", "1", "", " }"),
        ("f = ?\nf : ", "(", "Int", " => Int)", " => Int"),
    ];
    let item = |(before, open, inner, close, after): (&str, &str, &str, &str, &str)| {
        [before, &open.repeat(n), inner, &close.repeat(n), after].concat()
    };
    shapes.map(item).into()
}

/// rowan recurses to drop, compare and search a tree. 495 is just within our limit on nesting, and
/// 5,000 is past the depth at which it overflows an ordinary stack.
#[test]
fn no_depth_of_tree_overflows_the_stack() {
    let mut client = pulling_client();
    for text in [495, 5000].into_iter().flat_map(deep_items) {
        let mut document = client.open("a.fmc", &text);
        client.edit(&mut document, text.len()..text.len(), " ");
        let middle = document.at_offset(text.len() / 2)["position"].take();
        answers(&mut client, &document, &[ABOUT_A_DOCUMENT, ABOUT_A_PLACE].concat(), middle);
        client.close(&document);
    }
}

/// So every long loop has to poll, or it would hold up typing.
#[test]
fn a_write_waits_for_each_snapshot_and_cancels_it() {
    let mut host = Host::default();
    let file = host.file(Path::new("a.fmc"));
    host.set_text(file, "old");
    let (analysis, (written, has_written)) = (host.analysis(), mpsc::channel());
    thread::spawn(move || {
        host.set_text(file, "new");
        written.send(())
    });
    while analysis.catch(|it| it.check_cancelled()).is_ok() {
        thread::yield_now();
    }
    assert!(has_written.try_recv().is_err() && analysis.text(file) == "old");
    drop(analysis);
    has_written.recv().unwrap();
}

/// Queries that followed these calls would recurse, and then form a cycle.
#[test]
fn a_long_cycle_of_calls_keeps_its_diagnostics() {
    let ring: String = (0..3000).map(|n| format!("f{n} = f{}\n", n + 1)).collect();
    let mut client = pulling_client();
    let mut document = client.open("a.fmc", &(ring + "f3000 = [True].[1].+.f0"));
    assert_eq!(document.marks(&client.pulled(&document)), ["type-mismatch +"]);
    client.replace(&mut document, "[True].[1].+", "*");
    assert_eq!(document.marks(&client.pulled(&document)), [""; 0]);
}
