//! The language server and the debug adapter as plain functions. This crate has no runtime, thread,
//! clock or disk, so any host can drive it: the host carries messages, and supplies [`files::Files`].
//!
//! Its items are hidden from the documentation because they are not a stable interface.

#[doc(hidden)]
pub mod dap;
#[doc(hidden)]
pub mod derivation;
#[doc(hidden)]
pub mod files;
mod input;
#[doc(hidden)]
pub mod lsp;
#[doc(hidden)]
pub mod manual;
#[doc(hidden)]
pub mod snippet;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod uri;

use fmc_analysis::base::diagnostic::Diagnostic;

/// A diagnostic's words, for formats that have no field for the help.
#[doc(hidden)]
pub fn message_with_help(diagnostic: &Diagnostic) -> String {
    match &diagnostic.help {
        Some(help) => format!("{}\nhelp: {help}", diagnostic.message),
        None => diagnostic.message.clone(),
    }
}
