use expect_test::{Expect, expect};
use fmc_calculus::machine::{Captured, State};

use super::lower;
use crate::tests::fixture::Fixture;

/// Shows the term of each line, and its errors.
fn check(lines: &str, expected: Expect) {
    let mut shown = String::new();
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let lowered = lower(line);
        shown += &format!("{line}\n");
        if let Some(term) = lowered.item.term() {
            shown += &format!("    {term}\n");
        }
        for error in lowered.errors {
            let (code, at) = (error.code.name(), &line[error.range]);
            let help = error.help.map(|help| format!(" ({help})")).unwrap_or_default();
            shown += &format!("    {code} at «{at}»: {}{help}\n", error.message);
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn blocks_expand_by_the_table() {
    check(
        r#"
        f(x) = { 5; "hi"; true; false; None; x; g; g(); x() }
        { Cons(1, 2) }
        { f(1, 2) }
        { 1 + 2 * 3 - 4 % 5 < -6 }
        f(a) = { -a; a -1 }
        { a and b }
        { a or b }
        { not a }
        { !c }
        { c := 1 }
        { f; let x = 1; x; x }
        { let _ = 1 }
        { var c = 1; !c }
        { print 1; read; sample }
        { if b then m else n }
        { if a then m else if b then n }
        { case e of { None -> m, Cons(h, t) -> h } }
        { while b do m }
        { while b do { break; continue } }
        { do m while b }
        { do { break; continue } while b }
        { do m while continue }
        { while a do while b do break }
        f(x) = { return x }
        { fun(x, y) return x }
        [{ return }].f
        { throw E; throw E(1, 2) }
        { try m catch E(x, y) x catch F n }
        f(x, y) = x
        <x>.{ `[x].<y>.{ y }`; y }
        {}
        "#,
        expect![[r#"
            f(x) = { 5; "hi"; true; false; None; x; g; g(); x() }
                <x>.([5] ; ["hi"] ; [True] ; [False] ; [None] ; [x] ; g ; g ; x)
            { Cons(1, 2) }
                [1] ; <x>.([2] ; <y>.[[y].[x].Cons])
            { f(1, 2) }
                [1] ; [2] ; f
            { 1 + 2 * 3 - 4 % 5 < -6 }
                [1] ; ([2] ; [3] ; mul) ; + ; ([4] ; [5] ; %) ; - ; [-6] ; <
            f(a) = { -a; a -1 }
                <a>.([0] ; [a] ; - ; ([a] ; [1] ; -))
            { a and b }
                a ; <x>.x ; True -> b ; False -> [False]
            { a or b }
                a ; <x>.x ; True -> [True] ; False -> b
            { not a }
                a ; <x>.x ; True -> [False] ; False -> [True]
            { !c }
                c<x>.[x]c.[x]
            { c := 1 }
                [1] ; <x>.c<_>.[x]c
            { f; let x = 1; x; x }
                f ; [1] ; <x>.([x] ; [x])
            { let _ = 1 }
                [1] ; <_>
            { var c = 1; !c }
                [1] ; <x>.[x]c.c<x>.[x]c.[x] ; c<_>
            { print 1; read; sample }
                [1] ; <x>.[x]out ; in<x>.[x] ; rnd<x>.[x]
            { if b then m else n }
                b ; <x>.x ; True -> m ; False -> n
            { if a then m else if b then n }
                a ; <x>.x ; True -> m ; False -> (b ; <x>.x ; True -> n ; False -> *)
            { case e of { None -> m, Cons(h, t) -> h } }
                e ; <x>.x ; None -> m ; Cons -> <h>.<t>.[h]
            { while b do m }
                (b ; <x>.x ; True -> m)^* ; False -> *
            { while b do { break; continue } }
                (b ; <x>.x ; True -> (Break ; Continue) ; Continue -> *)^* ; False -> * ; Break -> *
            { do m while b }
                (m ; b ; <x>.x)^True ; False -> *
            { do { break; continue } while b }
                (Break ; Continue ; Continue -> * ; b ; <x>.x)^True ; False -> * ; Break -> *
            { do m while continue }
                (m ; Continue ; <x>.x ; Continue -> True)^True ; False -> *
            { while a do while b do break }
                (a ; <x>.x ; True -> ((b ; <x>.x ; True -> Break)^* ; False -> * ; Break -> *))^* ; False -> *
            f(x) = { return x }
                <x>.([x] ; Return ; Return -> *)
            { fun(x, y) return x }
                [<y>.<x>.([x] ; Return ; Return -> *)]
            [{ return }].f
                [Return ; Return -> *].f
            { throw E; throw E(1, 2) }
                E ; ([1] ; [2] ; E)
            { try m catch E(x, y) x catch F n }
                m ; E -> <y>.<x>.[x] ; F -> n
            f(x, y) = x
                <y>.<x>.x
            <x>.{ `[x].<y>.{ y }`; y }
                <x>.([x].<y>.[y] ; y)
            {}
                *
        "#]],
    );
}

#[test]
fn nothing_is_left_under_a_choice() {
    check(
        "
        f(x) = { 1 + 4 / x }
        f(x) = { 1 + x / 4 }
        { f(1, g(), 3) }
        { var c = 1; throw E }
        { var c = throw E; try throw F catch F 1 }
        { while b do { var c = 1; break } }
        f(n) = { var c = 1; return 1 / n }
        { try { var c = 1; g() } catch E 0 }
        { var c = 1; while !c < 3 and !c != 0 do c := !c / 2 }
        f(b) = { var c = 1; if b then !c else 0 }
        { try m catch E n finally p }
        ",
        expect![[r#"
            f(x) = { 1 + 4 / x }
                <x>.([1] ; <y>.([4] ; [x] ; / ; <z>.[y].[z]) ; +)
            f(x) = { 1 + x / 4 }
                <x>.([1] ; ([x] ; [4] ; /) ; +)
            { f(1, g(), 3) }
                [1] ; <x>.g.<y>.[x].[y] ; [3] ; f
            { var c = 1; throw E }
                [1] ; <x>.[x]c.(E ; E -> c<_>.E) ; c<_>
            { var c = throw E; try throw F catch F 1 }
                E ; <x>.[x]c.(F ; F -> [1]) ; c<_>
            { while b do { var c = 1; break } }
                (b ; <x>.x ; True -> ([1] ; <x>.[x]c.(Break ; Break -> c<_>.Break) ; c<_>))^* ; False -> * ; Break -> *
            f(n) = { var c = 1; return 1 / n }
                <n>.([1] ; <x>.[x]c.([1] ; [n] ; / ; Return ; finally c<_>) ; Return -> *)
            { try { var c = 1; g() } catch E 0 }
                [1] ; <x>.[x]c.(g ; finally c<_>) ; E -> [0]
            { var c = 1; while !c < 3 and !c != 0 do c := !c / 2 }
                [1] ; <x>.[x]c.((c<x>.[x]c.[x] ; [3] ; < ; <x>.x ; True -> (c<x>.[x]c.[x] ; [0] ; !=) ; False -> [False] ; <x>.x ; True -> (c<x>.[x]c.[x] ; [2] ; / ; <x>.c<_>.[x]c))^* ; False -> *) ; c<_>
            f(b) = { var c = 1; if b then !c else 0 }
                <b>.([1] ; <x>.[x]c.([b] ; <x>.x ; True -> c<x>.[x]c.[x] ; False -> [0] ; finally c<_>))
            { try m catch E n finally p }
                m ; E -> n ; finally p
        "#]],
    );
}

#[test]
fn patterns_expand_to_plain_cases() {
    check(
        "
        { let Pair(a, _) = e; a }
        { let Pair(a, Some(b)) = e; b }
        { case e of { Some(Some(a)) -> a, Some(None) -> 1, None -> 2 } }
        { case e of { A(B) -> 1, C(D(a)) -> a } }
        { case e of { 0 -> 1, n -> n } }
        { case e of { true -> 1, _ -> throw Arm'1 } }
        { case e of { A -> 1, A -> 2 } }
        { case e of { nil -> 1, Cons(_, _) -> 2 } }
        { case e of { P(true) -> 1, P(false) -> 2, P(_) -> 3 } }
        { case e of { A -> 1, _ -> 2 } }
        { case e of { P(0, a) -> a, P(b) -> b } }
        { let P(a, Q(a)) = e; a }
        { f(1)(2)(); (g)(3) }
        ",
        expect![[r#"
            { let Pair(a, _) = e; a }
                e ; <x>.(x ; Pair -> <a>.<_>.[a])
            { let Pair(a, Some(b)) = e; b }
                e ; <x>.(x ; Pair -> <y>.<z>.(z ; Some -> <x1>.[x1].[y].Arm'1) ; Arm'1 -> <a>.<b>.[b])
            { case e of { Some(Some(a)) -> a, Some(None) -> 1, None -> 2 } }
                e ; <x>.(x ; None -> Arm'3 ; Some -> <y>.(y ; Some -> <z>.[z].Arm'1 ; None -> Arm'2) ; Arm'1 -> <a>.[a] ; Arm'2 -> [1] ; Arm'3 -> [2])
            { case e of { A(B) -> 1, C(D(a)) -> a } }
                e ; <x>.(x ; A -> <y>.[y].Test'1 ; C -> <y>.(y ; D -> <z>.[z].Arm'2) ; Test'1 -> <y>.(y ; B -> Arm'1) ; Arm'1 -> [1] ; Arm'2 -> <a>.[a])
            { case e of { 0 -> 1, n -> n } }
                e ; <x>.([x].[0].== ; <x>.x ; True -> Arm'1 ; False -> * ; [x].Arm'2 ; Arm'1 -> [1] ; Arm'2 -> <n>.[n])
            { case e of { true -> 1, _ -> throw Arm'1 } }
                e ; <x>.(x ; True -> Arm''1 ; False -> Arm''2 ; Arm''1 -> [1] ; Arm''2 -> Arm'1)
            { case e of { A -> 1, A -> 2 } }
                e ; <x>.x ; A -> [1] ; A -> [2]
                unreachable at «A»: this arm never matches: the arms above it take all its values (remove it, or move it above them)
            { case e of { nil -> 1, Cons(_, _) -> 2 } }
                e ; <x>.([x].Arm'1 ; Arm'1 -> <nil>.[1] ; Arm'2 -> [2])
                unreachable at «Cons(_, _)»: this arm never matches: the arms above it take all its values (`nil` is a name, so its arm takes every value; a constructor starts with a capital letter)
            { case e of { P(true) -> 1, P(false) -> 2, P(_) -> 3 } }
                e ; <x>.(x ; P -> <y>.(y ; True -> Arm'1 ; False -> Arm'2) ; Arm'1 -> [1] ; Arm'2 -> [2] ; Arm'3 -> [3])
                unreachable at «P(_)»: this arm never matches: the arms above it take all its values (remove it, or move it above them)
            { case e of { A -> 1, _ -> 2 } }
                e ; <x>.(? ; Arm'1 -> [1] ; Arm'2 -> [2])
                unbound at «_»: this pattern takes the remaining constructors, but no type here has `A` (declare them, as in `data Shape = Circle(Int) | Square(Int)`, or give each constructor an arm)
            { case e of { P(0, a) -> a, P(b) -> b } }
                e ; <x>.(x ; P -> <y>.<z>.([y].[0].== ; <x>.x ; True -> [z].Arm'1 ; False -> * ; [y].Arm'2) ; Arm'1 -> <a>.[a] ; Arm'2 -> <b>.[b])
                type-mismatch at «P(b)»: `P` has 2 fields in an earlier pattern, but 1 here (write `_` for a field that is not needed)
            { let P(a, Q(a)) = e; a }
                e ; <x>.(x ; P -> <y>.<z>.(z ; Q -> <x1>.[x1].[y].Arm'1) ; Arm'1 -> <a>.<a>.[a])
                duplicate at «a»: `a` is in this list twice (give one of them another name)
            { f(1)(2)(); (g)(3) }
                [1] ; f ; <x>.([2] ; x) ; <x>.x ; g.<x>.([3] ; x)
        "#]],
    );
}

#[test]
fn blocks_speak_in_their_own_words() {
    check(
        "
        { break }
        { while b do fun() continue }
        { case e of { A -> throw B, B -> throw A } }
        { case e of { A -> try throw B catch B 1, B -> B } }
        { case e of { A -> 1, * -> 2 } }
        { if b then throw False }
        f(x, x) = x
        ",
        expect![[r#"
            { break }
                ?
                syntax at «break»: `break` outside a loop (it must be in a `while` or `do` of the same function; `throw Break` raises the choice)
            { while b do fun() continue }
                (b ; <x>.x ; True -> [?])^* ; False -> *
                syntax at «continue»: `continue` outside a loop (it must be in a `while` or `do` of the same function; `throw Continue` raises the choice)
            { case e of { A -> throw B, B -> throw A } }
                e ; <x>.x ; A -> B ; B -> A
                captured-choice at «throw B»: this throws `B`, but a later arm of this `case` catches it (values and exceptions are both choices: give the exception a name of its own)
            { case e of { A -> try throw B catch B 1, B -> B } }
                e ; <x>.x ; A -> (B ; B -> [1]) ; B -> [B]
            { case e of { A -> 1, * -> 2 } }
                e ; <x>.x ; A -> [1] ; [2]
                captured-choice at «1»: this ends with `*`, and a later arm of this `case` catches it (put the arm for `*` first)
            { if b then throw False }
                b ; <x>.x ; True -> False ; False -> *
                captured-choice at «throw False»: this throws `False`, but this `if` takes it for its condition (values and exceptions are both choices: give the exception a name of its own)
            f(x, x) = x
                <x>.<x>.x
                duplicate at «x»: `x` is in this list twice (give one of them another name)
        "#]],
    );
}

/// What a program prints, then the term that rebuilds its final state.
fn run(text: &str) -> String {
    let fixture = Fixture::new(text);
    let program = fixture.analysis().program(fixture.file).program;
    let (mut state, mut streams) =
        (State::new(program.entry.clone().unwrap()), Captured::new([7, 2], 0));
    state.run(&program, &mut streams, 10_000).unwrap();
    streams
        .output
        .iter()
        .map(|term| format!("{term} "))
        .chain([state.readback().to_string()])
        .collect()
}

#[test]
fn blocks_run_as_they_read() {
    let programs = [
        ("{ read - read; 2 + 3 * 4 - 1 - -(1) }", "[5].[14]"),
        ("{ false and (print 1; true); true or (print 2; true) }", "[False].[True]"),
        ("f(x, y) = { x - y }\n{ let x = 9; let y = 1; f(x, f(x, y)) - f(y, x) }", "[9]"),
        ("{ let x = 1; var c = 2; case Pair(x, !c) of { Pair(a, b) -> a - b } }", "[-1]"),
        ("{ let f = fun(a, b) { return a - b; 0 }; f(5, 3) + 1 }", "[3]"),
        ("{ try throw E(5, 3) catch E(a, b) a - b }", "[2]"),
        ("{ try 1 + 4 / 0 catch DivZero 0 }", "[0]"),
        ("{ var c = 1; { var c = 2; print !c }; !c }", "2 [1]"),
        ("g = Err\n{ var c = 1; try { var c = 2; g } catch Err print !c }", "1 *"),
        (
            "{ var n = 0; while !n < 9 do { var m = 0; n := !n + 1; if !n == 2 then continue; \
            if !n == 4 then break; print !n } }",
            "1 3 *",
        ),
        (
            "{ var n = 0; do { n := !n + 1; if !n == 2 then continue; print !n } while !n < 2 }",
            "1 *",
        ),
        ("f = { var c = 0; while true do 1 + (return 5) }\n{ f; 6 }", "[5].[6]"),
        (
            "with(f) = { var n = 1; f() }\n\
            { var n = 100; try with(fun() throw Oops) catch Oops {}; print !n }",
            "100 *",
        ),
        ("{ try (try throw E(1) finally print 2) catch E(x) print x finally print 3 }", "2 1 3 *"),
        ("f = { try return 1 finally print 2 }\n{ f }", "2 [1]"),
        ("{ try (try throw E finally throw F) catch E 1 catch F 2 }", "[2]"),
        ("finally = [1]\n{ let x = finally; try finally finally print finally; x }", "1 [1].[1]"),
        (
            "finally = [1]\n[2]finally ; finally ; finally.finally ; finally<x>.[x]",
            "[1].[1].[1].[2]",
        ),
        (r#"{ "é" ++ 1 + 2 * 3 ++ -4; equals("a" ++ 1, "a1") }"#, r#"["é7-4"].[True]"#),
        ("{ var sum = 0; while not atEnd do sum := !sum + read; !sum }", "[9]"),
        (r#"{ case "a" ++ "b" of { "a" -> 1, "ab" -> 2, _ -> 3 } }"#, "[2]"),
        ("add(a) = { fun(b) fun(c) a - b - c }\n{ let x = 1; add(9)(x)(x + 1) }", "[6]"),
        ("mul = <_>.<_>.[0]\n{ 2 * 3; mul(2, 3) }", "[6].[0]"),
    ];
    for (text, expected) in programs {
        assert_eq!(run(text), expected, "{text}");
    }
}
