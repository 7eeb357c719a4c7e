use expect_test::expect;
use serde_json::json;

use super::editor::Editor;
use crate::support::fmc;

pub const SQUARES: &str = "\
square(n) = {
  let result = n * n;
  result
}

main = {
  var i = 0;
  while !i < 2 do {
    i := !i + 1;
    if !i == 1 then print square(3) else print 0
  };
  print \"done\"
}
";

#[test]
fn a_step_in_is_one_transition_and_a_step_back_undoes_it() {
    let source = "[[2]a.Err].<f>.(f ; Ok -> * ; Err -> a<x>.[x].[1].+)";
    let mut editor = Editor::at_entry(source);
    let view =
        |editor: &mut Editor| ["Machine", "Main stack", "a", "Locals"].map(|it| editor.scope(it));
    let (mut views, mut stops) = (Vec::new(), String::new());
    let rows = fmc(&["run", "--trace", "-e", source]).after_warnings().success();
    for row in rows.lines().skip(2).filter(|row| row.contains('│')) {
        views.push(view(&mut editor));
        stops += &(editor.go("stepIn") + "\n");
        let (head, term) = (row.split_whitespace().collect::<Vec<_>>(), row.split('│').nth(2));
        let state = format!(
            "term = {}, transitions = {}, last transition = {}",
            term.unwrap().trim(),
            head[0],
            head[1]
        );
        assert_eq!(editor.scope("Machine"), state);
    }
    expect![[r#"
        1: <f>.(f ; Ok -> * ; Err -> a<x>.[x].[1].+)
        1: f ; Ok -> * ; Err -> a<x>.[x].[1].+
        1: f ; Ok -> *
        1: [2]a.Err
        1: Err
        1: Err
        1: a<x>.[x].[1].+
        1: [x].[1].+
        1: [1].+
        1: +
        1: +
        1: 
    "#]]
    .assert_eq(&stops);
    while let Some(earlier) = views.pop() {
        editor.go("stepBack");
        assert_eq!(view(&mut editor), earlier);
    }
    editor.go("stepBack");
    assert_eq!(editor.stopped["reason"], "entry");
}

#[test]
fn a_step_over_goes_by_statements_in_a_block() {
    let mut editor = Editor::at_entry(SQUARES);
    expect![[r#"
        7: 0
        8: !i
        9: !i
        10: !i
        10: 3
        8: !i
        9: !i
        10: !i
        10: 0
        8: !i
        12: "done"
        12: 
        exit 0
    "#]]
    .assert_eq(&editor.repeat("next"));
    assert_eq!(editor.console, "9\n0\ndone\n");
}

#[test]
fn a_step_over_goes_by_written_steps_in_a_core_term() {
    let mut editor = Editor::at_entry("[1].dup.[+].<f>.(f ; Err ; Err -> print)");
    expect![[r#"
        1: dup
        1: [+].<f>.(f ; Err ; Err -> print)
        1: <f>.(f ; Err ; Err -> print)
        1: f
        1: Err
        1: print
        1: 
        exit 0
    "#]]
    .assert_eq(&editor.repeat("next"));
}

#[test]
fn a_step_over_passes_over_the_tests_of_a_pattern() {
    let source = "\
data List = Nil | Cons(Int, List)
main = {
  let Cons(a, rest) = Cons(1, Cons(2, Nil));
  case rest of {
    Cons(1, _) -> print 0,
    Cons(b, Nil) -> print a + b,
    _ -> print 9
  };
  print a
}";
    let stops = Editor::at_entry(source).repeat("next").replace('\n', " | ");
    assert_eq!(stops, "3: 1 | 4: rest | 6: a | 9: a | 9:  | exit 0 | ");
}

#[test]
fn a_step_out_returns_to_the_caller() {
    let mut editor = Editor::at_entry(SQUARES);
    editor.set_breakpoints("main.fmc", json!([{ "line": 2 }]));
    assert_eq!(editor.go("continue"), "2: n");
    assert_eq!(editor.go("stepOut"), "10: print square(3)");
    assert_eq!(editor.scope("Main stack"), "top = 9");
}

#[test]
fn a_step_over_passes_over_recursive_calls() {
    let source = "f(n) = {\n  if n > 0 then f(n - 1);\n  print n\n}\n{ f(2) }";
    let mut editor = Editor::at_entry(source);
    editor.set_breakpoints("main.fmc", json!([{ "line": 2 }]));
    editor.go("continue");
    editor.set_breakpoints("main.fmc", json!([]));
    assert_eq!([editor.go("next"), editor.go("next")], ["2: n", "3: n"]);
    assert_eq!((editor.scope("Locals"), &*editor.console), ("n = 2".into(), "0\n1\n"));
}

#[test]
fn going_back_replays_the_streams_and_prints_nothing_twice() {
    let source = "{\n  print read;\n  let r = sample;\n  print r + read\n}";
    let mut editor = Editor::launched(source, json!({ "input": "5 0", "seed": 9 }));
    editor.set_breakpoints("main.fmc", json!([{ "line": 2 }, { "line": 4 }]));
    assert_eq!([editor.go("configurationDone"), editor.go("continue")], ["2: read", "4: r"]);
    let sampled = editor.scope("Locals");
    assert_eq!(editor.go("reverseContinue"), "2: read");
    assert_eq!(editor.scope("in"), "top = 5, top-1 = 0");
    editor.go("continue");
    assert_eq!(editor.scope("Locals"), sampled);
    assert_eq!(editor.go("continue"), "exit 0");
    let plain = crate::support::fmc_with_input(&["run", "--seed", "9", "-e", source], "5 0");
    assert_eq!(editor.console, plain.success());
}

#[test]
fn reverse_continue_crosses_a_long_run() {
    let source = "{\n  var i = 7;\n  print 1;\n  while !i < 500 do i := !i + 1;\n  print 2\n}";
    let mut editor = Editor::at_entry(source);
    editor.set_breakpoints("main.fmc", json!([{ "line": 3 }, { "line": 5 }]));
    assert_eq!([editor.go("continue"), editor.go("continue")], ["3: 1", "5: 2"]);
    assert_eq!(editor.go("reverseContinue"), "3: 1");
    assert_eq!(editor.scope("i"), "top = 7");
    editor.go("reverseContinue");
    assert_eq!(editor.stopped["reason"], "entry");
}

#[test]
fn an_endless_run_can_be_paused() {
    let mut editor = Editor::launched("[1]out.([1].drop)^*", json!({}));
    editor.request("configurationDone", json!({}));
    editor.event("output");
    editor.go("pause");
    assert_eq!(editor.stopped["reason"], "pause");
    let paused = editor.scope("Machine");
    editor.go("stepBack");
    assert_ne!(editor.scope("Machine"), paused);
}
