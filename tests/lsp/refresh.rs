//! When the client is told to ask again, and what a client gets that cannot be told.

use serde_json::json;

use crate::support::{Client, Document, with};

/// The refreshes up to the next one of diagnostics, which is the last of its round.
fn refreshes(client: &mut Client) -> Vec<String> {
    let mut methods = Vec::new();
    while methods.last().is_none_or(|last| last != "workspace/diagnostic/refresh") {
        let is_refresh = |it: &serde_json::Value| {
            it["method"].as_str().is_some_and(|it| it.ends_with("/refresh"))
        };
        methods.push(client.wait_for(is_refresh)["method"].as_str().unwrap().to_owned());
    }
    methods
}

fn ask_for_all(client: &mut Client, document: &Document) {
    let whole = with(document.id(), "range", document.range(0..document.text.len()));
    for method in ["codeLens", "inlayHint", "semanticTokens/full", "diagnostic"] {
        client.request(&format!("textDocument/{method}"), whole.clone());
    }
}

#[test]
fn only_what_would_look_different_is_refreshed() {
    let yes = json!({ "refreshSupport": true });
    let mut client = Client::with(json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostics": yes, "codeLens": yes, "inlayHint": yes, "semanticTokens": yes },
    }));
    let mut library = client.open("lib.fmc", "-- A comment\none = [1]\nother = [2]");
    let main = client.open("main.fmc", "import \"lib.fmc\"\nf = one\ng : => Int\ng = other");
    ask_for_all(&mut client, &main);
    for _ in 0..20 {
        client.replace(&mut library, "-- A", "-- AA");
        ask_for_all(&mut client, &library);
    }
    client.replace(&mut library, "[1]", "[3]");
    ask_for_all(&mut client, &library);
    assert!(client.unread.is_empty(), "{:?}", client.unread);

    client.replace(&mut library, "[3]", "[3].[3]");
    client.next("workspace/inlayHint/refresh");
    client.replace(&mut library, "[2]", "[True]");
    let later = refreshes(&mut client);
    assert!(!later.iter().any(|method| method.contains("semanticTokens")), "{later:?}");
}

#[test]
fn a_client_that_pulls_and_cannot_be_refreshed_is_pushed_to_instead() {
    let mut client = Client::with(json!({ "textDocument": { "diagnostic": {} } }));
    // With both, it would show each diagnostic twice.
    assert_eq!(client.capabilities.get("diagnosticProvider"), None);
    let mut library = client.open("lib.fmc", "one = [1]");
    let main = client.open("main.fmc", "import \"lib.fmc\"\nf = one");
    assert!(client.pushed(&main).is_empty());
    client.replace(&mut library, "one", "two");
    while main.marks(&client.pushed(&main)) != ["unbound one"] {}
}

#[test]
fn a_buffer_with_no_path_is_checked_and_imports_from_the_root() {
    let mut client = Client::start();
    client.folder.write("lib.fmc", "one = [1]");
    let document = client.open_uri("file://", "import \"lib.fmc\"\nf = one.nowhere");
    assert_eq!(document.marks(&client.pushed(&document)), ["unbound nowhere"]);
}
