//! Finding one's way in a program: one file for each feature, on top of what each word means
//! ([`occurrence`]) and where else it may be written ([`search`]).

pub(crate) mod calls;
mod choice_flow;
pub(crate) mod definition;
mod feeds;
pub(crate) mod folding;
pub(crate) mod highlights;
pub(crate) mod occurrence;
pub(crate) mod references;
pub(crate) mod rename;
mod search;
pub(crate) mod selection;
pub(crate) mod symbols;

pub use calls::Call;
pub use folding::{Fold, FoldKind};
pub use highlights::{Access, Highlight};
pub(crate) use symbols::closeness;
pub use symbols::{Symbol, SymbolKind};
