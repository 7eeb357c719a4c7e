//! Code actions.

use std::collections::BTreeSet;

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

#[test]
fn a_quick_fix_names_its_diagnostic_and_may_import_from_the_workspace() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = swop\r\ng = needle\r\n");
    let fix = actions(&mut client, &document, "swop", &["quickfix"]).remove(0);
    assert_eq!(document.marks(fix["diagnostics"].as_array().unwrap()), ["unbound swop"]);
    assert_eq!(document.after(&fix["edit"]), document.text.replace("swop", "swap"));

    client.folder.write("lib/hay.fmc", "needle = *");
    let changes = json!([{ "uri": client.folder.uri("lib/hay.fmc"), "type": 1 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    let fix = actions(&mut client, &document, "needle", &["quickfix"]).remove(0);
    assert!(document.after(&fix["edit"]).starts_with("import \"lib/hay.fmc\"\r\n"), "{fix}");
}

#[test]
fn without_a_root_a_missing_import_is_looked_for_beside_the_document() {
    let mut client = Client::connect(|_| {});
    client.initialize(json!({ "capabilities": {} }));
    let document = client.open("a.fmc", "g = needle");
    client.pulled(&document);
    client.folder.write("hay.fmc", "needle = *");
    let fix = actions(&mut client, &document, "needle", &["quickfix"]).remove(0);
    assert!(fix["title"].as_str().unwrap().contains("hay.fmc"), "{fix}");
}

/// The text after the first action of a kind at the start of `piece`.
fn rewritten(client: &mut Client, text: &str, piece: &str, kind: &str) -> String {
    let document = client.open("a.fmc", text);
    let offered = actions(client, &document, piece, &[kind]);
    document.after(&offered.first().unwrap_or_else(|| panic!("no {kind} in {text}"))["edit"])
}

#[test]
fn each_rule_of_the_paper_is_an_action() {
    let mut client = Client::start();
    for (rule, before, piece, after) in [
        ("beta", "[\"𝔼\"].<x>.[x].[x]", "<x>", "[\"𝔼\"].[\"𝔼\"]"),
        ("passage", "[1]a.<x>.x", "<x>", "<x>.[1]a.x"),
        ("select", "Err ; Err -> [1]", ";", "[1]"),
        ("reject", "Ok ; Err -> [1]", ";", "Ok"),
        ("prefix-pop", "<x>.x ; Err -> f", ";", "<x>.(x ; Err -> f)"),
        ("prefix-push", "[1].g ; Err -> f", ";", "[1].(g ; Err -> f)"),
        ("associate", "f ; Err -> g ; Err -> h", "; Err -> h", "f ; Err -> (g ; Err -> h)"),
        ("unroll", "f^Err", "^", "f ; Err -> f^Err"),
    ] {
        let kind = format!("refactor.rewrite.fmc.{rule}");
        assert_eq!(rewritten(&mut client, before, piece, &kind), after, "{rule}");
    }
}

#[test]
fn inlining_renames_a_binder_and_adds_parentheses() {
    let (mut client, inline) = (Client::start(), "refactor.inline");
    let shadowed = rewritten(&mut client, "f = <one>.[one].g\ng = one\none = [1]", "g", inline);
    assert_eq!(shadowed, "f = <one'>.[one'].one\ng = one\none = [1]");
    let tighter = rewritten(&mut client, "f = [1].g\ng = h ; Err -> h", "g", inline);
    assert_eq!(tighter, "f = [1].(h ; Err -> h)\ng = h ; Err -> h");
}

#[test]
fn every_action_keeps_every_comment_and_the_line_ends() {
    let tokens =
        "[ [ 1 ] . [ 2 ] . + ] . <x> . ( x ; Err -> swop . g ) ^ * ; { 1 + 2 } ; <y> . Oops";
    let commented =
        tokens.split(' ').enumerate().map(|(n, token)| format!("{token} -- c{n};\r\n  "));
    let text = format!("f = {}\r\ng = <z>.[z] -- last;\r\n", commented.collect::<String>());
    let comments: Vec<_> = text.lines().filter_map(|line| line.split_once("--")).collect();
    let mut client = Client::start();
    let document = client.open("a.fmc", &text);
    let mut kinds = BTreeSet::new();
    for (start, _) in text.match_indices(|char: char| !char.is_whitespace()) {
        let params = with(document.id(), "range", document.range(start..start));
        let offered = client.request(
            "textDocument/codeAction",
            with(params, "context", json!({ "diagnostics": [] })),
        );
        for action in offered.as_array().unwrap() {
            let (after, title) = (document.after(&action["edit"]), &action["title"]);
            assert!(comments.iter().all(|(_, it)| after.contains(it)), "{title}: {after}");
            assert!(!after.replace("\r\n", "").contains(['\r', '\n']), "{title}: {after:?}");
            kinds.insert(action["kind"].to_string());
        }
    }
    assert!(kinds.len() >= 8, "{kinds:?}");
}

#[test]
fn an_unhandled_choice_is_traced_and_can_be_handled() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "fail = [1].Oops\nmain = fail");
    let found = client.pushed(&document);
    assert_eq!(document.marks(&found), ["unhandled-choice fail"]);
    assert_eq!(document.slice(&found[0]["relatedInformation"][0]["location"]["range"]), "Oops");
    let context = json!({ "diagnostics": found, "only": ["quickfix"] });
    let params = with(with(document.id(), "range", found[0]["range"].clone()), "context", context);
    let fix = client.request("textDocument/codeAction", params)[0].take();
    assert_eq!((&fix["title"], &fix["diagnostics"]), (&json!("Handle `Oops`"), &json!(found)));
    let mended = client.open("b.fmc", &document.after(&fix["edit"]));
    assert!(client.pushed(&mended).iter().all(|it| it["severity"] != 1), "{}", mended.text);
}
