//! The Functional Machine Calculus with control, as in Heijltjes, *The Functional Machine Calculus
//! III: Control* (MFPS 2025), under the paper's names.
//!
//! | Module | Has |
//! |---|---|
//! | [`term`] | terms, locations and choices; free variables, substitution and alpha equivalence |
//! | [`machine`] | the abstract machine, and big-step evaluation |
//! | [`reduce`] | the rules of reduction |
//! | [`types`] | memory and sum types, and zero terms |
//! | [`derivation`] | the typing rules of Figure 1, as a checker |
//! | [`equal`] | whether two open terms behave alike |
//!
//! The paper has no algorithm for inference, so that is in a crate of its own, `fmc-infer`.
//!
//! ```
//! use fmc_calculus::machine::{Captured, Program, State};
//! use fmc_calculus::{reduce::redexes, term::Term};
//!
//! let term: Term = "[2].<x>.[x].[x].+".parse()?;
//! assert_eq!(fmc_infer::infer(&term)?.to_string(), "ε => Int");
//! let beta = redexes(&term).next().unwrap();
//! assert_eq!(beta.contract(&term).to_string(), "[2].[2].+");
//! let mut state = State::new(term);
//! state.run(&Program::default(), &mut Captured::new([], 0), 100)?;
//! assert_eq!(state.readback().to_string(), "[4]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! What is documented here is stable. Items that are hidden from the documentation serve the `fmc`
//! binary, and may change.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod bindings;
pub mod derivation;
pub mod equal;
#[doc(hidden)]
pub mod latex;
pub mod machine;
#[doc(hidden)]
pub mod read;
pub mod reduce;
pub mod term;
#[doc(hidden)]
pub mod testing;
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
