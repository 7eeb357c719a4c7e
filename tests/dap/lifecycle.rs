use serde_json::json;

use super::editor::Editor;

#[test]
fn a_run_prints_its_output_and_final_state() {
    let mut editor = Editor::launched("[\"a b\"].print.[7]a.Err", json!({}));
    assert_eq!(editor.go("configurationDone"), "exit 3");
    assert_eq!(editor.console, "a b\n[7]a.Err\n");
    assert_eq!(editor.try_request("next", json!({})).unwrap_err(), "the run has ended");
    editor.request("disconnect", json!({}));
    assert_eq!(editor.connection.status(), Some(0));
}

#[test]
fn a_launch_says_what_is_wrong() {
    let mut editor = Editor::open("main = nope");
    let refusal = editor.launch(json!({})).unwrap_err();
    assert!(refusal.contains("`nope`") && refusal.contains("Set `unchecked`"), "{refusal}");
    assert!(editor.console.contains("main.fmc:1:8") && !editor.console.contains('\u{1b}'));
    assert!(editor.launch(json!({ "input": "1 two" })).unwrap_err().contains("`two`"));
    assert!(editor.try_request("launch", json!({})).unwrap_err().contains("needs `program`"));
    let missing = editor.try_request("launch", json!({ "program": "gone.fmc" }));
    assert_eq!(missing.unwrap_err(), "cannot read `gone.fmc`: there is no such file");
    editor.launch(json!({ "unchecked": true })).unwrap();
}

#[test]
fn a_failure_stops_and_can_be_stepped_back_from() {
    let mut editor = Editor::at_entry("{ print 1; !c }");
    assert_eq!(editor.go("continue"), "1: !c");
    assert_eq!(editor.stopped["description"], "`c` is read before any `var c`");
    editor.go("stepBack");
    assert_eq!([editor.go("continue"), editor.go("continue")], ["1: !c", "exit 4"]);
}

#[test]
fn the_console_supplies_input_that_is_missing() {
    let mut editor = Editor::launched("{ print read + read; print read }", json!({ "input": 1 }));
    editor.go("configurationDone");
    assert_eq!(editor.stopped["description"], "Waiting for input");
    editor.request("evaluate", json!({ "expression": "41", "context": "repl" }));
    editor.event("continued");
    editor.halt();
    assert!(editor.console.contains("\n42\n"), "{}", editor.console);
    assert_eq!(editor.go("continue"), "exit 4");
    assert!(editor.console.contains("the input has run out"), "{}", editor.console);
}

#[test]
fn without_debugging_nothing_stops() {
    let options = json!({ "noDebug": true, "stopOnEntry": true, "unchecked": true });
    let mut editor = Editor::launched("[1].a<x>", options);
    editor.set_breakpoints("main.fmc", json!([{ "line": 1 }]));
    assert_eq!(editor.go("configurationDone"), "exit 4");
}

#[test]
fn wrong_messages_leave_the_session_working() {
    let mut editor = Editor::open("[1]");
    editor.connection.send_body(b"{\"seq\": \xff");
    editor.connection.send(&json!([1]));
    assert!(
        editor.try_request("next", json!({})).unwrap_err().contains("needs a launched program")
    );
    editor.launch(json!({ "stopOnEntry": true })).unwrap();
    editor.go("configurationDone");
    for (command, arguments) in [
        ("dance", json!({})),
        ("scopes", json!({ "frameId": 9 })),
        ("scopes", json!({ "frameId": "top" })),
        ("variables", json!({ "variablesReference": 0 })),
        ("variables", json!({ "variablesReference": u64::MAX })),
        ("exceptionInfo", json!({})),
    ] {
        editor.try_request(command, arguments).unwrap_err();
    }
    assert_eq!(editor.console.matches("A message is ignored").count(), 2);
    assert_eq!(editor.go("continue"), "exit 0");
}

#[test]
fn an_endless_run_ends_with_its_session() {
    for terminates in [true, false] {
        let mut editor = Editor::launched("*^*", json!({}));
        editor.request("configurationDone", json!({}));
        if terminates {
            editor.request("terminate", json!({}));
            editor.event("terminated");
        }
        editor.connection.close_input();
        assert_eq!(editor.connection.status(), Some(0));
    }
}
