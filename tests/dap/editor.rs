//! An editor, as far as the debug adapter can tell.

use std::collections::VecDeque;

use serde_json::{Value, json};

use crate::support::{Connection, Encoding, Folder};

pub struct Editor {
    pub connection: Connection,
    pub folder: Folder,
    /// Everything written to the debug console so far.
    pub console: String,
    /// The body of the latest `stopped` event.
    pub stopped: Value,
    events: VecDeque<Value>,
    seq: u64,
}

impl Editor {
    /// An initialised adapter, in a folder whose `main.fmc` is `source`.
    pub fn open(source: &str) -> Editor {
        let folder = Folder::with(&[("main.fmc", source)]);
        let connection = Connection::start(folder.command(&["dap"]));
        let (console, stopped, events) = Default::default();
        let mut editor = Editor { connection, folder, console, stopped, events, seq: 0 };
        editor.request("initialize", json!({ "adapterID": "fmc" }));
        editor.event("initialized");
        editor
    }

    /// A program that is launched, and waits for `configurationDone`.
    pub fn launched(source: &str, options: Value) -> Editor {
        let mut editor = Editor::open(source);
        editor.launch(options).unwrap();
        editor
    }

    pub fn at_entry(source: &str) -> Editor {
        let mut editor =
            Editor::launched(source, json!({ "stopOnEntry": true, "unchecked": true }));
        editor.go("configurationDone");
        assert_eq!(editor.stopped["reason"], "entry");
        editor
    }

    pub fn launch(&mut self, mut options: Value) -> Result<Value, String> {
        options["program"] = json!(self.folder.path("main.fmc"));
        self.try_request("launch", options)
    }

    fn receive(&mut self) -> Value {
        let message = self.connection.receive().expect("the adapter has ended");
        if message["event"] == "output" {
            self.console += message["body"]["output"].as_str().unwrap();
        }
        message
    }

    pub fn try_request(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        self.seq += 1;
        let seq = self.seq;
        let request =
            json!({ "type": "request", "seq": seq, "command": command, "arguments": arguments });
        self.connection.send(&request);
        loop {
            let mut message = self.receive();
            if message["type"] == "response" {
                assert_eq!(
                    (&message["request_seq"], &message["command"]),
                    (&json!(seq), &json!(command))
                );
                return match message["success"] == true {
                    true => Ok(message["body"].take()),
                    false => Err(message["message"].as_str().unwrap().into()),
                };
            }
            self.events.push_back(message);
        }
    }

    #[track_caller]
    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.try_request(command, arguments).expect(command)
    }

    /// The next event with one of these names, skipping others.
    fn next_of(&mut self, names: &[&str]) -> Value {
        loop {
            let message = self.events.pop_front().unwrap_or_else(|| self.receive());
            if names.iter().any(|name| message["event"] == *name) {
                return message;
            }
        }
    }

    pub fn event(&mut self, name: &str) -> Value {
        self.next_of(&[name])["body"].take()
    }

    /// Sends a command that runs the machine, and [waits](Editor::halt).
    #[track_caller]
    pub fn go(&mut self, command: &str) -> String {
        self.request(command, json!({ "threadId": 1 }));
        self.halt()
    }

    /// The line and the highlighted text of the next stop, or the exit status.
    pub fn halt(&mut self) -> String {
        let mut event = self.next_of(&["stopped", "exited"]);
        if event["event"] == "exited" {
            self.event("terminated");
            return format!("exit {}", event["body"]["exitCode"]);
        }
        self.stopped = event["body"].take();
        let top = self.frames().remove(0);
        format!("{}: {}", top["line"], highlighted(&top))
    }

    /// Repeats a command until the run ends, with a line for each stop.
    pub fn repeat(&mut self, command: &str) -> String {
        let mut stops = String::new();
        while !stops.contains("exit ") {
            stops += &(self.go(command) + "\n");
        }
        stops
    }

    pub fn frames(&mut self) -> Vec<Value> {
        list(self.request("stackTrace", json!({ "threadId": 1 })), "stackFrames")
    }

    pub fn scopes(&mut self, frame: usize) -> Vec<Value> {
        let id = self.frames()[frame]["id"].take();
        list(self.request("scopes", json!({ "frameId": id })), "scopes")
    }

    /// The variables of a scope of the top frame.
    pub fn scope(&mut self, name: &str) -> String {
        self.scope_in(0, name)
    }

    pub fn scope_in(&mut self, frame: usize, name: &str) -> String {
        let scope = self.scopes(frame).into_iter().find(|scope| scope["name"] == name).expect(name);
        let wanted = json!({ "variablesReference": scope["variablesReference"] });
        let variables = list(self.request("variables", wanted), "variables");
        let shown = |it: &Value| format!("{} = {}", text(&it["name"]), text(&it["value"]));
        variables.iter().map(shown).collect::<Vec<_>>().join(", ")
    }

    /// The result or the error of an expression in the top frame.
    pub fn evaluate(&mut self, context: &str, expression: &str) -> Result<String, String> {
        let wanted = json!({ "expression": expression, "frameId": 1, "context": context });
        self.try_request("evaluate", wanted).map(|body| text(&body["result"]).to_owned())
    }

    pub fn set_breakpoints(&mut self, file: &str, breakpoints: Value) -> Vec<Value> {
        let source = json!({ "path": self.folder.path(file) });
        let set = json!({ "source": source, "breakpoints": breakpoints });
        list(self.request("setBreakpoints", set), "breakpoints")
    }
}

pub fn list(mut body: Value, field: &str) -> Vec<Value> {
    serde_json::from_value(body[field].take()).unwrap()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The first line of the source that a frame spans.
pub fn highlighted(frame: &Value) -> String {
    let source = match text(&frame["source"]["path"]) {
        // The WebAssembly engine has no file for the prelude.
        path if path.starts_with("fmc-view:") => {
            include_str!("../../analysis/src/resolve/prelude.fmc").into()
        }
        path => std::fs::read_to_string(path).unwrap(),
    };
    let [start, end] = [("line", "column"), ("endLine", "endColumn")].map(|(line, column)| {
        let [line, character] = [line, column].map(|field| frame[field].as_u64().unwrap() - 1);
        Encoding::Utf16.offset(&source, &json!({ "line": line, "character": character }))
    });
    source[start..end].lines().next().unwrap_or_default().into()
}
