//! Requests, responses and events, and the way the client counts lines and columns.

use std::io;

use fmc_analysis::{TextRange, TextSize};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::lsp::transport::frame;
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

impl Request {
    pub fn read(body: Result<Vec<u8>, &str>) -> Result<Request, String> {
        serde_json::from_str(&String::from_utf8_lossy(&body?)).map_err(|error| error.to_string())
    }
}

pub fn parse<T: DeserializeOwned>(arguments: Value) -> Result<T, String> {
    let arguments = if arguments.is_null() { json!({}) } else { arguments };
    serde_json::from_value(arguments).map_err(|error| format!("wrong arguments: {error}"))
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Initialize {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
}

#[derive(Default)]
pub struct Client {
    counting: Initialize,
    /// Messages to send, in order.
    outbox: Vec<Value>,
    sent: u64,
}

impl Client {
    pub fn initialize(&mut self, counting: Initialize) {
        self.counting = counting;
        self.event("initialized", json!({}));
    }

    /// Sends a response, and then the events that its request caused.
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
        self.flush();
    }

    pub fn event(&mut self, event: &str, body: Value) {
        self.outbox.push(json!({ "type": "event", "event": event, "body": body }));
    }

    /// Writes to the debug console, without colours.
    pub fn say(&mut self, category: &str, text: &str) {
        let output = anstream::adapter::strip_str(text).to_string();
        self.event("output", json!({ "category": category, "output": output }));
    }

    /// Whether the client is still there.
    pub fn flush(&mut self) -> bool {
        self.outbox.drain(..).all(|mut message| {
            self.sent += 1;
            message["seq"] = self.sent.into();
            frame::write(&mut io::stdout().lock(), message.to_string().as_bytes()).is_ok()
        })
    }

    fn firsts(&self) -> (u32, u32) {
        let first = |at_one: Option<bool>| u32::from(at_one != Some(false));
        (first(self.counting.lines_start_at1), first(self.counting.columns_start_at1))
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
