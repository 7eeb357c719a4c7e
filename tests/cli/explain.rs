//! `fmc explain`, and the page of the manual that it prints.

use fmc_analysis::base::diagnostic::Code;
use serde_json::Value;

use crate::support::{Folder, fmc};

const PAGE: &str = include_str!("../../docs/diagnostics.md");

/// The codes that `fmc check` finds in a text, each once.
fn codes(text: &str) -> Vec<String> {
    let output = Folder::with(&[("a.fmc", text)]).fmc(&["check", "--format=json", "a.fmc"]);
    let found: Vec<Value> = serde_json::from_str(&output.stdout).unwrap();
    let mut codes: Vec<String> =
        found.iter().map(|it| it["code"].as_str().unwrap().into()).collect();
    codes.dedup();
    codes
}

#[test]
fn each_code_has_a_wrong_and_a_mended_example() {
    let sections: Vec<_> = PAGE.split("\n## ").skip(1).collect();
    assert_eq!(sections.len(), Code::ALL.len());
    let mut faults = Vec::new();
    for name in Code::ALL.iter().map(|code| code.name()) {
        assert!(PAGE.contains(&format!("[`{name}`](#{name})")), "{name} is not in the table");
        let section = sections.iter().find(|it| it.lines().next() == Some(name)).expect(name);
        let blocks = section.split("```").skip(1).step_by(2);
        let examples: Vec<_> = blocks.map(|block| block.split_once('\n').unwrap().1).collect();
        let found: Vec<_> = examples.iter().map(|example| codes(example)).collect();
        if found != [vec![name], vec![]] {
            faults.push(format!("{name}: {found:?}"));
        }
        let printed = fmc(&["explain", name]).success();
        let is_printed = |line: &str| line.is_empty() || printed.contains(&format!("    {line}\n"));
        assert!(examples.concat().lines().all(is_printed) && !printed.contains("```"), "{printed}");
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn without_a_code_it_lists_them() {
    let list = fmc(&["explain"]).success();
    assert_eq!(list.lines().count(), Code::ALL.len());
    assert!(list.lines().all(|line| line.ends_with('.') && line.len() <= 100), "{list}");
}

#[test]
fn a_misspelt_code_gets_the_nearest() {
    let output = fmc(&["explain", "unhandled"]);
    assert_eq!(output.status, 2);
    assert!(output.stderr.contains("similar value exists: 'unhandled-choice'"), "{output:?}");
}
