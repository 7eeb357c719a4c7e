//! Ways to drive the binary: as a command, and as a language server.

mod client;
mod command;
mod connection;
mod folder;
mod positions;

pub use client::{Client, Document};
pub use command::{Output, command, fmc, fmc_with_input};
pub use connection::Connection;
pub use folder::Folder;
pub use positions::Encoding;

/// An object with one more field.
pub fn with(
    mut object: serde_json::Value,
    key: &str,
    value: serde_json::Value,
) -> serde_json::Value {
    object[key] = value;
    object
}
