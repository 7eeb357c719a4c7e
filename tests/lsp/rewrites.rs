//! Rewrites that come from types, and those past a size limit.

use serde_json::{Value, json};

use crate::support::{Client, Document, with};

fn ask(client: &mut Client, document: &Document, piece: &str, context: Value) -> Vec<Value> {
    let start = document.find(piece).start;
    let params = with(document.id(), "range", document.range(start..start));
    let context = with(context, "diagnostics", json!(client.pulled(document)));
    let offered = client.request("textDocument/codeAction", with(params, "context", context));
    offered.as_array().unwrap().clone()
}

#[test]
fn a_rewrite_past_its_limit_says_so_when_it_is_asked_for() {
    let text = format!("f = [{}dup].<x>{}", "dup.".repeat(500), ".[x]".repeat(500));
    let title = "Beta: substitute `dup.dup.dup.dup.dup.dup.dup.…` for `x` \
        (too large: it would add over 256 KiB)";
    let only = json!({ "only": ["refactor.rewrite.fmc.beta"] });
    for disables in [false, true] {
        let declared = json!({ "textDocument": { "codeAction": { "disabledSupport": disables } } });
        let mut client = Client::with(declared);
        let document = client.open("a.fmc", &text);
        let beta = ask(&mut client, &document, "<x>", only.clone()).remove(0);
        assert_eq!((beta["title"].as_str(), beta.get("edit")), (Some(title), None));
        assert_eq!(beta["disabled"]["reason"].as_str(), disables.then_some(title));
        let automatic = with(only.clone(), "triggerKind", json!(2));
        assert!(ask(&mut client, &document, "<x>", automatic).is_empty());
    }
}
