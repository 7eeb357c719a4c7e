mod everywhere;

use std::fmt::Write;

use super::{Completion, CompletionKind as Kind, MAX_OF_A_SORT};
use crate::base::edit::{TextEdit, apply};
use crate::tests::fixture::Fixture;

fn list(fixture: &str) -> Vec<Completion> {
    let fixture = Fixture::new(fixture);
    fixture.analysis().completions(fixture.file, fixture.offset()).items
}

fn labels(fixture: &str) -> Vec<String> {
    list(fixture).into_iter().map(|item| item.label).collect()
}

/// The list starts with these labels. If they do not end with `…`, they are all of it.
#[track_caller]
fn check(fixture: &str, expected: &str) {
    let found = labels(fixture).join(", ");
    match expected.strip_suffix('…') {
        Some(start) => assert!(found.starts_with(start), "{found}"),
        None => assert_eq!(found, expected),
    }
}

/// These labels are in the list, in this order.
#[track_caller]
fn order(fixture: &str, expected: &[&str]) {
    let mut found = labels(fixture);
    found.retain(|label| expected.contains(&label.as_str()));
    assert_eq!(found, expected);
}

#[track_caller]
fn item(fixture: &str, label: &str) -> Completion {
    list(fixture).into_iter().find(|item| item.label == label).expect(label)
}

#[track_caller]
fn accepted(text: &str, label: &str) -> String {
    let fixture = Fixture::new(text);
    let range = fixture.analysis().completions(fixture.file, fixture.offset()).range;
    let item = item(text, label);
    let edit = TextEdit::replace(range, item.snippet.unwrap_or(item.text));
    apply(fixture.analysis().text(fixture.file), &[edit])
}

#[test]
fn declared_streams_are_offered_where_they_can_be_drawn_from() {
    let with = |text: &str| format!("stream wheel : Bool\ng = wheel<_>\n{text}");
    check(&with("f = whee$0"), "wheel<x>");
    check(&with("f = { whee$0 }"), "wheel");
    check(&with("f : whee$0 => ε"), "wheel(..)");
    check(&with("f = { !whee$0 }"), "");
    check("stream coin : Boo$0", "Bool");
    check("strea$0", "stream");
}

const LIBRARY: &str = "\n--- a.fmc\n\
    type Option(t) = ε => ε.None + t.Some\n\
    -- Adds one.\ninc = [1].+\n\
    orZero : Option(Int) => Int\norZero = <o>.(o ; None -> [0] ; Some -> *)\n\
    bump = c<n>.[n].inc ; <m>.[m]c\n\
    find = <n>.([n].[0].== ; <b>.b ; True -> Missing ; False -> [n].[True].Twice ; Odd -> *)\n";

fn with_library(text: &str) -> String {
    format!("import \"a.fmc\"\n{text}{LIBRARY}")
}

#[test]
fn names_whose_inputs_fit_come_first() {
    let order = |text, expected: &[&str]| order(&with_library(text), expected);
    order("main = [1].$0", &["inc", "dup", "read", "orZero", "not", "+"]);
    order("main = [1].[2].$0", &["inc", "+", "swap", "read", "not"]);
    order("main = [True].$0", &["not", "dup", "inc", "swap"]);
    order("main = [[4].Some].$0", &["orZero", "dup", "inc"]);
    order("main = [[True].Some].$0", &["dup", "orZero"]);
    order("main = [1]c.$0", &["bump", "read", "inc"]);
    order("main = $0", &["read", "inc", "bump"]);
    order("f : Bool => Int\nf = $0", &["not", "dup", "inc"]);
}

#[test]
fn without_a_signature_a_term_may_pop_deeper() {
    order("f = [1].$0", &["dup", "read", "+", "not"]);
    order("main = [[1].$0]", &["dup", "read", "+", "not"]);
    order("main = [1].$0", &["dup", "read", "not", "+"]);
}

