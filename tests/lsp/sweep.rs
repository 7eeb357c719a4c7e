//! Every request at every column: none fails, and each range in an answer is a place in the text.

use serde_json::{Value, json};

use super::positions::clients;
use crate::support::{Client, Document};

const TEXT: &str = "\u{feff}-- 𝔼\r\nf : Int => Int\r\nf = <é>.([\"𝔼λ\"].⟨𝕩⟩.[é]a ; Err -> ?)^*\r\ng = { f(1) + \"𝔼\" }\r\nh = [f.<";

const ABOUT_A_PLACE: &[&str] = &[
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "prepareCallHierarchy",
    "selectionRange",
    "rangeFormatting",
    "codeAction",
    "semanticTokens/range",
];
const ABOUT_A_DOCUMENT: &[&str] =
    &["diagnostic", "codeLens", "documentSymbol", "foldingRange", "formatting"];

fn ask(client: &mut Client, document: &Document, methods: &[&str], position: Value) {
    let params = json!({
        "textDocument": { "uri": document.uri },
        "position": position,
        "positions": [position],
        "range": { "start": position, "end": position },
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        "options": { "tabSize": 2, "insertSpaces": true },
        "newName": "renamed",
    });
    for method in methods {
        match client.try_request(&format!("textDocument/{method}"), params.clone()) {
            Ok(answer) => check_ranges(document, &answer),
            Err(error) => assert_eq!(error["code"], -32803, "{method} at {position}: {error}"),
        }
    }
}

fn check_ranges(document: &Document, answer: &Value) {
    match answer {
        Value::Array(items) => items.iter().for_each(|item| check_ranges(document, item)),
        Value::Object(fields) if fields.contains_key("start") => _ = document.slice(answer),
        Value::Object(fields) if fields.get("uri").is_none_or(|uri| *uri == document.uri) => {
            fields.values().for_each(|field| check_ranges(document, field));
        }
        _ => {}
    }
}

#[test]
fn every_request_is_answered_at_every_column_and_past_the_end() {
    for mut client in clients() {
        for (uri, text) in [("untitled:Untitled-1", TEXT), ("file:///c%3A/a%20b/%CE%BB.fmc", "")] {
            let document = client.open_uri(uri, text);
            ask(&mut client, &document, ABOUT_A_DOCUMENT, Value::Null);
            for (line, text) in text.split('\n').chain(["past"]).enumerate() {
                for character in 0..text.len() + 2 {
                    let position = json!({ "line": line, "character": character });
                    ask(&mut client, &document, ABOUT_A_PLACE, position);
                }
            }
        }
    }
}
