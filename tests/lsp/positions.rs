//! Text synchronisation, positions and URIs.

use serde_json::{Value, json};

use crate::support::Client;

/// A client for each encoding, starting with one that offers none.
pub fn clients() -> impl Iterator<Item = Client> {
    let offers =
        [(json!(null), "utf-16"), (json!(["utf-8"]), "utf-8"), (json!(["x", "utf-32"]), "utf-32")];
    offers.into_iter().map(|(offer, chosen)| {
        let client = Client::with(json!({ "general": { "positionEncodings": offer } }));
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        client
    })
}

fn at(line: u64, character: u64) -> Value {
    json!({ "line": line, "character": character })
}

#[test]
fn edits_and_ranges_follow_the_encoding() {
    for mut client in clients() {
        let mut document = client.open("a.fmc", "f = [\"𝔼λ\"].dup.[\"𝔼\"]");
        client.replace(&mut document, "dup", "nowhereλ");
        assert_eq!(document.marks(&client.pushed(&document)), ["unbound nowhereλ"]);
    }
}

#[test]
fn line_ends_do_not_change_ranges() {
    let mut client = Client::start();
    let text = "-- one\u{2028}line\nf = (\n  nowhere\n)\ng = [\n\nf = *\n";
    let [lf, crlf, cr] = ["\n", "\r\n", "\r"].map(|end| {
        let document = client.open("a.fmc", &text.replace('\n', end));
        client.pulled(&document)
    });
    assert_eq!(lf[0]["range"], json!({ "start": at(2, 2), "end": at(2, 9) }));
    assert_eq!((&lf, &lf), (&crlf, &cr));
}

#[test]
fn a_byte_order_mark_is_a_column_and_no_error() {
    for mut client in clients() {
        let document = client.open("a.fmc", "\u{feff}f = nowhere\ng = f");
        assert_eq!(document.marks(&client.pushed(&document)), ["unbound nowhere"]);
    }
}

#[test]
fn positions_past_the_end_are_clamped() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", "");
    let change =
        |start, end, text| json!({ "range": { "start": start, "end": end }, "text": text });
    let changes = json!([
        change(at(5, 5), at(9, 9), "f = no\r\ng = *"),
        change(at(0, 99), at(0, 1 << 53), "where"),
        change(at(1 << 40, 0), at(1, 4), "nothing"),
    ]);
    client.change(&mut document, changes);
    document.text = "f = nowhere\r\ng = nothing".into();
    assert_eq!(document.marks(&client.pushed(&document)), ["unbound nowhere", "unbound nothing"]);
}

#[test]
fn replies_spell_a_uri_as_the_client_did() {
    let mut client = Client::connect(|_| {});
    client.initialize(json!({ "rootUri": null, "capabilities": {} }));
    for uri in [
        "file:///c%3A/a%20b/%CE%BB.fmc",
        "file:///C:/a b/λ.fmc",
        "file:/one-slash.fmc",
        "file://localhost/host.fmc",
        "untitled:Untitled-1",
        "git:/a.fmc?%7B%22ref%22%3A%22HEAD%22%7D",
        "no scheme",
    ] {
        let document = client.open_uri(uri, "f = *\nf = *");
        assert_eq!(client.pushed(&document)[0]["relatedInformation"][0]["location"]["uri"], uri);
    }
}
