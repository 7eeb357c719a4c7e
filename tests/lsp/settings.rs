//! Settings take effect without a restart.

use serde_json::json;

use crate::support::Client;

const CHANGE: &str = "workspace/didChangeConfiguration";

#[test]
fn settings_are_asked_for_again_when_they_change() {
    let mut client = Client::with(json!({ "workspace": { "configuration": true } }));
    assert_eq!(client.next("workspace/configuration")["items"], json!([{ "section": "fmc" }]));
    let document = client.open("a.fmc", "f = <x>");
    assert_eq!(document.marks(&client.pushed(&document)), ["unused x"]);
    client.settings = json!({ "diagnostics": { "ignore": ["unused"] }, "server": { "path": "" } });
    client.notify(CHANGE, json!({ "settings": null }));
    while !client.pushed(&document).is_empty() {}
    client.settings = json!(null);
    client.notify(CHANGE, json!({ "settings": null }));
    while client.pushed(&document).is_empty() {}
}

#[test]
fn a_client_that_cannot_be_asked_may_send_them() {
    let mut client = Client::connect(|_| {});
    let options = json!({ "diagnostics.ignore": ["unused"] });
    client.initialize(json!({ "capabilities": {}, "initializationOptions": options }));
    let document = client.open("a.fmc", "f = <x>.nowhere");
    assert_eq!(document.marks(&client.pulled(&document)), ["unbound nowhere"]);
    client.notify(
        CHANGE,
        json!({ "settings": { "fmc": { "diagnostics": { "ignore": ["unbound"] } } } }),
    );
    assert_eq!(document.marks(&client.pulled(&document)), ["unused x"]);
}

#[test]
fn a_wrong_value_is_named() {
    let mut client = Client::start();
    client.notify(CHANGE, json!({ "settings": { "diagnostics": { "ignore": 5 } } }));
    let message = client.next("window/showMessage")["message"].take();
    assert!(
        message.as_str().unwrap().starts_with("The setting `fmc.diagnostics.ignore` is ignored")
    );
}
