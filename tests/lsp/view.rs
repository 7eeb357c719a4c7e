//! The live view's requests.

use serde_json::{Value, json};

use crate::support::{Client, Document};

fn reduction(document: &Document, at: &str, moves: Value) -> Value {
    let start = document.find(at).start;
    let mut params = document.id();
    params["range"] = document.range(start..start);
    params["moves"] = moves;
    params
}

#[test]
fn the_memory_marks_what_the_last_step_changed() {
    let mut client = Client::start();
    let text = "-- 𝔼\nf = [7]a.[1].[2].<  .run ; True -> Err ; False -> *\ng = <x>.x";
    let document = client.open("a.fmc", text);
    let mut memory = |at: &str| {
        let mut params = document.id();
        params["position"] = document.range(document.find(at))["start"].clone();
        client.request("fmc/memory", params)
    };
    let here = memory(" .run");
    assert_eq!(here["definition"], "f");
    assert_eq!(document.slice(&here["step"]["range"]), "<");
    let stacks = json!([
        { "location": "λ", "kept": [], "pushed": ["Bool"], "popped": ["Int", "Int"] },
        { "location": "a", "kept": ["Int"], "pushed": [], "popped": [] },
    ]);
    assert_eq!(here["stacks"], stacks);
    assert_eq!(here["choices"][0], json!({ "choice": "Err", "caught": false }));
    assert_eq!(here["choices"][1], json!({ "choice": "False", "caught": true }));
    assert_eq!(here["cases"][0]["text"], "True -> Err");
    let unused = json!({ "location": "a", "kept": [], "pushed": [], "popped": [] });
    assert_eq!(memory("[7]")["stacks"][1], unused);
    assert_eq!(memory(".x")["base"], "..r");
}

#[test]
fn a_reduction_is_explored_by_moves() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "g : Int\nf = [\"𝔼\"]out ; [3].<x>.[x].[x]");
    let first = client.request("fmc/reduction", reduction(&document, "f =", json!([])));
    assert_eq!(document.slice(&first["range"]), first["term"]);
    let beta =
        json!({ "rule": "beta", "text": "[3].<x>.[x].[x]", "start": 11, "end": 26, "mark": 11 });
    assert_eq!((&first["redexes"][1], &first["edit"]), (&beta, &Value::Null));

    let mut params = reduction(&document, "f =", json!([1, "normalise"]));
    params["export"] = json!("text");
    let last = client.request("fmc/reduction", params);
    assert_eq!(last["history"][0], json!({ "term": first["term"], "rule": "beta" }));
    assert_eq!(last["term"], "[\"𝔼\"]out.[3].[3]");
    assert!(last["edit"].is_object());
    assert!(last["export"].as_str().unwrap().ends_with("-- select\n"));

    assert!(client.request("fmc/reduction", reduction(&document, "Int", json!([]))).is_null());
}

#[test]
fn a_wrong_move_is_named() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = [1].<x>");
    for (wrong, named) in [(json!(7), "no redex 7"), (json!(-1), "not -1"), (json!("on"), "\"on\"")]
    {
        let params = reduction(&document, "f", json!([wrong]));
        let error = client.try_request("fmc/reduction", params).unwrap_err();
        assert_eq!(error["code"], -32602);
        assert!(error["message"].as_str().unwrap().contains(named), "{error}");
    }
}

#[test]
fn both_requests_are_answered_at_every_column() {
    let mut client = Client::start();
    let text = "\u{feff}f = <é>.([\"𝔼\"]a ; E -> ?)^*\r\ng(n) = { var c = n; f(!c) }\r\nh = [f.<";
    let document = client.open("a.fmc", text);
    let mut answered = 0;
    for (line, text) in text.split('\n').chain(["past"]).enumerate() {
        for character in 0..text.len() + 2 {
            let mut params = document.id();
            params["position"] = json!({ "line": line, "character": character });
            params["range"] = json!({ "start": { "line": line, "character": 0 } });
            params["range"]["end"] = params["position"].clone();
            params["moves"] = json!(["normalise"]);
            let memory = client.request("fmc/memory", params.clone());
            let reduction = client.request("fmc/reduction", params);
            for range in [&memory["step"]["range"], &reduction["range"]] {
                answered += usize::from(!range.is_null() && !document.slice(range).is_empty());
            }
        }
    }
    assert!(answered > 100, "{answered}");
}
