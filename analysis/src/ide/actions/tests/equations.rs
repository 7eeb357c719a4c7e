//! Rewrites of several steps, and the equations beside the rules.

use super::{check, check_absent, check_title};

#[test]
fn beta_at_a_distance() {
    check("distant-beta", "$0[1]a.[2] ; a<x>.[x]", "[2].[1]");
    check("distant-beta", "[1]a.[2] ; a<$0x>.[x] ; g", "[2].[1] ; g");
    check("distant-beta", "f ; $0[1] ; <x>.[x].g ; h", "f ; [1].g ; h");
    check("distant-beta", "f.$0[1] ; <x>.[x]", "f.[1]");
    check("distant-beta", "$0[y].a<y>.<x>.[x].[y]", "a<y'>.[y].[y']");
    check("distant-beta", "$0[1] ; Err -> f ; <x>.[x]", "[1]");
    check("distant-beta", "[1] ; $0[2] ; <x>.[x]a", "[1] ; [2]a");
    check_title("distant-beta", "$0[1] ; <x>.x", "Beta at a distance: substitute `1` for `x`");
    check_absent("distant-beta", "$0[1].<x>.x");
    check_absent("distant-beta", "$0[1].f ; <x>.x");
    check_absent("distant-beta", "$0[1] ; [2] ; <x>.x");
    check_absent("distant-beta", "f ; A -> $0[1] ; <x>.x");
    check_absent("distant-beta", "($0[1])^A ; <x>.x");
    check_absent("distant-beta", "$0[1] ; { let x = `*`; x }");
}

#[test]
fn beta_at_a_distance_on_a_let() {
    check("distant-beta", "{ $0let x = 5; print x + x }", "{ print 5 + 5 }");
    check("distant-beta", "f(y) = { g; let x$0 = y; let y = 1; x }", "f(y) = { g; let y' = 1; y }");
    check("distant-beta", "{ g; let z = $0true }", "{ g }");
    check("distant-beta", "{\n  $0let x = -1; -- why\n  2 -x\n}", "{\n  -- why\n  2 -(-1)\n}");
    check_absent("distant-beta", "{ $0let x = read; x }");
    check_absent("distant-beta", "{ $0let x = g; x }");
}

#[test]
fn an_expression_is_reduced_where_it_stands() {
    check("normalise", "f(y) = { print $01 + 2 * 3$0; y }", "f(y) = { print 7; y }");
    check("normalise", "f(y) = { g($0if 1 < 2 then y else 0$0) }", "f(y) = { g(y) }");
    check("normalise", "f(y) = { g; $0y + (2 * 3)$0 }", "f(y) = { g; `[y].[6].+` }");
    check("normalise", "sq(x) = { x * x }\n{ print $0sq(3)$0 }", "sq(x) = { x * x }\n{ print 9 }");
    check("normalise", "{ g; `$0[1].dup$0 ; h` }", "{ g; `[1].[1] ; h` }");
    check("simplify", "{ g; $01 + 2$0 }", "{ g; `[1].[2].+` }");
    check_absent("normalise", "{ 1 + 2; print $03$0 }");
}

#[test]
fn simplify() {
    check("simplify", "$0f = [1] ; <x>.[x].[2].+", "f = [1].<x>.[x].[2].+");
    check("simplify", "f(y) = [y]a ; $0<x> ; A ; B -> g", "f(y) = <x>.[y]a.A");
    check("simplify", "(* ; f)^A ; $0(* ; g)$0", "(* ; f)^A ; g");
    check_absent("simplify", "$0f = [1].<x>.x^*");
}

#[test]
fn normalise() {
    check("normalise", "$0f = [1] ; <x>.[x].[2].+ -- three\n", "f = [3] -- three\n");
    check("normalise", "$0[1].[2].+$0.print", "[3].print");
    check("normalise", "g ; $0[1] ; dup$0 ; h", "g ; [1].[1] ; h");
    check("normalise", "$0f = { 1 + 2 * 3 }", "f = [7]");
    check("normalise", "$0f = ([1].<x>.x)^A", "f = 1^A");
    check("normalise", "$0f = [1].<x>.[x].f", "f = [1].f");
    check(
        "normalise",
        "import \"a.fmc\"\n$0[2].sq\n--- a.fmc\nsq = dup.mul",
        "import \"a.fmc\"\n[4]\n",
    );
    check_absent("normalise", "f = { 1 $0+ 2 }");
}

#[test]
fn normalise_respects_scope() {
    check_absent("normalise", "<dup>.$0[1].dup$0");
    check_absent("normalise", "<mul>.$0[1].[2].mul$0");
    check_absent("normalise", "f = g\ng = *\nh = <g>.$0f$0");
    check_absent("normalise", "import \"a.fmc\"\ng = A\n$0f\n--- a.fmc\nf = g\ng = B");
}

#[test]
fn normalise_says_when_it_stops() {
    check_title("normalise", "$0f = [1].<x>.x", "Normalise `f`");
    check_title(
        "normalise",
        "$0f = [<x>.[x].x].<x>.[x].x",
        "Normalise `f` in part: there is no normal form within 10000 steps",
    );
    let doubling = format!("$0f = [g]{}", ".<x>.[x.x]".repeat(20));
    let title = "Normalise `f` in part: it grows too large after 12 steps";
    check_title("normalise", &doubling, title);
}

#[test]
fn roll() {
    check("roll", "f ; A -> $0f^A", "f^A");
    check("roll", "[0].(<x>.[x] $0; (<y>.[y])^*)", "[0].(<y>.[y])^*");
    check("roll", "g ; $0f ; f^*", "g ; f^*");
    check_absent("roll", "f ; B -> $0f^A");
    check_absent("roll", "g ; $0f^*");
    check_absent("roll", "g ; A -> f ; $0f^*");
}

#[test]
fn eta_contract() {
    check("eta-contract", "$0a<x>.[x]a.f", "f");
    check("eta-contract", "[1].<x>.$0[x]", "[1]");
    check_absent("eta-contract", "$0<x>.[x].x");
    check_absent("eta-contract", "$0a<x>.[x]b");
    check_absent("eta-contract", "$0in<x>.[x]in");
}

#[test]
fn fold() {
    check("fold", "[7].[2].$0-.print", "[5].print");
    check("fold", "f.$0[7].[2].< ; g", "f.[False] ; g");
    check("fold", "[7].[0].$0/.print", "DivZero.print");
    check("fold", "[3].[2].$0×", "[6]");
    check_title("fold", "[7].[2].$0mul.print", "Fold `[7].[2].mul` to `[14]`");
    check_absent("fold", "<mul>.[7].[2].$0mul");
    check_absent("fold", "mul = *\n[7].[2].$0mul");
    check_absent("fold", "[7]a.[2].$0+");
}

#[test]
fn fold_in_a_block() {
    check("fold", "{ print 1 $0+ 2 + x }", "{ print 3 + x }");
    check("fold", "{ x * (1 $0- 2) }", "{ x * -1 }");
    check("fold", "{ x -(1 $0- 2) }", "{ x -(-1) }");
    check("fold", "{ print(1 $0< 2) }", "{ print(true) }");
    check("fold", "{ 1 + -- one\n  $02 }", "{ 3 -- one\n  }");
    check_absent("fold", "{ 1 $0/ 0 }");
    check_absent("fold", "{ x - 1 $0- 2 }");
}
