//! Definitions, references, renaming, symbols, calls and ranges.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::{Client, Document, with};

const LIBRARY: &str = "-- 𝔼\none = [1]\n";
const IMPORTER: &str = "import \"one.fmc\"\ntwo = one.one\n";

fn rename(client: &mut Client, document: &Document, old: &str, new: &str) -> Result<Value, Value> {
    client.try_request("textDocument/rename", with(document.at(old), "newName", json!(new)))
}

fn references(client: &mut Client, place: Value) -> Vec<Value> {
    let params = with(place, "context", json!({ "includeDeclaration": false }));
    client.request("textDocument/references", params).as_array().unwrap().clone()
}

#[test]
fn a_definition_is_found_in_a_file_that_is_not_open() {
    let mut client = Client::start();
    client.folder.write("one.fmc", LIBRARY);
    let document = client.open("two.fmc", IMPORTER);
    let found = client.request("textDocument/definition", document.at("one\n"));
    let range =
        json!({ "start": { "line": 1, "character": 0 }, "end": { "line": 1, "character": 3 } });
    assert_eq!(found, json!([{ "uri": client.folder.uri("one.fmc"), "range": range }]));
}

#[test]
fn the_prelude_opens_as_a_read_only_file_that_leads_back() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = swap");
    let found = client.request("textDocument/definition", document.at("swap"))[0].take();
    let uri = found["uri"].as_str().unwrap();
    let path = Url::parse(uri).unwrap().to_file_path().unwrap();
    assert!(fs::metadata(&path).unwrap().permissions().readonly());

    let prelude = client.open_uri(uri, &fs::read_to_string(path).unwrap());
    assert_eq!(prelude.slice(&found["range"]), "swap");
    assert!(client.pushed(&prelude).is_empty());
    let uses = references(&mut client, prelude.at_offset(prelude.offsets(&found["range"]).start));
    assert!(uses.iter().any(|place| place["uri"] == document.uri), "{uses:?}");
    assert!(rename(&mut client, &document, "swap", "flop").is_err());
}

#[test]
fn references_and_renaming_reach_files_as_they_are_on_the_disk_now() {
    let mut rootless = Client::connect(|_| {});
    let edits = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    rootless.initialize(json!({ "capabilities": edits }));
    for mut client in [Client::start(), rootless] {
        let library = client.open("one.fmc", LIBRARY);
        client.folder.write("two.fmc", IMPORTER);
        assert_eq!(references(&mut client, library.at("one")).len(), 2);

        client.folder.write("two.fmc", format!("\n{IMPORTER}"));
        let edit = rename(&mut client, &library, "one", "uno").unwrap();
        assert_eq!(library.after(&edit), "-- 𝔼\nuno = [1]\n");
        let mut changes = edit["documentChanges"].as_array().unwrap().iter();
        let closed = json!({ "uri": client.folder.uri("two.fmc"), "version": null });
        let change = changes.find(|change| change["textDocument"] == closed).unwrap();
        let importer = client.open("two.fmc", &format!("\n{IMPORTER}"));
        assert_eq!(importer.edited(&change["edits"]), "\nimport \"one.fmc\"\ntwo = uno.uno\n");
    }
}

#[test]
fn renaming_says_why_it_refuses() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = <x>.<y>.[x].[y]");
    let range = client.request("textDocument/prepareRename", document.at("x]"));
    assert_eq!(document.offsets(&range), 13..14);
    let error = rename(&mut client, &document, "x", "y").unwrap_err();
    assert_eq!(error["code"], -32803);
    assert!(error["message"].as_str().unwrap().contains("`y`"), "{error}");
}

#[test]
fn renaming_after_the_syntax_breaks_uses_the_new_text() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", "f = [1]\ng = f.f\nh = f");
    rename(&mut client, &document, "f", "first").unwrap();
    client.replace(&mut document, "g = ", "\n\ng = ([ ");
    let edit = rename(&mut client, &document, "f", "first").unwrap();
    assert_eq!(document.after(&edit), document.text.replace('f', "first"));
}

#[test]
fn highlights_tell_a_binding_from_a_use() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = <x>.[x]");
    let found = client.request("textDocument/documentHighlight", document.at("x]"));
    let [binding, usage] = [5..6, 9..10].map(|range| document.range(range));
    assert_eq!(found, json!([{ "range": binding, "kind": 3 }, { "range": usage, "kind": 2 }]));
}

#[test]
fn symbols_are_flat_or_nested_as_the_client_can_take() {
    let nests = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    for (mut client, name_range) in [
        (Client::start(), "/location/range"),
        (Client::with(json!({ "textDocument": nests })), "/selectionRange"),
    ] {
        let document = client.open("a.fmc", "type Unit = ε => ε\nf = *");
        let symbols = client.request("textDocument/documentSymbol", document.id());
        let names = [0, 1].map(|n| document.slice(symbols[n].pointer(name_range).unwrap()));
        assert_eq!(names, ["Unit", "f"]);
    }
}

#[test]
fn workspace_symbols_follow_the_folders() {
    let mut client = Client::start();
    client.folder.write("deep/er/one.fmc", "needle = *");
    let search =
        |client: &mut Client| client.request("workspace/symbol", json!({ "query": "needle" }));
    assert_eq!(search(&mut client)[0]["location"]["uri"], client.folder.uri("deep/er/one.fmc"));
    let event = json!({ "added": [], "removed": [{ "uri": client.folder.uri(""), "name": "" }] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(search(&mut client), json!([]));
}

#[test]
fn calls_go_both_ways_across_files() {
    let mut client = Client::start();
    client.folder.write("one.fmc", LIBRARY);
    let document = client.open("two.fmc", IMPORTER);
    let two = client.request("textDocument/prepareCallHierarchy", document.at("two"))[0].take();
    let out = client.request("callHierarchy/outgoingCalls", json!({ "item": two }))[0].take();
    assert_eq!((document.slice(&out["fromRanges"][1]), &out["to"]["name"]), ("one", &json!("one")));
    let back = client.request("callHierarchy/incomingCalls", json!({ "item": out["to"] }));
    assert_eq!(back, json!([{ "from": two, "fromRanges": out["fromRanges"] }]));
}

#[test]
fn selections_grow_and_items_fold() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = [dup].run\n  ; Err -> *\n  ; Ok -> *\ng = *");
    let params = with(document.id(), "positions", json!([document.at("dup")["position"]]));
    let inner = client.request("textDocument/selectionRange", params)[0].take();
    assert_eq!([&inner, &inner["parent"]].map(|it| document.slice(&it["range"])), ["dup", "[dup]"]);
    let folds = client.request("textDocument/foldingRange", document.id());
    assert_eq!(folds, json!([{ "startLine": 0, "endLine": 2 }]));
}
