//! What a program means to an editor. [`Analysis`] is the way in, and each folder uses only those before
//! it: `base`, `lower`, `db`, `resolve`, `typing`, `diagnostics`, `run`, `ide`. Everything here speaks in
//! byte offsets, and knows no protocol.
//!
//! This crate serves the `fmc` binary; its items are hidden from the documentation because they are
//! not a stable interface.

#![allow(unexpected_cfgs, reason = "the macros of salsa name a target that this compiler lacks")]

#[doc(hidden)]
pub mod base;
#[doc(hidden)]
pub mod db;
mod diagnostics;
mod facade;
#[doc(hidden)]
pub mod ide;
#[doc(hidden)]
pub mod lower;
mod resolve;
#[doc(hidden)]
pub mod run;
#[cfg(test)]
mod tests;
mod typing;

#[doc(hidden)]
pub use rowan::{TextRange, TextSize};

#[doc(hidden)]
pub use self::facade::Analysis;
