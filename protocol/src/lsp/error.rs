//! Why a request has no answer.

use std::any::Any;

use serde::Serialize;
use serde_json::Value;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Error {
    pub code: i64,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
}

impl Error {
    pub const PARSE: i64 = -32700;
    pub const INVALID_REQUEST: i64 = -32600;
    pub const METHOD_NOT_FOUND: i64 = -32601;
    pub const INVALID_PARAMS: i64 = -32602;
    pub const INTERNAL: i64 = -32603;
    pub const NOT_INITIALIZED: i64 = -32002;
    pub const REQUEST_CANCELLED: i64 = -32800;
    pub const CONTENT_MODIFIED: i64 = -32801;
    pub const SERVER_CANCELLED: i64 = -32802;
    pub const REQUEST_FAILED: i64 = -32803;

    pub fn new(code: i64, message: impl Into<String>) -> Error {
        Error { code, message: message.into(), data: None }
    }

    pub fn invalid_params(message: impl Into<String>) -> Error {
        Error::new(Error::INVALID_PARAMS, message)
    }

    /// A request that is well formed and cannot be met. Editors show the reason.
    pub fn refusal(reason: impl Into<String>) -> Error {
        Error::new(Error::REQUEST_FAILED, reason)
    }

    pub fn of_panic(panic: &(dyn Any + Send)) -> Error {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Error::new(Error::INTERNAL, format!("fmc has a bug: {cause}"))
    }
}
