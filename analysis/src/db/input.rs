//! What the host stores: salsa's inputs, and beside them the text and offsets of each file.

use std::path::PathBuf;

use fmc_calculus::term::Name;
use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::Namespace;
use crate::base::FileId;

/// An item. It keeps its identity while it is edited or moved. Salsa never frees an input, so the
/// identity of a deleted item passes to a later one.
#[salsa::input(debug)]
pub struct ItemId {
    #[returns(copy)]
    pub(crate) file: FileId,
    #[returns(deref)]
    pub(crate) text: Box<str>,
    pub(crate) head: Head,
}

/// What an item declares, as far as its first line tells.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Definition(Name),
    Signature(Name),
    Alias(Name),
    Stream(Name),
    /// The file, unless the path did not parse.
    Import(Option<FileId>),
    Bare,
    Claim,
    /// Only comments, or an alias that has no name yet.
    Blank,
}

impl Head {
    pub(crate) fn name(&self) -> Option<&Name> {
        match self {
            Head::Definition(name)
            | Head::Signature(name)
            | Head::Alias(name)
            | Head::Stream(name) => Some(name),
            Head::Import(_) | Head::Bare | Head::Claim | Head::Blank => None,
        }
    }

    /// What kind of names the body of the item uses.
    pub(crate) fn uses(&self) -> Namespace {
        match self {
            Head::Definition(_) | Head::Bare | Head::Claim => Namespace::Terms,
            _ => Namespace::Types,
        }
    }
}

/// What queries may know of a file.
#[salsa::input]
pub(crate) struct Outline {
    #[returns(copy)]
    pub(crate) file: FileId,
    /// In order. They tile the text.
    #[returns(deref)]
    pub(crate) items: Vec<ItemId>,
    /// The files that it imports, in order and without repeats.
    #[returns(deref)]
    pub(crate) imports: Vec<FileId>,
}

/// What holds of all files together.
#[salsa::input(singleton)]
pub(crate) struct Census {
    /// How many streams they declare. With none, no imports need be searched for one.
    #[returns(copy)]
    pub(crate) streams: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Absent,
    Unreadable(String),
    Loaded,
}

#[derive(Clone)]
pub(crate) struct File {
    pub(crate) outline: Outline,
    pub(crate) path: PathBuf,
    pub(crate) state: State,
    /// How many files import this one.
    pub(crate) importers: u32,
    pub(crate) text: String,
    /// Where each item is.
    pub(crate) ranges: Vec<TextRange>,
    /// The index of each item.
    pub(crate) positions: FxHashMap<ItemId, u32>,
}
