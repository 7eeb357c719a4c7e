//! From "this subterm becomes that term" to edits of the text.
//!
//! `concrete` knows the tokens of each construct, `print` writes the new term with them, `splice`
//! turns that into small edits that keep every comment, and `layout` mends the white space.

pub(crate) mod concrete;
pub(crate) mod context;
pub(crate) mod layout;
pub(crate) mod patch;
pub(crate) mod pieces;
pub(crate) mod print;
pub(crate) mod refusal;
pub(crate) mod selection;
pub(crate) mod splice;
pub(crate) mod sugar;
