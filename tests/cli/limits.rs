//! Past a limit, one item gets one diagnostic, and the others are still checked.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Output, fmc_with_input};

/// On Linux, a run that passes a limit unnoticed is killed before it fills the machine or hangs.
fn capped(arguments: &[&str], input: &str) -> Output {
    if !cfg!(target_os = "linux") {
        return fmc_with_input(arguments, input);
    }
    let mut command = Command::new("sh");
    let script = r#"ulimit -v 2000000 && ulimit -t 120 && exec "$0" "$@""#;
    command.args(["-c", script, env!("CARGO_BIN_EXE_fmc")]).args(arguments).env("NO_COLOR", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    Output::of(command, input.as_bytes())
}

/// `f0`, and then definitions in which `F` stands for the one before.
fn chain(first: &str, next: &str) -> String {
    let link = |k| format!("f{k} = {}\n", next.replace('F', &format!("f{}", k - 1)));
    format!("f0 = {first}\n{}", String::from_iter((1..=60).map(link)))
}

#[track_caller]
fn check(source: &str, says: &str) {
    let source = format!("{source}\nother = [True].[1].+\n");
    let output = capped(&["check", "--format", "json", "-"], &source);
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
fn aliases_that_double_with_each_declaration() {
    let aliases = (1..=60).map(|k| format!("type T{k}(a) = T{0}(T{0}(a))\n", k - 1));
    let aliases = format!("type T0(a) = a => a\n{}", String::from_iter(aliases));
    check(&format!("{aliases}small : T3(Int)\nsmall = *\nf : T60(Int)\nf = *\ng = f"), "unfolds");
}

#[test]
fn a_signature_that_needs_many_aliases() {
    let aliases = (2..=501).map(|k| format!("type T{k} = ε => T{}\n", k - 1));
    let aliases = format!("type T1 = Int\n{}", String::from_iter(aliases));
    let uses = "most : T500 => T500\nmost = *\nf : T501 => T501\nf = *\ng = f";
    check(&(aliases + uses), "500 aliases");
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
fn a_value_that_doubles_is_not_printed() {
    let value = format!("[1]{}", ".<x>.[[x].[x]]".repeat(60));
    for term in [format!("{value}.print"), value] {
        let output = capped(&["run", "--unchecked", "-"], &term);
        assert_eq!((output.status, &*output.stdout), (4, ""));
        assert!(output.stderr.contains("error[limit]: a term of more than"), "{}", output.stderr);
    }
}

#[test]
fn a_text_that_doubles_ends_the_run() {
    let program = "main = { var s = \"a\"; while true do s := !s ++ !s }";
    for arguments in [&["run", "-"][..], &["run", "--fuel", "10000", "-"]] {
        let output = capped(arguments, program);
        assert_eq!((output.status, &*output.stdout), (4, ""));
        assert!(output.stderr.contains("a text of more than 1 MiB"), "{}", output.stderr);
    }
}
