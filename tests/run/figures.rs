//! Traces as JSON, and figures as LaTeX that pdflatex compiles.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, fmc};

fn trace(command: &str, format: &str, more: &[&str], source: &str) -> (i32, String) {
    let output = fmc(&[&[command, "--trace", "--format", format], more, &["-e", source]].concat());
    (output.status, output.stdout)
}

fn rows(command: &str, more: &[&str], source: &str) -> (i32, Vec<Value>) {
    let (status, text) = trace(command, "json", more, source);
    (status, serde_json::from_str(&text).expect(&text))
}

#[test]
fn a_reduction_is_an_array_of_terms() {
    let expected = vec![
        json!({ "step": 0, "by": null, "term": "[1].<x>.[x].[2].+" }),
        json!({ "step": 1, "by": "beta", "term": "[1].[2].+" }),
        json!({ "step": 2, "by": "fold +", "term": "[3]" }),
    ];
    assert_eq!(rows("reduce", &[], "[1].<x>.[x].[2].+"), (0, expected));
}

#[test]
fn a_run_is_an_array_of_states_with_what_each_step_prints() {
    let (status, states) = rows("run", &[], "[1].[2].[3]a.([\"hi\"]out ; <x>)");
    let expected = json!({
        "step": 5,
        "by": "push",
        "memory": { "a": ["3"], "λ": ["1", "2"] },
        "term": "*",
        "continuations": ["* -> <x>"],
        "output": ["hi"],
    });
    assert_eq!((status, states.len(), &states[5]), (0, 8, &expected));
}

#[test]
fn a_trace_that_ends_badly_is_still_a_whole_array() {
    let count = |(status, rows): (i32, Vec<Value>)| (status, rows.len());
    assert_eq!(count(rows("run", &["--fuel", "3"], "*^*")), (4, 4));
    assert_eq!(count(rows("run", &[], "Oops")), (3, 1));
    assert_eq!(count(rows("reduce", &["--fuel", "2"], "[<x>.[x].x].<x>.[x].x")), (4, 3));
    assert_eq!(fmc(&["run", "--format", "json", "-e", "*"]).status, 2);
}

#[test]
fn an_endless_trace_is_ended_at_its_limit() {
    let a = "a".repeat(30_000);
    for (command, source) in
        [("run", format!("([1]{a}.{a}<_>)^*")), ("reduce", format!("[1]{a}.[<x>.[x].x].<x>.[x].x"))]
    {
        let output = fmc(&[command, "--trace", "--format", "json", "-e", &source]);
        assert!(output.status == 4 && output.stderr.contains("32 MiB"), "{}", output.stderr);
        assert!(output.stdout.ends_with("}\n]\n"));
    }
}

/// Compiles a document, and gives what TeX says about it.
fn compile(preamble: &str, body: &str) -> String {
    let document = format!(
        "\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    );
    let folder = Folder::with(&[("figures.tex", &document)]);
    let mut command = Command::new("pdflatex");
    command
        .args(["-interaction=nonstopmode", "-halt-on-error", "figures.tex"])
        .current_dir(folder.path(""));
    let output = command.output().expect("pdflatex is needed; Debian has it in texlive-latex-base");
    let log = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{log}");
    log
}

#[test]
fn every_figure_compiles_and_stays_on_the_page() {
    let long = "a_rather_long_name_".repeat(8);
    let sources = [
        "{ var n = 2; while !n > 0 do { print !n * 2 % 3; n := !n - 1 } }",
        "[1]α.[2]ячейка.α<β₁>.ячейка<x_2'>.<_>.[β₁].[x_2'].<= ; finally [Ω]out.[Café']x₁y.[-1]漢_",
        r#"["{}\\$&#^_~% <>|`' -- α é ж 😀 \n"]out.(Done^Again)^* ; Done -> ?"#,
        &format!("[\"{long}\"].<{long}>.[{long}].[it's_x_]"),
    ];
    let figures = sources.iter().flat_map(|source| {
        let run =
            trace("run", "latex", &["--unchecked", "--fuel", "60"], &format!("[0].({source})"));
        [run.1, trace("reduce", "latex", &["--unroll", "1", "--fuel", "30"], source).1]
    });
    let figures = Vec::from_iter(figures);
    assert!(
        figures.iter().all(|it| it.lines().any(|line| line.starts_with("\\fmc"))),
        "{figures:?}"
    );
    let log = compile("", &figures.join("\n\\bigskip\n"));
    assert!(!log.contains("Overfull") && !log.contains("Missing character"), "{log}");
}

#[test]
fn a_derivation_compiles_and_stays_on_the_page() {
    let sources = ["<α₁>.[α₁].f", "[\"50%\"].[-1]", "{ var n = 2; while !n > 0 do n := !n - 1 }"];
    let trees = sources.map(|source| fmc(&["derive", "--format", "latex", "-e", source]).success());
    assert!(trees[2].contains("\\fmctree{1}"), "it is not cut into parts");
    let log = compile("", &trees.concat());
    assert!(!log.contains("Overfull") && !log.contains("Missing character"), "{log}");
}

#[test]
fn a_macro_of_the_document_wins() {
    let figure = trace("reduce", "latex", &[], "[1].<x>.x").1;
    let log = compile(r"\newcommand{\fmcpop}[2]{\typeout{my own pop}\lambda #2}", &figure);
    assert!(log.contains("my own pop"), "{log}");
}
