//! Both protocols on one thread and without a disk: the paths of other systems, and the use of memory.

use std::path::PathBuf;
use std::sync::Arc;

use fmc_protocol::dap::Adapter;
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

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

/// A root as the client spells it, and another spelling of it.
const ROOTS: &[(&str, &str)] = &[
    ("file:///c%3A/My%20Work", "file:///C:/My%20Work"),
    ("file:///C:/work", r"c:\work"),
    ("file://server/share/work", r"\\server\share\work"),
    ("vscode-vfs://github/owner/work", "vscode-vfs://github/owner/x/../work"),
    ("memfs:/work", "memfs:/work/."),
];

#[test]
fn imports_renaming_and_moves_work_under_any_root_and_keep_its_spelling() {
    for (root, other) in ROOTS {
        let main = "import \"../lib/λ b.fmc\"\nf = one";
        let stored = [
            (format!("{other}/lib/λ b.fmc"), "one = [1]"),
            (format!("{other}/app/main.fmc"), main),
        ];
        let mut client = Client::start(root, files(&stored));
        let (main_uri, library) =
            (format!("{root}/app/main.fmc"), format!("{root}/lib/%CE%BB%20b.fmc"));
        client.open(&main_uri, main);
        let pushed = client.settle().remove(0)["params"].take();
        assert_eq!((&pushed["uri"], &pushed["diagnostics"]), (&json!(main_uri), &json!([])));

        let position = json!({ "line": 1, "character": 5 });
        let params =
            json!({ "textDocument": { "uri": main_uri }, "position": position, "newName": "two" });
        assert_eq!(
            keys(&client.request("textDocument/rename", params)["changes"]),
            [&main_uri, &library]
        );

        let moves =
            json!([{ "oldUri": format!("{root}/lib"), "newUri": format!("{root}/app/lib") }]);
        let edit = client.request("workspace/willRenameFiles", json!({ "files": moves }));
        assert_eq!(edit["changes"][&main_uri][0]["newText"], "\"lib/λ b.fmc\"", "{root}");
    }
}

#[test]
fn a_drive_ignores_letter_case_and_has_no_relative_way_to_another() {
    let stored =
        [("file:///c:/work/Lib.fmc".into(), "one = [1]"), ("file:///d:/far.fmc".into(), "far = *")];
    let mut client = Client::start("file:///c%3A/work", files(&stored));
    client.open("file:///d%3A/far.fmc", "far = *");
    client.open("file:///c%3A/work/lib.fmc", "unsaved = [1]");
    let document = json!({ "uri": "file:///c%3A/work/main.fmc" });
    client.open("file:///c%3A/work/main.fmc", "import \"LIB.fmc\"\nf = unsaved.far");
    let found =
        client.request("textDocument/diagnostic", json!({ "textDocument": document }))["items"]
            .take();
    assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
    let context = json!({ "diagnostics": found, "only": ["quickfix"] });
    let params =
        json!({ "textDocument": document, "range": found[0]["range"], "context": context });
    assert!(!client.request("textDocument/codeAction", params).to_string().contains("Import"));
}

#[test]
fn the_debugger_stops_in_an_import_under_any_root() {
    for (root, other) in ROOTS {
        let stored = [
            (format!("{root}/main.fmc"), "import \"lib.fmc\"\nmain = one.print"),
            (format!("{root}/lib.fmc"), "one = [1]"),
        ];
        let mut adapter = Adapter::new(files(&stored), PathBuf::new());
        let mut request = |command: &str, arguments: Value| {
            let request =
                json!({ "seq": 1, "type": "request", "command": command, "arguments": arguments });
            let messages = adapter.handle(request.to_string().as_bytes());
            while adapter.is_running() {
                adapter.run_slice();
            }
            let mut response = messages.into_iter().find(|it| it["type"] == "response").unwrap();
            assert_eq!(response["success"], true, "{root}: {response}");
            response["body"].take()
        };
        request("initialize", json!({}));
        request("launch", json!({ "program": format!("{other}/main.fmc"), "cwd": root }));
        let source = json!({ "path": format!("{root}/lib.fmc") });
        request("setBreakpoints", json!({ "source": source, "breakpoints": [{ "line": 1 }] }));
        request("configurationDone", json!({}));
        let path =
            request("stackTrace", json!({ "threadId": 1 }))["stackFrames"][0]["source"]["path"]
                .take();
        assert_eq!(path_or_uri(path.as_str().unwrap()), path_or_uri(&format!("{root}/lib.fmc")));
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
