use rowan::{TextRange, TextSize};

use super::{Hint, HintKinds};
use crate::base::edit::{TextEdit, apply};
use crate::tests::fixture::Fixture;

const NONE: HintKinds = HintKinds { definitions: false, names: false, memory: false };
const DEFINITIONS: HintKinds = HintKinds { definitions: true, ..NONE };
const NAMES: HintKinds = HintKinds { names: true, ..NONE };
const MEMORY: HintKinds = HintKinds { memory: true, ..NONE };

/// Each hint stands between `«` and `»`. Two `$0` mark the range, if it is not the whole file.
#[track_caller]
fn check(kinds: HintKinds, marked: &str) {
    let plain: String = marked.split(['«', '»']).step_by(2).collect();
    let fixture = Fixture::new(&plain);
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let whole = TextRange::up_to(TextSize::of(analysis.text(file)));
    let range = if marked.contains("$0") { fixture.range() } else { whole };
    let mark = |hint: Hint| TextEdit::insert(hint.offset, format!("«{}»", hint.text));
    let marks = Vec::from_iter(analysis.inlay_hints(file, range, kinds).into_iter().map(mark));
    let expected = marked.split("--- ").next().unwrap().replace("$0", "");
    assert_eq!(apply(analysis.text(file), &marks), expected);
}

#[test]
fn a_definition_without_a_signature_has_its_type() {
    check(
        DEFINITIONS,
        "inc«Int => Int» = [1].+\nid : t => t\nid = *\nless(a, b)«Int Int => Bool» = { a < b }\n[1]",
    );
    check(DEFINITIONS, "import \"a.fmc\"\nf«ε => Int.Err» = g.Err\n--- a.fmc\ng = [1]");
    check(
        DEFINITIONS,
        "bad = [True].[1].+\ncaller = bad\nopen = [1].?\nhalf = [1].(\nfine«ε => ε» = *",
    );
    check(NONE, "f = <x>\n  .[x]");
}

/// The text after the first hint is accepted, or why it is not.
fn accepted(text: &str) -> Result<String, String> {
    let fixture = Fixture::new(text);
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let hints = analysis.inlay_hints(file, TextRange::up_to(TextSize::of(text)), DEFINITIONS);
    Ok(apply(text, &[analysis.hinted_signature(file, hints[0].offset).unwrap()?]))
}

#[test]
fn the_type_of_a_definition_can_become_its_signature() {
    let signed = "-- Doc.\r\ninc : Int => Int\r\ninc = [1].+\r\n";
    assert_eq!(accepted("-- Doc.\r\ninc = [1].+\r\n").unwrap(), signed);
}

#[test]
fn an_accepted_hint_breaks_no_caller() {
    let text = "apply(f, x) = { f(x) }\nmain = { print apply(fun(x) { print x; x }, 1) }\n";
    let signed = Fixture::new(&accepted(text).unwrap());
    assert_eq!(signed.analysis().diagnostics(signed.file), []);
    assert_eq!(
        accepted("twice = <f>.(f ; f)\nmain = [[1]].twice.+.print\nother = [*].twice\n")
            .unwrap_err(),
        "This is not inserted as a signature (`main` would get a new error)."
    );
}

#[test]
fn a_popped_name_has_its_type() {
    check(NAMES, "f = [<b«Bool»>.[b].not].{ fun(n«Int») n + 1 }");
    check(NAMES, "f = <x«Int»>.c<y«u»>.<_>.[x].[1].+.[y]");
    check(NAMES, "f(n«Int») = { let small«Bool» = 1 + n / n < 2; var c = small; print !c }");
    check(
        NAMES,
        "type O = => .None + Int.Some\nf : O => Int\nf(o«O») = { case o of { None -> 0, Some(n«Int») -> n } }",
    );
}

#[test]
fn each_line_of_a_long_term_has_the_memory_after_it() {
    check(
        MEMORY,
        "f =\n  [1].[2]\nmain = [1].«Int» -- one\n\n  [True]c«c(Bool) Int»\n  .<x>«c(Bool)»\n  .[x].[x]«c(Bool) Int Int»",
    );
    check(
        MEMORY,
        "f = <n>.([n].[0].== ; <b>.b«ε.False + ε.True»\n  ; True ->«ε»\n    [n].Zero«Int.Zero»\n  ; False -> [n]«Int»\n)«Int.* + Int.Zero»\n",
    );
    check(MEMORY, "f = [1].[\n  [True].Err«Bool.Err»\n]a.(\n  a<_>«Int»\n)^Again«Int»");
    check(MEMORY, "f = [1]«Int»\n  .[Err].<_>.[2]«Int Int»");
}

#[test]
fn a_deep_stack_shows_its_top() {
    check(
        MEMORY,
        "f = [1].[2].[3].[4].[5].[6]«Int Int Int Int Int Int»\n  .[True]«… Int Int Int Int Bool»",
    );
}

#[test]
fn a_line_of_a_block_has_what_it_changes() {
    check(
        MEMORY,
        "f(n) = {
  let m = n + 1;
  var c = true;«c(Bool)»
  var d = 1; var e = 2;«d(Int) e(Int)»
  while !c do {
    c := false;
    d := !d + !e;
    if m < 1 then break«ε.* + ε.Break»
  };
  let q = 1 / m;«ε.* + ε.DivZero»
  m / n«Int.* + ε.DivZero»
}",
    );
    check(MEMORY, "{ case Some(1) of {\n  Some(x) ->\n    x,«Int»\n} }");
    check(MEMORY, "f = {\n  if flip then return 1;«ε.* + Int.Return»\n  2«Int»\n}");
    check(MEMORY, "{\n  print 1;«out(Int)»\n  print true;«out(Bool)»\n  let x = read;\n}");
}

#[test]
fn a_form_of_several_lines_has_its_change_where_it_ends() {
    check(MEMORY, "{\n  var c = {\n    1«Int»\n  };«c(Int)»\n  var d =\n    true;«d(Bool)»\n}");
    check(MEMORY, "f(a, b) = { a < b }\n{\n  f(\n    1,«Int»\n    2«Int»\n  )«Bool»\n}");
    check(MEMORY, "{\n  let g = fun(x) {\n    x + 1«Int»\n  };\n  g(1)«Int»\n}");
}

#[test]
fn a_core_term_beside_a_block_keeps_the_whole_memory() {
    check(MEMORY, "f = [1]«Int»\n  .{ true }«Int Bool»\n  .[2]«Int Bool Int»");
    check(MEMORY, "{\n  1;«Int»\n  `[True]«Int Bool»\n  .<_>`;\n  `<_>`«ε»\n}");
}

#[test]
fn a_type_that_holds_only_under_conditions_gives_no_hints() {
    let all = HintKinds { definitions: true, names: true, memory: true };
    check(all, "length = <l>.(l ; Nil -> [0]\n  ; Cons -> <_>.length.[1].+)");
}

#[test]
fn hints_stop_at_a_hole_or_an_error() {
    check(MEMORY, "f = [1]«Int»\n  .?\n  .[2]");
    check(MEMORY, "f = [1]«Int»\n  .nowhere\n  .[2]");
    check(MEMORY, "f = [1]«Int»\n  ..[2]\n  .[3]");
    check(MEMORY, "f = [1].[True]«Int Bool»\n  .+\n  .[2]");
    check(NAMES, "f = [1].<x«Int»>.?.<y>");
}

#[test]
fn only_the_range_has_hints() {
    let all = HintKinds { definitions: true, names: true, memory: true };
    check(all, "f = [1]\ng = [1]\n$0  .<x«Int»>«ε»\n$0  .[x]\nh = *");
}
