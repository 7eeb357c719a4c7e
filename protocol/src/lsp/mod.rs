//! The language server.
//!
//! A host owns one [`Workspace`], and gives it the client's messages in order, through [`methods`].
//! A handler changes the workspace at once, and returns the rest of its work as a [`Task`], which the
//! host may run on other threads. So a request sees exactly the edits sent before it, and delays none
//! that follow. No handler waits for the client: what is to be sent is queued as an [`Effect`].
//!
//! [`Session`] is all that a host without threads needs.

mod capabilities;
pub mod claims;
mod client;
mod documents;
mod error;
mod handlers;
pub mod job;
pub mod message;
pub mod methods;
pub mod publish;
mod read;
mod scan;
mod session;
mod settings;
mod shown;
mod snapshot;
pub mod spelling;
mod task;
mod workspace;

pub use self::client::{Call, Effect, OnReply};
pub use self::error::{Error, Result};
pub use self::session::Session;
pub use self::task::{Activity, Cancel, Step, Task, Work};
pub use self::workspace::Workspace;
