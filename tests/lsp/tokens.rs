//! Semantic tokens.

use serde_json::{Value, json};

use super::positions::clients;
use crate::support::{Client, Document, with};

const TEXT: &str = "\u{feff}-- 𝔼\r\nf = <é>.[\"𝔼λ\"].[é]a\r\n\r  ; Err -> dup\r\ng = { f(1) }";

fn numbers(answer: &Value) -> Vec<u32> {
    serde_json::from_value(answer["data"].clone()).unwrap()
}

/// The text of each token, which fails unless it lies within one line.
fn pieces<'a>(document: &'a Document, answer: &Value) -> Vec<&'a str> {
    let (mut line, mut column) = (0, 0);
    let piece = |token: &[u32]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] =
            [column, column + token[2]].map(|it| json!({ "line": line, "character": it }));
        document.slice(&json!({ "start": start, "end": end }))
    };
    numbers(answer).chunks(5).map(piece).collect()
}

#[test]
fn tokens_lie_within_their_lines_in_every_encoding() {
    for mut client in clients() {
        let document = client.open("a.fmc", TEXT);
        let all = client.request("textDocument/semanticTokens/full", document.id());
        let all = pieces(&document, &all);
        for piece in ["é", "\"𝔼λ\"", "a", "Err", "dup", "g"] {
            assert!(all.contains(&piece), "{piece} in {all:?}");
        }
        let range = document.range(document.find("g = { f(1) }"));
        let last = client
            .request("textDocument/semanticTokens/range", with(document.id(), "range", range));
        let last = pieces(&document, &last);
        assert!(last[0] == "g" && all.ends_with(&last), "{last:?}");
    }
}

#[test]
fn a_delta_is_small_and_gives_the_full_answer() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", TEXT);
    let old = client.request("textDocument/semanticTokens/full", document.id());
    client.replace(&mut document, "dup", "dup.drop");
    let params = with(document.id(), "previousResultId", old["resultId"].clone());
    let edit =
        client.request("textDocument/semanticTokens/full/delta", params.clone())["edits"][0].take();
    let [start, count] = ["start", "deleteCount"].map(|key| edit[key].as_u64().unwrap() as usize);
    assert!(count <= 10, "{edit}");
    let mut patched = numbers(&old);
    patched.splice(start..start + count, numbers(&edit));
    // The id is spent, so this answer is whole.
    assert_eq!(patched, numbers(&client.request("textDocument/semanticTokens/full/delta", params)));
}
