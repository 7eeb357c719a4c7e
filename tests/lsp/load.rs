//! Large inputs and long work: limits, cancellation, progress and memory.

use serde_json::json;

use super::diagnostics::pulling_client;
use crate::support::Client;

const PULL: &str = "textDocument/diagnostic";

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

#[test]
fn an_edit_cancels_work_on_the_older_text() {
    let mut client = pulling_client();
    let mut document = client.open("a.fmc", &calls(20_000));
    let id = client.ask(PULL, document.id());
    client.change(&mut document, json!([{ "text": "nowhere" }]));
    let error = client.response(id).unwrap_err();
    assert_eq!(
        (&error["code"], &error["data"]["retriggerRequest"]),
        (&json!(-32802), &json!(true))
    );
    assert_eq!(client.pulled(&document)[0]["code"], "unbound");
}

#[test]
fn long_analysis_reports_progress_until_it_is_cancelled() {
    let mut client = Client::with(json!({
        "textDocument": { "diagnostic": {} },
        "window": { "workDoneProgress": true },
    }));
    let document = client.open("a.fmc", &calls(200_000));
    let id = client.ask(PULL, document.id());
    let begin = client.wait_for(|it| it["params"]["value"]["title"] == "Analysing");
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id).unwrap_err()["code"], -32800);
    let end = json!({ "token": begin["params"]["token"], "value": { "kind": "end" } });
    client.wait_for(|it| it["params"] == end);
}

#[test]
fn an_edit_elsewhere_does_not_fail_a_request() {
    let mut client = pulling_client();
    let (document, mut other) = (client.open("a.fmc", &calls(2000)), client.open("b.fmc", "*"));
    let id = client.ask(PULL, document.id());
    for _ in 0..10 {
        client.replace(&mut other, "*", "*.*");
    }
    assert_eq!(client.response(id).unwrap()["items"], json!([]));
}

#[test]
fn many_slow_requests_block_neither_each_other_nor_their_cancellation() {
    let mut client = pulling_client();
    let document = client.open("a.fmc", &calls(20_000));
    let ids: Vec<_> = (0..20).map(|_| client.ask(PULL, document.id())).collect();
    for &id in &ids {
        client.notify("$/cancelRequest", json!({ "id": id }));
    }
    for id in ids {
        assert_eq!(client.response(id).unwrap_err()["code"], -32800);
    }
    let small = client.open("b.fmc", "*");
    assert!(client.pulled(&small).is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn memory_levels_off() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", "name = [1]\ng = name");
    let mut round = |round: usize| {
        for n in round * 500..(round + 1) * 500 {
            let passing =
                client.open(&format!("{n}.fmc"), &calls(10).replace('f', &format!("f{n}_")));
            client.pulled(&passing);
            client.close(&passing);
            for edit in 0..5 {
                let text = format!("name{n}_{edit} = [1]\ng = name{n}_{edit}");
                client.change(&mut document, json!([{ "text": text }]));
            }
            client.pushed(&document);
            client.unread.clear();
        }
        client.connection.resident_kilobytes()
    };
    let sizes = [0, 1, 2, 3].map(&mut round);
    assert!(sizes[3] < sizes[1] + 3000, "{sizes:?} kB");
}
