//! Code actions.

use serde_json::{Value, json};

use crate::support::{Client, Document, with};

const RESOLVE: &str = "codeAction/resolve";

/// The actions at the start of the first `piece`, of the given kinds or of all.
fn actions(client: &mut Client, document: &Document, piece: &str, only: &[&str]) -> Vec<Value> {
    let start = document.find(piece).start;
    let only = Some(only).filter(|only| !only.is_empty());
    let context = json!({ "diagnostics": client.pulled(document), "only": only });
    let params =
        with(with(document.id(), "range", document.range(start..start)), "context", context);
    client.request("textDocument/codeAction", params).as_array().unwrap().clone()
}

fn resolving_client() -> Client {
    let resolves = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    Client::with(json!({ "textDocument": { "codeAction": resolves } }))
}

const EXPAND: &[&str] = &["refactor.rewrite.fmc.expand"];

#[test]
fn an_edit_comes_at_once_and_carries_the_version() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", "f = { 4 }\n");
    client.replace(&mut document, "4", "5");
    let offered = actions(&mut client, &document, "{", EXPAND);
    assert_eq!(document.after(&offered[0]["edit"]), "f = [5]\n");
}

#[test]
fn a_client_without_versioned_edits_gets_plain_ones_under_its_own_uri() {
    let mut client = Client::connect(|_| {});
    client.initialize(json!({ "capabilities": {} }));
    let document = client.open_uri("file:/a b/λ.fmc", "f = { 5 }\n");
    let offered = actions(&mut client, &document, "{", EXPAND);
    assert_eq!(document.edited(&offered[0]["edit"]["changes"][&document.uri]), "f = [5]\n");
}

#[test]
fn a_client_that_can_resolve_gets_the_edit_later() {
    let mut client = resolving_client();
    let document = client.open_uri("file:/a b/λ.fmc", "f = { 5 }\n");
    let action = actions(&mut client, &document, "{", EXPAND).remove(0);
    assert_eq!(action.get("edit"), None);
    assert_eq!(document.after(&client.request(RESOLVE, action)["edit"]), "f = [5]\n");
}

#[test]
fn a_stale_action_is_refused_even_if_its_version_is_used_again() {
    let mut client = resolving_client();
    let mut document = client.open("a.fmc", "f = { 5 }\n");
    let action = actions(&mut client, &document, "{", EXPAND).remove(0);
    client.replace(&mut document, "5", "6");
    assert_eq!(client.try_request(RESOLVE, action.clone()).unwrap_err()["code"], -32801);
    client.close(&document);
    client.open("a.fmc", "f = { 7 }\n");
    assert_eq!(client.try_request(RESOLVE, action).unwrap_err()["code"], -32801);
}

#[test]
fn only_selects_whole_parts_of_a_kind() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = { 5 }\n");
    let mut expands = |only| {
        actions(&mut client, &document, "{", &[only]).iter().any(|it| it["kind"] == EXPAND[0])
    };
    assert!(expands("") && expands("refactor") && expands("refactor.rewrite.fmc"));
    assert!(
        !expands("quickfix") && !expands("refactor.re") && !expands("refactor.rewrite.fmc.beta")
    );
}
