//! A malformed message gets an error, and the connection goes on.

use serde_json::{Value, json};

use crate::support::Client;

#[track_caller]
fn assert_serves(client: &mut Client) {
    let document = client.open("alive.fmc", "nowhere");
    assert_eq!(document.marks(&client.pulled(&document)), ["unbound nowhere"]);
}

#[test]
fn a_malformed_body_gets_an_error() {
    let mut client = Client::start();
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        (&b""[..], Value::Null, -32700),
        (b"{\"jsonrpc\": ", Value::Null, -32700),
        (b"\xff\xfe", Value::Null, -32700),
        (deep.as_bytes(), Value::Null, -32700),
        (b"[]", Value::Null, -32600),
        (br#"{"id": {}, "method": "shutdown"}"#, Value::Null, -32600),
        (br#"{"id": "a", "method": 5}"#, json!("a"), -32600),
        (br#"{"id": "b", "method": "no/such"}"#, json!("b"), -32601),
        (br#"{"id": "c", "method": "$/noSuch"}"#, json!("c"), -32601),
        (br#"{"id": "d", "method": "textDocument/diagnostic", "params": 5}"#, json!("d"), -32602),
    ] {
        client.connection.send_body(body);
        assert_eq!(client.response(id).unwrap_err()["code"], code, "{}", body.escape_ascii());
    }
    assert_serves(&mut client);
}

#[test]
fn a_malformed_header_gets_an_error() {
    let mut client = Client::start();
    for bytes in
        ["Content-Length: many\r\n\r\n", "Hello\r\n\r\n", "Content-Length: 4\r\n\r\n{\"a\": 1}"]
    {
        client.connection.send_bytes(bytes.as_bytes());
        assert_eq!(client.response(Value::Null).unwrap_err()["code"], -32700);
        assert_serves(&mut client);
    }
}

#[test]
fn headers_may_have_any_case_order_and_line_end() {
    let mut client = Client::start();
    let body = r#"{"jsonrpc":"2.0","id":"x","method":"shutdown"}"#;
    let header = format!("content-type: text/plain\nCONTENT-LENGTH:{}\n\n", body.len());
    client.connection.send_bytes((header + body).as_bytes());
    assert_eq!(client.response("x"), Ok(Value::Null));
}

#[test]
fn text_that_is_not_unicode_keeps_its_columns() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "[\"##\"].nowhere");
    let start = format!(
        r#"{{"method":"textDocument/didChange","params":{{"textDocument":{{"uri":"{}","version":2}},"#,
        document.uri
    );
    let rest = b"\"contentChanges\":[{\"text\":\"[\\\"\\ud800\xff\\\"].nowhere.nothing\"}]}}";
    client.connection.send_body(&[start.as_bytes(), rest].concat());
    let found = client.pulled(&document);
    assert_eq!((found.len(), &found[0]["range"]), (2, &document.range(document.find("nowhere"))));
}

#[test]
fn stray_replies_and_notifications_change_nothing() {
    let mut client = Client::start();
    client.connection.send(&json!({ "id": 999, "result": null }));
    client.connection.send(&json!({ "id": 998, "error": "no" }));
    client.notify("no/such", Value::Null);
    client.notify("$/cancelRequest", json!({ "id": 997 }));
    client.notify("textDocument/didOpen", json!({ "textDocument": 5 }));
    let mut document = client.open("a.fmc", "*");
    client.close(&document);
    client.close(&document);
    client.replace(&mut document, "*", "nowhere");
    assert!(client.next("window/logMessage")["message"].as_str().unwrap().contains("not open"));
    assert_serves(&mut client);
}
