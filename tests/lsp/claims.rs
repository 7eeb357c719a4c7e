//! Claims are decided after all else, and what is known of them stays on show.

use serde_json::{Value, json};

use crate::support::{Client, Document};

/// The second claim is too slow for a glance.
const TEXT: &str = "count(n) = { var i = 0; while !i < n do i := !i + 1; !i }
wrong = [True].[1].+
#run { count(1) } = [2]
#run { count(100000) } = [2]
#run { count(3) }
";

fn messages(diagnostics: &[Value]) -> Vec<&str> {
    let claims = diagnostics.iter().filter(|it| it["code"] == "claim");
    claims.map(|it| it["message"].as_str().unwrap().split('`').nth(1).unwrap()).collect()
}

fn answers(client: &mut Client, document: &Document) -> Vec<Value> {
    let mut params = document.id();
    params["range"] = document.range(document.find("count(3)"));
    let hints = client.request("textDocument/inlayHint", params);
    hints.as_array().unwrap().iter().map(|hint| hint["label"].clone()).collect()
}

#[test]
fn errors_are_pushed_before_claims_and_a_failure_stays_until_it_is_decided_again() {
    let mut client = Client::start();
    let mut document = client.open("a.fmc", TEXT);
    let first = client.pushed(&document);
    assert_eq!((first.len(), messages(&first)), (1, vec![]));
    while messages(&client.pushed(&document)) != ["[1]", "[100000]"] {}

    client.replace(&mut document, "{ count(1) }", "{  count(1) }");
    client.replace(&mut document, "True", "1");
    let next = client.pushed(&document);
    assert_eq!((next.len(), messages(&next)), (2, vec!["[1]", "[100000]"]));

    client.replace(&mut document, "; !i }", "; !i + 0 }");
    assert_eq!(messages(&client.pushed(&document)), ["[1]", "[100000]"]);
    client.replace(&mut document, "!i + 0", "2");
    while !client.pushed(&document).is_empty() {}
}

#[test]
fn a_client_that_pulls_is_told_to_ask_again() {
    let told = json!({ "refreshSupport": true });
    let mut client = Client::with(json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostics": told, "inlayHint": told },
    }));
    let mut library = client.open("count.fmc", TEXT.lines().next().unwrap());
    let document = client.open("a.fmc", &TEXT.replacen("count(n) =", "import \"count.fmc\" --", 1));
    let expect = |client: &mut Client, failures: &[&str], answer: &str| {
        while messages(&client.pulled(&document)) != failures {
            client.next("workspace/diagnostic/refresh");
        }
        client.next("workspace/inlayHint/refresh");
        assert_eq!(answers(client, &document), [answer]);
    };
    expect(&mut client, &["[1]", "[100000]"], " = [3]");
    client.replace(&mut library, "; !i }", "; !i + 1 }");
    expect(&mut client, &["[100001]"], " = [4]");
}

#[test]
fn a_client_that_cannot_be_told_waits_for_the_claims() {
    let mut client = Client::start();
    let document = client.open("a.fmc", TEXT);
    assert_eq!(messages(&client.pulled(&document)), ["[1]", "[100000]"]);
    assert_eq!(answers(&mut client, &document), [" = [3]"]);
}
