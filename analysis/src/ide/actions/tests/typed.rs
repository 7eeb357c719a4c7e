//! The rewrites that come from types.

use super::{check_absent, check_refused, check_title, first};
use crate::base::diagnostic::{Code, Severity};
use crate::tests::fixture::Fixture;

const IMPORT: &str = "import \"lib.fmc\"";
const LIBRARY: &str = "--- lib.fmc
type Option(t) = ε => ε.None + t.Some
type List(t) = ε => ε.Nil + List(t) t.Cons
type Colour = ε => ε.Red + ε.Green + ε.Blue
type Pair(a, b) = ε => b a.Pair
half(x) = { if x % 2 == 0 then x / 2 else throw Odd(x) }
len : List(t) => Int
len(l) = { case l of { Nil -> 0, Cons(_, t) -> 1 + len(t) } }
";

/// Checks with each line end, and that a fix names a diagnostic that the file has.
#[track_caller]
fn check(kind: &str, before: &str, after: &str) -> Option<Code> {
    let codes = ["\n", "\r\n"].map(|newline| {
        let file = |text| format!("{IMPORT}\n{text}\n").replace('\n', newline);
        let text = file(before) + LIBRARY;
        let (action, new) = first(kind, &text).unwrap_or_else(|| panic!("no {kind}: {before}"));
        assert_eq!(new, file(after));
        let (fixture, fixes) = (Fixture::new(&text), action.fixes?);
        let shown = fixture.analysis().diagnostics(fixture.file);
        assert!(shown.iter().any(|it| (it.code, it.range) == fixes), "{before}");
        Some(fixes.0)
    });
    codes[0]
}

#[track_caller]
fn absent(kind: &str, before: &str) {
    check_absent(kind, &format!("{IMPORT}\n{before}\n{LIBRARY}"));
}

#[test]
fn eta_expand() {
    check("eta-expand", "f = $0len", "f = <x>.[x].len");
    check("eta-expand", "f = [1].[2].$0+.print", "f = [1].[2].<x>.[x].+.print");
    check("eta-expand", "f = <x>.$0print.[x]", "f = <x>.<x'>.[x'].print.[x]");
    check("eta-expand", "f = [$0len]", "f = [<x>.[x].len]");
    check("eta-expand", "f = $0(dup ; +)$0^A", "f = (<x>.[x].(dup ; +))^A");
    check("eta-expand", "f = { `$0print` }", "f = { `<x>.[x].print` }");
    check_title("eta-expand", "g = a<_>\nf = $0g", "Eta-expand `g` with `a<x>.[x]a`");
    let signed = "f : (Int => Int) Int => Int\nf = <g>.";
    check("eta-expand", &format!("{signed}$0g"), &format!("{signed}<x>.[x].g"));
    absent("eta-expand", "f = <g>.[[1].g].[$0g]");
    absent("eta-expand", "f = $0read");
    absent("eta-expand", "f = [1].$0nope");
    absent("eta-expand", "f = <x>.[$0x].[1].+");
}

#[track_caller]
fn fill(before: &str, filling: &str) {
    let after = before.replace("$0?", filling);
    assert_eq!(check("fill-hole", before, &after), Some(Code::Hole));
}

#[test]
fn fill_a_hole_in_a_core_term() {
    fill("f : Int => Bool\nf = $0?", "<_>.[False]");
    fill("f : a(Int) => b(Bool) Int\nf = $0?", "a<_>.[False]b.[0]");
    fill("f : t => t\nf = $0?", "*");
    fill("f : ε => 0\nf = $0?", "*^*");
    fill("f : ε => out(Int)\nf = $0?", "[0]out");
    fill("f = [$0?].len", "Nil");
    fill("f = [1].$0?.+", "[0]");
    fill("main = $0?.+.print", "[0].[0]");
    fill("main = [4].[$0?]./.print", "1");
    fill("f = $0? ; True -> [1] ; False -> [2]", "False");
    fill("f = [1].[$0?].+ ; nope", "0");
    absent("fill-hole", "f : t => t\nf = <_>.$0?");
}

#[test]
fn fill_a_hole_in_a_block() {
    fill("f(x) = { 1; x + $0? }", "0");
    fill("f = { ? + $0? }", "0");
    fill("f = { 1 + { $0?; 2 } }", "{}");
    fill("f = { if $0? then 1 else 2 }", "false");
    fill("f = { try half(3) catch Odd(_) $0? }", "0");
    fill("f = { len($0?) }", "Nil");
    fill("main = { print 4 / $0? }", "1");
    fill("f : ε => Pair(Int, Bool)\nf = { $0? }", "Pair(0, false)");
    fill("f : ε => Int.Err\nf = { $0? }", "throw Err(0)");
    fill("f : ε => (Int => Int)\nf = { $0? }", "`[<_>.[0]]`");
    check("fill-hole", "f = { 1 + ?$0; 2 + }", "f = { 1 + 0; 2 + }");
}

