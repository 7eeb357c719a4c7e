//! What a program means to an editor: the incremental database, lowering with a source map, and one
//! file for each feature. Everything here speaks in byte offsets, and knows no protocol.
//!
//! This crate serves the `fmc` binary; its items are hidden from the documentation because they are
//! not a stable interface.

#![allow(unexpected_cfgs, reason = "the macros of salsa name a target that this compiler lacks")]

#[doc(hidden)]
pub mod db;
#[doc(hidden)]
pub mod debug;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod edit;
#[doc(hidden)]
pub mod evaluate;
mod excerpt;
mod expand;
mod fix;
mod format;
#[doc(hidden)]
pub mod highlight;
#[doc(hidden)]
pub mod ide;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod navigate;
#[doc(hidden)]
pub mod rewrite;
#[doc(hidden)]
pub mod typing;
#[doc(hidden)]
pub mod view;
#[doc(hidden)]
pub mod write;

#[doc(hidden)]
pub use rowan::{TextRange, TextSize};
