//! The eight rules.

use fmc_calculus::reduce::Rule;
use rowan::TextRange;

use super::{ActionKind, check, check_absent, check_title};
use crate::tests::fixture::Fixture;

#[test]
fn beta() {
    check("beta", "$0[1].<x>.[x].print", "[1].print");
    check("beta", "[1]a.a<$0x>.[x].[x]", "[1].[1]");
    check("beta", "[1].<x>.[x].pr$0int", "[1].print");
    check("beta", "$0[1].<_>", "*");
    check("beta", "[0].$0[1].<_>", "[0]");
    check("beta", "$0[].<x>.[x]", "[*]");
    check("beta", "$0[1]λ.((<x>.x))", "1");
    check("beta", "f = [[$0[y].<x>.x]a]", "f = [[y]a]");
    check("beta", "$0[1].<x>.<x>.x", "<x>.x");
    check_absent("beta", "$0[1]a.<x>.x");
    check_absent("beta", "$0[1].(<x>.x ; f)");
    check_absent("beta", "[1].<x>.x ; $0f");
}

#[test]
fn beta_adds_only_the_parentheses_it_needs() {
    check("beta", "$0[f ; g].<x>.[1].x", "[1].(f ; g)");
    check("beta", "$0[f ; g].<x>.[x]", "[f ; g]");
    check("beta", "$0[[1].f].<x>.x^*", "([1].f)^*");
    check("beta", "$0[[1]].<x>.x.g", "[1] ; g");
    check("beta", "$0[[1]].<x>.[2].x.g", "[2].([1]).g");
    check("beta", "$0[f].<x>.(x ; g)", "f ; g");
    check("beta", "h.$0[f].<x>.(x ; g)", "h.(f ; g)");
    check("beta", "($0[f].<x>.x)^*", "f^*");
    check("beta", "($0[f].<x>.x)*", "(f)*");
    check("beta", "$0[<y>.y].<x>.(x ; y)", "<y>.y ; y");
}

#[test]
fn binders_that_would_capture_are_renamed() {
    check("beta", "$0[y].<x>.<y>.[x].[y]", "<y'>.[y].[y']");
    check("beta", "$0[dup].<x>.<dup>.[dup].x", "<dup'>.[dup'].dup");
    check("beta", "$0[y].<x>.[x].<y>.y", "[y].<y>.y");
    check("passage", "$0[x]a.<x>.[x]", "<x'>.[x]a.[x']");
    check("prefix-pop", "f = <f>.[f] $0; f", "f = <f'>.([f'] ; f)");
}

#[test]
fn passage() {
    check("passage", "$0[1]a.b<x>.x", "b<x>.[1]a.x");
    check("passage", "[1]a.$0<x>", "<x>.[1]a");
    check_absent("passage", "$0[1]a.a<x>");
}

#[test]
fn select_and_reject() {
    check("select", "$0True ; True -> f ; False -> g", "f ; False -> g");
    check("select", "* $0; f", "f");
    check("select", "[1].$0*.f", "[1].f");
    check("select", "[1].(() $0; f)", "[1].f");
    check("select", "$0⊤ ; True → f", "f");
    check("reject", "$0False ; True -> f ; False -> g", "False ; False -> g");
    check("reject", "$0Err.f", "Err");
    check("reject", "(1) ; 2 $0-> f", "1");
    check_absent("select", "$0A ; B -> f");
    check_absent("reject", "$0A ; A -> f");
}

#[test]
fn prefix() {
    check("prefix-pop", "(<x>.x) $0; A -> f", "<x>.(x ; A -> f)");
    check("prefix-pop", "$0a<x> ; f", "a<x>.(* ; f)");
    check("prefix-pop", "$0(<x>.x).f", "<x>.x.f");
    check("prefix-push", "$0[1]a.g ; f", "[1]a.(g ; f)");
    check("prefix-push", "[1] $0; f ; g", "[1].(* ; f) ; g");
}

#[test]
fn associate() {
    check("associate", "f ; g $0; h", "f ; (g ; h)");
    check("associate", "f ; A -> g ; A $0-> h", "f ; A -> (g ; A -> h)");
    check("associate", "f.g $0; h", "f.(g ; h)");
    check("associate", "(f ; g)$0.h", "f ; g.h");
    check_absent("associate", "f ; A -> g $0; B -> h");
}

#[test]
fn unroll() {
    check("unroll", "$0f^A", "f ; A -> f^A");
    check("unroll", "([1].f)^*$0", "[1].f ; ([1].f)^*");
    check("unroll", "[0].(f ; $0g)*", "[0].(f ; g ; (f ; g)*)");
    check("unroll", "$0f^A^B", "(f ; A -> f^A)^B");
    check("unroll", "f^A^B$0", "f^A ; B -> f^A^B");
    check("unroll", "{ print 1 }$0^*", "{ print 1 } ; { print 1 }^*");
}