#[test]
fn a_name_has_its_type_and_comment() {
    let inc = item(&with_library("main = [1].i$0"), "inc");
    assert_eq!(
        (inc.detail.unwrap(), inc.documentation.unwrap().plain),
        ("Int => Int".into(), "Adds one.".into())
    );
    assert_eq!(item("[True].$0", "not").documentation.unwrap().plain, "Negates a boolean.");
    assert_eq!(item("main = [1].<x>.[$0]", "x").detail.unwrap(), "Int");
    assert_eq!(item("f = [(\ng = $0", "f").detail, None);
}

#[test]
fn only_names_in_scope_are_offered() {
    check("f = (<zed>.zed).<zoo>.<zip>.[z$0", "zip, zoo, DivZero");
    check("f = <zed>.* ; z$0", "DivZero");
    check("f(zed) = { let zoo = 1 + 2 / zed; zo$0; let zoom = 2 }", "zoo, DivZero");
    assert_eq!(item("f = <dup>.du$0", "dup").kind, Kind::Local);
    let files = "--- a.fmc\nimport \"c.fmc\"\nqa = *\nqq = *\n--- b.fmc\nqq = *\n--- c.fmc\nqc = *";
    check(&format!("import \"a.fmc\"\nimport \"b.fmc\"\nf = q$0\n{files}"), "qa, equals");
}

#[test]
fn half_typed_text_is_understood() {
    check("f = <zed>.(\n  [1].\n  ze$0", "zed, …");
    check("f = <zed>.(\n  [1].\n  $0\n\ng = *", "zed, …");
    check("f = <zed>.[1].$0[2].+", "zed, …");
    check("f(zed) = {\n  print 1;\n  $0\n\n-- Next.\ng = *", "zed, …");
    check("f(iffy) = { 1 + if$0 }", "iffy, if");
    assert_eq!(accepted("main = [1].pr$0nt.*", "print"), "main = [1].print.*");
}

#[test]
fn nothing_is_offered_where_a_name_is_made_up() {
    for text in [
        "f = <d$0>",
        "d$0 = *",
        "f(d$0) = *",
        "-- d$0",
        "[\"d$0\"]",
        "[1$0]",
        "{ let d$0 }",
        "{ var d$0 = 1 }",
        "type B$0 = =>",
    ] {
        check(text, "");
    }
}

#[test]
fn after_a_semicolon_come_the_choices_that_are_unhandled() {
    let check = |text, expected| check(&with_library(text), expected);
    check("main = [1].find ; $0", "Missing, Twice, …");
    check("main = [1].find ; Missing -> * ; $0", "Twice, …");
    check("main = [1].find ; $0 ; Missing -> *", "Twice, Missing, …");
    check("main = [1].find\n  ; T$0", "Twice, …");
    check("f : Option(t) => ε\nf = <o>.(o ; $0)", "None, Some, o, …");
    check("main = ([1].find)^$0", "*, Missing, Twice, …");
    let twice = item(&with_library("[1].find ; $0"), "Twice");
    assert_eq!((twice.text, twice.detail.unwrap()), ("Twice -> ".into(), "Int Bool.Twice".into()));
    assert_eq!(accepted("Err ; E$0 -> *", "Err"), "Err ; Err -> *");
}

#[test]
fn arms_and_handlers_get_patterns() {
    let f = "f : Option(t) => ε\nf(o) = ";
    check(&with_library(&format!("{f}{{ case o of {{ None -> {{}}, $0 }} }}")), "Some, …");
    let some = item(&with_library(&format!("{f}{{ case o of {{ $0")), "Some");
    assert_eq!(some.snippet.unwrap(), "Some(${1:x}) -> $0");
    assert_eq!(accepted("{ try 1 / read catch $0 }", "DivZero"), "{ try 1 / read catch DivZero  }");
    let text = item("{ try throw \"$1\"(2) catch $0 }", "\"$1\"");
    assert_eq!(text.snippet.unwrap(), "\"\\$1\"(${1:x}) $0");
    check("{ try { throw $0 } catch Oops 1 }", "Oops, True, …");
}

#[test]
fn locations_follow_a_bracket() {
    check(&with_library("main = [1]b.[2]$0"), "b, c, out");
    check("f = { total := 1 }\ng = [1]t$0", "total, out");
    check("main = [1]b.$0<x>", "b, in, rnd");
    check("main = <x>.[1]b.$0", "x, b<x>, …");
    check("main = { var n = 0; !$0 }", "n");
    assert_eq!(accepted("main = [1]acc.ac$0", "acc<x>"), "main = [1]acc.acc<${1:x}>$0");
}

