//! From a body to a message that tower-lsp accepts, mending what real clients send.

use std::fmt::Display;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

use super::spelling::Spellings;

/// Stands for an invalid byte or a lone surrogate. Like them it is one column wide in every encoding.
const SUBSTITUTE: &str = "\\u001a";

pub enum Message {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
    /// Holds our answer.
    Malformed(Response),
}

impl Message {
    pub fn unreadable(cause: impl Display) -> Message {
        Message::malformed(Id::Null, ErrorCode::ParseError, cause)
    }

    fn malformed(id: Id, code: ErrorCode, cause: impl Display) -> Message {
        let error = Error { code, message: cause.to_string().into(), data: None };
        Message::Malformed(Response::from_error(id, error))
    }

    pub fn parse(body: &[u8], spellings: &Spellings) -> Message {
        let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&mend(body)));
        let mut fields = match parsed {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => {
                let cause = "a message must be one JSON object";
                return Message::malformed(Id::Null, ErrorCode::InvalidRequest, cause);
            }
            Err(error) => return Message::unreadable(format!("the message is not JSON: {error}")),
        };
        let Ok(id) = fields.remove("id").map(serde_json::from_value::<Id>).transpose() else {
            let cause = "an id must be an integer or a string";
            return Message::malformed(Id::Null, ErrorCode::InvalidRequest, cause);
        };
        let failure = fields.remove("error").filter(|error| !error.is_null());
        match (fields.remove("method"), id, fields.remove("result"), failure) {
            (Some(Value::String(method)), id, ..) => {
                let params = params(&method, fields.remove("params"), spellings);
                let mut call = Request::build(method);
                if let Some(id) = id.filter(|id| *id != Id::Null) {
                    call = call.id(id);
                }
                if let Some(params) = params {
                    call = call.params(params);
                }
                Message::Call(call.finish())
            }
            (None, Some(id), _, Some(error)) => {
                let error = serde_json::from_value(error).unwrap_or(Error::internal_error());
                Message::Reply(Response::from_error(id, error))
            }
            (None, Some(id), Some(result), None) => Message::Reply(Response::from_ok(id, result)),
            (_, id, ..) => {
                let cause = "a message needs a method, a result or an error";
                Message::malformed(id.unwrap_or_default(), ErrorCode::InvalidRequest, cause)
            }
        }
    }
}

fn params(method: &str, params: Option<Value>, spellings: &Spellings) -> Option<Value> {
    // tower-lsp refuses even `null` for these two, and wants an object for the others.
    if matches!(method, "shutdown" | "exit") {
        return None;
    }
    let mut params = params.filter(|params| !params.is_null()).unwrap_or(json!({}));
    // lsp-types drops the capabilities that are newer than it, and fails on a value that it does not
    // know. So they pass it by, in the one field that may hold anything.
    if let ("initialize", Value::Object(fields)) = (method, &mut params) {
        let declared = fields.remove("capabilities");
        fields.insert("capabilities".into(), json!({ "experimental": declared }));
        fields.remove("trace");
    }
    super::visit(&mut params, &mut |key, value| match (key, value) {
        ("uri" | "rootUri", Value::String(uri)) => spellings.normalise(uri),
        // Some clients say "the end" with a number that no `u32` holds.
        ("line" | "character", Value::Number(number)) => {
            *number = (number.as_f64().unwrap_or_default() as u32).into();
        }
        _ => {}
    });
    Some(params)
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
