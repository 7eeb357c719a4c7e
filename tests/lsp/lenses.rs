//! Running and reducing from a lens.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::{Client, Document};

const EXECUTE: &str = "workspace/executeCommand";

fn lenses(client: &mut Client, document: &Document) -> Vec<Value> {
    client.request("textDocument/codeLens", document.id()).as_array().unwrap().clone()
}

fn titles(client: &mut Client, document: &Document) -> Vec<Value> {
    lenses(client, document).iter().map(|lens| lens["command"]["title"].clone()).collect()
}

fn configure(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
}

fn run(document: &Document, name: &str) -> Value {
    json!({ "command": "fmc.evaluate", "arguments": [document.uri, name] })
}

#[test]
fn a_result_shows_as_a_message_and_in_its_lens_until_it_may_be_wrong() {
    let mut client =
        Client::with(json!({ "workspace": { "codeLens": { "refreshSupport": true } } }));
    let mut library = client.open("two.fmc", "two = [2]");
    let mut document = client.open("a.fmc", "import \"two.fmc\"\n-- Five.\nmain = two.[3].+.print");
    let lens = lenses(&mut client, &document).remove(0);
    assert_eq!(lens["range"]["start"], document.at("main")["position"]);

    assert_eq!(client.request(EXECUTE, lens["command"].clone())["text"], "5\n");
    assert_eq!(
        client.next("window/showMessage"),
        json!({ "type": 3, "message": "main printed 5" })
    );
    client.next("workspace/codeLens/refresh");
    assert_eq!(titles(&mut client, &document), ["▶ Run: printed 5", "Show reduction"]);
    client.replace(&mut document, "3", "4");
    assert_eq!(titles(&mut client, &document)[0], "▶ Run");

    client.request(EXECUTE, lens["command"].clone());
    client.replace(&mut library, "2", "3");
    client.pushed(&library);
    assert_eq!(titles(&mut client, &document)[0], "▶ Run");
}

#[test]
fn what_draws_has_a_distribution() {
    let mut client = Client::start();
    let text = "stream coin : Bool\nsure = [1]\nwait = { while coin do print 1 }\nraw = sample";
    let document = client.open("a.fmc", text);
    let mut offered = lenses(&mut client, &document);
    offered.retain(|lens| lens["command"]["title"] == "Show distribution");
    let names = Vec::from_iter(offered.iter().map(|lens| &lens["command"]["arguments"][1]));
    assert_eq!(names, ["wait", "raw"]);
    let report = client.request(EXECUTE, offered[0]["command"].take());
    assert_eq!(report["summary"], "has 100 outcomes, and runs still open");
    assert!(report["text"].as_str().unwrap().contains("25.0%  ████████████   "), "{report}");

    let params =
        |name| json!({ "textDocument": { "uri": document.uri }, "definition": name, "depth": 2 });
    assert_eq!(
        client.request("fmc/distribution", params("wait")),
        json!({
            "outcomes": [
                { "probability": "1/2", "weight": 0.5, "output": [], "state": "*" },
                { "probability": "1/4", "weight": 0.25, "output": ["1"], "state": "*" },
            ],
            "open": { "probability": "1/4", "weight": 0.25 },
        })
    );
    let refusal = client.try_request("fmc/distribution", params("raw")).unwrap_err();
    assert_eq!(refusal["code"], -32803);
    assert!(refusal["message"].as_str().unwrap().contains("use `flip`"), "{refusal}");
}

#[test]
fn a_reduction_opens_as_a_document_or_else_is_pointed_to() {
    let mut client = Client::with(json!({ "window": { "showDocument": { "support": true } } }));
    let document = client.open_uri("untitled:1", "[1].<x>.[x].[x]");
    let command = lenses(&mut client, &document)[1]["command"].take();
    client.request(EXECUTE, command.clone());
    let shown = Url::parse(client.next("window/showDocument")["uri"].as_str().unwrap()).unwrap();
    let text = fs::read_to_string(shown.to_file_path().unwrap()).unwrap();
    assert!(text.contains("→ beta  [1].[1]\n"), "{text}");

    let mut client = Client::start();
    client.open_uri("untitled:1", &document.text);
    client.request(EXECUTE, command);
    let message = client.next("window/showMessage")["message"].take();
    let (summary, path) =
        message.as_str().unwrap().split_once(". The whole reduction is in ").unwrap();
    assert_eq!(summary, "The term reduces to [1].[1] in 1 step");
    assert_eq!(fs::read_to_string(path).unwrap(), text);
}

#[test]
fn terms_that_read_print_or_diverge_leave_the_protocol_intact_while_typing() {
    let mut client = Client::start();
    configure(&mut client, json!({ "evaluate": { "fuel": 500_000, "input": [7] } }));
    let text =
        "reads = read.read\nprints = ([\"Content-Length: 5\"].print)^*\nspins = spins\nf = *";
    let mut document = client.open("a.fmc", text);
    let runs = ["reads", "prints", "spins"].map(|name| client.ask(EXECUTE, run(&document, name)));
    for _ in 0..20 {
        client.replace(&mut document, "f = ", "f = *.");
        client.pushed(&document);
    }
    for (id, cause) in
        runs.into_iter().zip(["input has run out", "more than 1 MiB", "fuel ran out"])
    {
        let report = client.response(id).unwrap();
        assert!(report["summary"].as_str().unwrap().contains(cause), "{}", report["summary"]);
    }
}

