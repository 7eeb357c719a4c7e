//! Pushed and pulled diagnostics.

use serde_json::json;
use tower_lsp::lsp_types::Url;

use crate::support::Client;

const PUBLISH: &str = "textDocument/publishDiagnostics";

pub fn pulling_client() -> Client {
    Client::with(json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostics": { "refreshSupport": true } },
    }))
}

#[test]
fn each_version_is_pushed() {
    let mut client = Client::start();
    assert_eq!(client.capabilities.get("diagnosticProvider"), None);
    let mut document = client.open("a.fmc", "f = nowhere\ng = <x>");
    let found = client.pushed(&document);
    assert_eq!(document.marks(&found), ["unbound nowhere", "unused x"]);
    assert_eq!((&found[0]["severity"], &found[0]["source"]), (&json!(1), &json!("fmc")));
    assert_eq!((&found[1]["severity"], &found[1]["tags"]), (&json!(4), &json!([1])));
    client.change(&mut document, json!([{ "text": "f = *" }]));
    assert!(client.pushed(&document).is_empty());
}

#[test]
fn a_client_that_pulls_is_pushed_nothing() {
    let mut client = pulling_client();
    assert_eq!(client.capabilities["diagnosticProvider"]["interFileDependencies"], true);
    let mut document = client.open("a.fmc", "f = nowhere");
    let first = client.request("textDocument/diagnostic", document.id());
    assert_eq!((&first["kind"], &first["items"][0]["code"]), (&json!("full"), &json!("unbound")));

    let mut again = document.id();
    again["previousResultId"] = first["resultId"].clone();
    assert_eq!(client.request("textDocument/diagnostic", again.clone())["kind"], "unchanged");
    client.replace(&mut document, "nowhere", "*");
    assert_eq!(client.request("textDocument/diagnostic", again)["items"], json!([]));
    assert!(client.unread.is_empty(), "{:?}", client.unread);
}

#[test]
fn a_closed_document_ends_up_clear() {
    let mut client = Client::start();
    let names: Vec<_> = (0..30).map(|n| format!("{n}.fmc")).collect();
    for name in &names {
        let mut document = client.open(name, "f = nowhere");
        client.replace(&mut document, "where", "thing");
        client.close(&document);
    }
    let last = client.open("last.fmc", "");
    client.pushed(&last);
    for uri in names.iter().map(|name| client.folder.uri(name)) {
        let latest = client.unread.iter().rfind(|message| message["params"]["uri"] == uri);
        assert_eq!(latest.unwrap()["params"]["diagnostics"], json!([]));
    }
}

#[test]
fn a_document_that_is_reopened_at_once_keeps_its_diagnostics() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "f = *");
    client.pushed(&document);
    client.close(&document);
    client.open("a.fmc", "f = nowhere");
    assert_eq!(client.next(PUBLISH)["diagnostics"], json!([]));
    assert_eq!(client.next(PUBLISH)["diagnostics"][0]["code"], "unbound");
}

#[test]
fn after_a_burst_a_request_sees_the_last_text_and_versions_never_go_back() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", "f = n");
    for _ in 0..500 {
        client.replace(&mut document, "n", "no");
    }
    assert_eq!(
        document.marks(&client.pulled(&document)),
        [format!("unbound n{}", "o".repeat(500))]
    );
    let mut version = 0;
    while version < document.version {
        let pushed = client.next(PUBLISH);
        assert!(pushed["version"].as_i64().unwrap() > version);
        version = pushed["version"].as_i64().unwrap();
        assert_eq!(pushed["diagnostics"][0]["range"]["end"]["character"], version + 4);
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_fails_one_document_and_the_rest_go_on() {
    let mut client = Client::connect(|command| _ = command.env("FMC_PANIC_IN", "bad.fmc"));
    client.initialize(json!({ "capabilities": {} }));
    let (bad, mut good) = (client.open("bad.fmc", "*"), client.open("good.fmc", "*"));
    for _ in 0..20 {
        let error = client.try_request("textDocument/diagnostic", bad.id()).unwrap_err();
        assert_eq!(error, json!({ "code": -32603, "message": "fmc has a bug: as asked" }));
    }
    assert!(client.pushed(&bad)[0]["message"].as_str().unwrap().contains("could not be checked"));
    client.replace(&mut good, "*", "nowhere");
    assert_eq!(good.marks(&client.pushed(&good)), ["unbound nowhere"]);
}

#[test]
fn a_code_links_to_its_explanation() {
    let links = json!({ "publishDiagnostics": { "codeDescriptionSupport": true } });
    let mut client = Client::with(json!({ "textDocument": links }));
    let document = client.open("a.fmc", "f = nowhere");
    let link = client.pushed(&document)[0]["codeDescription"]["href"].take();
    let path = Url::parse(link.as_str().unwrap()).unwrap().to_file_path().unwrap();
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.starts_with("# unbound\n\nA name or a type is not defined here.\n"), "{page}");
}
