//! Formatting a document or a range.

use serde_json::json;

use crate::support::{Client, with};

#[test]
fn a_document_or_a_range_is_formatted_with_its_own_line_ends() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "\u{feff}f  =  [\"𝔼\"] . dup\r\ng  =  f");
    let params = with(document.id(), "options", json!({ "tabSize": 8, "insertSpaces": false }));
    let edits = client.request("textDocument/formatting", params.clone());
    assert_eq!(document.edited(&edits), "\u{feff}f = [\"𝔼\"].dup\r\ng = f\r\n");

    let params = with(params, "range", document.range(document.find("dup")));
    let edits = client.request("textDocument/rangeFormatting", params);
    assert_eq!(document.edited(&edits), "\u{feff}f = [\"𝔼\"].dup\r\ng  =  f");
}
