//! Requests, responses and events, and the way the client counts lines and columns.

use fmc_analysis::{TextRange, TextSize};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::text::{Place, Text, Unit};

/// The body of a response, or why the request failed.
pub type Answer = Result<Value, String>;

#[derive(Deserialize)]
pub struct Request {
    seq: i64,
    pub command: String,
    #[serde(default)]
    pub arguments: Value,
}

pub fn parse<T: DeserializeOwned>(arguments: Value) -> Result<T, String> {
    let arguments = if arguments.is_null() { json!({}) } else { arguments };
    serde_json::from_value(arguments).map_err(|error| format!("wrong arguments: {error}"))
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Initialize {
    #[serde(rename = "clientID")]
    client_id: Option<String>,
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
}

#[derive(Default)]
pub struct Client {
    settings: Initialize,
    /// Messages to send, in order.
    outbox: Vec<Value>,
    sent: u64,
}

impl Client {
    pub fn initialize(&mut self, settings: Initialize) {
        self.settings = settings;
        self.event("initialized", json!({}));
    }

    /// Queues a response, and then the events that its request caused.
    pub fn respond(&mut self, request: &Request, answer: Answer) {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": answer.is_ok(),
        });
        match answer {
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(message) => response["message"] = message.into(),
        }
        // A failed launch ends the session, so what it has to show goes first.
        let at = if response["success"] == true { 0 } else { self.outbox.len() };
        self.outbox.insert(at, response);
    }

    pub fn event(&mut self, event: &str, body: Value) {
        self.outbox.push(json!({ "type": "event", "event": event, "body": body }));
    }

    /// Writes to the debug console.
    pub fn say(&mut self, category: &str, text: &str) {
        self.event("output", json!({ "category": category, "output": text }));
    }

    pub fn take_messages(&mut self) -> Vec<Value> {
        for message in &mut self.outbox {
            self.sent += 1;
            message["seq"] = self.sent.into();
        }
        std::mem::take(&mut self.outbox)
    }

    /// Whether the client selects the span of a frame, so that the next key would replace it. VS Code
    /// does, and the editors that are built on it give the same name.
    pub fn selects_frames(&self) -> bool {
        self.settings.client_id.as_deref() == Some("vscode")
    }

    fn firsts(&self) -> (u32, u32) {
        let first = |at_one: Option<bool>| u32::from(at_one != Some(false));
        (first(self.settings.lines_start_at1), first(self.settings.columns_start_at1))
    }

    /// The offset of a column, or of the start of the line.
    pub fn offset(&self, text: &Text, line: u32, column: Option<u32>) -> TextSize {
        let (first_line, first_column) = self.firsts();
        let column = column.map_or(0, |column| column.saturating_sub(first_column));
        text.offset(Place { line: line.saturating_sub(first_line), column }, Unit::Utf16)
    }

    /// An object with `line`, `column`, `endLine` and `endColumn`.
    pub fn span(&self, text: &Text, range: TextRange) -> Value {
        let (line, column) = self.firsts();
        let [start, end] = [range.start(), range.end()].map(|at| text.place(at, Unit::Utf16));
        json!({
            "line": start.line + line,
            "column": start.column + column,
            "endLine": end.line + line,
            "endColumn": end.column + column,
        })
    }
}
