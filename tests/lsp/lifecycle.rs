//! Starting and ending.

use serde_json::{Value, json};

use crate::support::Client;

#[test]
fn exit_after_shutdown_succeeds_while_the_input_is_open() {
    let mut client = Client::start();
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.connection.status(), Some(0));
}

#[test]
fn exit_alone_fails() {
    for mut client in [Client::start(), Client::connect(|_| {})] {
        client.notify("exit", json!({}));
        assert_eq!(client.connection.status(), Some(1));
    }
}

#[test]
fn the_end_of_the_input_ends_the_server_even_inside_a_message() {
    for rest in ["", "Content-Len", "Content-Length: 50\r\n\r\n{"] {
        let mut client = Client::start();
        client.connection.send_bytes(rest.as_bytes());
        client.connection.close_input();
        assert_eq!(client.connection.status(), Some(1));
    }
}

#[test]
fn a_script_that_never_waits_gets_every_answer() {
    let mut client = Client::connect(|_| {});
    let item = json!({ "uri": "untitled:1", "languageId": "fmc", "version": 1, "text": "nowhere" });
    client.ask("initialize", json!({ "capabilities": {} }));
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let pull = client.ask("textDocument/diagnostic", json!({ "textDocument": item }));
    client.ask("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    client.connection.close_input();
    assert_eq!(client.response(pull).unwrap()["items"][0]["code"], "unbound");
    assert_eq!(client.connection.status(), Some(0));
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let mut client = Client::connect(|_| {});
    let params = json!({ "textDocument": { "uri": "untitled:1" } });
    let code = |client: &mut Client| {
        client.try_request("textDocument/diagnostic", params.clone()).unwrap_err()["code"].take()
    };
    assert_eq!(code(&mut client), -32002);
    client.initialize(json!({ "capabilities": {} }));
    client.request("shutdown", json!({}));
    assert_eq!(code(&mut client), -32600);
}

#[test]
fn a_client_that_never_answers_is_still_served() {
    let dynamic = json!({ "dynamicRegistration": true });
    let mut client = Client::with(json!({
        "workspace": { "configuration": true, "didChangeWatchedFiles": dynamic },
        "window": { "workDoneProgress": true },
    }));
    client.answers = false;
    let mut document = client.open("a.fmc", "f = n");
    for _ in 0..20 {
        client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
        client.replace(&mut document, "n", "no");
    }
    let expected = [format!("unbound {}", &document.text[4..])];
    assert_eq!(document.marks(&client.pulled(&document)), expected);
    assert_eq!(document.marks(&client.pushed(&document)), expected);
    assert_eq!(
        document.slice(&client.request("textDocument/hover", document.at("f"))["range"]),
        "f"
    );
}

#[test]
fn capabilities_from_a_later_protocol_do_no_harm() {
    let mut client = Client::connect(|_| {});
    let text = json!({ "hover": { "contentFormat": ["asciidoc"] }, "diagnostic": [] });
    let workspace = json!({ "diagnostics": { "refreshSupport": true } });
    let capabilities = json!({ "textDocument": text, "workspace": workspace });
    client.initialize(json!({ "trace": "compact", "capabilities": capabilities }));
    assert_eq!(client.capabilities["diagnosticProvider"]["identifier"], "fmc");
}