#[test]
fn missing_arms_in_a_block() {
    let arms = |head: &str, before: &str, after: &str| {
        let file = |arms| format!("{head}f(o) = {{ $0case o of {{{arms}}} }}");
        check("missing-arms", &file(before), &file(after).replace("$0", ""))
    };
    let list = "f : List(Int) => Int\n";
    let fixed = arms(list, " Nil -> 0 ", " Nil -> 0, Cons(_, _) -> ? ");
    assert_eq!(fixed, Some(Code::UnhandledChoice));
    assert_eq!(arms(list, "", " Nil -> ?, Cons(_, _) -> ? "), Some(Code::Syntax));
    arms(list, "\n", "\n  Nil -> ?,\n  Cons(_, _) -> ?\n");
    arms("", " None -> 0 ", " None -> 0, Some(_) -> ? ");
    arms("", " Red -> 0, Blue -> 1, ", " Red -> 0, Blue -> 1, Green -> ?, ");
    arms("", "\n  Red -> 0 -- why\n", "\n  Red -> 0, -- why\n  Blue -> ?,\n  Green -> ?\n");
    arms("", " true -> 0 ", " true -> 0, false -> ? ");
    arms("", " True -> 0 ", " True -> 0, False -> ? ");
    absent("missing-arms", "f = { $0case Some(1) of { Some(x) -> x } }");
    absent("missing-arms", "f = { $0case read of { 0 -> 1 } }");
    absent("missing-arms", "f(o) = { $0case o of { None -> 0, Some(x) -> x } }");
    absent("missing-arms", "f(o) = { case o of { None -> $00 } }");
}

#[test]
fn missing_arms_in_a_core_term() {
    let after = "f = <o>.(o ; Nil -> [0] ; Cons -> <_>.<_>.?)";
    check("missing-arms", "f = <o>.(o $0; Nil -> [0])", after);
    check(
        "missing-arms",
        "f = <o>.o\n  ; $0Red → [0]\n  ; Blue → [1] -- why",
        "f = <o>.o\n  ; Red → [0]\n  ; Blue → [1] -- why\n  ; Green -> ?",
    );
    absent("missing-arms", "f = [1].half $0; Err -> *");
    absent("missing-arms", "[False] ; <b>.b ; $0True -> [1] ; print ; False -> [2].print");
    absent("missing-arms", "f = <b>.(b ; $0True -> [1].print)^False");
    absent("missing-arms", "f(o) = { try $0case o of { Some(x) -> x } catch None 0 }");
}

#[test]
fn dead_case() {
    let remove = |before: &str, after: &str| {
        let fixed = check("dead-case", &format!("f = {before}"), &format!("f = {after}"));
        assert_eq!(fixed, Some(Code::Unreachable));
    };
    remove("[1] $0; Err -> [2] ; print", "[1] ; print");
    remove("[1] ; Err -> -- why\n  [$02]", "[1] -- why");
    remove("Err.$0print", "Err");
    remove("{ try 1 + 2 $0catch E 3 }", "{ 1 + 2 }");
    remove("{ 2 * try 1 + 2 catch $0E 3 }", "{ 2 * (1 + 2) }");
    remove("{ try half(1) catch $0E 3 catch Odd(x) x }", "{ try half(1) catch Odd(x) x }");
    remove("{ case Red of { $0Blue -> 0, Red -> 1 } }", "{ case Red of { Red -> 1 } }");
    remove("{ case Red of { Red -> 1, Blue -> $00 } }", "{ case Red of { Red -> 1 } }");
    remove("{ case read of { n -> n, $00 -> 1 } }", "{ case read of { n -> n } }");
    remove("{ throw E; $0let x = 1; print x }", "{ throw E }");
    absent("dead-case", "f = $0[1].dup ; Err -> [2]");
    absent("dead-case", "f = half $0; Odd -> *");
    absent("dead-case", "f = <g>.g $0; Err -> *");
    absent("dead-case", "f = { case Red of { $0Blue -> 0 } }");
}

#[test]
fn insert_a_signature() {
    check("signature", "-- Adds.\n$0inc = [1].+", "-- Adds.\ninc : Int => Int\ninc = [1].+");
    check("signature", "f$0(l) = { len(l) }", "f : List(t) => Int\nf(l) = { len(l) }");
    let [a, b] = ["A", "B"].map(|letter| letter.repeat(50));
    let term = format!("f = <x>.(x ; True -> {a} ; False -> {b})");
    check("signature", &format!("$0{term}"), &format!("f : Bool =>\n  ε.{a}\n  + ε.{b}\n{term}"));
    check_title("signature", "\u{feff}$0f = dup", "Insert the signature `t => t t`");
    for guess in ["$0f = ?", "g = ?\n$0f = g", "$0f = nope", "$0f = [A].+", "$0f = ([1]", "f = $0*"]
    {
        absent("signature", guess);
    }
}

#[test]
fn a_signature_that_a_caller_does_not_fit_says_so() {
    let title = "Insert the signature `ε => Int`";
    check_title("signature", "$0two = [2]\nmain = { print 4 + two }", title);
    let warned = format!("{title} (`main` would get a new error)");
    check_title("signature", "$0two = [2]\nmain = { print 4 / two }", &warned);
    check_title("signature", "$0two = [2]\nmain = { print 4 + two; throw Err }", title);
}

