//! The tutorial's `console` blocks show what the binary prints.

use std::fs;

use crate::support::{Folder, Output};

/// The words of a command line, in which only single quotes are special.
fn words(line: &str) -> Vec<&str> {
    let pieces = line.split('\'').zip([false, true].into_iter().cycle());
    pieces
        .flat_map(
            |(text, is_quoted)| {
                if is_quoted { vec![text] } else { text.split_whitespace().collect() }
            },
        )
        .collect()
}

/// Runs `fmc …` or `echo … | fmc …`. A file that it names holds `source`.
fn run(line: &str, source: &str) -> String {
    let piped = line.strip_prefix("echo ").and_then(|rest| rest.split_once(" | "));
    let (input, line) = piped.unwrap_or(("", line));
    let arguments = words(line.strip_prefix("fmc ").unwrap());
    let files = arguments.iter().filter(|word| word.ends_with(".fmc")).map(|&name| (name, source));
    let folder = Folder::with(&Vec::from_iter(files));
    let output = Output::of(folder.command(&arguments), input.as_bytes());
    output.stdout + &output.stderr
}

#[test]
fn every_shown_output_is_real() {
    let path = super::root().join("docs/tutorial.md");
    let (mut page, mut source, mut fence) = (String::new(), String::new(), "");
    let written = fs::read_to_string(&path).unwrap();
    for line in written.lines() {
        match (line.strip_prefix("```"), fence) {
            (Some(info), _) => {
                fence = info.split(' ').next().unwrap();
                if fence == "fmc" {
                    source.clear();
                }
            }
            (None, "fmc") => source.extend([line, "\n"]),
            (None, "console") => {
                if let Some(command) = line.strip_prefix("$ ") {
                    page.extend([line, "\n", &run(command, &source)]);
                }
                continue;
            }
            _ => {}
        }
        page.extend([line, "\n"]);
    }
    assert!(page.contains("\n$ fmc "), "the tutorial runs nothing");
    expect_test::expect_file![path].assert_eq(&page);
}
