//! From a body to a message, mending what real clients send.

use std::fmt::Display;

use serde_json::{Value, json};

use super::Error;
use super::spelling::Spellings;

/// Stands for an invalid byte or a lone surrogate. Like them it is one column wide in every encoding.
const SUBSTITUTE: &str = "\\u001a";

/// An id is an integer or a string.
pub enum Message {
    /// A request, or without an id a notification.
    Call { id: Option<Value>, method: String, params: Value },
    /// An error has no result.
    Reply { id: Value, result: Option<Value> },
    /// Holds our answer.
    Malformed { id: Value, error: Error },
}

impl Message {
    pub fn unreadable(cause: impl Display) -> Message {
        Message::Malformed { id: Value::Null, error: Error::new(Error::PARSE, cause.to_string()) }
    }

    fn invalid(id: Value, cause: &str) -> Message {
        Message::Malformed { id, error: Error::new(Error::INVALID_REQUEST, cause) }
    }

    pub fn parse(body: &[u8], spellings: &Spellings) -> Message {
        let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&mend(body)));
        let mut fields = match parsed {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => return Message::invalid(Value::Null, "a message must be one JSON object"),
            Err(error) => return Message::unreadable(format!("the message is not JSON: {error}")),
        };
        let id = fields.remove("id");
        if id.as_ref().is_some_and(|id| !(id.is_i64() || id.is_string() || id.is_null())) {
            return Message::invalid(Value::Null, "an id must be an integer or a string");
        }
        let has_failed = fields.get("error").is_some_and(|error| !error.is_null());
        match (fields.remove("method"), id, fields.remove("result")) {
            (Some(Value::String(method)), id, _) => {
                let params = params(&method, fields.remove("params"), spellings);
                Message::Call { id: id.filter(|id| !id.is_null()), method, params }
            }
            (None, Some(id), _) if has_failed => Message::Reply { id, result: None },
            (None, Some(id), result @ Some(_)) => Message::Reply { id, result },
            (_, id, _) => {
                let cause = "a message needs a method, a result or an error";
                Message::invalid(id.unwrap_or_default(), cause)
            }
        }
    }
}

/// Makes a message of ours ready to be sent.
pub fn prepare(message: &mut Value, spellings: &Spellings) {
    // JSON-RPC forbids `null` for no parameters.
    if let Value::Object(fields) = message {
        fields.retain(|key, value| key != "params" || !value.is_null());
    }
    spellings.restore(message);
}

/// Calls `action` on every field of every object in `value`.
pub(super) fn visit(value: &mut Value, action: &mut impl FnMut(&str, &mut Value)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| visit(item, action)),
        Value::Object(fields) => {
            for (key, field) in fields {
                action(key, field);
                visit(field, action);
            }
        }
        _ => {}
    }
}

fn params(method: &str, params: Option<Value>, spellings: &Spellings) -> Value {
    let mut params = params.filter(|params| !params.is_null()).unwrap_or(json!({}));
    // lsp-types drops the capabilities that are newer than it, and fails on a value that it does not
    // know. So they pass it by, in the one field that may hold anything.
    if let ("initialize", Value::Object(fields)) = (method, &mut params) {
        let declared = fields.remove("capabilities");
        fields.insert("capabilities".into(), json!({ "experimental": declared }));
        fields.remove("trace");
    }
    visit(&mut params, &mut |key, value| match (key, value) {
        ("uri" | "rootUri", Value::String(uri)) => spellings.normalise(uri),
        // Some clients say "the end" with a number that no `u32` holds.
        ("line" | "character", Value::Number(number)) => {
            *number = (number.as_f64().unwrap_or_default() as u32).into();
        }
        _ => {}
    });
    params
}

/// The body with a substitute for each invalid byte and each lone surrogate escape. Editors hold
/// both in their buffers, and to refuse the message would put our copy out of step.
fn mend(body: &[u8]) -> String {
    let mut valid = String::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        valid.push_str(chunk.valid());
        valid.extend(chunk.invalid().iter().map(|_| SUBSTITUTE));
    }
    let unit_at = |text: &str, at: usize| {
        u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok()
    };
    let (mut mended, mut rest) = (String::with_capacity(valid.len()), valid.as_str());
    while let Some(at) = rest.find('\\') {
        let (length, lone) = match (unit_at(rest, at), unit_at(rest, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, false),
            (Some(0xD800..0xE000), _) => (6, true),
            _ => (if rest[at..].starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended.push_str(&rest[..at]);
        mended.push_str(if lone { SUBSTITUTE } else { &rest[at..at + length] });
        rest = &rest[at + length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mends_only_what_is_broken() {
        let body = b"\"\xff\xe2\x82 \\ud800 \\udc00\\ud835\\udd3c \\\\ud800 \xce\xbb\"";
        let text: String = serde_json::from_str(&mend(body)).unwrap();
        assert_eq!(text.replace('\u{1a}', "#"), "### # #𝔼 \\ud800 λ");
    }
}
