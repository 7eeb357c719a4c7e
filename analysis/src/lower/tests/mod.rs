mod blocks;
mod matching;

use std::ops::Range;

use expect_test::expect;
use fastrand::Rng;
use fmc_calculus::term::Location;
use fmc_calculus::term::random::Generator;
use fmc_calculus::types::{Label, Memory};
use fmc_syntax::random::{garble, program, scatter};
use fmc_syntax::split;
use rowan::TextSize;

use super::*;

pub(crate) fn lower(text: &str) -> Lowered {
    item(text)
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
        let term = Generator::new(seed).with_finally().open().term(30);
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
    let list =
        Type::Alias("List".into(), vec![Type::Var("t".into()), Type::Arrow(Default::default())]);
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
            let mut seen = rustc_hash::FxHashSet::default();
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
fn many_cells_and_choices_expand_in_linear_space() {
    let statements: String = (0..2_000).map(|n| format!("var c = 1; throw E{n}; ")).collect();
    let lowered = lower(&format!("{{ {statements} }}"));
    assert_eq!(lowered.errors, []);
    assert!(lowered.item.term().unwrap().size() < 2_000 * 20);
}
