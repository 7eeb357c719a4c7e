//! The Functional Machine Calculus with control, as in Heijltjes, *The Functional Machine Calculus
//! III: Control* (MFPS 2025), under the paper's names.
//!
//! This crate knows no syntax tree and no database, and does no I/O of its own. It serves the `fmc`
//! binary; its items are hidden from the documentation because they are not a stable interface.

pub mod equal;
#[doc(hidden)]
pub mod latex;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod reduce;
#[doc(hidden)]
pub mod term;
#[doc(hidden)]
pub mod testing;
#[doc(hidden)]
pub mod types;

pub use self::read::SyntaxError;

/// Runs one level of a recursion over terms or types, which can be deeper than a native stack.
#[doc(hidden)]
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    // WebAssembly's call stack is the host's, and cannot grow.
    if cfg!(target_family = "wasm") {
        return level();
    }
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}
