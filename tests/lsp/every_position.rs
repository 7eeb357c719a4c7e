//! Every request at every column: none fails, and each range in an answer is a place in the text.

use std::collections::BTreeMap;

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

/// The least number of places in `TEXT` at which each request about a place must say something.
const FLOORS: &[(&str, usize)] = &[
    ("hover", 40),
    ("completion", 30),
    ("signatureHelp", 2),
    ("inlayHint", 1),
    ("definition", 8),
    ("references", 10),
    ("documentHighlight", 10),
    ("prepareRename", 10),
    ("rename", 8),
    ("prepareCallHierarchy", 4),
    ("selectionRange", 80),
    ("codeAction", 15),
    ("semanticTokens/range", 10),
    ("diagnostic", 1),
    ("documentSymbol", 1),
    ("semanticTokens/full", 1),
];

/// Whether an answer is more than a polite nothing.
fn says_something(method: &str, answer: &Value) -> bool {
    let content = match method {
        "completion" | "diagnostic" => &answer["items"],
        "semanticTokens/range" | "semanticTokens/full" => &answer["data"],
        "selectionRange" => &answer[0]["parent"],
        _ => answer,
    };
    !content.is_null() && content.as_array().is_none_or(|items| !items.is_empty())
}

/// The answers to the requests that are not refused with a reason.
pub fn answers<'a>(
    client: &mut Client,
    document: &Document,
    methods: &[&'a str],
    position: Value,
) -> Vec<(&'a str, Value)> {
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
            Ok(answer) => answers.push((*method, answer)),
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
        let mut counts = BTreeMap::<&str, usize>::new();
        for (uri, text) in [("untitled:Untitled-1", TEXT), ("file:///c%3A/a%20b/%CE%BB.fmc", "")] {
            let document = client.open_uri(uri, text);
            let mut ask = |methods, position| {
                for (method, answer) in answers(&mut client, &document, methods, position) {
                    check_ranges(&document, &answer);
                    *counts.entry(method).or_default() +=
                        usize::from(says_something(method, &answer));
                }
            };
            ask(ABOUT_A_DOCUMENT, Value::Null);
            for (line, text) in text.split('\n').chain(["past"]).enumerate() {
                for character in 0..text.len() + 2 {
                    ask(ABOUT_A_PLACE, json!({ "line": line, "character": character }));
                }
            }
        }
        for (method, floor) in FLOORS {
            assert!(counts[method] >= *floor, "{method}: {counts:?}");
        }
    }
}
