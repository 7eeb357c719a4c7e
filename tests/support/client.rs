//! An editor, as far as the language server can tell.

use std::collections::VecDeque;
use std::ops::Range;
use std::process::Command;

use serde_json::{Value, json};

use super::{Connection, Encoding, Folder};

pub struct Client {
    pub connection: Connection,
    /// The folder that the server runs in. It is the root, unless the test says otherwise.
    pub folder: Folder,
    /// The server's.
    pub capabilities: Value,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    /// Whether the server's requests are answered.
    pub answers: bool,
    /// What has come and has not been asked for yet.
    pub unread: VecDeque<Value>,
    last_id: i64,
}

/// The editor's copy of an open document.
#[derive(Clone)]
pub struct Document {
    pub uri: String,
    pub version: i64,
    pub text: String,
    encoding: Encoding,
}

impl Client {
    /// A client that takes pushed diagnostics and versioned edits.
    pub fn start() -> Client {
        Client::with(json!({}))
    }

    /// A client with further capabilities.
    pub fn with(mut capabilities: Value) -> Client {
        capabilities["workspace"]["workspaceEdit"]["documentChanges"] = json!(true);
        let mut client = Client::connect(|_| {});
        let root = client.folder.uri("");
        client.initialize(json!({ "rootUri": root, "capabilities": capabilities }));
        client
    }

    /// A client that has said nothing yet.
    pub fn connect(adjust: impl FnOnce(&mut Command)) -> Client {
        let folder = Folder::with(&[]);
        let mut command = folder.command(&["lsp", "--stdio"]);
        adjust(&mut command);
        Client {
            connection: Connection::start(command),
            folder,
            capabilities: Value::Null,
            settings: Value::Null,
            answers: true,
            unread: VecDeque::new(),
            last_id: 0,
        }
    }

    pub fn initialize(&mut self, params: Value) {
        self.capabilities = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.connection.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Sends a request without waiting, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        let id = self.last_id;
        self.connection
            .send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
        id
    }

    /// The result or the error.
    #[track_caller]
    pub fn response(&mut self, id: impl Into<Value>) -> Result<Value, Value> {
        let id = id.into();
        let mut response = self.wait_for(|it| it["id"] == id && it.get("method").is_none());
        response.get("error").cloned().map_or_else(|| Ok(response["result"].take()), Err)
    }

    #[track_caller]
    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.ask(method, params);
        self.response(id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).expect(method)
    }

    /// The first unread message that passes the test.
    #[track_caller]
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let message = self.connection.receive().expect("the server has ended");
            if self.answers && message.get("method").is_some() && message.get("id").is_some() {
                let result = match message["method"].as_str() {
                    Some("workspace/configuration") => json!([self.settings]),
                    Some("window/showDocument") => json!({ "success": true }),
                    _ => Value::Null,
                };
                self.connection
                    .send(&json!({ "jsonrpc": "2.0", "id": message["id"], "result": result }));
            }
            if is_wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    /// The parameters of the server's next call of a method.
    #[track_caller]
    pub fn next(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    /// Opens a file of the folder, which need not be on the disk.
    pub fn open(&mut self, name: &str, text: &str) -> Document {
        self.open_uri(&self.folder.uri(name), text)
    }

    pub fn open_uri(&mut self, uri: &str, text: &str) -> Document {
        let item = json!({ "uri": uri, "languageId": "fmc", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        let encoding = Encoding::named(self.capabilities["positionEncoding"].as_str().unwrap());
        Document { uri: uri.into(), version: 1, text: text.into(), encoding }
    }

    /// Replaces the first occurrence of `old`.
    pub fn replace(&mut self, document: &mut Document, old: &str, new: &str) {
        self.edit(document, document.find(old), new);
    }

    pub fn edit(&mut self, document: &mut Document, range: Range<usize>, new: &str) {
        self.change(document, json!([{ "range": document.range(range.clone()), "text": new }]));
        document.text.replace_range(range, new);
    }

    /// Sends changes, and leaves the editor's copy of the text to the caller.
    pub fn change(&mut self, document: &mut Document, changes: Value) {
        document.version += 1;
        let id = json!({ "uri": document.uri, "version": document.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": id, "contentChanges": changes }),
        );
    }

    pub fn close(&mut self, document: &Document) {
        self.notify("textDocument/didClose", document.id());
    }

    /// The next diagnostics that are pushed for the document's current version.
    #[track_caller]
    pub fn pushed(&mut self, document: &Document) -> Vec<Value> {
        let message = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == document.uri
                && message["params"]["version"] == document.version
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    #[track_caller]
    pub fn pulled(&mut self, document: &Document) -> Vec<Value> {
        self.request("textDocument/diagnostic", document.id())["items"].as_array().unwrap().clone()
    }
}

impl Document {
    pub fn id(&self) -> Value {
        json!({ "textDocument": { "uri": self.uri } })
    }

    #[track_caller]
    pub fn find(&self, piece: &str) -> Range<usize> {
        let start = self.text.find(piece).expect(piece);
        start..start + piece.len()
    }

    pub fn range(&self, range: Range<usize>) -> Value {
        let [start, end] =
            [range.start, range.end].map(|at| self.encoding.position(&self.text, at));
        json!({ "start": start, "end": end })
    }

    #[track_caller]
    pub fn offsets(&self, range: &Value) -> Range<usize> {
        let [start, end] = ["start", "end"].map(|it| self.encoding.offset(&self.text, &range[it]));
        start..end
    }

    /// The text in a range of the protocol.
    #[track_caller]
    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.offsets(range)]
    }

    /// The parameters of a request about the start of the first `piece`.
    #[track_caller]
    pub fn at(&self, piece: &str) -> Value {
        self.at_offset(self.find(piece).start)
    }

    pub fn at_offset(&self, offset: usize) -> Value {
        let position = self.encoding.position(&self.text, offset);
        json!({ "textDocument": { "uri": self.uri }, "position": position })
    }

    /// The text after a list of edits.
    #[track_caller]
    pub fn edited(&self, edits: &Value) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for edit in edits.as_array().unwrap() {
            let range = self.offsets(&edit["range"]);
            text = text + &self.text[copied..range.start] + edit["newText"].as_str().unwrap();
            copied = range.end;
        }
        text + &self.text[copied..]
    }

    /// The text after a workspace edit, which must be for this version.
    #[track_caller]
    pub fn after(&self, edit: &Value) -> String {
        let mut changes = edit["documentChanges"].as_array().unwrap().iter();
        let ours = changes.find(|change| change["textDocument"]["uri"] == self.uri).unwrap();
        assert_eq!(ours["textDocument"]["version"], self.version);
        self.edited(&ours["edits"])
    }

    /// Each diagnostic as its code and the text that it marks.
    #[track_caller]
    pub fn marks(&self, diagnostics: &[Value]) -> Vec<String> {
        let mark =
            |it: &Value| format!("{} {}", it["code"].as_str().unwrap(), self.slice(&it["range"]));
        diagnostics.iter().map(mark).collect()
    }
}
