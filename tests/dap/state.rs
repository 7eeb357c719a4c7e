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
        y  @ 8: y  {k = 5, y = 7}
        k  @ 8: k  {k = 5, y = 7}
        y * k  @ 8: *  {k = 5, y = 7}
        1  @ 2: 1  {x = 7, f = fun(y) { y * k }}
        f(x) + 1  @ 2: +  {x = 7, f = fun(y) { y * k }}
        print apply(fun(y) { y * k }, 7)  @ 7: print apply(fun(y) {  {k = 5}
        catch Err print k  @ 9: print k  {k = 5}
        var total  @ 5: var total = Cons(1, Nil);  {}
    "#]]
    .assert_eq(&shown);
}

#[test]
fn each_location_is_a_scope() {
    let mut editor = stopped_in_the_closure();
    let scopes = editor.scopes(0);
    let names: Vec<_> = scopes.iter().map(|scope| text(&scope["name"])).collect();
    assert_eq!(names, ["Main stack", "total", "Locals", "Machine"]);
    assert_eq!(editor.scope("total"), "top = Cons(1, Nil)");
}

#[test]
fn the_console_looks_up_names() {
    let mut editor = stopped_in_the_closure();
    let mut evaluate = |expression| editor.evaluate("hover", expression);
    assert_eq!(evaluate("k").unwrap(), "5");
    assert_eq!(evaluate("!total").unwrap(), "Cons(1, Nil)");
    assert_eq!(evaluate("total").unwrap(), "[Cons(1, Nil)]total");
    assert_eq!(evaluate("λ").unwrap(), "ε");
    assert!(evaluate("7").unwrap_err().starts_with("`7` is no local or location here"));
}

#[test]
fn a_hover_finds_the_name_in_a_chain() {
    let mut editor = Editor::at_entry("[[1].print].<f>.f.f");
    editor.go("stepIn");
    // Before each run of `f`, and inside both.
    while editor.go("stepIn") != "1: " || editor.frames().len() > 1 {
        if editor.frames()[0]["source"]["name"] == "main.fmc" {
            for sent in ["f", ".f", ".f.f", "f.f"] {
                assert_eq!(editor.evaluate("hover", sent).unwrap(), "[1].print");
            }
        }
    }
    assert_eq!(editor.console, "1\n1\n");
    assert!(editor.evaluate("hover", ".print").unwrap_err().starts_with("`print` is no local"));
}

#[test]
fn data_and_functions_open_to_their_parts() {
    let source = "{\n  let k = 5;\n  let pair = Pair(Cons(1, Nil), fun(y) y * k);\n  print k\n}";
    let mut editor = Editor::at_entry(source);
    editor.set_breakpoints("main.fmc", json!([{ "line": 4 }]));
    editor.go("continue");
    assert_eq!(editor.scope("Locals"), "k = 5, pair = Pair(Cons(1, Nil), fun(y) y * k)");
    let pair = editor.request("evaluate", json!({ "expression": "pair" }));
    let mut open = |of: &serde_json::Value| {
        list(
            editor.request("variables", json!({ "variablesReference": of["variablesReference"] })),
            "variables",
        )
    };
    let fields = open(&pair);
    assert_eq!([&fields[0]["name"], &fields[0]["value"]], ["1", "Cons(1, Nil)"]);
    assert_eq!(open(&fields[1]), [json!({ "name": "k", "value": "5", "variablesReference": 0 })]);
}

#[test]
fn a_program_without_blocks_keeps_the_notation_of_the_paper() {
    let mut editor = Editor::at_entry("[[Nil].[1].Cons].([2] ; drop)");
    editor.go("stepIn");
    editor.go("stepIn");
    assert_eq!(editor.scope("Main stack"), "top = [Nil].[1].Cons");
    assert_eq!(editor.frames()[1]["name"], "* -> drop");
}

#[test]
fn the_frames_of_each_block_form_are_its_own_text() {
    let source = "\
f(l) = {
  var c = {
    let k = case l of {
      Cons(h, t) -> try {
        while true do
          if h > 0 then return Some(
            h
          ) else print 0
      } finally print 1,
      Nil -> 0
    };
    k
  };
  !c
}
{ f(Cons(1, Nil)) }";
    let mut editor = Editor::at_entry(source);
    editor.set_breakpoints("main.fmc", json!([{ "line": 7 }]));
    editor.go("continue");
    let names: String =
        editor.frames().iter().map(|it| format!("{}\n", text(&it["name"]))).collect();
    expect![[r#"
        h
        Some(h)
        return Some(h)
        print 0
        while true do if h > 0 then return Some(h) else print 0
        while true do if h > 0 then return Some(h) else print 0
        finally print 1
        Nil -> 0
        let k = case l of { Cons(h, t) -> try { while true do if h > 0 then return Some(…
        var c = { let k = case l of { Cons(h, t) -> try { while true do if h > 0 then re…
        var c
        return
    "#]]
    .assert_eq(&names);
}

#[test]
fn deep_stacks_come_in_pages_or_whole() {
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
    assert_eq!((editor.frames().len(), editor.scope("a").matches(" = ").count()), (1502, 1501));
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
