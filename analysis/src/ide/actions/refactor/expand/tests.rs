use expect_test::{Expect, expect};
use fastrand::Rng;
use fmc_calculus::term::Term;
use fmc_syntax::random::{program, scatter};
use fmc_syntax::{SyntaxKind, lex};
use rowan::{TextRange, TextSize};

use crate::tests::fixture::Fixture;

fn terms(text: &str) -> Vec<Term> {
    let fixture = Fixture::new(text);
    let analysis = fixture.analysis();
    let term = |&item| {
        let source = analysis.source(item);
        assert_eq!(source.errors, [], "{text}");
        source.term().cloned()
    };
    analysis.items(fixture.file).iter().filter_map(term).collect()
}

fn assert_same(before: &str, after: &str) {
    let comments =
        |text| lex(text).filter(|(kind, _)| *kind == SyntaxKind::Comment).collect::<Vec<_>>();
    let (old, new) = (terms(before), terms(after));
    let same = old.len() == new.len() && old.iter().zip(&new).all(|(old, new)| old.alpha_eq(new));
    assert!(same && comments(before) == comments(after), "{before}\n=====\n{after}");
}

fn expanded(text: &str) -> String {
    let fixture = Fixture::new(text);
    fixture.analysis().expand(fixture.file)
}

fn check_actions(fixture: &str, expected: Expect) {
    let fixture = Fixture::new(fixture);
    let analysis = fixture.analysis();
    let actions = analysis.actions(fixture.file, fixture.range(), &[super::KIND]);
    let shown = actions
        .iter()
        .map(|action| format!("{}\n{}\n", action.title, fixture.after(action).trim_end()));
    expected.assert_eq(&shown.collect::<String>());
}

#[test]
fn expansion_keeps_the_term_and_the_comments() {
    let mut rng = Rng::with_seed(5);
    let mut offered = [0; 3];
    for _ in 0..120 {
        let plain = program(&mut rng);
        let text = scatter(&mut rng, &plain);
        let fixture = Fixture::new(&text);
        let analysis = fixture.analysis();
        let core = analysis.expand(fixture.file);
        assert!(!core.contains(['{', '`']), "{core}");
        assert_same(&text, &core);
        for _ in 0..3 {
            let cursor = TextRange::empty(TextSize::new(rng.u32(..=text.len() as u32)));
            let actions = analysis.actions(fixture.file, cursor, &[super::KIND]);
            offered[actions.len()] += 1;
            for action in actions {
                assert_same(&text, &fixture.after(&action));
            }
        }
    }
    assert!(offered.iter().all(|&count| count > 20), "{offered:?}");
}

#[test]
fn a_file_keeps_all_but_its_sugar() {
    let text = "\
-- Counts up.
count(limit) = {
  var n = 0; -- so far
  -- Stop at the limit.
  while !n < limit do n := !n + 1;
  !n
}

core  =  [1] . count
broken = { 1 + }
{ `type` }
";
    expect![[r#"
        -- Counts up.
        count = <limit>.(
          [0] -- so far
          ; <x>.[x]n.(
            -- Stop at the limit.
            (n<x>.[x]n.[x] ; [limit] ; < ; <x>.x ; True -> (n<x>.[x]n.[x] ; [1] ; + ; <x>.n<_>.[x]n))^*
            ; False -> *
            ; n<x>.[x]n.[x]
          )
          ; n<_>
        )

        core  =  [1] . count
        broken = { 1 + }
        (type)
    "#]].assert_eq(&expanded(text));
    assert_eq!(
        expanded("\u{feff}f(x) = {\r\n x -- c\r\n}\r\ng = f"),
        "\u{feff}f = <x>.[x] -- c\r\ng = f"
    );
}

#[test]
fn a_sign_multiplies_whatever_mul_is() {
    assert_eq!(expanded("f = { 2 * 3 }"), "f = [2] ; [3] ; mul\n");
    assert_eq!(expanded("f(mul) = { 2 * mul }"), "f = <mul>.([2] ; [mul] ; ×)\n");
    assert_eq!(expanded("mul = { 2 * 3 }"), "mul = [2] ; [3] ; ×\n");
}

#[test]
fn the_form_comes_before_the_block() {
    check_actions(
        "f(x) = { print x; c $0:= x + 1 }",
        expect![[r#"
        Expand to core: this assignment
        f(x) = { print x; `[x] ; [1] ; + ; <x>.c<_>.[x]c` }
        Expand to core: the whole block
        f(x) = [x] ; <x>.[x]out ; ([x] ; [1] ; + ; <x>.c<_>.[x]c)
    "#]],
    );
    check_actions(
        "f = [1].{ 1 + 2$0 }.g",
        expect![[r#"
        Expand to core: this operator
        f = [1].{ `[1] ; [2] ; +` }.g
        Expand to core: the whole block
        f = [1].([1] ; [2] ; +).g
    "#]],
    );
    check_actions(
        "f = [{ 1 $0}].g",
        expect![[r#"
        Expand to core: the whole block
        f = [[1]].g
    "#]],
    );
    check_actions(
        "f = {\n  $0while b do { -- why\n    break\n  }\n}",
        expect![[r#"
            Expand to core: this loop
            f = {
              `
                (
                  b ; <x>.x -- why
                  ; True -> Break
                )^*
                ; False -> *
                ; Break -> *
              `
            }
            Expand to core: the whole block
            f =
              (
                b ; <x>.x -- why
                ; True -> Break
              )^*
              ; False -> *
              ; Break -> *
        "#]],
    );
    check_actions(
        "f = <x>.{ $0return x }.g",
        expect![[r#"
        Expand to core: this `return`
        f = <x>.{ `[x] ; Return` }.g
        Expand to core: every block of this item
        f = <x>.([x] ; Return ; g) ; Return -> *
    "#]],
    );
}

#[test]
fn nothing_is_offered_outside_a_block_or_in_a_broken_item() {
    check_actions("f = $0[1].{ 2 }", expect![""]);
    check_actions("f = { $0print 1; 2 + }", expect![""]);
}
