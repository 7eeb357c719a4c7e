//! Expressions in the console and in watches.

use serde_json::json;

use super::editor::Editor;
use crate::support::fmc_with_input;

const SOURCE: &str = "\
length(l) = { case l of { Nil -> 0, Cons(_, t) -> 1 + length(t) } }
spin = spin
broken = { !nowhere }
main = {
  let unused = 3;
  let k = 5;
  var list = Cons(1, Nil);
  let f = fun(y)
    y * k;
  print f(2) + read;
  print sample;
  print !list
}";

fn stopped_at(line: u32) -> Editor {
    let mut editor =
        Editor::launched(SOURCE, json!({ "input": "7", "seed": 1, "unchecked": true }));
    editor.set_breakpoints("main.fmc", json!([{ "line": line }]));
    editor.go("configurationDone");
    editor
}

#[test]
fn an_expression_sees_locals_cells_and_every_definition_and_changes_nothing() {
    let mut editor = stopped_at(10);
    let machine = editor.scope("Machine");
    for (expression, result) in [
        ("k * 2 + unused", "13"),
        ("f(k)", "25"),
        ("f", "fun(y) y * k"),
        ("Cons(k, !list)", "Cons(5, Cons(1, Nil))"),
        ("length(Cons(0, !list))", "2"),
        ("let k = 1; var n = k; n := !n + 1; !n", "2"),
        ("`[k].dup`", "5, 5"),
        ("read -- the next one", "7"),
        ("sample == sample", "False"),
        ("print k", "prints 5"),
        ("throw Err(k, 1)", "throws Err(5, 1)"),
        ("list := Nil", "no value (on a copy of the memory: the run is not changed)"),
        ("list", "[Cons(1, Nil)]list"),
    ] {
        for context in ["repl", "watch"] {
            assert_eq!(editor.evaluate(context, expression).as_deref(), Ok(result), "{expression}");
        }
    }
    assert_eq!(editor.evaluate("watch", "7").unwrap(), "7");
    assert_eq!(editor.scope("Machine"), machine);
    assert_eq!(editor.go("continue"), "exit 0");
    let plain = fmc_with_input(&["run", "--unchecked", "--seed", "1", "-e", SOURCE], "7");
    assert_eq!(editor.console, plain.stdout);
}

#[test]
fn an_expression_is_in_the_scope_of_its_frame() {
    let mut editor = stopped_at(9);
    assert_eq!(editor.evaluate("watch", "y + k").unwrap(), "7");
    assert!(
        editor
            .evaluate("watch", "unused")
            .unwrap_err()
            .contains("keeps only the names that it uses")
    );
    let frames = editor.frames();
    let caller = frames.iter().find(|frame| frame["line"] == 10).unwrap();
    let mut in_caller = |expression| {
        editor.try_request("evaluate", json!({ "expression": expression, "frameId": caller["id"] }))
    };
    assert_eq!(in_caller("f(unused)").unwrap()["result"], "15");
    assert_eq!(in_caller("y").unwrap_err(), "`y` is not defined here");
}

#[test]
fn an_expression_that_fails_says_why_and_leaves_the_run_alone() {
    let mut editor = stopped_at(10);
    for (expression, cause) in [
        ("spin", "it does not end within 1000000 transitions"),
        ("broken", "in `broken`, `nowhere` is read before any `var nowhere`"),
        ("read + read", "the input has run out"),
        ("k + Nil", "`+` needs integers, but an operand gave `Nil`"),
        ("k +", "expected an expression after `+`"),
        ("break", "`break` outside a loop"),
    ] {
        assert_eq!(editor.evaluate("watch", expression).unwrap_err(), cause);
    }
    for broken in ["}", "k } main = {", "\"", "`", "1 2", "\u{0}"] {
        editor.evaluate("watch", broken).unwrap_err();
    }
    assert_eq!(editor.go("continue"), "exit 0");
}

#[test]
fn a_watch_can_read_the_main_stack_of_a_core_term() {
    let mut editor = Editor::at_entry("[1].[2].\n  +");
    editor.set_breakpoints("main.fmc", json!([{ "line": 2, "condition": "`dup` == 2" }]));
    assert_eq!(editor.go("continue"), "2: +");
    assert_eq!(editor.evaluate("repl", "`+`").unwrap(), "3");
    // This program reads nothing, so a number is no input.
    assert_eq!(editor.evaluate("repl", "7").unwrap(), "7");
    assert_eq!(editor.scope("Main stack"), "top = 2, top-1 = 1");
}
