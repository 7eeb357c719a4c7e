//! Derivations, as data and as a report.

use serde_json::{Value, json};

use crate::support::Client;

const TEXT: &str = "type T = Int
skip : () => ()
skip = *
wrong = [True].[1].+
#type x : t |- [x] : () => t
#run [1] = [1]
[Done].<y>.y
";

#[test]
fn each_kind_of_term_has_a_derivation_or_a_reason() {
    let mut client = Client::start();
    let document = client.open("a.fmc", TEXT);
    let mut at = |piece| client.request("fmc/derivation", document.at(piece));
    let node =
        json!({ "rule": "chc", "context": [], "term": "*", "type": "ε => ε", "premises": [] });
    let skip = json!({ "definition": "skip", "derivation": node, "problem": null });
    assert_eq!((at("skip ="), at("skip :"), at("T =")), (skip.clone(), skip, Value::Null));

    let claim = at("[x]");
    assert_eq!((&claim["definition"], &claim["derivation"]["term"]), (&Value::Null, &json!("[x]")));
    assert_eq!(claim["derivation"]["context"], json!([{ "name": "x", "type": "t" }]));
    assert_eq!(at("Done")["derivation"]["premises"][1]["rule"], "pop");

    for (piece, why) in [("wrong", "`wrong` has no derivation: "), ("#run", "This claim is no")] {
        let reply = at(piece);
        assert!(reply["derivation"].is_null());
        assert!(reply["problem"].as_str().unwrap().starts_with(why), "{reply}");
    }
}

#[test]
fn a_derivation_that_is_too_high_for_json_is_still_a_report() {
    let mut client = Client::start();
    let steps = "[*].<_>.".repeat(105);
    let document = client.open("a.fmc", &format!("half = {steps}*\nlong = {steps}half"));
    let reply = client.request("fmc/derivation", document.at("long"));
    // The engine refuses it sooner, and must not run out of stack.
    let is_engine = std::env::var_os("FMC_ENGINE").is_some();
    let limit = if is_engine { "300 steps deep" } else { "400 steps high" };
    assert!(reply["problem"].as_str().unwrap().contains(limit), "{reply}");
    let arguments = json!([document.uri, document.at("long")["position"]]);
    let command = json!({ "command": "fmc.showDerivation", "arguments": arguments });
    assert_eq!(client.request("workspace/executeCommand", command)["failed"], is_engine);
}

#[test]
fn an_action_opens_the_derivation_and_is_offered_only_on_request() {
    let mut client = Client::with(json!({ "window": { "showDocument": { "support": true } } }));
    let document = client.open("a.fmc", TEXT);
    let mut offered = |piece, trigger: u8| {
        let mut params = document.id();
        params["range"] = document.range(document.find(piece));
        params["context"] = json!({ "diagnostics": [], "triggerKind": trigger });
        let actions = client.request("textDocument/codeAction", params);
        let mut actions = actions.as_array().unwrap().iter();
        actions.find(|it| it["kind"] == "source.fmc.derivation").map(|it| it["command"].clone())
    };
    assert_eq!([offered("Done", 2), offered("T =", 1), offered("#run", 1)], [None, None, None]);
    let [fine, wrong] = ["Done", "wrong"].map(|piece| offered(piece, 1).unwrap());

    let text = client.request("workspace/executeCommand", fine)["text"].take();
    assert!(text.as_str().unwrap().contains("\npush  ⊢ [Done].<y>.y : "), "{text}");
    let shown = client.next("window/showDocument")["uri"].take();
    assert!(shown.as_str().unwrap().ends_with("/derivation.txt"), "{shown}");

    assert_eq!(client.request("workspace/executeCommand", wrong)["failed"], true);
    let message = client.next("window/showMessage")["message"].take();
    assert!(message.as_str().unwrap().starts_with("`wrong` has no derivation: "), "{message}");
}
