//! Help while typing: completion, signature help and inlay hints.

mod callee;
mod completion;
mod draft;
mod hints;
mod signature;
#[cfg(test)]
mod sweep;

pub use callee::Documentation;
pub use completion::{Completion, CompletionKind, Completions};
pub use hints::{Hint, HintKind, HintKinds};
pub use signature::SignatureHelp;
