//! Finding one's way in a program: one file for each feature, on top of what each word means
//! ([`occurrence`]) and where else it may be written ([`search`]).

mod calls;
mod choice_flow;
mod definition;
mod feeds;
mod folding;
mod highlights;
#[cfg(test)]
mod marks;
pub(crate) mod occurrence;
mod references;
mod rename;
mod search;
mod selection;
#[cfg(test)]
mod sweep;
mod symbols;

pub use calls::Call;
pub use folding::{Fold, FoldKind};
pub use highlights::{Access, Highlight};
pub(crate) use symbols::closeness;
pub use symbols::{Symbol, SymbolKind};
