//! The typed memory at the cursor, with columns that stay put as the cursor moves.

use std::collections::BTreeSet;

use fmc_calculus::term::Kind;
use rowan::TextSize;

use super::{Point, Stack, point};
use crate::base::FileId;
use crate::db::Snapshot;

/// With more locations than this, empty columns would crowd out the others.
const MAX_STEADY: usize = 4;

/// [`Snapshot::point`], with a stack for each location that the item names, even if it is empty.
pub(crate) fn memory_view(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<Point> {
    let mut point = point::point(snapshot, file, offset)?;
    let term = snapshot.source(snapshot.item_at(file, offset)?).term()?;
    let named = term.subterms().filter_map(|it| match it.kind() {
        Kind::Push(_, location, _) | Kind::Pop(location, ..) => Some(location),
        _ => None,
    });
    let named: BTreeSet<_> = named.filter(|it| !it.is_main() && !it.is_stream()).collect();
    if let Some(stacks) = point.stacks.as_mut().filter(|_| named.len() <= MAX_STEADY) {
        for location in named {
            if let Err(index) = stacks.binary_search_by(|it| it.location.cmp(location)) {
                let (kept, pushed, popped) = Default::default();
                stacks.insert(index, Stack { location: location.clone(), kept, pushed, popped });
            }
        }
    }
    Some(point)
}
