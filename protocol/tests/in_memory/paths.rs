//! The paths and URIs of Windows and of virtual file systems, as the WebAssembly server meets them.

use std::path::PathBuf;

use fmc_protocol::dap::Adapter;
use fmc_protocol::lsp::Session;
use fmc_protocol::uri::path_or_uri;
use serde_json::{Value, json};

use crate::{Client, files};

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

/// The URI that the one import of a document leads to, among `stored`.
fn imported(root: &str, written: &str, stored: &[&str]) -> Value {
    let stored = Vec::from_iter(stored.iter().map(|uri| (uri.to_string(), "one = [1]")));
    let (mut client, uri) = (Client::start(root, files(&stored)), format!("{root}/main.fmc"));
    client.open(&uri, &format!("import {written:?}\nf = one"));
    let params =
        json!({ "textDocument": { "uri": uri }, "position": { "line": 1, "character": 5 } });
    client.request("textDocument/definition", params)[0]["uri"].clone()
}

#[test]
fn an_import_is_read_by_the_rules_of_its_own_system() {
    let (drive, share) = ("file:///c%3A/work", "file://server/share");
    for (root, written, file) in [
        (drive, r"lib\a.fmc", "file:///c%3A/work/lib/a.fmc"),
        (drive, r"..\WORK\Lib/A.FMC", "file:///c%3A/work/lib/a.fmc"),
        (drive, "../../../a.fmc", "file:///c%3A/a.fmc"),
        (drive, r"\lib\a.fmc", "file:///c%3A/lib/a.fmc"),
        (drive, r"d:\lib\a.fmc", "file:///D:/lib/a.fmc"),
        (drive, r"\\SERVER\share\a.fmc", "file://server/share/a.fmc"),
        (share, r"LIB\a.fmc", "file://server/share/lib/a.fmc"),
        ("memfs:/work", "../../a.fmc", "memfs:/a.fmc"),
        ("vscode-remote://host:80/work", "/lib/a.fmc", "vscode-remote://host:80/lib/a.fmc"),
    ] {
        assert_eq!(imported(root, written, &[file]), file, "{written}");
    }
}

#[test]
fn other_systems_tell_letter_case_and_backslashes_apart() {
    for root in ["file:///work", "memfs:/work", "file://wsl.localhost/Debian"] {
        let [lower, upper] = ["a", "A"].map(|name| format!("{root}/{name}.fmc"));
        assert_eq!(imported(root, "A.fmc", &[&lower, &upper]), upper);
        assert_eq!(imported(root, "A.fmc", &[&lower]), Value::Null);
    }
    assert_eq!(imported("memfs:/work", r"lib\a.fmc", &["memfs:/work/lib/a.fmc"]), Value::Null);
}

#[test]
fn a_new_file_lies_in_its_folder_in_any_letter_case() {
    let stored = [("file:///c:/Work/lib.fmc".into(), "one = [1]")];
    let mut client = Client::start("file:///c%3A/Work", files(&stored));
    client.open("file:///C:/work/new.fmc", "f = one");
    let document = json!({ "uri": "file:///C:/work/new.fmc" });
    let found = client.request("textDocument/diagnostic", json!({ "textDocument": document }));
    let (range, context) = (&found["items"][0]["range"], json!({ "diagnostics": found["items"] }));
    let params = json!({ "textDocument": document, "range": range, "context": context });
    let actions = client.request("textDocument/codeAction", params).to_string();
    assert!(actions.contains(r#"import \"lib.fmc\""#), "{actions}");
}

#[test]
fn an_absolute_import_follows_a_move_and_stays_absolute() {
    for (root, written, moved) in [
        ("file:///c%3A/work", r"c:\work\a.fmc", "C:/work/b.fmc"),
        ("file://server/share", r"\\server\share\a.fmc", "//server/share/b.fmc"),
        ("vscode-vfs://github/work", "/work/a.fmc", "/work/b.fmc"),
    ] {
        let (main, old) = (format!("{root}/main.fmc"), format!("{root}/a.fmc"));
        let mut client = Client::start(root, files(&[(old.clone(), "")]));
        client.open(&main, &format!("import {written:?}"));
        let moves = json!([{ "oldUri": old, "newUri": format!("{root}/b.fmc") }]);
        let edit = client.request("workspace/willRenameFiles", json!({ "files": moves }));
        assert_eq!(edit["changes"][&main][0]["newText"], format!("{moved:?}"));
    }
}

#[test]
fn moves_are_asked_for_on_the_scheme_of_a_root() {
    let mut client = Client(Session::new(files(&[])));
    let result = client.request("initialize", json!({ "rootUri": "memfs:/", "capabilities": {} }));
    let filters = &result["capabilities"]["workspace"]["fileOperations"]["willRename"]["filters"];
    let schemes = Vec::from_iter(filters.as_array().unwrap().iter().map(|it| &it["scheme"]));
    assert_eq!(schemes, ["file", "file", "memfs", "memfs"]);
}

/// Launches `app/main.fmc` under `root`, with a breakpoint in the `lib.fmc` that it imports. Gives the
/// path that it stops in, or why it does not start.
fn stop(root: &str, launch: Value, breakpoint: &str) -> Result<PathBuf, Value> {
    let stored = [
        (format!("{root}/app/main.fmc"), "import \"../lib.fmc\"\nmain = one.print"),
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
        if response["success"] == true {
            Ok(response["body"].take())
        } else {
            Err(response["message"].take())
        }
    };
    request("initialize", json!({}))?;
    request("launch", launch)?;
    let source = json!({ "path": breakpoint });
    request("setBreakpoints", json!({ "source": source, "breakpoints": [{ "line": 1 }] }))?;
    request("configurationDone", json!({}))?;
    let trace = request("stackTrace", json!({ "threadId": 1 }))?;
    Ok(path_or_uri(trace["stackFrames"][0]["source"]["path"].as_str().unwrap()))
}

#[test]
fn the_debugger_stops_in_an_import_under_any_root() {
    for (root, other) in ROOTS {
        let library = format!("{root}/lib.fmc");
        for program in [&format!("{other}/app/main.fmc"), "app/main.fmc"] {
            let launch = json!({ "program": program, "cwd": root });
            assert_eq!(stop(root, launch, &library), Ok(path_or_uri(&library)));
        }
    }
}

#[test]
fn the_debugger_takes_a_path_as_windows_spells_it() {
    let (drive, share) = ("file:///c%3A/work", "file://server/share");
    for (root, cwd, program, library) in [
        (drive, "", r"c:\work\app\main.fmc", r"C:\WORK\Lib.fmc"),
        (drive, r"C:\Work", r".\app\Main.fmc", r"c:\work\lib.fmc"),
        (drive, r"c:\other", r"\work\app\main.fmc", r"c:\work\lib.fmc"),
        (drive, r"d:\", r"\\?\C:\work\app\main.fmc", r"\\?\c:\work\lib.fmc"),
        (share, r"\\SERVER\Share\app", r"..\app\main.fmc", r"\\?\UNC\server\share\lib.fmc"),
    ] {
        let launch = json!({ "program": program, "cwd": cwd });
        assert_eq!(stop(root, launch, library), Ok(path_or_uri(library)), "{program}");
    }
}

#[test]
fn the_debugger_names_a_missing_file_as_the_client_can() {
    let launch = json!({ "program": "gone.fmc", "cwd": "vscode-vfs://github/work" });
    let said = "cannot read `vscode-vfs://github/work/gone.fmc`: there is no such file";
    assert_eq!(stop("memfs:", launch, ""), Err(said.into()));
}
