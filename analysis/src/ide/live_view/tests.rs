use expect_test::{Expect, expect};
use fmc_calculus::reduce::{self, Step};
use fmc_calculus::term::random::Generator;

use super::Move::{Contract, Normalise};
use super::*;
use crate::tests::fixture::Fixture;

fn explore(fixture: &str, moves: &[Move]) -> Exploration {
    let fixture = Fixture::new(fixture);
    fixture.analysis().explore(fixture.file, fixture.range(), moves).unwrap().unwrap()
}

/// Shows the term with a `•` at each mark, then its steps and the note.
fn check(fixture: &str, moves: &[Move], expected: Expect) {
    let Exploration { text, redexes, note, .. } = explore(fixture, moves);
    let mut marked: Vec<char> = text.chars().collect();
    let mut steps = String::new();
    for redex in &redexes {
        assert_eq!(String::from_iter(&marked[redex.extent.clone()]), redex.excerpt);
        steps += &format!("{}: {}\n", redex.step, redex.excerpt);
    }
    redexes.iter().rev().for_each(|redex| marked.insert(redex.mark, '•'));
    let note = note.map(|note| note + "\n").unwrap_or_default();
    expected.assert_eq(&format!("{}\n{steps}{note}", String::from_iter(marked)));
}

#[test]
fn marks_every_kind_of_step() {
    check(
        "f = [\"𝔼\"]b.a<y>.[1].[y]c.[2].+ $0; Err -> dup^*",
        &[],
        expect![[r#"
            •["𝔼"]b.a<y>.[1].[y]c.[2].•+ •; Err -> •dup•^*
            passage: ["𝔼"]b.a<y>.[1].[y]c.[2].+
            fold +: [1].[y]c.[2].+
            prefix (push): ["𝔼"]b.a<y>.[1].[y]c.[2].+ ; Err -> dup^*
            unfold dup: dup
            unroll: dup^*
        "#]],
    );
}

#[test]
fn moves_build_on_each_other() {
    let fixture = "$0main = [3].square\nsquare = <n>.[n].[n].mul";
    check(
        fixture,
        &[Contract(0), Contract(0)],
        expect![[r#"
        [3].[3].•mul
        fold mul: [3].[3].mul
    "#]],
    );
    check(
        fixture,
        &[Contract(0), Contract(0), Contract(0)],
        expect![[r#"
        [9]
        This is the normal form.
    "#]],
    );
    assert_eq!(explore(fixture, &[Normalise]).history.len(), 3);
}

#[test]
fn a_selection_narrows_the_term_and_a_block_is_whole() {
    check(
        "f = <dup>.[ $0[1].<x>.[x].dup $0].g",
        &[],
        expect![[r#"
        •[1].<x>.[x].dup
        beta: [1].<x>.[x].dup
    "#]],
    );
    check(
        "f(n) = { $0n$0 + 1 }",
        &[Normalise],
        expect![[r#"
        [n].[1].+
        This is the normal form.
    "#]],
    );
}

#[test]
fn unfolding_captures_nothing() {
    check(
        "$0f = <g>.h.g\nh = g\ng = *",
        &[Contract(0)],
        expect![[r#"
        <g'>.•g.g'
        unfold g: g
    "#]],
    );
    check(
        "f = <g>.[$0h$0]\nh = g\ng = *",
        &[Normalise],
        expect![[r#"
        h
        No step is left. `h` is not unfolded: it has errors, is too large, or uses a name that does not mean the same here.
    "#]],
    );
    let private = "import \"a.fmc\"\n$0f = h\ng = B\n--- a.fmc\nh = g\ng = A";
    check(
        private,
        &[Normalise],
        expect![[r#"
        h
        No step is left. `h` is not unfolded: it has errors, is too large, or uses a name that does not mean the same here.
    "#]],
    );
    check(
        "f = <mul>.[$0[2].[3].mul$0]",
        &[Normalise],
        expect![[r#"
            [2].[3].mul
            This is the normal form.
        "#]],
    );
}

#[test]
fn normalising_ends_and_says_why() {
    check(
        "$0f = ([1].<x>.A)^B",
        &[Normalise],
        expect![[r#"
        A•^B
        unroll: A^B
        Normalising leaves loops and recursion alone. Choose one to go on.
    "#]],
    );
    check(
        "$0f = [<x>.[x].x].<x>.[x].x",
        &[Normalise],
        expect![[r#"
        •[<x>.[x].x].<x>.[x].x
        beta: [<x>.[x].x].<x>.[x].x
        Stopped after 500 steps. Normalise again for more.
    "#]],
    );
    let grows = explore("$0f = [<x>.[x].[x].[x].x].<x>.[x].[x].[x].x", &[Normalise]);
    assert!(grows.note.unwrap().contains("too large"));
    let long = explore(&format!("$0f = {}*", "[1].".repeat(50_000)), &[Normalise]);
    assert!(long.note.unwrap().contains("Select a part") && long.text.len() < 100);
}

#[test]
fn the_edit_keeps_comments_and_the_text_around() {
    let written = |fixture: &str| {
        let edits = explore(fixture, &[Normalise]).edits.unwrap();
        crate::base::edit::apply(&fixture.replace("$0", ""), &edits)
    };
    assert_eq!(written("g = *\nf = $0[3].dup.mul -- nine"), "g = *\nf = [9] -- nine");
    assert_eq!(written("f = <y>.$0[y ; A -> B].<x>.x$0 ; C -> *"), "f = <y>.(y ; A -> B) ; C -> *");
    assert_eq!(written("f(n) = { $02 * 3 + n }"), "f(n) = [6].[n].+");
    assert!(written("$0f = [1] -- one\n  .<x> -- two\n  .[x]").matches("--").count() == 2);
    assert!(explore("$0f = [1].<x>", &[]).edits.is_none());
    assert!(explore("$0f = [1].<x>.[x].(", &[Normalise]).edits.is_none());
}

#[test]
fn there_may_be_no_term_or_no_such_redex() {
    let fixture = Fixture::new("f : Int$0\nf = [1].<x>");
    let analysis = fixture.analysis();
    assert!(analysis.explore(fixture.file, fixture.range(), &[]).unwrap().is_none());
    let error =
        analysis.explore(fixture.file, fixture.range() + rowan::TextSize::new(3), &[Contract(1)]);
    assert_eq!(error.err().unwrap(), "there is no redex 1: the term has 1");
}

#[test]
fn exports_text_and_latex() {
    let exploration =
        explore("$0f = [\"50%\"].a<x_1>.([x_1].[-1].<=)^Err^* ; A -> *", &[Contract(0)]);
    expect![[r#"
           ["50%"].a<x_1>.([x_1].[-1].<=)^Err^* ; A -> *
        →  a<x_1>.["50%"].([x_1].[-1].<=)^Err^* ; A -> *  -- passage
        \fmcline{}{\fmcpush{\fmctext{{\char34}50{\char37}{\char34}}}{}\fmcdot \fmcpop{a}{x_{1}}\fmcdot (\fmcpush{x_{1}}{}
          \fmcdot \fmcpush{{-1}}{}\fmcdot {\leq})\fmcloop{\fmcchoice{Err}}\fmcloop{\fmcskip} \fmcseq \fmccase{\fmcchoice{A}}
          \fmcskip}
        \fmcstep{passage}{\fmcpop{a}{x_{1}}\fmcdot \fmcpush{\fmctext{{\char34}50{\char37}{\char34}}}{}\fmcdot (\fmcpush{x_{1}}{}
          \fmcdot \fmcpush{{-1}}{}\fmcdot {\leq})\fmcloop{\fmcchoice{Err}}\fmcloop{\fmcskip} \fmcseq \fmccase{\fmcchoice{A}}
          \fmcskip}
    "#]].assert_eq(&(exploration.as_text() + &exploration.as_latex().replace(fmc_calculus::latex::MACROS, "")));
}

#[test]
fn offers_exactly_the_reducts_each_at_its_own_mark() {
    for seed in 0..150 {
        let term = Generator::new(seed).with_finally().open().term(14);
        let fixture = format!("$0subject = {term}");
        let redexes = explore(&fixture, &[]).redexes;
        assert!(redexes.is_sorted_by(|a, b| a.mark < b.mark), "{term}");
        let rules = redexes.iter().enumerate().filter(|(_, it)| matches!(it.step, Step::Rule(_)));
        let mut offered: Vec<_> =
            rules.map(|(i, _)| explore(&fixture, &[Contract(i)]).text).collect();
        let mut reducts: Vec<_> =
            reduce::redexes(&term).map(|redex| redex.contract(&term).to_string()).collect();
        offered.sort();
        reducts.sort();
        assert_eq!(offered, reducts, "{term}");
    }
}
