//! From "this subterm becomes that term" to edits of the text.
//!
//! `spelling` knows the tokens of each construct, `print` writes the new term with them, and `splice`
//! turns that into small edits that keep every comment.

pub(crate) mod context;
pub(crate) mod patch;
pub(crate) mod print;
pub(crate) mod refusal;
pub(crate) mod selection;
pub(crate) mod spelling;
pub(crate) mod splice;
pub(crate) mod sugar;