#[test]
fn a_signature_gets_types() {
    check(
        &with_library("f : t $0"),
        "Int, Bool, ε, Option, Text, t, c(), in(..), rnd(..), out(..)",
    );
    check(&with_library("f : c($0) =>"), "Int, Bool, ε, Option, Text");
    check("f : (..r => ..s) t ..$0", "r, s");
    check("g = Err\nf : Int => Int.$0", "True, False, DivZero, Err, Int, text");
    let text = "type Pair(t, u) = => t u\nf : P";
    assert_eq!(accepted(&format!("{text}$0"), "Pair"), format!("{text}air(${{1:t}}, ${{2:u}})$0"));
}

#[test]
fn a_block_gets_keywords_cells_and_calls() {
    check("f(x) = { var n = 0; $0 }", "x, n :=, !n, let, var, if, …");
    check("f(x) = { var n = 0; print $0 }", "x, !n, if, …");
    check("{ while true do br$0 }", "break");
    check("{ while true do fun(_) br$0 }", "");
    check("{ `[1].whi$0` }", "");
    assert_eq!(accepted("{ sw$0 }", "swap"), "{ swap(${1:x}, ${2:y})$0 }");
    assert_eq!(accepted("{ sw$0(1, 2) }", "swap"), "{ swap(1, 2) }");
}

#[test]
fn a_form_goes_on_with_its_own_keyword() {
    check("{ if 1 < 2 $0 }", "then, and, or");
    check("{ if true then dup(1) e$0 }", "else");
    check("{ while !c d$0", "do, and");
    check("f(x) = { if x then 1\n  $0 }", "else, and, or, x, …");
    check("{ case None $0 }", "of, and, or");
    check("{ try throw Err $0 }", "catch, finally");
    check("{ try 1 catch E(x) $0 }", "x, …");
}

#[test]
fn an_item_starts_with_a_keyword_or_a_missing_definition() {
    check("f = *\n\n$0\n\ng = *", "data, import, stream, type, …");
    assert_eq!(accepted("half : Int => Int\nha$0", "half"), "half : Int => Int\nhalf = ");
}

#[test]
fn an_import_lists_the_files_that_it_could_name() {
    let files = "\n--- a.fmc\n--- lib/b.fmc\n--- c.fmc\nimport \"main.fmc\"\n--- d.fmc\n";
    check(&format!("import \"d.fmc\"\nimport \"$0\"{files}"), "a.fmc, lib/b.fmc");
    assert_eq!(
        accepted(&format!("import \"lib/$0x\"{files}"), "lib/b.fmc"),
        "import \"lib/b.fmc\"\n"
    );
    assert_eq!(accepted(&format!("import \"a$0{files}"), "a.fmc"), "import \"a.fmc\"\n");
    check(&format!("import \"a.fmc\"$0{files}"), "");
}

#[test]
fn a_long_file_gives_the_nearest_names_and_the_best_matches() {
    let mut text = String::new();
    (0..2000).for_each(|n| writeln!(text, "f{n} = [{n}].+").unwrap());
    let all = list(&format!("{text}main = [1].$0"));
    assert_eq!(all.iter().filter(|item| item.kind == Kind::Definition).count(), MAX_OF_A_SORT);
    order(&format!("{text}main = [1].$0"), &["f1999", "print"]);
    check(&format!("{text}main = [1].f7$0"), "f799, …");
}

#[test]
fn a_pattern_offers_constructors_but_a_field_is_a_new_name() {
    let data = "data Option(t) = None | Some(t)\nf : Option(Option(Int)) => Int\n";
    check(&format!("{data}f(o) = {{ case o of {{ None -> 0, $0 }} }}"), "Some, …");
    check(&format!("{data}f(o) = {{ case o of {{ Some(No$0) -> 0 }} }}"), "None");
    check(&format!("{data}f(o) = {{ case o of {{ Some(n$0) -> 0 }} }}"), "");
    check("data T = A | $0", "");
    check("data T = A(Te$0)", "Text");
}
