//! Recursive groups, handed to salsa one item at a time.

use std::sync::Arc;

use super::calls;
use crate::db::summaries::Edges;
use crate::db::{Db, ItemId};

/// Only the first member lists the others, or comparing a large group would be quadratic.
#[derive(Debug, PartialEq, Eq)]
enum Membership {
    Acyclic(ItemId),
    First(Arc<[ItemId]>),
    After(ItemId),
}

fn membership(db: &dyn Db, edges: Edges, item: ItemId) -> Membership {
    match calls::cycle(db, edges, item) {
        None => Membership::Acyclic(item),
        Some(members) if members[0] == item => Membership::First(members),
        Some(members) => Membership::After(members[0]),
    }
}

#[salsa::tracked]
fn typing_membership(db: &dyn Db, item: ItemId) -> Membership {
    membership(db, Edges::Unsigned, item)
}

#[salsa::tracked]
fn cycle_membership(db: &dyn Db, item: ItemId) -> Membership {
    membership(db, Edges::All, item)
}

#[salsa::tracked]
fn block_membership(db: &dyn Db, item: ItemId) -> Membership {
    membership(db, Edges::Blocks, item)
}

/// The items whose blocks are checked together with this one, itself included.
pub(crate) fn block_group(db: &dyn Db, item: ItemId) -> &[ItemId] {
    match block_membership(db, item) {
        Membership::Acyclic(item) => std::slice::from_ref(item),
        Membership::First(members) => members,
        Membership::After(first) => block_group(db, *first),
    }
}

/// The items that are typed together with this one, itself included, in the order they are written.
pub(crate) fn group(db: &dyn Db, item: ItemId) -> &[ItemId] {
    match typing_membership(db, item) {
        Membership::Acyclic(item) => std::slice::from_ref(item),
        Membership::First(members) => members,
        Membership::After(first) => group(db, *first),
    }
}

/// The items that reach this one and that it reaches, signatures or not. Empty without recursion.
pub(crate) fn cycle(db: &dyn Db, item: ItemId) -> &[ItemId] {
    match cycle_membership(db, item) {
        Membership::Acyclic(_) => &[],
        Membership::First(members) => members,
        Membership::After(first) => cycle(db, *first),
    }
}

/// Whether a definition can call itself, or an alias mentions itself, directly or not.
pub(crate) fn is_recursive(db: &dyn Db, item: ItemId) -> bool {
    !matches!(cycle_membership(db, item), Membership::Acyclic(_))
}
