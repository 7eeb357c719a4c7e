//! Conditional, hit-count and log breakpoints.

use serde_json::{Value, json};

use super::editor::{Editor, list, text};

const COUNTS: &str = "\
even(n) = { n % 2 == 0 }
show(n) = {
  print n
}
main = {
  let most = 5;
  var i = 0;
  while !i < most do {
    i := !i + 1;
    show(!i)
  }
}";

fn with_breakpoint(mut options: Value) -> (Editor, Value) {
    let mut editor = Editor::at_entry(COUNTS);
    options["line"] = json!(10);
    let answer = editor.set_breakpoints("main.fmc", json!([options])).remove(0);
    (editor, answer)
}

/// The value of `i` at each stop, until the run ends or is back at its start.
fn stops(editor: &mut Editor, command: &str) -> String {
    let mut values = String::new();
    while !editor.go(command).starts_with("exit") && editor.stopped["reason"] != "entry" {
        values += &editor.evaluate("watch", "!i").unwrap();
    }
    values
}

#[test]
fn a_breakpoint_stops_where_its_condition_and_its_count_hold() {
    for (options, expected) in [
        (json!({ "condition": "!i == 2" }), "2"),
        (json!({ "condition": "even(!i) or !i == most" }), "245"),
        (json!({ "condition": "i := 9; !i < 3" }), ""),
        (json!({ "condition": " ", "hitCondition": "", "logMessage": "" }), "12345"),
        (json!({ "hitCondition": "3" }), "3"),
        (json!({ "hitCondition": ">= 4" }), "45"),
        (json!({ "hitCondition": ">4" }), "5"),
        (json!({ "hitCondition": "< 3" }), "12"),
        (json!({ "hitCondition": "% 2" }), "24"),
        (json!({ "condition": "!i > 2", "hitCondition": "2" }), "4"),
    ] {
        let (mut editor, answer) = with_breakpoint(options.clone());
        assert_eq!(answer["verified"], true, "{answer}");
        assert_eq!(stops(&mut editor, "continue"), expected, "{options}");
        assert_eq!(editor.console, "1\n2\n3\n4\n5\n");
    }
}

#[test]
fn a_hit_keeps_its_number_in_a_replay_and_when_other_breakpoints_change() {
    let (mut editor, _) = with_breakpoint(json!({ "hitCondition": "% 2" }));
    editor.go("continue");
    editor.go("continue");
    assert_eq!(stops(&mut editor, "reverseContinue"), "2");
    editor.go("continue");
    editor.go("next");
    let both = json!([{ "line": 10, "hitCondition": "% 2" }, { "line": 6 }]);
    editor.set_breakpoints("main.fmc", both);
    assert_eq!(stops(&mut editor, "continue"), "4");

    let (mut editor, _) = with_breakpoint(json!({ "hitCondition": "3" }));
    editor.set_breakpoints("main.fmc", json!([{ "line": 10, "hitCondition": "3" }, { "line": 3 }]));
    editor.go("continue");
    editor.set_breakpoints("main.fmc", json!([{ "line": 10, "hitCondition": "3" }]));
    assert_eq!(stops(&mut editor, "continue"), "3");
}

#[test]
fn a_log_breakpoint_writes_once_among_the_output_and_does_not_stop() {
    let message = "{!i} of {most}: {if even(!i) then { \"}\" } else Odd(1 / (!i - 3))}";
    let (mut editor, _) = with_breakpoint(json!({ "logMessage": message, "condition": "!i < 4" }));
    let last = json!({ "breakpoints": [{ "name": "show", "condition": "n == 5" }] });
    editor.request("setFunctionBreakpoints", last);
    assert_eq!(stops(&mut editor, "continue"), "5");
    let console = "1 of 5: Odd(0)\n1\n2 of 5: \"}\"\n2\n3 of 5: throws DivZero\n3\n4\n5\n";
    assert_eq!(editor.console, console);

    let (mut editor, _) = with_breakpoint(json!({ "logMessage": "at {!i}", "hitCondition": "1" }));
    editor.request("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "show" }] }));
    let replayed = ["continue", "reverseContinue", "continue"].map(|command| editor.go(command));
    assert_eq!((&*replayed[2], &*editor.console), ("3: n", "at 1\n"));
}

#[test]
fn a_mistake_in_a_breakpoint_is_named_when_it_is_set() {
    for (options, message) in [
        (
            json!({ "condition": "i == 2" }),
            "In the condition, `i` is a cell: write `!i` for its value",
        ),
        (
            json!({ "condition": "!most == 2" }),
            "In the condition, `most` is not a cell: write it without `!`",
        ),
        (json!({ "condition": "!j == 2" }), "In the condition, the program has no cell `j`"),
        (json!({ "condition": "n == 2" }), "In the condition, `n` is not defined here"),
        (json!({ "condition": "!i ==" }), "In the condition, expected an expression after `==`"),
        (json!({ "logMessage": "at {!i" }), "In the message, a `{` is not closed"),
        (json!({ "hitCondition": "often" }), "`often` is no hit count"),
        (json!({ "hitCondition": "% 0" }), "`% 0` is no hit count"),
    ] {
        let (mut editor, answer) = with_breakpoint(options);
        assert_eq!((&answer["verified"], &answer["line"]), (&json!(false), &json!(10)));
        assert!(text(&answer["message"]).starts_with(message), "{answer}");
        assert_eq!(editor.go("continue"), "exit 0");
    }
}

#[test]
fn a_condition_without_an_answer_stops_and_says_why() {
    for (condition, cause) in [
        ("!i", "it gives `1`, and not `true` or `false`"),
        ("i := 2", "it gives no value"),
        ("1 / (!i - 1) > 0", "it throws DivZero"),
        ("!i == Nil", "`==` needs integers, but an operand gave `Nil`"),
    ] {
        let (mut editor, _) = with_breakpoint(json!({ "condition": condition }));
        assert_eq!(editor.go("continue"), "10: !i");
        assert_eq!(
            editor.console,
            format!("The condition `{condition}` has no answer: {cause}.\n")
        );
    }
}

#[test]
fn a_condition_holds_in_the_arm_that_has_its_names_and_at_a_choice() {
    let source = "f(o) = {\n  case o of {\n    None -> 0, Some(x) -> if x > 5 then throw Big else x\n  }\n}\n\
                  { f(None); f(Some(1)); f(Some(2)); try f(Some(6)) catch Big 0; f(Some(7)) }";
    let mut editor = Editor::at_entry(source);
    editor.set_breakpoints("main.fmc", json!([{ "line": 3, "condition": "x == 2" }]));
    let big = json!({ "breakpoints": [{ "name": "Big", "condition": "x == 7" }] });
    assert_eq!(
        list(editor.request("setFunctionBreakpoints", big), "breakpoints")[0]["verified"],
        true
    );
    assert_eq!([editor.go("continue"), editor.scope("Locals")], ["3: x", "o = Some(2), x = 2"]);
    assert_eq!(
        [editor.go("continue"), editor.scope("Locals")],
        ["3: throw Big", "o = Some(7), x = 7"]
    );
}
