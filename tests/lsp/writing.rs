//! Completion, signature help and inlay hints.

use serde_json::{Value, json};

use crate::support::{Client, Document, with};

fn complete(
    client: &mut Client,
    document: &Document,
    after: &str,
    trigger: Option<&str>,
) -> Vec<Value> {
    let context = json!({ "triggerKind": 1 + trigger.iter().len(), "triggerCharacter": trigger });
    let params = with(document.at_offset(document.find(after).end), "context", context);
    client.request("textDocument/completion", params)["items"].as_array().unwrap().clone()
}

fn labels(items: &[Value]) -> Vec<&str> {
    items.iter().map(|item| item["label"].as_str().unwrap()).collect()
}

#[test]
fn what_fits_sorts_first_and_replaces_the_word() {
    let mut client = Client::start();
    client.folder.write("a.fmc", "-- Adds one.\nnext = [1].+\n");
    let mut document = client.open("main.fmc", "import \"a.fmc\"\nmain = [\"𝔼\"].[1].n");
    let items = complete(&mut client, &document, "].n", None);
    assert!(items.is_sorted_by_key(|item| item["sortText"].as_str().unwrap()));
    assert_eq!(labels(&items)[0], "next");
    assert_eq!(items[0]["detail"], "Int => Int");
    assert_eq!(items[0]["documentation"], "Adds one.");
    assert!(document.edited(&json!([items[0]["textEdit"]])).ends_with("[1].next"));
    client.replace(&mut document, "[1]", "[True]");
    assert_eq!(labels(&complete(&mut client, &document, "].n", None))[0], "not");
}

#[test]
fn snippets_go_only_to_a_client_that_has_them() {
    let edit = |item: Value| {
        let mut client =
            Client::with(json!({ "textDocument": { "completion": { "completionItem": item } } }));
        let document = client.open("a.fmc", "{ swop }");
        complete(&mut client, &document, "sw", None)[0]["textEdit"].take()
    };
    let (plain, rich) =
        (edit(json!({})), edit(json!({ "snippetSupport": true, "insertReplaceSupport": true })));
    assert_eq!(
        (&plain["newText"], &rich["newText"]),
        (&json!("swap"), &json!("swap(${1:x}, ${2:y})$0"))
    );
    let ends =
        [&plain["range"], &rich["insert"], &rich["replace"]].map(|it| &it["end"]["character"]);
    assert_eq!(ends, [4, 4, 6]);
}

#[test]
fn a_space_opens_the_list_only_for_a_case() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = [1].[0]./ ; \ng = [1] ; \nh = { 1 / 2 }");
    assert_eq!(labels(&complete(&mut client, &document, "/ ; ", Some(" "))), ["DivZero"]);
    for (after, trigger) in [("] ; ", " "), ("g = ", " "), ("1 /", "/")] {
        assert_eq!(complete(&mut client, &document, after, Some(trigger)).len(), 0);
    }
}

#[test]
fn an_import_lists_files_that_were_never_opened() {
    let mut client = Client::start();
    let document = client.open("main.fmc", "import \"\"");
    client.folder.write("lib/lists.fmc", "");
    let items = complete(&mut client, &document, "\"", Some("\""));
    assert_eq!(document.edited(&json!([items[0]["textEdit"]])), "import \"lib/lists.fmc\"");
}

#[test]
fn signature_help_marks_the_argument() {
    let help = |has_offsets: bool| {
        let information = json!({ "parameterInformation": { "labelOffsetSupport": has_offsets } });
        let mut client = Client::with(
            json!({ "textDocument": { "signatureHelp": { "signatureInformation": information } } }),
        );
        let document = client.open("a.fmc", "less(𝕩, y) = { 𝕩 < y }\nmain = { less(1, ");
        client.request("textDocument/signatureHelp", document.at_offset(document.text.len()))
    };
    let (plain, exact) = (help(false), help(true));
    assert_eq!(plain["signatures"][0]["label"], "less(𝕩: Int, y: Int) => Bool");
    assert_eq!(plain["activeParameter"], 1);
    assert_eq!(plain["signatures"][0]["parameters"][1]["label"], "y: Int");
    assert_eq!(exact["signatures"][0]["parameters"][1]["label"], json!([14, 20]));
}

#[test]
fn each_kind_of_hint_is_switched_without_a_restart() {
    let mut client =
        Client::with(json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }));
    let document = client.open("a.fmc", "inc = <n>.[n]\n  .[1].+");
    let hints = |client: &mut Client| {
        let params = with(document.id(), "range", document.range(0..document.text.len()));
        client.request("textDocument/inlayHint", params).as_array().unwrap().clone()
    };
    let all = hints(&mut client);
    assert_eq!(labels(&all), [": Int => Int", ": Int", " => Int", " => Int"]);
    let edits = client.request("inlayHint/resolve", all[0].clone())["textEdits"].take();
    assert!(document.edited(&edits).starts_with("inc : Int => Int\ninc = "));
    for (setting, left) in
        [("definitions", &[1, 2, 3][..]), ("names", &[0, 2, 3]), ("memory", &[0, 1])]
    {
        let settings = json!({ "fmc": { "inlayHints": { setting: false } } });
        client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
        client.next("workspace/inlayHint/refresh");
        assert_eq!(hints(&mut client), Vec::from_iter(left.iter().map(|&at| all[at].clone())));
    }
}

#[test]
fn a_hint_writes_no_signature_that_breaks_a_file_which_is_not_open() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "twice = <f>.(f ; f)");
    let params = with(document.id(), "range", document.range(0..5));
    let hint = client.request("textDocument/inlayHint", params)[0].take();
    assert!(client.request("inlayHint/resolve", hint.clone())["textEdits"].is_array());
    client.folder.write("b.fmc", "import \"a.fmc\"\ngrow = [[1]].twice\nkeep = [*].twice");
    let resolved = client.request("inlayHint/resolve", hint);
    assert_eq!(resolved.get("textEdits"), None);
    assert_eq!(
        resolved["tooltip"],
        "This is not inserted as a signature (`grow` in `b.fmc` would get a new error)."
    );
}

#[test]
fn a_location_that_is_popped_too_early_gets_a_value() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "main = c<x>.[x].print");
    let diagnostics = client.pushed(&document);
    assert_eq!(document.marks(&diagnostics), ["empty-pop c<x>"]);
    let params = with(document.id(), "range", diagnostics[0]["range"].clone());
    let context = json!({ "diagnostics": diagnostics, "only": ["quickfix"] });
    let fix = client.request("textDocument/codeAction", with(params, "context", context))[0].take();
    assert_eq!(fix["diagnostics"], json!(diagnostics));
    assert_eq!(document.after(&fix["edit"]), "main = [0]c.c<x>.[x].print");
}