#[test]
fn an_endless_run_reports_progress_blocks_nothing_and_can_be_cancelled() {
    let mut client = Client::with(json!({ "window": { "workDoneProgress": true } }));
    configure(&mut client, json!({ "evaluate": { "fuel": u64::MAX } }));
    let document = client.open("a.fmc", "spins = spins\none = [1]");
    for _ in 0..3 {
        let id = client.ask(EXECUTE, run(&document, "spins"));
        let begin = client.wait_for(|it| it["params"]["value"]["title"] == "Running");
        assert_eq!(client.request(EXECUTE, run(&document, "one"))["text"], "[1]\n");
        client.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(client.response(id).unwrap_err()["code"], -32800);
        let end = json!({ "token": begin["params"]["token"], "value": { "kind": "end" } });
        client.wait_for(|it| it["params"] == end);
    }
}

#[test]
fn printed_text_makes_no_link() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "main = [\"[a](command:b)\"].print");
    assert_eq!(client.request(EXECUTE, run(&document, "main"))["text"], "[a](command:b)\n");
    assert_eq!(client.next("window/showMessage")["message"], "main printed [a] (command:b)");
}

#[test]
fn what_cannot_be_run_is_refused_with_the_reason() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "main = [");
    let mut message = |params| client.try_request(EXECUTE, params).unwrap_err()["message"].take();
    assert_eq!(message(run(&document, "main")), "Nothing was evaluated: `main` has a syntax error");
    assert_eq!(message(run(&document, "gone")), "Nothing was evaluated: `gone` is not defined");
    assert_eq!(message(json!({ "command": "fmc.x" })), "there is no command `fmc.x`");
    assert!(message(json!({ "command": "fmc.evaluate" })).as_str().unwrap().contains("a URI"));
}

#[test]
fn a_lens_refuses_and_explains_as_the_command_does() {
    let mut client = Client::start();
    for source in
        ["f = [1]\nf = [2]\nmain = f", "import \"gone.fmc\"\nmain = *", "main = { print !c }"]
    {
        let command = crate::support::fmc(&["run", "--unchecked", "-e", source]);
        let (_, cause) = command.stderr.lines().next().unwrap().split_once("]: ").unwrap();
        let document = client.open(&format!("{}.fmc", source.len()), source);
        let said = match client.try_request(EXECUTE, run(&document, "main")) {
            Ok(report) => (4, report["summary"].clone()),
            Err(error) => (1, error["message"].clone()),
        };
        assert_eq!(said.0, command.status, "{source}");
        assert!(said.1.as_str().unwrap().ends_with(cause), "{}", said.1);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_stays_within_its_memory() {
    let mut client = Client::start();
    let list = |cells| {
        format!(
            "{{ var l = Nil; var i = 0; while !i < {cells} do {{ l := Cons(!i, !l); i := !i + 1 }}; !l }}"
        )
    };
    let source =
        format!("long = {}\nendless = {}\ndeep = [1].deep.+", list(2_000_000), list(u32::MAX));
    let document = client.open("a.fmc", &source);
    let before = client.connection.peak_kilobytes();
    for (name, summary) in [("long", "ended as [[["), ("endless", "256 MiB"), ("deep", "256 MiB")] {
        let report = client.request(EXECUTE, run(&document, name));
        assert!(report["summary"].as_str().unwrap().contains(summary), "{}", report["summary"]);
        let grown = (client.connection.peak_kilobytes() - before) >> 10;
        assert!(grown < 256, "`{name}` took {grown} MiB");
    }
}

#[test]
fn the_input_of_a_lens_is_read_as_standard_input_is() {
    let mut client = Client::start();
    configure(&mut client, json!({ "evaluate": { "input": "1,200" } }));
    let warning = client.next("window/showMessage")["message"].take();
    assert!(warning.as_str().unwrap().contains("`1,200` is ambiguous"), "{warning}");
    configure(&mut client, json!({ "evaluate": { "input": "1, 200; 3" } }));
    let document = client.open("a.fmc", "main = { print read + read + read }");
    assert_eq!(client.request(EXECUTE, run(&document, "main"))["text"], "204\n");
}

#[test]
fn each_lens_can_be_switched_off() {
    let mut client = Client::start();
    let document = client.open("a.fmc", "main = *");
    configure(&mut client, json!({ "lens": { "run": false } }));
    assert_eq!(titles(&mut client, &document), ["Show reduction"]);
    configure(&mut client, json!({ "lens": { "reduction": false } }));
    assert_eq!(titles(&mut client, &document), ["▶ Run"]);
}
