//! `fmc type`.

use crate::support::fmc;

#[test]
fn a_definition_has_its_name_and_a_bare_term_none() {
    let output = fmc(&["type", "-e", "twice = <x>.[x].[x]\n[1].twice.+"]).success();
    assert_eq!(output, "twice : t => t t\nε => Int\n");
}

#[test]
fn an_open_stack_at_the_entry_is_no_error() {
    assert_eq!(fmc(&["type", "-e", "<x>.[x].[x]"]).success(), "t => t t\n");
}

#[test]
fn errors_go_to_standard_error_and_the_rest_keep_their_types() {
    let output = fmc(&["type", "-e", "good = <_>\nbad = [True].[1].+\nworse = [1]in"]);
    assert_eq!((output.status, output.stdout.as_str()), (1, "good : t => ε\n"));
    assert!(output.stderr.starts_with("error[type-mismatch]"), "{}", output.stderr);
}
