//! The concrete syntax of `.fmc` files.
//!
//! A file is [`split`] into items, and each is parsed alone by [`parse_item`]. For any text:
//! - the tree prints back every byte, and its offsets are relative to the item;
//! - no node but the root starts or ends with a comment or white space;
//! - a term, expression or type that the grammar requires is there, as an `Error` node if need be;
//! - the depth of the tree is bounded, since chains, cases and operators are flat lists and nesting
//!   is capped.
//!
//! This crate serves the `fmc` binary; its items are hidden from the documentation because they are
//! not a stable interface.

#[doc(hidden)]
pub mod ast;
#[doc(hidden)]
pub mod flat;
mod format;
mod grammar;
mod green;
mod head;
mod kind;
mod lexer;
mod literal;
mod parser;
#[doc(hidden)]
pub mod random;
mod shapes;
mod split;
#[cfg(test)]
mod tests;
mod tokens;

#[doc(hidden)]
pub use {
    format::{format, format_item, line_end},
    green::Parse,
    head::{Head, head},
    kind::{Fmc, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken},
    lexer::{CLAIM_WORDS, is_name, lex},
    parser::{ErrorKind, MAX_NESTING, SyntaxError},
    split::{Resplit, resplit, split},
    tokens::keyword,
};

/// Parses the text of one item.
#[doc(hidden)]
pub fn parse_item(text: &str) -> Parse {
    parse_flat(text).into()
}

/// The same, for when no rowan tree is needed.
#[doc(hidden)]
pub fn parse_flat(text: &str) -> flat::Tree<'_> {
    let mut parser = parser::Parser::new(text);
    grammar::item(&mut parser, head(text));
    parser.finish()
}

/// Runs one level of a recursion over the tree, on however small a native stack.
fn deep<R>(level: impl FnOnce() -> R) -> R {
    // WebAssembly's call stack is the host's, and cannot grow.
    if cfg!(target_family = "wasm") {
        return level();
    }
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}
