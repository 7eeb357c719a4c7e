//! Inlining and extracting.

use super::{check, check_absent};

/// Inlines in the last line, where `above` defines things.
#[track_caller]
fn inline(above: &str, before: &str, after: &str) {
    check("inline", &format!("{above}\n{before}"), &format!("{above}\n{after}"));
}

#[test]
fn inline_in_core() {
    inline("f = <x>.[x] -- copy\n  .[x]", "[2].$0f", "[2].<x>.[x].[x]");
    inline("f = g ; h", "[2].f$0", "[2].(g ; h)");
    inline("f = [1]", "$0f^*", "([1])^*");
    inline("f = [1]", "$0f.g", "[1] ; g");
    inline("f(x, y) = { x - y }", "[$0f]", "[<y>.<x>.{ x - y }]");
    inline("f = [1].f", "$0f", "[1].f");
    inline("", "$0dup", "<x>.[x].[x]");
    check_absent("inline", "f = *\n<f>.$0f");
    check_absent("inline", "f = [\n$0f");
    check_absent("inline", "$0mul");
}

#[test]
fn inline_renames_what_would_capture() {
    inline("f = g", "<g>.[g].<g>.[g].$0f", "<g''>.[g''].<g'>.[g'].g");
    inline("f = { g }", "h(g) = { g + $0f }", "h(g') = { g' + { g } }");
}

#[test]
fn inline_keeps_a_return_to_itself() {
    inline("f = { return 1 }", "$0f ; g", "[1] ; Return ; Return -> * ; g");
    check_absent("inline", "f = { return 1 }\n{ $0f; 2 }");
}

#[test]
fn inline_across_imports() {
    let lib = "--- a.fmc\nf = [1]\r\n  .dup\r\ng = f\n";
    check("inline", &format!("import \"a.fmc\"\n$0f\n{lib}"), "import \"a.fmc\"\n[1].dup\n");
    check_absent("inline", &format!("import \"a.fmc\"\nf = *\n$0g\n{lib}"));
}

#[test]
fn inline_in_a_block() {
    let f = "f(x, y) = { x - y }";
    inline(f, "{ 1 + $0f(2, g(3)) }", "{ 1 + { let x = 2; let y = g(3); x - y } }");
    inline(f, "h(x) = { $0f(1, x) }", "h(x) = { { 1; x; `<y>.<x>.{ x - y }` } }");
    inline("f = dup.+", "{ $0f(2) }", "{ { 2; `dup.+` } }");
    inline("f = [1]", "{ $0f + 1 }", "{ `[1]` + 1 }");
    inline("f = {\n  g;\n\n  h\n}", "k = {\n  $0f\n}", "k = {\n  {\n    g;\n\n    h\n  }\n}");
    check_absent("inline", "f = +\n{ $0f(1, 2 / 0) }");
    check_absent("inline", "f = { throw E }\n{ var c = 1; $0f }");
}

#[test]
fn extract_from_core() {
    check("extract", "f = [$0g ; h$0]\nk = *\n", "f = [extracted]\n\nextracted = g ; h\nk = *\n");
    check(
        "extract",
        "<x>.<y>.$0[y].[x].-$0.print",
        "<x>.<y>.[x].[y].extracted.print\n\nextracted = <y>.<x>.[y].[x].-\n",
    );
    check(
        "extract",
        "<x>.$0(x ; g)$0^*\r\n",
        "<x>.([x].extracted)^*\r\n\r\nextracted = <x>.(x ; g)\r\n",
    );
    check(
        "extract",
        "extracted = a ;$0 b -- why\n  ; c ;$0 d\n",
        "extracted = a ; extracted2 ; d\n\nextracted2 =\n  b -- why\n  ; c\n",
    );
    check_absent("extract", "$0<x>.[1]$0.[x]");
    check_absent("extract", "a ; A -> $0b ; c$0");
    check_absent("extract", "[$0a].b$0");
    check_absent("extract", "$0a");
}

#[test]
fn extract_from_a_block() {
    check(
        "extract",
        "f(x) = { let y = 1; print $0y * x$0 + 1 }",
        "f(x) = { let y = 1; print extracted(x, y) + 1 }\n\nextracted(x, y) = { y * x }\n",
    );
    check(
        "extract",
        "{ var c = 1; $0c := 2; print !c;$0 3 }",
        "{ var c = 1; extracted(); 3 }\n\nextracted = { c := 2; print !c }\n",
    );
    check(
        "extract",
        "f = {\r\n      $0g; -- why\r\n      h$0\r\n}\r\n",
        "f = {\r\n      extracted()\r\n}\r\n\r\nextracted = {\r\n  g; -- why\r\n  h\r\n}\r\n",
    );
    check_absent("extract", "{ $0let y = 1$0; y }");
    check_absent("extract", "{ 1 - $02 - 3$0 }");
    check_absent("extract", "{ while true do $0{ print 1; break }$0 }");
    check_absent("extract", "f = { 1; $0return 2$0 }");
    check_absent("extract", "{ var c = 1; $0throw E$0 }");
}
