//! Large inputs: each is answered, or gets a limit.

use super::diagnostics::pulling_client;

/// Definitions that each call the one before, the last first.
fn calls(count: usize) -> String {
    (1..count).rev().map(|n| format!("f{n} = f{}\n", n - 1)).chain(["f0 = [1]\n".into()]).collect()
}

#[test]
fn deep_nesting_gets_a_limit_and_spares_the_next_item() {
    let mut client = pulling_client();
    for (open, close) in [("[", "]"), ("(", ")"), ("{", "}")] {
        let text = format!("f = {}{}\ng = nowhere", open.repeat(10_000), close.repeat(10_000));
        let document = client.open("a.fmc", &text);
        let codes: Vec<_> = client.pulled(&document).iter().map(|it| it["code"].clone()).collect();
        assert_eq!(codes, ["limit", "unbound"]);
    }
}

#[test]
fn a_chain_of_100_000_steps_is_answered() {
    let mut client = pulling_client();
    let document =
        client.open("a.fmc", &format!("f = {}[1]\ng = nowhere", "[1].<_>.".repeat(50_000)));
    assert_eq!(document.marks(&client.pulled(&document)), ["unbound nowhere"]);
}

#[test]
fn a_chain_of_100_000_calls_is_answered() {
    let mut client = pulling_client();
    let document = client.open("a.fmc", &(calls(100_000) + "g = nowhere"));
    assert_eq!(document.marks(&client.pulled(&document)), ["unbound nowhere"]);
}

/// Declarations of `T1` to `T{last}`, in which `B` stands for the one before.
fn aliases(last: usize, declaration: &str) -> String {
    let link = |k| format!("type T{k}{}\n", declaration.replace('B', &format!("T{}", k - 1)));
    (1..=last).map(link).collect()
}

#[test]
fn aliases_that_double_their_argument_are_not_unfolded_for_a_hover() {
    let mut client = pulling_client();
    for doubling in ["(a) = B(ε => a a)", "(a) = B(Pair(a, a))"] {
        let first = "type Pair(a, b) = ε => a b\ntype T0(a) = ε => a\n";
        let text = format!("{first}{}huge : T60(Int)\nhuge = ?", aliases(60, doubling));
        let document = client.open("a.fmc", &text);
        let hover = client.request("textDocument/hover", document.at("huge = ?"));
        assert!(hover.to_string().contains("huge : T60(Int)"), "{hover}");
        assert_eq!(document.marks(&client.pulled(&document)), ["limit huge"]);
        client.close(&document);
    }
}

#[test]
fn a_long_chain_of_aliases_does_not_hold_up_a_hover() {
    let mut client = pulling_client();
    let chain = aliases(10_000, " = ε => B.More + ε.Done");
    let document = client.open("a.fmc", &format!("type T0 = Int\n{chain}one = [1].More"));
    let hover = client.request("textDocument/hover", document.at("one ="));
    assert!(hover.to_string().contains("one : ε => Int.More"), "{hover}");
}
