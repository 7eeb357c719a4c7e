//! The editor features, one in each file or folder.

pub mod actions;
pub(crate) mod answers;
pub(crate) mod callee;
pub(crate) mod completion;
pub mod derivation;
pub(crate) mod draft;
pub(crate) mod format;
pub(crate) mod hover;
pub(crate) mod inlay_hints;
pub mod live_view;
pub mod navigate;
mod page;
pub mod semantic_tokens;
pub(crate) mod signature_help;
pub(crate) mod types;

pub use self::callee::Documentation;
pub use self::completion::{Completion, CompletionKind, Completions};
pub use self::hover::Hover;
pub use self::inlay_hints::{Hint, HintKind, HintKinds};
pub(crate) use self::page::Page;
pub use self::signature_help::SignatureHelp;
