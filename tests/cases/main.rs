//! Checks the `fmc` blocks in Markdown: the cases in this folder, and the manual. `README.md` here
//! says how to write them.

mod assertions;
mod manual;
mod markdown;

use std::path::{Path, PathBuf};

/// The Markdown files in a folder of the repository, at any depth.
fn pages(folder: &str) -> Vec<PathBuf> {
    let (mut pending, mut pages) = (vec![root().join(folder)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages.sort();
    assert!(!pages.is_empty(), "{folder} has no pages");
    pages
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A line of a page, counted from 1, and what is wrong there.
type Failure = (usize, String);

fn check_all(pages: &[PathBuf], check: fn(&str) -> Vec<Failure>) {
    let mut report = String::new();
    for page in pages {
        for (line, problem) in check(&std::fs::read_to_string(page).unwrap()) {
            let page = page.strip_prefix(root()).unwrap().display();
            report += &format!("{page}:{line}: {problem}\n");
        }
    }
    assert!(report.is_empty(), "\n{report}");
}

#[test]
fn every_case_holds() {
    check_all(&pages("tests/cases"), assertions::check);
}

#[test]
fn every_block_in_the_manual_checks_as_it_is_fenced() {
    let mut pages = pages("docs");
    pages.extend(Some(root().join("README.md")).filter(|readme| readme.exists()));
    check_all(&pages, manual::check);
}
