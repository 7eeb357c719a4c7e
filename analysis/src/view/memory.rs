//! The typed memory at the cursor, with columns that stay put as the cursor moves.

use std::collections::BTreeSet;

use fmc_calculus::term::Kind;
use rowan::TextSize;

use crate::db::{Analysis, FileId};
use crate::typing::{Point, Stack};

/// With more locations than this, empty columns would crowd out the others.
const MAX_STEADY: usize = 4;

impl Analysis {
    /// [`Analysis::point`], with a stack for each location that the item names, even if it is empty.
    pub fn memory_view(&self, file: FileId, offset: TextSize) -> Option<Point> {
        let mut point = self.point(file, offset)?;
        let term = self.source(self.item_at(file, offset)?).term()?;
        let named = term.subterms().filter_map(|it| match it.kind() {
            Kind::Push(_, location, _) | Kind::Pop(location, ..) => Some(location),
            _ => None,
        });
        let named: BTreeSet<_> = named.filter(|it| !it.is_main() && !it.is_stream()).collect();
        if let Some(stacks) = point.stacks.as_mut().filter(|_| named.len() <= MAX_STEADY) {
            for location in named {
                if let Err(index) = stacks.binary_search_by(|it| it.location.cmp(location)) {
                    let (kept, pushed, popped) = Default::default();
                    stacks
                        .insert(index, Stack { location: location.clone(), kept, pushed, popped });
                }
            }
        }
        Some(point)
    }
}
