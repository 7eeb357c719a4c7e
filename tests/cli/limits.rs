//! Past a limit, one item gets one diagnostic, and the others are still checked.

use serde_json::Value;

use crate::support::{fmc, fmc_with_input};

/// `f0`, and then definitions in which `F` stands for the one before.
fn chain(first: &str, next: &str) -> String {
    let link = |k| format!("f{k} = {}\n", next.replace('F', &format!("f{}", k - 1)));
    format!("f0 = {first}\n{}", String::from_iter((1..=60).map(link)))
}

#[track_caller]
fn check(source: &str, says: &str) {
    let source = format!("{source}\nother = [True].[1].+\n");
    let output = fmc_with_input(&["check", "--format", "json", "-"], source);
    let found: Vec<Value> = serde_json::from_str(&output.stdout).unwrap();
    let errors = Vec::from_iter(found.iter().filter(|it| it["severity"] == "error"));
    let codes = Vec::from_iter(errors.iter().map(|it| &it["code"]));
    assert_eq!(codes, ["limit", "type-mismatch"], "{}", output.stdout);
    assert!(errors[0]["message"].as_str().unwrap().contains(says), "{}", errors[0]);
}

#[test]
fn types_that_double_with_each_definition() {
    for (first, next) in [
        ("[1]", "F.F"),
        ("<_>", "F.F"),
        ("[1]", "[F].[F]"),
        ("[1]", "F.<x>.[[x].[x]]"),
        ("<x>.[[x].[x]]", "F.F"),
    ] {
        check(&chain(first, next), "too large");
    }
}

#[test]
fn solving_that_doubles_with_each_call() {
    check(&format!("twice = <f>.[f.f]\nmain = [[1]]{}.run", ".twice".repeat(60)), "too much work");
}

#[test]
fn nesting() {
    check(&format!("f = {}", "[".repeat(10_000)), "500 levels");
}

#[test]
fn cells_that_many_choices_leave() {
    let cells = (0..400).map(|k| format!("var c{k} = 0; "));
    let throws = (0..400).map(|k| format!("if read == 0 then throw E{k}; "));
    check(&format!("f = {{ {} 0 }}", String::from_iter(cells.chain(throws))), "cells");
}

#[test]
fn a_value_that_doubles_is_not_printed() {
    let value = format!("[1]{}", ".<x>.[[x].[x]]".repeat(60));
    for term in [format!("{value}.print"), value] {
        let output = fmc(&["run", "--unchecked", "-e", &term]);
        assert_eq!((output.status, &*output.stdout), (4, ""));
        assert!(output.stderr.contains("error[limit]: a term of more than"), "{}", output.stderr);
    }
}