#[test]
fn titles_name_the_rule_and_what_it_acts_on() {
    check_title("beta", "$0[f ; -- why\n g].<x>.x", "Beta: substitute `f ; g` for `x`");
    check_title("beta", "$0[].<_>", "Beta: discard `*`");
    check_title("passage", "$0[1]a.<x>.x", "Passage: move `<x>` before `[1]a`");
    check_title("select", "$0A ; A -> f", "Select: continue from `A` with `f`");
    check_title("reject", "$0A ; B -> f", "Reject: `A` skips the case for `B`");
    check_title("prefix-pop", "$0<x> ; B -> f", "Prefix (pop): move the case for `B` under `<x>`");
    check_title("prefix-push", "$0[1] ; f", "Prefix (push): move the case for `*` under `[1]`");
    check_title("associate", "f ; g $0; h", "Associate: group `g` with `h`");
    check_title(
        "unroll",
        "$0(first ; second ; third ; fourth)^*",
        "Unroll: the loop `(first ; second ; third ; fo…` once",
    );
}

fn steps(text: &str) -> Vec<String> {
    let fixture = Fixture::new(text);
    let kinds = [Rule::Beta, Rule::Passage, Rule::PrefixPush, Rule::Unroll].map(ActionKind::Rule);
    let steps = fixture.analysis().actions(fixture.file, fixture.range(), &kinds);
    steps.into_iter().map(|action| action.title).collect()
}

#[test]
fn the_nearest_redex_comes_first() {
    let (x, y) = ("Beta: substitute `1` for `x`", "Beta: substitute `2` for `y`");
    let unroll = "Unroll: the loop `([1].<x>.[2].<y>.y)^*` once";
    assert_eq!(steps("([1].<x>.[2].<$0y>.y)^*"), [y, x, unroll]);
    assert_eq!(steps("($0[1].<x>.[2].<y>.y)^*"), [x, unroll]);
    assert_eq!(steps("($0[1].<x>.[2].<y>.y$0)^*"), [x, unroll, y]);
    assert_eq!(steps("$0f = [1].<x>.[2].<y>.y\n$0"), [x, y]);
    assert!(steps("$0f = [1].<x>.x").is_empty());
}

#[test]
fn steps_reach_into_backticks_and_definitions_with_parameters() {
    check("beta", "f(y) = $0[y].<x>.[x]", "f(y) = [y]");
    check("beta", "{ print `$0[1].<x>.[x]` }", "{ print `[1]` }");
    check("beta", "{ `$0[1].<x>.[x]` }", "{ `[1]` }");
    check("select", "{ let y = 1; `[{ `$0* ; y` }]` }", "{ let y = 1; `[{ `y` }]` }");
}

#[test]
fn a_block_stays_a_block() {
    check("beta", "$0[2].<x>.{ x + x }", "{ 2 + 2 }");
    check("beta", "$0[-2].<x>.{ 1 -x }", "{ 1 -(-2) }");
    check("beta", "$0[f].<x>.{ x(x) }", "{ f(`[f]`) }");
    check("beta", "<y>.$0[y].<x>.{ let y = 1; x + y }", "<y>.{ let y' = 1; y + y' }");
    check("beta", "<read>.$0[read].<x>.{ x }", "<read>.{ `[read]` }");
    check("beta", "$0[f ; g].<x>.{ print 1; `[1].x` }", "{ print 1; `[1].(f ; g)` }");
    check("beta", "$0[{ 1 + 2 }].<x>.x.x", "{ 1 + 2 }.{ 1 + 2 }");
    check("prefix-pop", "<x>.{ x } $0; x", "<x'>.({ x' } ; x)");
}

#[test]
fn a_block_with_no_form_for_the_result_is_expanded() {
    check("beta", "$0[<y>].<x>.{ x(1) -- call\n }", "[1] ; <y> -- call");
}

#[test]
fn the_redexes_of_an_expansion_are_not_offered() {
    check_absent("prefix-push", "{ let x = $01; x }");
    check_absent("prefix-push", "{ 1 } $0; f");
    check_absent("unroll", "{ while true do $0print 1 }");
    // The written choice would make the block pop `c`.
    check_absent("beta", "{ var c = 1; `$0[Err].<x>.x` }");
}

#[test]
fn only_the_sound_parts_of_a_broken_item_are_rewritten() {
    check("beta", "f = $0[1].<x>.[x] ; (g", "f = [1] ; (g");
    check("beta", "g = [\nf = $0[1].<x>.[x]\nh = )", "g = [\nf = [1]\nh = )");
    for broken in ["$0[1].<x>.[x", "$0[1].<x>.", "$0[1].<x.x", "$0[1].<x> x", "$0[1].<x>.{ x + }"] {
        check_absent("beta", broken);
    }
}

#[test]
fn any_range_is_answered() {
    let fixture = Fixture::new("-- é\ntype T = ε => ε\nf = [⊤].⟨x⟩.x\n");
    let counts =
        (0..60).map(|at| super::offered(&fixture, TextRange::at(at.into(), (at % 3).into())).len());
    assert!(counts.sum::<usize>() > 0);
}

#[test]
fn a_step_in_a_core_term_is_listed_without_its_text() {
    let fixture = Fixture::new("$0[1].<x>.[x]");
    let beta = super::offered(&fixture, fixture.range()).remove(0);
    assert!(matches!(beta.change, crate::ide::actions::action::Change::Replace { .. }));
    assert_eq!(fixture.after(&beta), "[1]");
}
