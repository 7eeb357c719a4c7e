use std::ops::Range;

use expect_test::{Expect, expect};
use fastrand::Rng;
use fmc_calculus::term::Location;
use fmc_calculus::term::random::Generator;
use fmc_calculus::types::{Label, Memory};
use fmc_syntax::random::{garble, program, scatter};
use fmc_syntax::split;
use rowan::TextSize;

use super::*;

pub(crate) fn lower(text: &str) -> Lowered {
    item(&fmc_syntax::parse_item(text))
}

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
                <n>.([1] ; <x>.[x]c.([1] ; [n] ; / ; Return ; DivZero -> c<_>.DivZero ; Return -> c<_>.Return) ; c<_> ; Return -> *)
            { try { var c = 1; g() } catch E 0 }
                [1] ; <x>.[x]c.(g ; E -> c<_>.E) ; c<_> ; E -> [0]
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

#[test]
fn core_terms_group_as_in_the_paper() {
    let same = [
        ("a ; b ; E -> c", "(a ; * -> b) ; E -> c"),
        ("<x>.a ; x", "(<x>.a) ; x"),
        ("f.g.h", "f ; (g ; h)"),
        ("[1].f.<x>", "[1].(f ; <x>.*)"),
        ("(a)*^E.b", "((a^*)^E) ; b"),
        ("[].()", "[*].*"),
        ("[x]λ.λ<y>", "[x].<y>"),
        ("[1].<.<x>.<=", "[1].((<) ; <x>.(<=))"),
        (
            "⟨x⟩.⋆\u{a0};\u{a0}⊤ → ∗ ; ⊥ → [−1].−.×.≤.≥.≠",
            "<x>.* ; True -> * ; False -> [-1].-.mul.<=.>=.!=",
        ),
        ("{ 1 × 2 − 3 ≤ 4 or ⊤ }", "{ 1 * 2 - 3 <= 4 or true }"),
        ("\u{feff}𝕩'.é_1 -- why\r\n", "𝕩' ; é_1"),
    ];
    let printed = |text| {
        let lowered = lower(text);
        assert_eq!(lowered.errors, [], "{text}");
        lowered.item.term().unwrap().to_string()
    };
    for (one, other) in same {
        assert_eq!(printed(one), printed(other));
    }
}

#[test]
fn a_printed_term_lowers_to_itself() {
    for seed in 0..500 {
        let term = Generator::new(seed).open().term(30);
        let lowered = lower(&term.to_string());
        assert!(
            lowered.errors.is_empty() && lowered.item.term().unwrap().alpha_eq(&term),
            "{term}"
        );
    }
}

#[test]
fn a_slip_leaves_the_rest_of_the_term() {
    let recovered = [
        ("[1]..[2].+", "[1].?.[2].+"),
        ("<x.[x].f", "<x>.[x].f"),
        ("<>.f", "? ; f"),
        ("[1] [2].+", "[1].?.[2].+"),
        ("[(1].f", "[1].f"),
        ("f ; err -> g", "f ; Err -> g"),
        ("f ; Err -> ; B -> g", "f ; Err -> ? ; B -> g"),
        ("f ; _ -> g", "f ; ? ; g"),
        ("{ let x = ; x }", "? ; <x>.[x]"),
        ("{ f(1 + ); 2 }", "[1] ; ? ; + ; f ; [2]"),
        ("[#a].f", "?"),
    ];
    for (text, expected) in recovered {
        let Lowered { item, map, errors } = lower(text);
        let term = item.term().unwrap();
        assert_eq!((errors.len(), term.to_string().as_str()), (1, expected), "{text}");
        assert!(
            term.subterms().all(|term| map.is_broken(term.site()) == (*term.kind() == Kind::Hole))
        );
    }
}

#[test]
fn types_keep_the_top_of_each_stack_last() {
    let Item::Signature { ty: Type::Arrow(arrow), .. } =
        lower("f : t λ(u) a(v w) in(..) ..r => ..r t u + ().Int + List(t, (ε => 0)).7").item
    else {
        panic!()
    };
    let vars = |names: [&str; 2]| names.map(|name| Type::Var(name.into())).to_vec();
    assert_eq!(arrow.input.stacks[&Location::MAIN], vars(["u", "t"]));
    assert_eq!(arrow.input.stacks[&Location::new("a")], vars(["w", "v"]));
    assert_eq!(
        (arrow.input.base.as_deref(), arrow.input.uncounted.first()),
        (Some("r"), Some(&Location::IN))
    );
    assert_eq!(arrow.exits[&Label::Choice(Choice::Skip)].stacks[&Location::MAIN], vars(["t", "u"]));
    assert_eq!(arrow.exits[&Label::AnyInt], Memory::default());
    let list = Type::Alias("List".into(), vec![Type::Var("t".into()), Type::Arrow(Box::default())]);
    assert_eq!(arrow.exits[&Label::Choice(Choice::Int(7))].stacks[&Location::MAIN], [list]);
}

#[test]
fn a_type_with_an_error_is_unknown() {
    let wrong = [
        ("f : Int => Int +", Code::Syntax),
        ("f : ε => Int + Bool.*", Code::Duplicate),
        ("f : ..r ..s => ε", Code::Syntax),
        ("f : a(..) => ε", Code::Stream),
    ];
    for (text, code) in wrong {
        let Lowered { item, errors, .. } = lower(text);
        assert_eq!(item, Item::Signature { name: "f".into(), ty: Type::Unknown });
        assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), [code]);
    }
}

