//! Hover.

use serde_json::json;

use super::positions::clients;
use crate::support::Client;

const HOVER: &str = "textDocument/hover";

#[test]
fn a_name_shows_its_type_in_every_encoding() {
    for mut client in clients() {
        let document = client.open("a.fmc", "f = [\"𝔼λ\"].twice\n-- Copies.\ntwice = <x>.[x].[x]");
        let hover = client.request(HOVER, document.at("twice"));
        assert_eq!(document.slice(&hover["range"]), "twice");
        assert_eq!(hover["contents"]["kind"], "markdown");
        let text = hover["contents"]["value"].as_str().unwrap();
        assert!(
            text.starts_with("```fmc\ntwice : t => t t\n```") && text.contains("Copies."),
            "{text}"
        );
    }
}

#[test]
fn a_client_without_markdown_gets_plain_text() {
    let mut client =
        Client::with(json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } }));
    let document = client.open("a.fmc", "twice = <x>.[x].[x]");
    let contents = client.request(HOVER, document.at("twice"))["contents"].take();
    let text = contents["value"].as_str().unwrap();
    assert!(
        contents["kind"] == "plaintext" && text.starts_with("twice : t => t t\n"),
        "{contents}"
    );
}

#[test]
fn after_a_burst_of_changes_it_sees_the_last_text() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", "f = E0");
    for n in 0..500 {
        client.replace(&mut document, &format!("E{n}"), &format!("E{}", n + 1));
    }
    let hover = client.request(HOVER, document.at("f"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("ε.E500"), "{hover}");
}

#[test]
fn a_users_text_stays_text() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "-- <img src=x> [a](command:b)\nf = \"``` <b>\"");
    let hover = client.request(HOVER, document.at("f ="));
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(text.starts_with("````fmc\nf : ε => ε.\"``` <b>\"\n````\n"), "{text}");
    assert!(text.contains(r"\<img src=x\> \[a\](command:b)"), "{text}");
}
