//! Both protocols on one thread and without a disk.

mod paths;

use std::sync::Arc;

use fmc_protocol::files::Memory;
use fmc_protocol::lsp::Session;
use fmc_protocol::uri::path_or_uri;
use serde_json::{Value, json};

fn files(texts: &[(String, &str)]) -> Arc<Memory> {
    let files = Memory::default();
    texts.iter().for_each(|(uri, text)| files.set(&path_or_uri(uri), Some((*text).into())));
    files.into()
}

struct Client(Session);

impl Client {
    fn start(root: &str, files: Arc<Memory>) -> Client {
        let mut client = Client(Session::new(files));
        client.request("initialize", json!({ "rootUri": root, "capabilities": {} }));
        client.notify("initialized", json!({}));
        client
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.0.receive(json!({ "method": method, "params": params }).to_string().as_bytes());
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.0
            .receive(json!({ "id": 1, "method": method, "params": params }).to_string().as_bytes());
        let mut response = self.0.take_output().pop().unwrap();
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    fn open(&mut self, uri: &str, text: &str) {
        let item = json!({ "uri": uri, "languageId": "fmc", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// What is sent once no message waits.
    fn settle(&mut self) -> Vec<Value> {
        while self.0.work(true) {}
        self.0.take_output()
    }
}

#[test]
fn no_request_decides_a_claim_and_a_slow_one_waits_for_a_pause() {
    let mut client = Client(Session::new(files(&[])));
    let told = json!({ "refreshSupport": true });
    let capabilities = json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { "diagnostics": told, "inlayHint": told },
    });
    client.request("initialize", json!({ "capabilities": capabilities }));
    let count = "{ var i = 0; while !i < 100000 do i := !i + 1; !i }";
    client.open("memfs:/a.fmc", &format!("#run {count}\n#run {count} = *\n#run [1]\n#run [1] = *"));
    let shown = |client: &mut Client| {
        let (start, end) =
            (json!({ "line": 0, "character": 0 }), json!({ "line": 4, "character": 0 }));
        let params = json!({ "textDocument": { "uri": "memfs:/a.fmc" }, "range": { "start": start, "end": end } });
        let failures = client.request("textDocument/diagnostic", params.clone()).to_string();
        let hints = client.request("textDocument/inlayHint", params).to_string();
        (failures.matches("this claim fails").count(), hints.matches("\" = [").count())
    };
    assert_eq!(shown(&mut client), (0, 0));
    while client.0.work(false) {}
    assert_eq!((shown(&mut client), client.0.has_slow_work()), ((1, 1), true));
    client.settle();
    assert_eq!((shown(&mut client), client.0.has_slow_work()), ((2, 2), false));
}

/// It counts what is allocated and not freed, which neither the system nor other tests disturb.
#[test]
fn memory_levels_off() {
    const DOCUMENTS: usize = 150;
    let mut client = Client::start("memfs:/", files(&[]));
    client.open("memfs:/a.fmc", "");
    let round = |round: usize| {
        let work = || {
            for n in round * DOCUMENTS..(round + 1) * DOCUMENTS {
                let (uri, calls) = (
                    format!("memfs:/{n}.fmc"),
                    (1..10).map(|k| format!("f{n}_{k} = f{n}_{}\n", k - 1)),
                );
                client.open(&uri, &String::from_iter(calls));
                let changes = json!([{ "text": format!("name{n} = [1]\ng = name{n}") }]);
                let document = json!({ "uri": "memfs:/a.fmc", "version": n });
                client.notify(
                    "textDocument/didChange",
                    json!({ "textDocument": document, "contentChanges": changes }),
                );
                assert!(client.settle().len() >= 2);
                client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
            }
        };
        allocation_counter::measure(work).bytes_current
    };
    let growth = [0, 1, 2, 3].map(round);
    // Less than it would take to keep the path of each document.
    assert!(growth[2] + growth[3] < 2 * 16 * DOCUMENTS as i64, "{growth:?} bytes");
}

#[test]
fn the_result_of_a_run_outlasts_a_change_that_came_before_it() {
    let mut client = Client::start("memfs:/", files(&[]));
    client.open("memfs:/two.fmc", "two = [2]");
    client.open("memfs:/a.fmc", "import \"two.fmc\"\nmain = two.print");
    let run = json!({ "command": "fmc.evaluate", "arguments": ["memfs:/a.fmc", "main"] });
    let request = json!({ "id": 1, "method": "workspace/executeCommand", "params": run });
    client.0.receive(request.to_string().as_bytes());
    client.settle();
    let lenses = client
        .request("textDocument/codeLens", json!({ "textDocument": { "uri": "memfs:/a.fmc" } }));
    assert_eq!(lenses[0]["command"]["title"], "▶ Run: printed 2");
}
