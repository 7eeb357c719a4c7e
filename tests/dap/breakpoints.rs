use expect_test::expect;
use serde_json::{Value, json};

use super::editor::{Editor, list};
use super::stepping::SQUARES;

fn stops(source: &str, breakpoints: Value) -> String {
    let mut editor = Editor::at_entry(source);
    editor.set_breakpoints("main.fmc", breakpoints);
    editor.repeat("continue").replace('\n', " | ")
}

#[test]
fn a_line_stops_once_each_time_it_is_entered() {
    for (line, expected) in [
        (7, "7: 0 | exit 0 | "),
        (8, "8: !i | 8: !i | 8: !i | exit 0 | "),
        (10, "10: !i | 10: !i | exit 0 | "),
        (1, "2: n | exit 0 | "),
    ] {
        assert_eq!(stops(SQUARES, json!([{ "line": line }])), expected);
    }
    let arms = "f = <x>.(x\n  ; A -> [1] ; B -> [2])\n[B].f.[A].f.drop.drop";
    assert_eq!(stops(arms, json!([{ "line": 2 }])), "2: [2] | 2: [1] | exit 0 | ");
}

#[test]
fn a_column_stops_at_its_subterm() {
    let source = "[\"𝔼\"].[<x>.[x]out].<f>.f.[1].print";
    let at = |column| stops(source, json!([{ "line": 1, "column": column }]));
    assert_eq!(at(13), "1: [x]out | exit 0 | ");
    assert_eq!(at(25), "1: f | exit 0 | ");
    assert_eq!(at(33), "1: print | exit 0 | ");

    let mut editor = Editor::at_entry(source);
    let wanted = json!({ "source": { "path": editor.folder.path("main.fmc") }, "line": 1 });
    let places = list(editor.request("breakpointLocations", wanted), "breakpoints");
    let columns: Vec<_> = places.iter().map(|place| place["column"].as_u64().unwrap()).collect();
    assert_eq!(columns, [1, 8, 9, 13, 21, 25, 27, 31]);
}

