//! Every request at every column: none fails, and each range in an answer is a place in the text.

use serde_json::{Value, json};

use super::positions::clients;
use crate::support::{Client, Document};

const TEXT: &str = "\u{feff}-- 𝔼\r\nf : Int => Int\r\nf = <é>.([\"𝔼λ\"].⟨𝕩⟩.[é]a ; Err -> ?)^*\r\ng = { f(1) + \"𝔼\" }\r\nh = [f.<";

pub const ABOUT_A_PLACE: &[&str] = &[
    "hover",
    "completion",
    "signatureHelp",
    "inlayHint",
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
pub const ABOUT_A_DOCUMENT: &[&str] = &[
    "diagnostic",
    "codeLens",
    "documentSymbol",
    "foldingRange",
    "formatting",
    "semanticTokens/full",
];

fn ask(client: &mut Client, document: &Document, methods: &[&str], position: Value) {
    answers(client, document, methods, position).iter().for_each(|it| check_ranges(document, it));
}

/// The answers to the requests that are not refused with a reason.
pub fn answers(
    client: &mut Client,
    document: &Document,
    methods: &[&str],
    position: Value,
) -> Vec<Value> {
    let params = json!({
        "textDocument": { "uri": document.uri },
        "position": position,
        "positions": [position],
        "range": { "start": position, "end": position },
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
        "options": { "tabSize": 2, "insertSpaces": true },
        "newName": "renamed",
    });
    let send = |method| (client.ask(&format!("textDocument/{method}"), params.clone()), method);
    let mut answers = Vec::new();
    for (id, method) in methods.iter().map(send).collect::<Vec<_>>() {
        match client.response(id) {
            Ok(answer) => answers.push(answer),
            Err(error) => assert_eq!(error["code"], -32803, "{method} at {position}: {error}"),
        }
    }
    answers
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
