use expect_test::{Expect, expect};

use super::Truth;
use crate::base::edit::apply;
use crate::ide::actions::ActionKind;
use crate::tests::fixture::Fixture;

#[track_caller]
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let analysis = fixture.analysis();
    let lines = analysis.claims(fixture.file).into_iter().map(|claim| {
        let written = &analysis.text(fixture.file)[claim.range];
        format!("{written}\n  {:?}: {}\n", claim.outcome.truth, claim.outcome.message)
    });
    expected.assert_eq(&String::from_iter(lines));
}

#[test]
fn judgements() {
    check(
        "#type m : ε => t, n : ε => t |- <b>.(b ; True -> m ; False -> n) : Bool => t
#type [x].f
#type x : t ⊢ x : t
#type 5 : Int
#type <f>.f : (..r => ..s) ..r => ..s
#type x : Int |- [x].[y]
#type x : t |- x
#type x : t, y : u |- [x] : ε => u
#type [1] : Bool => ε
#type [x] : ε => t
#type [1] : ε => Lst
#type ([1])^*
#untypable [<x>.[x].x].<x>.[x].x
#untypable <x>.[x].x
#untypable [1] : ε => Bool
#terminates swap
#terminates (Done)^* ; Done -> *
#terminates (*)^*
#terminates answer
",
        expect![[r#"
            #type m : ε => t, n : ε => t |- <b>.(b ; True -> m ; False -> n) : Bool => t
              Holds: it has the type `Bool => t`
            #type [x].f
              Holds: x : t, f : t ..r => ..s ⊢ [x].f : ..r => ..s
            #type x : t ⊢ x : t
              Holds: it has the type `t`
            #type 5 : Int
              Holds: it has the type `Int`
            #type <f>.f : (..r => ..s) ..r => ..s
              Holds: it has the type `(..r => ..s) ..r => ..s`
            #type x : Int |- [x].[y]
              Holds: x : Int, y : t ⊢ [x].[y] : ε => Int t
            #type x : t |- x
              Holds: x : t ⊢ x : t
            #type x : t, y : u |- [x] : ε => u
              Fails: it does not have this type, but x : t, y : u ⊢ [x] : ε => t
              the term leaves `t` here, but the claim says `u`
            #type [1] : Bool => ε
              Fails: it does not have this type, but [1] : ε => Int
              the term ends here and leaves 2 values on the main stack, but the claim says none
            #type [x] : ε => t
              Fails: `x` is not defined
            #type [1] : ε => Lst
              Fails: the type `Lst` is not defined
            #type ([1])^*
              Fails: it has no type
              each round of this loop leaves 1 more value on the main stack than it starts with
            #untypable [<x>.[x].x].<x>.[x].x
              Holds: it has no type
              a type for `x` would have to be infinite
            #untypable <x>.[x].x
              Fails: <x>.[x].x : (ε => ε) => (ε => ε)
            #untypable [1] : ε => Bool
              Holds: it does not have this type, but [1] : ε => Int
              the term leaves `Int` here, but the claim says `Bool`
            #terminates swap
              Holds: it is typed, with no loop or recursion
            #terminates (Done)^* ; Done -> *
              Holds: its run ends
            #terminates (*)^*
              Undecided: it has a loop, and no run on empty stacks was seen to end
            #terminates answer
              Fails: `answer` is not defined
        "#]],
    );
}

#[test]
fn a_written_context_keeps_its_variables() {
    check(
        "type List(t) = () => ().Nil + List(t) t.Cons
#type x : b, y : a |- [y].[x]
#type x : u |- [y].[x]
#type l : List(a) |- [l].[z].Cons
#type x : a, y : b |- [x] : () => b
#type x : a, y : b |- c ; True -> [x] ; False -> [y]
#type x : a, f : a ..p => ..q |- [x].f
#type f : ..r => ..s |- [f].g
#type f : ..p => ..q |- f.f
#type f : ..p => ..q |- [1].f
",
        expect![[r#"
            #type x : b, y : a |- [y].[x]
              Holds: x : b, y : a ⊢ [y].[x] : ε => a b
            #type x : u |- [y].[x]
              Holds: x : u, y : u' ⊢ [y].[x] : ε => u' u
            #type l : List(a) |- [l].[z].Cons
              Holds: l : List(a), z : u ⊢ [l].[z].Cons : ε => List(a) u.Cons
            #type x : a, y : b |- [x] : () => b
              Fails: it does not have this type, but x : a, y : b ⊢ [x] : ε => a
              the term leaves `a` here, but the claim says `b`
            #type x : a, y : b |- c ; True -> [x] ; False -> [y]
              Fails: it has no type in this context, but x : a, y : a, c : Bool ⊢ c ; True -> [x] ; False -> [y] : ε => a
            #type x : a, f : a ..p => ..q |- [x].f
              Holds: x : a, f : a ..p => ..q ⊢ [x].f : ..p => ..q
            #type f : ..r => ..s |- [f].g
              Holds: f : ..r => ..s, g : (..r => ..s) ..r' => ..s' ⊢ [f].g : ..r' => ..s'
            #type f : ..p => ..q |- f.f
              Fails: it has no type in this context, but f : ..q => ..q ⊢ f.f : ..q => ..q
            #type f : ..p => ..q |- [1].f
              Undecided: no type was found for the memory variables of its context; write one to have it checked
        "#]],
    );
}

#[test]
fn fuel_allows_for_long_bodies_long_texts_and_large_terms() {
    let text = |length: usize| {
        let rounds = |count, body| {
            format!("#run {{ var i = 0; while !i < {count} do {{ i := !i + 1; {body} }} }}\n")
        };
        rounds(100_000, format!("if !i < 0 then {{ {} }}", "i := 0; ".repeat(length)))
            + &rounds(11_000, format!("let _s = \"{}\" ++ \"b\"; ()", "a".repeat(length)))
            + &format!("#reduce {}*", "[*].<_>.".repeat(length))
    };
    for (length, truth) in [(1, Truth::Holds), (5_000, Truth::Undecided)] {
        let fixture = Fixture::new(&text(length));
        for claim in fixture.analysis().claims(fixture.file) {
            let super::Outcome { truth: got, message, .. } = claim.outcome;
            assert_eq!((got, message.ends_with("fuel")), (truth, length > 1), "{message}");
        }
    }
}

#[test]
fn runs_reductions_and_equations() {
    check(
        "fact(n) = { if n == 0 then 1 else n * fact(n - 1) }
#run [1].[2].swap = [2].[1]
#run [1].[2].swap = [1].[2]
#run [1]a.[2].[3].print.Oops
#run { fact(5) } = [120]
#run [x].[y].swap = [y].[x]
#run [1].answer = [1]
#run sample
#run (*)^*
#reduce [y].<x>.[x].[x] = [y].[y]
#reduce <x>.[x] = <y>.[y]
#reduce [3].fact
#reduce [m].<x>.x^E
#reduce [<x>.[x].x].<x>.[x].x
#equal a<x>.[x]a.k = k
#equal m ; n = n ; m
",
        expect![[r#"
            #run [1].[2].swap = [2].[1]
              Holds: the final state is `[2].[1]`
            #run [1].[2].swap = [1].[2]
              Fails: the final state is `[2].[1]`, not `[1].[2]`
            #run [1]a.[2].[3].print.Oops
              Holds: the final state is `[1]a.[3]out.[2].Oops`
            #run { fact(5) } = [120]
              Holds: the final state is `[120]`
            #run [x].[y].swap = [y].[x]
              Holds: the final state is `[y].[x]`
            #run [1].answer = [1]
              Fails: the run is stuck, as `answer` is not defined
              `answer` is not defined, so it stands for any term
            #run sample
              Undecided: the run draws a random value
            #run (*)^*
              Undecided: the run does not end within its fuel
            #reduce [y].<x>.[x].[x] = [y].[y]
              Holds: the normal form is `[y].[y]`
            #reduce <x>.[x] = <y>.[y]
              Holds: the normal form is `<x>.[x]`
            #reduce [3].fact
              Holds: the normal form is `[6]`
            #reduce [m].<x>.x^E
              Holds: the normal form is `m^E`
            #reduce [<x>.[x].x].<x>.[x].x
              Undecided: no normal form is reached within the fuel
            #equal a<x>.[x]a.k = k
              Holds: equal by reduction and eta
            #equal m ; n = n ; m
              Fails: different in what they do: the left runs `m`, and the right runs `n`
              left   m ; n
              right  n ; m
        "#]],
    );
}

#[test]
fn nothing_holds_by_a_hole_or_a_broken_definition() {
    check(
        "import \"answers.fmc\"
#type todo : Int => Int
#type wrong : Int => Int
#run torn = *
#run [1] = ?
#type hidden : t => t
#run [helper].uses = [helper].[7]
--- answers.fmc
import \"library.fmc\"
todo : Int => Int
todo = ?
wrong : Int => Int
wrong = [1]
torn = (
uses = helper
--- library.fmc
helper = [7]
hidden = *
",
        expect![[r#"
            #type todo : Int => Int
              Undecided: it rests on `todo`, which has a hole
            #type wrong : Int => Int
              Undecided: it rests on `wrong`, which has errors
            #run torn = *
              Undecided: it rests on `torn`, which has errors
            #run [1] = ?
              Undecided: it has a hole
            #type hidden : t => t
              Fails: `hidden` is not defined
            #run [helper].uses = [helper].[7]
              Holds: the final state is `[helper'].[7]`
        "#]],
    );
}

#[test]
fn a_claim_follows_what_it_uses() {
    let mut fixture = Fixture::new("#run f = [1]\n");
    for (above, truth) in [
        ("f = [1]", Truth::Holds),
        ("f = [2]", Truth::Fails),
        ("f = ?", Truth::Undecided),
        ("g = *", Truth::Fails),
        ("f = g\ng = [1]", Truth::Holds),
    ] {
        fixture.host.set_text(fixture.file, &format!("{above}\n#run f = [1]\n"));
        let analysis = fixture.analysis();
        assert_eq!(analysis.claims(fixture.file)[0].outcome.truth, truth, "{above}");
        let failures =
            analysis.diagnostics(fixture.file).into_iter().filter(|it| it.code.name() == "claim");
        assert_eq!(failures.count(), usize::from(truth != Truth::Holds), "{above}");
    }
}

#[track_caller]
fn applied(text: &str, kind: ActionKind) -> String {
    let fixture = Fixture::new(text);
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let actions = analysis.actions(file, fixture.range(), &[kind]);
    apply(analysis.text(file), &analysis.action_edits(file, &actions[0]).unwrap())
}

#[test]
fn a_result_that_is_written_in_holds() {
    for question in [
        "#type $0[x].f",
        "#type x : Int |- $0[x].[y]",
        "#type f : a ..p => ..q |- $0[x].f",
        "#run $0[1]a.[2].dup",
        "#reduce [y].$0<x>.[x].x",
    ] {
        let answered = applied(question, ActionKind::Answer);
        let fixture = Fixture::new(&answered);
        let outcome = fixture.analysis().claims(fixture.file).remove(0).outcome;
        assert_eq!((outcome.truth, outcome.answer), (Truth::Holds, None), "{answered}");
    }
}

#[test]
fn open_terms_have_hover_rewrites_and_the_live_view() {
    let beta = ActionKind::Rule(fmc_calculus::reduce::Rule::Beta);
    assert_eq!(applied("#equal k = [y].$0<x>.[x].k\n", beta), "#equal k = [y].k\n");
    assert_eq!(
        applied("#type y : t |- [y].$0<x>.[x] : ε => t\n", beta),
        "#type y : t |- [y] : ε => t\n"
    );

    let fixture = Fixture::new("#type x : Int |- [$0x] : ε => Int");
    assert!(
        fixture
            .analysis()
            .hover(fixture.file, fixture.offset())
            .unwrap()
            .plain
            .starts_with("x : Int")
    );

    let fixture = Fixture::new("#equal k = [y].$0<x>.[x].k");
    let explored = fixture.analysis().explore(fixture.file, fixture.range(), &[]).unwrap().unwrap();
    assert_eq!(explored.text, "[y].<x>.[x].k");
}

#[test]
fn an_alias_is_found_in_a_claim() {
    crate::tests::expected_ranges::check(
        "type $0T = Int\n#type [1] : ε => «T»",
        |analysis, file, at| analysis.references(file, at, false),
    );
}