#[test]
fn a_breakpoint_says_where_it_binds_or_why_not() {
    let mut editor = Editor::at_entry("unused = [1]\n\nmain =\n  -- Here.\n  [2]\n");
    let lines = json!([{ "line": 1 }, { "line": 4 }, { "line": 99 }]);
    let mut answers = editor.set_breakpoints("main.fmc", lines);
    answers.extend(editor.set_breakpoints("other.fmc", json!([{ "line": 1 }])));
    let answers: String = answers.iter().map(|answer| format!("{answer}\n")).collect();
    expect![[r#"
        {"id":1,"line":1,"message":"The entry runs no code here","reason":"failed","verified":false}
        {"id":2,"line":5,"verified":true}
        {"id":3,"line":99,"message":"The entry runs no code here","reason":"failed","verified":false}
        {"id":4,"line":1,"message":"The program does not import this file","reason":"failed","verified":false}
    "#]].assert_eq(&answers);
}

#[test]
fn breakpoints_set_before_the_launch_bind_in_imported_files() {
    let mut editor = Editor::open("import \"lib/more.fmc\"\nmain = [1].more.print");
    editor.folder.write("lib/more.fmc", "more =\r\n  [1].+\r\n");
    let pending = editor.set_breakpoints("lib/more.fmc", json!([{ "line": 2 }])).remove(0);
    assert_eq!((&pending["verified"], &pending["line"]), (&json!(false), &json!(2)));
    editor.request("configurationDone", json!({}));
    editor.launch(json!({})).unwrap();
    let bound = json!({ "id": pending["id"], "verified": true, "line": 2 });
    assert_eq!(editor.event("breakpoint")["breakpoint"], bound);
    assert_eq!(editor.halt(), "2: [1].+");
    assert_eq!(editor.stopped["hitBreakpointIds"], json!([pending["id"]]));
}

#[test]
fn a_breakpoint_in_an_edited_file_is_not_verified() {
    let mut editor = Editor::at_entry(SQUARES);
    editor.folder.write("main.fmc", format!("-- A new line.\n{SQUARES}"));
    let answer = editor.set_breakpoints("main.fmc", json!([{ "line": 8 }])).remove(0);
    assert_eq!((&answer["verified"], &answer["line"]), (&json!(false), &json!(8)));
    assert!(answer["message"].as_str().unwrap().contains("has changed since the launch"));

    editor.folder.write("main.fmc", SQUARES);
    assert_eq!(editor.set_breakpoints("main.fmc", json!([{ "line": 8 }]))[0]["verified"], true);
    let source = json!({ "path": editor.folder.path("main.fmc") });
    let unsaved =
        json!({ "source": source, "breakpoints": [{ "line": 8 }], "sourceModified": true });
    assert_eq!(editor.request("setBreakpoints", unsaved)["breakpoints"][0]["verified"], false);
    assert_eq!(editor.go("continue"), "exit 0");
}

const THROWS: &str = "\
main = {
  try { var c = 1; throw Soft } catch Soft {};
  try print 1 / read catch DivZero {};
  if true then throw Hard
}";

fn choice_stops(command: &str, arguments: Value) -> String {
    let mut editor = Editor::launched(THROWS, json!({ "unchecked": true, "input": [0] }));
    let answers = list(editor.request(command, arguments), "breakpoints");
    assert!(answers.iter().all(|answer| answer["verified"] == true));
    let mut stops = editor.go("configurationDone");
    while !stops.contains("exit") {
        let name = editor.request("exceptionInfo", json!({ "threadId": 1 }))["exceptionId"].take();
        stops += &format!(" {name} | {}", editor.go("continue"));
    }
    stops
}

#[test]
fn stops_where_a_chosen_choice_is_raised() {
    let filters = |filters| choice_stops("setExceptionBreakpoints", json!({ "filters": filters }));
    assert_eq!(filters(json!([])), "exit 3");
    assert_eq!(
        filters(json!(["raised"])),
        r#"2: throw Soft "Soft" | 3: / "DivZero" | 4: throw Hard "Hard" | exit 3"#
    );
    assert_eq!(filters(json!(["uncaught"])), r#"4: throw Hard "Hard" | exit 3"#);
    assert_eq!(filters(json!(["Soft"])), r#"2: throw Soft "Soft" | exit 3"#);

    let options = json!([{ "filterId": "raised", "condition": "True, \"a b\" DivZero" }]);
    assert_eq!(
        choice_stops("setExceptionBreakpoints", json!({ "filters": [], "filterOptions": options })),
        r#"3: / "DivZero" | 4: true "True" | exit 3"#
    );
    assert_eq!(
        choice_stops("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "Soft" }] })),
        r#"2: throw Soft "Soft" | exit 3"#
    );
}

#[test]
fn data_that_a_case_examines_is_not_raised_and_has_no_locals() {
    let mut editor = Editor::at_entry("{ case Pair(1, 2) of { Pair(a, _) -> throw Err(a) } }");
    editor.request("setExceptionBreakpoints", json!({ "filters": ["raised"] }));
    assert_eq!(editor.go("continue"), "1: throw Err");
    editor.request("setExceptionBreakpoints", json!({ "filters": ["Pair"] }));
    assert_eq!([editor.go("reverseContinue"), editor.scope("Locals")], ["1: Pair", ""]);
}

#[test]
fn stops_in_a_named_definition() {
    let mut editor = Editor::at_entry(SQUARES);
    let names = json!({ "breakpoints": [{ "name": "square" }, { "name": "cube" }] });
    let answers = list(editor.request("setFunctionBreakpoints", names), "breakpoints");
    assert_eq!(answers[1]["message"], "The entry never calls `cube`");
    assert_eq!(editor.go("continue"), "2: n");
    assert_eq!(editor.scope("Locals"), "n = 3");
}
