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

    // Nothing but input gets it further, and nothing loses the run.
    for (asked, command) in (3..).zip(["continue", "next", "stepIn", "stepOut"]) {
        assert_eq!(editor.go(command), "1: ", "no source is selected");
        assert_eq!(editor.stopped["preserveFocusHint"], true);
        assert_eq!(editor.console.matches("type an integer here").count(), asked);
    }
    assert!(editor.evaluate("repl", "1,200").unwrap_err().contains("is ambiguous"));
    assert!(editor.evaluate("repl", "five").unwrap_err().ends_with("waits for a 64-bit integer"));
    assert_eq!(editor.go("reverseContinue"), "1: print read + read; print read");
    editor.go("continue");
    editor.evaluate("repl", "5; 6").unwrap();
    assert_eq!(editor.halt(), "exit 0");
    assert!(editor.console.ends_with("\n5\n"), "{}", editor.console);
}

#[test]
fn the_input_ends_where_it_was_given_or_where_the_user_says() {
    let sum = "{ var sum = 0; while not atEnd do sum := !sum + read;\n  print !sum }";
    let mut editor = Editor::launched(sum, json!({ "input": "1, 2; 3" }));
    editor.set_breakpoints("main.fmc", json!([{ "line": 2 }]));
    editor.go("configurationDone");
    assert_eq!(editor.evaluate("repl", "4").unwrap_err(), "the input has ended");
    let ends = ["reverseContinue", "continue", "continue"].map(|command| editor.go(command));
    assert_eq!((&*ends[2], &*editor.console), ("exit 0", "6\n"));

    for (source, stop, last) in
        [(sum, "exit 0", "\n9\n"), ("{ print read + read + read }", "1: read", "^^^^\n\n")]
    {
        let mut editor = Editor::launched(source, json!({}));
        editor.go("configurationDone");
        editor.evaluate("repl", "4 5").unwrap();
        editor.halt();
        editor.evaluate("repl", "end").unwrap();
        assert_eq!(editor.halt(), stop);
        assert!(editor.console.ends_with(last), "{}", editor.console);
    }
}

#[test]
fn no_frame_gives_vs_code_a_span_to_select() {
    let mut editor = Editor::open("main = [1].print");
    editor.request("initialize", json!({ "clientID": "vscode" }));
    editor.launch(json!({ "stopOnEntry": true })).unwrap();
    editor.request("configurationDone", json!({}));
    let top = editor.frames().remove(0);
    assert_eq!((top.get("endLine"), top.get("endColumn")), (None, None));
    assert_eq!(top["subterm"], json!({ "line": 1, "column": 8, "endLine": 1, "endColumn": 17 }));
}

#[test]
fn a_relative_program_starts_from_cwd_or_else_from_the_adapter() {
    for (program, cwd) in
        [("./src/a.fmc", None), ("a.fmc", Some("src")), ("../src/a.fmc", Some("/lib"))]
    {
        let mut editor = Editor::open("*");
        editor.folder.write("src/a.fmc", "import \"../lib/b.fmc\"\nmain = b");
        editor.folder.write("lib/b.fmc", "b = [7].print");
        let cwd = cwd.map(|cwd| {
            cwd.strip_prefix('/').map_or(json!(cwd), |it| json!(editor.folder.path(it)))
        });
        editor.request("launch", json!({ "program": program, "cwd": cwd }));
        editor.set_breakpoints("src/a.fmc", json!([{ "line": 2 }]));
        assert_eq!([editor.go("configurationDone"), editor.go("continue")], ["2: b", "exit 0"]);
        assert_eq!(editor.console, "7\n");
    }
}

#[cfg(unix)]
#[test]
fn a_file_is_known_through_a_link_and_keeps_the_spelling_of_the_client() {
    let mut editor = Editor::open("import \"lib/b.fmc\"\nmain = b");
    editor.folder.write("lib/b.fmc", "b = [7].print");
    std::os::unix::fs::symlink(editor.folder.path("lib"), editor.folder.path("short")).unwrap();
    editor.set_breakpoints("short/b.fmc", json!([{ "line": 1 }]));
    editor.launch(json!({})).unwrap();
    assert_eq!(editor.go("configurationDone"), "1: [7].print");
    assert_eq!(editor.frames()[0]["source"]["path"], json!(editor.folder.path("short/b.fmc")));
}

#[test]
fn auto_stops_on_entry_unless_this_program_has_a_breakpoint() {
    for (file, line, reason) in
        [("other.fmc", 2, "entry"), ("main.fmc", 9, "entry"), ("main.fmc", 2, "breakpoint")]
    {
        let mut editor = Editor::launched("[1].\n  print\n", json!({ "stopOnEntry": "auto" }));
        editor.set_breakpoints(file, json!([{ "line": line }]));
        editor.go("configurationDone");
        assert_eq!(editor.stopped["reason"], reason, "{file}:{line}");
    }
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

#[test]
fn a_run_can_stay_in_its_final_state() {
    let options = json!({ "definition": "two", "stopAtEnd": true });
    let mut editor = Editor::launched("two = [1].[2].Done\nmain = *", options);
    for command in ["configurationDone", "stepIn", "continue"] {
        editor.go(command);
        assert_eq!(editor.stopped["reason"], "end");
        assert_eq!(editor.stopped["description"], "The run has ended with `Done`");
    }
    assert_eq!(editor.go("stepBack"), "1: [2].Done");
    assert_eq!(editor.stopped["reason"], "step");
}

#[test]
fn a_run_pauses_when_its_fuel_is_spent() {
    for endless in ["main = *^*", "main = main"] {
        let mut editor = Editor::launched(endless, json!({ "fuel": 5000 }));
        for command in ["configurationDone", "continue"] {
            editor.go(command);
            assert_eq!(editor.stopped["reason"], "fuel");
        }
    }
}
