use expect_test::expect;
use serde_json::json;

use super::editor::{Editor, highlighted, list, text};

const NESTED: &str = "\
apply(f, x) = {
  f(x) + 1
}
main = {
  var total = Cons(1, Nil);
  let k = 5;
  try print apply(fun(y) {
    y * k
  }, 7) catch Err print k
}";

fn stopped_in_the_closure() -> Editor {
    let mut editor = Editor::at_entry(NESTED);
    editor.set_breakpoints("main.fmc", json!([{ "line": 8 }]));
    assert_eq!(editor.go("continue"), "8: y");
    editor
}

#[test]
fn continuations_are_frames_with_their_own_locals() {
    let mut editor = stopped_in_the_closure();
    let mut shown = String::new();
    for (index, frame) in editor.frames().iter().enumerate() {
        let (name, locals) = (text(&frame["name"]), editor.scope_in(index, "Locals"));
        shown += &format!("{name}  @ {}: {}  {{{locals}}}\n", frame["line"], highlighted(frame));
    }
    expect![[r#"
        [7]  @ 8: y  {k = 5, y = 7}
        * -> [5]  @ 8: k  {k = 5, y = 7}
        * -> mul  @ 8: *  {k = 5, y = 7}
        * -> [1]  @ 2: 1  {x = 7, f = <y>.([y] ; [5] ; mul)}
        * -> +  @ 2: +  {x = 7, f = <y>.([y] ; [5] ; mul)}
        * -> <x>.[x]out  @ 7: print apply(fun(y) {  {k = 5}
        Err -> ([5] ; <x>.[x]out)  @ 9: print k  {k = 5}
        * -> total<_>  @ 5: var total = Cons(1, Nil);  {}
    "#]]
    .assert_eq(&shown);
}

#[test]
fn each_location_is_a_scope() {
    let mut editor = stopped_in_the_closure();
    let scopes = editor.scopes(0);
    let names: Vec<_> = scopes.iter().map(|scope| text(&scope["name"])).collect();
    assert_eq!(names, ["Main stack", "total", "Locals", "Machine"]);
    assert_eq!(editor.scope("total"), "top = [Nil].[1].Cons");
}

#[test]
fn the_console_looks_up_names() {
    let mut editor = stopped_in_the_closure();
    let mut evaluate = |expression: &str| {
        let wanted = json!({ "expression": expression, "frameId": 1, "context": "hover" });
        editor.try_request("evaluate", wanted).map(|body| text(&body["result"]).to_owned())
    };
    assert_eq!(evaluate("k").unwrap(), "5");
    assert_eq!(evaluate("!total").unwrap(), "[Nil].[1].Cons");
    assert_eq!(evaluate("total").unwrap(), "[[Nil].[1].Cons]total");
    assert_eq!(evaluate("λ").unwrap(), "ε");
    assert!(evaluate("7").unwrap_err().starts_with("`7` is no local or location here"));
}

#[test]
fn deep_stacks_come_in_pages() {
    let source =
        "f = <n>.([n]a.[n].[0].== ; run ; True -> Stop ; False -> ([n].[1].-.f ; *))\n[1500].f";
    let mut editor = Editor::at_entry(source);
    editor.request("setExceptionBreakpoints", json!({ "filters": ["Stop"] }));
    editor.go("continue");
    let trace = editor.request("stackTrace", json!({ "startFrame": 1500, "levels": 20 }));
    assert_eq!(trace["totalFrames"], 1502);
    assert_eq!(list(trace, "stackFrames").len(), 2);
    let stack = editor.scopes(0).remove(1);
    assert_eq!(stack["indexedVariables"], 1501);
    let page =
        json!({ "variablesReference": stack["variablesReference"], "start": 1400, "count": 1 });
    let expected = json!({ "name": "top-1400", "value": "1400", "variablesReference": 0 });
    assert_eq!(list(editor.request("variables", page), "variables"), [expected]);
}

#[test]
fn the_prelude_has_a_source() {
    let mut editor = Editor::at_entry("dup");
    assert!(editor.go("stepIn").ends_with(": <x>.[x].[x]"));
}

#[test]
fn lines_and_columns_count_as_the_client_says() {
    let mut editor = Editor::open("main = [1].\n  [2]");
    editor.request("initialize", json!({ "linesStartAt1": false, "columnsStartAt1": false }));
    editor.launch(json!({})).unwrap();
    editor.set_breakpoints("main.fmc", json!([{ "line": 1 }]));
    editor.request("configurationDone", json!({}));
    editor.event("stopped");
    let top = editor.frames().remove(0);
    assert_eq!(json!([top["name"], top["line"], top["column"]]), json!(["[2]", 1, 2]));
}
