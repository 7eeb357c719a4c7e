//! The path in an import: it follows a moved file, is mended when broken, and is completed.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Client, with};

/// By file, the new text of each edit that a move calls for.
pub fn moved(client: &mut Client, moves: &[(&str, &str)]) -> BTreeMap<String, Vec<String>> {
    let uris = |(old, new): &(&str, &str)| json!({ "oldUri": client.folder.uri(old), "newUri": client.folder.uri(new) });
    let params = json!({ "files": Value::from_iter(moves.iter().map(uris)) });
    new_texts(&client.request("workspace/willRenameFiles", params), &client.folder.uri(""))
}

pub fn new_texts(edit: &Value, root: &str) -> BTreeMap<String, Vec<String>> {
    let of_file = |change: &Value| {
        let uri = change["textDocument"]["uri"].as_str().unwrap();
        let edits = change["edits"].as_array().unwrap().iter();
        let texts = edits.map(|edit| edit["newText"].as_str().unwrap().replace('"', ""));
        (uri.trim_start_matches(root).trim_start_matches('/').into(), texts.collect())
    };
    edit["documentChanges"].as_array().into_iter().flatten().map(of_file).collect()
}

#[track_caller]
pub fn assert_edits(edits: BTreeMap<String, Vec<String>>, expected: &[(&str, &str)]) {
    let joined = Vec::from_iter(edits.into_iter().map(|(file, texts)| (file, texts.join(" "))));
    assert_eq!(Vec::from_iter(joined.iter().map(|(a, b)| (a.as_str(), b.as_str()))), expected);
}

fn project() -> Client {
    let client = Client::start();
    for (name, text) in [
        ("main.fmc", "import \"./lib/lists.fmc\"\nimport \"base.fmc\"\nimport \"gone.fmc\"\n"),
        ("base.fmc", "base = *"),
        ("lib/lists.fmc", "import \"../base.fmc\"\nimport \"pairs.fmc\"\nlength = *"),
        ("lib/pairs.fmc", "pair = *"),
    ] {
        client.folder.write(name, text);
    }
    client
}

#[test]
fn imports_follow_a_moved_file_or_folder_both_ways() {
    let mut client = project();
    assert!(client.capabilities["workspace"]["fileOperations"]["willRename"].is_object());
    let mut check = |moves: &[(&str, &str)], expected: &[(&str, &str)]| {
        assert_edits(moved(&mut client, moves), expected)
    };
    check(
        &[("base.fmc", "my core.fmc")],
        &[("lib/lists.fmc", "../my core.fmc"), ("main.fmc", "my core.fmc")],
    );
    check(
        &[("lib/lists.fmc", "lists.fmc")],
        &[("lib/lists.fmc", "base.fmc lib/pairs.fmc"), ("main.fmc", "./lists.fmc")],
    );
    check(
        &[("lib", "src/deep")],
        &[("lib/lists.fmc", "../../base.fmc"), ("main.fmc", "./src/deep/lists.fmc")],
    );
    check(&[("main.fmc", "app/main.fmc")], &[("main.fmc", "../lib/lists.fmc ../base.fmc")]);
    check(&[("main.fmc", "app.fmc")], &[]);
    check(&[("main.fmc", "a/main.fmc"), ("base.fmc", "a/base.fmc"), ("lib", "a/lib")], &[]);
}

#[test]
fn a_move_edits_the_unsaved_text_and_leaves_it_clean() {
    let mut client = project();
    let mut document = client.open("main.fmc", "-- 𝔼\nimport \"lib/pairs.fmc\" -- why\nf = pair");
    let files = json!({ "files": [{ "oldUri": client.folder.uri("lib"), "newUri": client.folder.uri("src") }] });
    let text = document.after(&client.request("workspace/willRenameFiles", files.clone()));
    assert_eq!(text, "-- 𝔼\nimport \"src/pairs.fmc\" -- why\nf = pair");
    client.change(&mut document, json!([{ "text": text }]));
    assert_eq!(client.pulled(&document)[0]["code"], "import");
    fs::rename(client.folder.path("lib"), client.folder.path("src")).unwrap();
    client.notify("workspace/didRenameFiles", files);
    assert!(client.pulled(&document).is_empty());
}

#[test]
fn a_broken_import_is_pointed_at_the_file_that_was_meant_or_removed() {
    let mut client = project();
    for (written, uses, meant) in [
        ("lib/lsts.fmc", "*", Some("lib/lists.fmc")),
        ("pairs.fmc", "*", Some("lib/pairs.fmc")),
        ("base", "*", Some("base.fmc")),
        ("tuples.fmc", "pair", Some("lib/pairs.fmc")),
        ("unheard-of.fmc", "*", None),
    ] {
        let document = client.open("new.fmc", &format!("import \"{written}\"\nf = {uses}"));
        let context = json!({ "diagnostics": client.pulled(&document), "only": ["quickfix"] });
        let params = with(with(document.id(), "range", document.range(9..9)), "context", context);
        let fixes = client.request("textDocument/codeAction", params);
        let import = meant.map_or(String::new(), |path| format!("import \"{path}\"\n"));
        assert_eq!(document.after(&fixes[0]["edit"]), format!("{import}f = {uses}"));
        assert_eq!(fixes[0]["diagnostics"][0]["code"], "import");
    }
}

#[test]
fn a_path_is_completed_however_its_folder_is_spelled() {
    let mut client = project();
    client.folder.write(".hidden/secret.fmc", "");
    client.folder.write("lib/cycle.fmc", "import \"../new.fmc\"");
    client.folder.write("lib/more/deep.fmc", "");
    let absolute = format!("{}/", client.folder.path("lib").display());
    for (typed, names) in [
        ("./lib/", &["lists.fmc", "pairs.fmc", "more/"][..]),
        ("lib/../lib/", &["lists.fmc", "pairs.fmc", "more/"]),
        (&absolute, &["lists.fmc", "pairs.fmc", "more/"]),
        (".hidden/", &["secret.fmc"]),
    ] {
        for closer in ["", "\""] {
            let document = client.open("new.fmc", &format!("import \"{typed}{closer}"));
            let place = document.at_offset(document.text.len() - closer.len());
            let items = client.request("textDocument/completion", place)["items"].take();
            let labels = items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap());
            assert_eq!(
                Vec::from_iter(labels),
                Vec::from_iter(names.iter().map(|it| format!("{typed}{it}")))
            );
            let text = document.edited(&json!([items[0]["textEdit"]]));
            assert_eq!(text, format!("import \"{typed}{}\"", names[0]));
        }
    }
}

#[test]
fn an_action_on_a_file_that_is_not_open_is_never_resolved_against_a_later_text() {
    let resolves = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let mut client = Client::with(json!({ "textDocument": { "codeAction": resolves } }));
    let document = client.open("a.fmc", "f = [1].<x>.[x]");
    let params = with(
        with(document.id(), "range", document.range(5..5)),
        "context",
        json!({ "diagnostics": [] }),
    );
    client.folder.write("a.fmc", &document.text);
    let while_open = client.request("textDocument/codeAction", params.clone())[0].take();
    client.close(&document);
    assert_eq!(client.try_request("codeAction/resolve", while_open).unwrap_err()["code"], -32801);
    let while_closed = client.request("textDocument/codeAction", params)[0].take();
    assert!(while_closed["edit"].is_object() && while_closed.get("data").is_none());
}