#[test]
fn a_signature_is_checked_against_indirect_callers_and_other_files() {
    let title = "Insert the signature `ε => Int`";
    let indirect = "$0two = [2]\nby(n) = { n / two }\nmain = { print by(4) }";
    check_title("signature", indirect, &format!("{title} (`main` would get a new error)"));
    let imported = "$0two = [2]\n--- a.fmc\nimport \"main.fmc\"\nmain = { print 4 / two }";
    check_title(
        "signature",
        imported,
        &format!("{title} (`main` in `a.fmc` would get a new error)"),
    );
}

#[test]
fn a_signature_allows_the_effects_that_callers_pass_in() {
    let definitions = [
        (
            "each(f, l) = { case l of { Nil -> {}, Cons(h, t) -> { f(h); each(f, t) } } }",
            "each(fun(x) §, L)",
        ),
        (
            "map(f, l) = { case l of { Nil -> Nil, Cons(h, t) -> Cons(f(h), map(f, t)) } }",
            "print len(map(fun(x) { §; x }, L))",
        ),
        (
            "fold(f, a, l) = { case l of { Nil -> a, Cons(h, t) -> fold(f, f(a, h), t) } }",
            "print fold(fun(a, x) { §; a + x }, 0, L)",
        ),
        ("twice(f, x) = { f(f(x)) }", "print twice(fun(x) { §; x + 1 }, 0)"),
        ("times(n, f) = { if n > 0 then { f(n); times(n - 1, f) } }", "times(3, fun(x) §)"),
    ];
    let effects = [
        ("print x", "§"),
        ("print x + read", "§"),
        ("c := !c + x", "var c = 0; §; print !c"),
        ("if x > 1 then throw Big(x)", "try § catch Big(n) print n"),
    ];
    let mut broken = Vec::new();
    for (definition, call) in definitions {
        for (effect, around) in effects {
            let main = around
                .replace('§', &call.replace('§', effect))
                .replace('L', "Cons(1, Cons(2, Nil))");
            let text = format!("{IMPORT}\n$0{definition}\nmain = {{ {main} }}\n{LIBRARY}");
            let (action, after) = first("signature", &text).expect(&text);
            let after = Fixture::new(&format!("{after}{LIBRARY}"));
            let mut errors = after.analysis().diagnostics(after.file);
            errors.retain(|it| it.severity == Severity::Error);
            if !errors.is_empty() || action.title.ends_with(')') {
                broken.push(format!("{}\n  {main}\n  {errors:?}", action.title));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn a_rewrite_that_loses_a_type_says_so() {
    let contract = "Eta-contract: remove `<x>.[x]`";
    let signed = "it : (ε => ε.True) => Bool\nit = $0<x>.[x]";
    check_title("eta-contract", signed, &format!("{contract} (`it` would get a new error)"));
    check_title("eta-contract", "it : Bool => Bool\nit = $0<x>.[x]", contract);
    let called = "it = $0<x>.[x]\ng : (ε => ε.True) => Bool\ng = it";
    check_title("eta-contract", called, &format!("{contract} (`g` would get a new error)"));
    let widens = "w : Int => Int\nw = *\nf : (ε => ε.2) => Int\nf = $0w";
    check_title("inline", widens, "Inline `w` (`f` would get a new error)");
    check_title("normalise", widens, "Normalise `f` (`f` would get a new error)");
}

#[test]
fn update_a_signature() {
    let update = |before, after| check("signature", before, after);
    assert_eq!(update("f : $0Bool -- why\nf = [1]", "f : ε => Int -- why\nf = [1]"), None);
    update("f : Int ⇒ -- why\n  Int Int\n$0f = dup", "f : t => t t -- why\nf = dup");
    update("f :$0\nf = dup", "f : t => t t\nf = dup");
    let fixed = update("f : Int => Int\nf = $0half", "f : Int => Int.* + Int.Odd\nf = half");
    assert_eq!(fixed, Some(Code::UnhandledChoice));
    let fixed = update("f : ε => Int\nf = $0+", "f : Int Int => Int\nf = +");
    assert_eq!(fixed, Some(Code::EmptyPop));
    assert_eq!(update("main : ε => ε\nmain = $0Oops", "main : ε => ε.Oops\nmain = Oops"), None);
    absent("signature", "f : $0a => a a\nf = dup");
    absent("signature", "f : Int => Int Int\nf = $0dup");
    absent("signature", "half : $0Int => Int");
}

#[test]
fn a_long_definition_is_not_typed_again() {
    let steps = "dup.drop.".repeat(3000);
    for (kind, item) in [
        ("eta-expand", format!("f = {steps}$0dup")),
        ("fill-hole", format!("f = {steps}$0?")),
        ("missing-arms", format!("f = {steps}<o>.o $0; None -> *")),
        ("signature", format!("$0f = {steps}*")),
        ("signature", format!("f : $0ε => ε\nf = {steps}*")),
    ] {
        check_refused(kind, &item, "(too large: the definition has over 10000 subterms)");
    }
}
