//! `fmc expand`.

use crate::support::{Folder, fmc};

#[test]
fn blocks_become_core_terms_and_the_rest_stays() {
    let output = fmc(&["expand", "-e", "-- Five.\ng  = *\nf = { 5 }"]).success();
    assert_eq!(output, "-- Five.\ng  = *\nf = [5]\n");
}

#[test]
fn several_files_are_told_apart() {
    let folder = Folder::with(&[("a.fmc", "{ 1 }\n"), ("b.fmc", "{ 2 }\n")]);
    let output = folder.fmc(&["expand", "a.fmc", "b.fmc"]).success();
    assert_eq!(output, "-- a.fmc\n[1]\n\n-- b.fmc\n[2]\n");
}

#[test]
fn a_syntax_error_fails() {
    let output = fmc(&["expand", "-e", "{ 1 + }"]);
    assert!(output.status == 1 && output.stderr.starts_with("error[syntax]"), "{output:?}");
}
