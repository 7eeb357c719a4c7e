//! Long work: cancellation and progress. The server is told to stall, so its speed plays no part.

use serde_json::{Value, json};

use crate::support::{Client, Document};

const PULL: &str = "textDocument/diagnostic";
const EXECUTE: &str = "workspace/executeCommand";
const STALLS: &str = "-- stall\nf = *";

fn start() -> Client {
    let mut client = Client::connect(|command| _ = command.env("FMC_STALL_AT", "-- stall"));
    let refreshes = json!({ "refreshSupport": true });
    let capabilities = json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostics": refreshes, "codeLens": refreshes },
        "window": { "workDoneProgress": true },
    });
    let settings = json!({ "evaluate": { "fuel": u64::MAX } });
    client.initialize(json!({ "capabilities": capabilities, "initializationOptions": settings }));
    client
}

fn command(name: &str, document: &Document, definition: &str) -> Value {
    json!({ "command": name, "arguments": [document.uri, definition] })
}

#[test]
fn an_edit_cancels_work_on_the_older_text() {
    let mut client = start();
    let mut document = client.open("a.fmc", STALLS);
    let id = client.ask(PULL, document.id());
    client.change(&mut document, json!([{ "text": "nowhere" }]));
    let error = client.response(id).unwrap_err();
    assert_eq!(
        (&error["code"], &error["data"]["retriggerRequest"]),
        (&json!(-32802), &json!(true))
    );
    assert_eq!(client.pulled(&document)[0]["code"], "unbound");
}

#[test]
fn long_analysis_reports_progress_until_it_is_cancelled() {
    let mut client = start();
    let document = client.open("a.fmc", STALLS);
    let id = client.ask(PULL, document.id());
    let begin = client.wait_for(|it| it["params"]["value"]["title"] == "Analysing");
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id).unwrap_err()["code"], -32800);
    let end = json!({ "token": begin["params"]["token"], "value": { "kind": "end" } });
    client.wait_for(|it| it["params"] == end);
}

#[test]
fn an_edit_elsewhere_restarts_a_request_and_does_not_fail_it() {
    let mut client = start();
    let mut other = client.open("b.fmc", STALLS);
    let document = client.open("a.fmc", "import \"b.fmc\"\ng = later");
    let id = client.ask(PULL, document.id());
    for _ in 0..10 {
        client.replace(&mut other, "*", "*.*");
    }
    client.replace(&mut other, "-- stall", "later = *");
    assert_eq!(client.response(id).unwrap()["items"], json!([]));
}

#[test]
fn many_slow_requests_block_neither_each_other_nor_their_cancellation() {
    let mut client = start();
    let document = client.open("a.fmc", STALLS);
    let ids: Vec<_> = (0..20).map(|_| client.ask(PULL, document.id())).collect();
    for &id in &ids {
        client.notify("$/cancelRequest", json!({ "id": id }));
    }
    for id in ids {
        assert_eq!(client.response(id).unwrap_err()["code"], -32800);
    }
    let small = client.open("b.fmc", "*");
    assert!(client.pulled(&small).is_empty());
}

#[test]
fn an_endless_run_is_stopped_from_its_progress_bar_its_lens_or_by_closing() {
    let mut client = start();
    let document = client.open("a.fmc", "main = main");
    let lens = |client: &mut Client| {
        client.request("textDocument/codeLens", document.id())[0]["command"].take()
    };
    for way in ["bar", "lens", "close"] {
        let run = lens(&mut client);
        assert_eq!(run["title"], "▶ Run");
        let id = client.ask(EXECUTE, run);
        let begin = client.wait_for(|it| it["params"]["value"]["title"] == "Running");
        assert_eq!(begin["params"]["value"]["cancellable"], true);
        client.next("workspace/codeLens/refresh");
        let stop = lens(&mut client);
        assert_eq!(stop["title"], "■ Stop");
        match way {
            "bar" => client.notify("window/workDoneProgress/cancel", begin["params"].clone()),
            "lens" => _ = client.request(EXECUTE, stop),
            _ => client.close(&document),
        }
        let summary = client.response(id).unwrap()["summary"].take();
        assert!(summary.as_str().unwrap().contains("cancelled"), "{summary}");
    }
}

#[test]
fn endless_runs_block_no_later_one() {
    let mut client = start();
    let document = client.open("a.fmc", "spins = spins\none = [1]");
    let endless = [(); 4].map(|_| {
        let id = client.ask(EXECUTE, command("fmc.evaluate", &document, "spins"));
        client.wait_for(|it| it["params"]["value"]["title"] == "Running");
        id
    });
    assert_eq!(client.request(EXECUTE, command("fmc.evaluate", &document, "one"))["text"], "[1]\n");
    assert_eq!(client.response(endless[0]).unwrap()["failed"], true);
}