#[test]
fn each_token_stands_for_a_subterm() {
    let mut shown = String::new();
    for text in ["[f]a.<x>.(g.x)^E ; B -> ?", "f(n) = { let m = !c; if n < 1 then g(m) }"] {
        let (map, mut offset) = (lower(text).map, TextSize::new(0));
        for (kind, token) in fmc_syntax::lex(text) {
            if let Some(site) = map.at(offset).filter(|_| !kind.is_trivia()) {
                let (range, head) = (&text[map.range(site)], &text[map.head(site)]);
                let form = map.form(site).map(|form| format!(" {form:?} {:?}", map.role(site)));
                shown += &format!("{token:5}«{range}» «{head}»{}\n", form.unwrap_or_default());
            }
            offset += TextSize::of(token);
        }
    }
    expect![[r#"
        [    «f» «f»
        f    «f» «f»
        ]    «f» «f»
        a    «[f]a.<x>.(g.x)^E» «[f]a»
        .    «[f]a.<x>.(g.x)^E» «[f]a»
        <    «<x>.(g.x)^E» «<x>»
        x    «<x>.(g.x)^E» «<x>»
        >    «<x>.(g.x)^E» «<x>»
        .    «<x>.(g.x)^E» «<x>»
        (    «g.x» «.»
        g    «g» «g»
        .    «g.x» «.»
        x    «x» «x»
        )    «g.x» «.»
        ^    «(g.x)^E» «^E»
        E    «(g.x)^E» «^E»
        ;    «[f]a.<x>.(g.x)^E ; B -> ?» «; B ->»
        B    «[f]a.<x>.(g.x)^E ; B -> ?» «; B ->»
        ->   «[f]a.<x>.(g.x)^E ; B -> ?» «; B ->»
        ?    «?» «?»
        (    «n) = { let m = !c; if n < 1 then g(m)» «n» Parameters Written
        n    «n) = { let m = !c; if n < 1 then g(m)» «n» Parameters Written
        )    «n) = { let m = !c; if n < 1 then g(m)» «n» Parameters Written
        {    «let m = !c; if n < 1 then g(m)» «let» Let Glue
        let  «let m = !c; if n < 1 then g(m)» «let» Let Glue
        m    «m = !c; if n < 1 then g(m)» «m» Let Written
        =    «let m = !c; if n < 1 then g(m)» «let» Let Glue
        !    «!c» «!c» Deref Fetch
        c    «!c» «!c» Deref Fetch
        ;    «let m = !c; if n < 1 then g(m)» «let» Let Glue
        if   «if n < 1 then g(m)» «if» If Else
        n    «n» «n» Local Written
        <    «<» «<» Operator Written
        1    «1» «1» Constant Glue
        then «if n < 1 then g(m)» «if» If Else
        g    «g» «g» Call Written
        (    «g(m)» «g» Call Glue
        m    «m» «m» Local Written
        )    «g(m)» «g» Call Glue
        }    «let m = !c; if n < 1 then g(m)» «let» Let Glue
    "#]]
    .assert_eq(&shown);
}

#[test]
fn comments_and_layout_leave_an_item_equal() {
    let mut rng = Rng::with_seed(6);
    let items = |text: &str| {
        split(text).into_iter().map(|item| lower(&text[item]).item).collect::<Vec<_>>()
    };
    for _ in 0..200 {
        let text = program(&mut rng);
        assert!(items(&text) == items(&scatter(&mut rng, &text)), "{text}");
    }
}

#[test]
fn any_text_lowers_with_a_site_for_each_subterm() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..1500 {
        let valid = program(&mut rng);
        let file = garble(&mut rng, &valid);
        for text in split(&file).into_iter().map(|item| &file[item]) {
            let Lowered { item, map, errors } = lower(text);
            let is_inside = |range: TextRange| text.get(Range::<usize>::from(range)).is_some();
            assert!(errors.iter().all(|error| is_inside(error.range)), "{text}");
            let mut seen = FxHashSet::default();
            for site in item.term().iter().flat_map(|term| term.subterms()).map(Term::site) {
                assert!(
                    seen.insert(site) && is_inside(map.range(site)) && is_inside(map.head(site)),
                    "{text}"
                );
                assert!(!map.is_broken(site) || !errors.is_empty(), "{text}");
            }
        }
    }
}

#[test]
fn long_items_need_no_deep_stack() {
    let links = [
        ("", "<x>.[x].", ""),
        ("", "f ; A -> ", ""),
        ("{", "f() + ", "}"),
        ("{", "var c = 1; f(!c); ", "}"),
        ("{", "if a then return else ", "}"),
    ];
    for (start, link, end) in links {
        let lowered = lower(&format!("{start}{}x{end}", link.repeat(10_000)));
        assert_eq!(lowered.errors, []);
        assert!(lowered.item.term().unwrap().size() > 20_000);
    }
}

#[test]
fn the_deepest_items_fit_a_small_stack() {
    for (open, close) in [("a ; b.(", ")^*"), ("{ let x = 1 + f(`", "`) * 2 }")] {
        let nested = |depth| open.repeat(depth) + "x" + &close.repeat(depth);
        let codes =
            |depth| lower(&nested(depth)).errors.iter().map(|error| error.code).collect::<Vec<_>>();
        assert_eq!(codes(90), []);
        assert_eq!(codes(10_000), [Code::Limit]);
    }
}

#[test]
fn too_many_cells_and_choices_are_one_limit_error() {
    let statements: String = (0..2_000).map(|n| format!("var c = 1; throw E{n}; ")).collect();
    let errors = lower(&format!("{{ {statements} }}")).errors;
    assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), [Code::Limit]);
}
