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
    // Short enough for the WebAssembly engine, which runs this test too.
    let text = format!("f = [{}dup].<x>{}", "dup.".repeat(350), ".[x]".repeat(195));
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

/// A kind, a text, where to ask, the text after, and the diagnostic that this mends.
const TYPED: [(&str, &str, &str, &str, Option<&str>); 6] = [
    ("eta-expand", "f = [\"𝔼\"].print", "print", "f = [\"𝔼\"].<x>.[x].print", None),
    ("dead-case", "f = [1] ; Err -> [2]", ";", "f = [1]", Some("unreachable")),
    ("fill-hole", "f = { 1 + ? }", "?", "f = { 1 + 0 }", Some("hole")),
    ("signature", "f = [1].+\r\n", "f", "f : Int => Int\r\nf = [1].+\r\n", None),
    ("signature", "f : ε => Int\nf = +", "+", "f : Int Int => Int\nf = +", Some("empty-pop")),
    (
        "missing-arms",
        "main = { case read < 1 of { true -> {} } }",
        "read",
        "main = { case read < 1 of { true -> {}, false -> ? } }",
        Some("unhandled-choice"),
    ),
];

#[test]
fn each_typed_rewrite_is_served_under_its_kind() {
    let mut client = Client::start();
    for (kind, before, piece, after, _) in TYPED {
        let document = client.open(&format!("{kind}{}.fmc", before.len()), before);
        let only = json!({ "only": [format!("refactor.rewrite.fmc.{kind}")] });
        let offered = ask(&mut client, &document, piece, only);
        assert_eq!(offered.len(), 1, "{before}");
        assert_eq!(document.after(&offered[0]["edit"]), after);
    }
}

#[test]
fn one_that_mends_a_diagnostic_is_listed_once_as_its_quick_fix() {
    let resolves = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let mut client = Client::with(json!({ "textDocument": { "codeAction": resolves } }));
    for (kind, before, piece, after, code) in TYPED {
        let document = client.open(&format!("{kind}{}.fmc", before.len()), before);
        let mut offered = ask(&mut client, &document, piece, json!({}));
        offered.retain(|action| {
            let edit = client.request("codeAction/resolve", action.clone())["edit"].take();
            let is_it =
                ["quickfix", kind].iter().any(|it| action["kind"].as_str().unwrap().ends_with(it));
            is_it && document.after(&edit) == after
        });
        assert_eq!(offered.len(), 1, "{before}");
        assert_eq!(offered[0]["kind"] == "quickfix", code.is_some(), "{before}");
        assert_eq!(offered[0]["diagnostics"][0]["code"].as_str(), code, "{before}");
    }
}

#[test]
fn a_signature_names_a_caller_in_a_file_that_is_not_open() {
    let mut client = Client::start();
    client.folder.write("user.fmc", "import \"a.fmc\"\nmain = { print 4 / two }\n");
    let document = client.open("a.fmc", "two = [2]\n");
    let only = json!({ "only": ["refactor.rewrite.fmc.signature"] });
    let title = "Insert the signature `ε => Int` (`main` in `user.fmc` would get a new error)";
    assert_eq!(ask(&mut client, &document, "two", only)[0]["title"], title);
}
