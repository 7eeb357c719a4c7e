//! After an edit: which items changed, and which old item each new one is.

use std::hash::Hash;
use std::ops::Range;

use fmc_syntax::Resplit;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::{Db, Head, ItemId, MAX_FILE_SIZE};

/// An item that has no input yet.
pub(super) struct Piece<'a> {
    pub(super) text: &'a str,
    pub(super) head: Head,
}

/// The ranges of the two texts that lie between their common start and their common end.
pub(super) fn difference(old: &str, new: &str) -> (Range<usize>, Range<usize>) {
    let same = |(old, new): &(u8, u8)| old == new;
    let start = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(same).count());
    let ends = old[start..].bytes().rev().zip(new[start..].bytes().rev());
    let old_end = old.ceil_char_boundary(old.len() - ends.take_while(same).count());
    (start..old_end, start..new.len() - (old.len() - old_end))
}

/// Mends `ranges` now that `inserted` stands in the place of `deleted` in `text`.
pub(super) fn around(
    ranges: &mut Vec<TextRange>,
    text: &str,
    deleted: Range<usize>,
    inserted: &str,
) -> Resplit {
    let replaced = 0..ranges.len();
    let change = if text.len() > MAX_FILE_SIZE {
        Resplit { replaced, items: Vec::new() }
    } else if ranges.is_empty() {
        Resplit { replaced, items: fmc_syntax::split(text) }
    } else {
        let size = |offset: usize| TextSize::new(offset as u32);
        let deleted = TextRange::new(size(deleted.start), size(deleted.end));
        let inserted = TextSize::of(inserted);
        let change = fmc_syntax::resplit(ranges, deleted, inserted, text);
        for later in &mut ranges[change.replaced.end..] {
            *later = *later + inserted - deleted.len();
        }
        change
    };
    ranges.splice(change.replaced.clone(), change.items.iter().copied());
    change
}

/// The old item that each piece continues, and the old items that none does.
pub(super) fn identify(
    db: &dyn Db,
    old: &[ItemId],
    pieces: &[Piece],
) -> (Vec<Option<ItemId>>, Vec<ItemId>) {
    let mut left: Vec<_> = old.iter().copied().map(Some).collect();
    let mut kept = vec![None; pieces.len()];
    pair(&mut left, &mut kept, |item| item.text(db), |at| pieces[at].text);
    pair(&mut left, &mut kept, |item| item.head(db), |at| &pieces[at].head);
    // What remains was renamed, or is unrelated and can use the input as well as any.
    pair(&mut left, &mut kept, |_| (), |_| ());
    (kept, left.into_iter().flatten().collect())
}

/// Moves items from `left` to the empty places of `kept` that have the same key, in order.
fn pair<K: Eq + Hash>(
    left: &mut [Option<ItemId>],
    kept: &mut [Option<ItemId>],
    key_of_item: impl Fn(ItemId) -> K,
    key_of_place: impl Fn(usize) -> K,
) {
    let mut waiting: FxHashMap<K, Vec<usize>> = FxHashMap::default();
    for (at, item) in left.iter().enumerate().rev() {
        if let Some(item) = *item {
            waiting.entry(key_of_item(item)).or_default().push(at);
        }
    }
    for (at, place) in kept.iter_mut().enumerate() {
        if place.is_none() && !waiting.is_empty() {
            let found = waiting.get_mut(&key_of_place(at)).and_then(Vec::pop);
            *place = found.and_then(|found| left[found].take());
        }
    }
}
