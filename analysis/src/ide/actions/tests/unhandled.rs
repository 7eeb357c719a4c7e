//! The fixes for a choice that nothing handles.

use crate::base::diagnostic::Severity;
use crate::tests::fixture::Fixture;

/// Applies the fix with this title, which must leave no error or warning.
#[track_caller]
fn check(before: &str, title: &str, after: &str) {
    for newline in ["\n", "\r\n"] {
        let mut fixture = Fixture::new(&before.replace('\n', newline));
        let (analysis, file) = (fixture.analysis(), fixture.file);
        let actions = super::quick_fixes(&fixture);
        let action = actions.iter().find(|it| it.title == title).expect("the fix is offered");
        let diagnostics = analysis.diagnostics(file);
        assert!(diagnostics.iter().any(|it| Some((it.code, it.range)) == action.fixes));
        let text = fixture.after(action);
        assert_eq!(text, after.replace('\n', newline));
        drop(analysis);
        fixture.host.set_text(file, &text);
        let mut left = fixture.analysis().diagnostics(file);
        left.retain(|it| it.severity <= Severity::Warning);
        assert_eq!(left, []);
    }
}

fn titles(text: &str) -> Vec<String> {
    let fixture = Fixture::new(text);
    let actions = super::quick_fixes(&fixture).into_iter();
    let actions = actions.filter(|action| !action.title.starts_with("Update"));
    actions.map(|action| action.title).collect()
}

#[test]
fn a_case_pops_the_payload() {
    check("f = [1].[2].E\nmain = $0f", "Handle `E`", "f = [1].[2].E\nmain = f ; E -> <_>.<_>.?");
    check("$0E", "Handle `E`", "E ; E -> ?");
    check("main = $0\"a `b`\"", "Handle `\"a `b`\"`", "main = \"a `b`\" ; \"a `b`\" -> ?");
}

#[test]
fn a_hole_stands_for_the_results_that_are_owed() {
    check("main = [1].read.$0/", "Handle `DivZero`", "main = [1].read./ ; DivZero -> ?");
    check("f : ε => ε.A\nf = $0B", "Handle `B`", "f : ε => ε.A\nf = B ; B -> ?");
}

#[test]
fn a_hole_takes_what_is_left_over_on_other_stacks() {
    check(
        "main = [0]a.[1].read.$0/.print.a<_>",
        "Handle `DivZero`",
        "main = [0]a.[1].read./.print.a<_> ; DivZero -> ?",
    );
}

#[test]
fn a_case_is_in_the_scope_of_the_opening_pops() {
    let signature = "f : Int Int => Int\n";
    for (before, after) in [
        ("f = <d>.<n>.[n].[d].$0/", "f = <d>.<n>.([n].[d]./ ; DivZero -> ?)"),
        ("f = <d>.([d] ; $0/)", "f = <d>.([d] ; / ; DivZero -> ?)"),
        ("f(n, d) = [n].[d].$0/", "f(n, d) = [n].[d]./ ; DivZero -> ?"),
    ] {
        check(&format!("{signature}{before}"), "Handle `DivZero`", &format!("{signature}{after}"));
    }
}

#[test]
fn a_case_of_a_long_term_has_a_line_of_its_own() {
    check(
        "main = flip.$0run\n    ; True -> * -- heads\n",
        "Handle `False`",
        "main = flip.run\n    ; True -> * -- heads\n    ; False -> ?\n",
    );
}

#[test]
fn a_block_gets_a_try() {
    let f = "f(x) = { if x < 0 then throw E(x) }\n";
    for (before, after) in [
        ("main = { $0f(1) }", "main = { try f(1) catch E(_) ? }"),
        ("main = { 1; $0f(1); 2 }", "main = { 1; try f(1) catch E(_) ?; 2 }"),
        (
            "main = { if read < 1 then $0f(1) else print 2 }",
            "main = { if read < 1 then (try f(1) catch E(_) ?) else print 2 }",
        ),
        (
            "main = {\n  var c = 1;\n\n  $0f(!c) -- last\n}",
            "main = {\n  var c = 1;\n\n  try f(!c) catch E(_) ? -- last\n}",
        ),
        (
            "main = {\n  print 1;\n  if read < 1 then throw $0E(1)\n}",
            "main = {\n  try {\n    print 1;\n    if read < 1 then throw E(1)\n  } catch E(_) ?\n}",
        ),
    ] {
        check(&format!("{f}{before}"), "Handle `E`", &format!("{f}{after}"));
    }
}

#[test]
fn all_choices_are_handled_at_once() {
    let before = "main = flip.run ; True -> [1].$0A ; False -> B";
    assert_eq!(titles(before), ["Handle `A`", "Handle all"]);
    check(
        before,
        "Handle all",
        "main = flip.run ; True -> [1].A ; False -> B ; A -> <_>.? ; B -> ?",
    );
}

#[test]
fn a_choice_is_added_to_the_signature() {
    for (before, after, term) in [
        (
            "Int => Int",
            "Int => Int.* + Int.E",
            "<x>.([x].[0].<.run ; True -> [1].$0E ; False -> [x])",
        ),
        ("t => 0", "t => t.E", "$0E"),
        (
            "Bool\n  => ε.False\n   + ε.True -- so",
            "Bool\n  => ε.False\n   + ε.True\n   + ε.E -- so",
            "<b>.(b ; True -> $0E)",
        ),
        ("Bool", "ε => ε.E + ε.False + ε.True", "$0E"),
        ("ε => out(..)", "ε => out(..).* + out(..).E", "[1]out.$0E"),
    ] {
        let after = format!("f : {after}\nf = {}", term.replace("$0", ""));
        check(&format!("f : {before}\nf = {term}"), "Add `E` to the signature", &after);
    }
}

#[test]
fn only_the_signature_can_take_every_integer() {
    assert_eq!(titles("f : Int => ε\nf = <x>.$0x"), ["Add `Int` to the signature"]);
    assert_eq!(titles("main = E\nf = $0E"), [""; 0]);
}

#[test]
fn a_division_in_an_operand_gets_a_try_of_its_own() {
    let after = "main = { print 1 + (try 6 / read catch DivZero ?); print 2 }";
    check("main = { print 1 + 6 $0/ read; print 2 }", "Handle `DivZero`", after);
}

#[test]
fn a_missing_arm_is_the_first_fix() {
    let arm = "Add the missing arm for `False`";
    assert_eq!(titles("main = flip ; <b>.$0b ; True -> [1].print"), [arm, "Handle `False`"]);
    assert_eq!(titles("main = { case $0flip of { true -> print 1 } }"), [arm, "Handle `False`"]);
}
