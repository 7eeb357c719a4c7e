//! Where else the word under the cursor is written with the same meaning.

use fmc_calculus::term::{Choice, Name, Operator};
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrence::{self, Meaning, Occurrence, Role, occurrences};
use crate::base::{FileId, FileRange};
use crate::db::{ItemId, Namespace, Snapshot, Source};
use crate::lower::BUILT_IN;
use crate::resolve::{Target, lookup, target};

/// An occurrence, in its item.
#[derive(Clone)]
pub(super) struct Hit {
    pub(super) item: ItemId,
    pub(super) at: Occurrence,
}

/// The item at a cursor, and the cursor relative to it.
pub(super) fn cursor(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
) -> Option<(ItemId, TextSize)> {
    let item = snapshot.item_at(file, offset)?;
    let range = snapshot.item_range(item);
    Some((item, offset.min(range.end()) - range.start()))
}

pub(super) fn word_at(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<Hit> {
    let (item, offset) = cursor(snapshot, file, offset)?;
    let at = occurrence::at(&occurrences(snapshot.source(item)), offset)?.clone();
    Some(Hit { item, at })
}

pub(super) fn place_of(snapshot: &Snapshot, hit: &Hit) -> FileRange {
    snapshot.place(hit.item, hit.at.range)
}

/// What a global name stands for.
pub(super) fn target_of(snapshot: &Snapshot, word: &Hit) -> Target {
    match &word.at.meaning {
        Meaning::Global(namespace, name) => {
            lookup(snapshot.db(), snapshot.item_file(word.item), *namespace, name)
        }
        _ => Target::Unbound,
    }
}

/// All the occurrences of a word in the known files.
pub(super) fn search(snapshot: &Snapshot, word: &Hit) -> Vec<Hit> {
    let file = snapshot.item_file(word.item);
    let in_file = |file| search_items(snapshot, word, snapshot.items(file).iter().copied());
    match (&word.at.meaning, target_of(snapshot, word)) {
        (Meaning::Global(namespace, name), Target::Definition(item)) => {
            files_that_see(snapshot, item, *namespace, name).into_iter().flat_map(in_file).collect()
        }
        (Meaning::Location(..) | Meaning::Choice(_), _) => {
            // A file in which it is renamed may be part of further programs.
            let mut programs = Programs::new(snapshot);
            let (mut pending, mut hits) = (programs.around(file), Vec::new());
            while let Some(file) = pending.pop() {
                let found = in_file(file);
                if !found.is_empty() {
                    pending.extend(programs.around(file));
                }
                hits.extend(found);
            }
            hits.sort_by_key(|hit| snapshot.path(snapshot.item_file(hit.item)));
            own_cell(word, hits)
        }
        _ => in_file(file),
    }
}

/// The occurrences of a word in some items of a file in which it means the same.
pub(super) fn search_items(
    snapshot: &Snapshot,
    word: &Hit,
    items: impl Iterator<Item = ItemId>,
) -> Vec<Hit> {
    let is_same = |other: &Occurrence| match (&word.at.meaning, &other.meaning) {
        (Meaning::Location(one, _), Meaning::Location(other, _)) => one == other,
        (one, other) => one == other,
    };
    let hits = |item: ItemId| {
        snapshot.check_cancelled();
        let all = occurrences(&Source::of(snapshot.db(), item));
        all.into_iter().filter(is_same).map(move |at| Hit { item, at })
    };
    items.filter(|&item| may_hold(snapshot, item, word)).flat_map(hits).collect()
}

/// A test that is far cheaper than parsing the item.
pub(super) fn may_hold(snapshot: &Snapshot, item: ItemId, word: &Hit) -> bool {
    let db = snapshot.db();
    match &word.at.meaning {
        Meaning::Local(_) | Meaning::TypeVariable(_) | Meaning::Path => item == word.item,
        Meaning::Global(_, name) => {
            item.head(db).name() == Some(name)
                || *target(db, item, name) != Target::Unbound
                || item.text(db).contains(name.as_str()) && !target_of(snapshot, word).is_resolved()
                // The aliases of a claim are not among the names that it uses.
                || *item.head(db) == crate::db::Head::Claim
                || BUILT_IN.contains(&name.as_str())
                || name == Operator::Multiply.sign()
        }
        Meaning::Location(location, _) => item.text(db).contains(location.name()),
        Meaning::Choice(Choice::Named(name)) => {
            // Keywords and slips spell it in lower case, and the paper writes `⊤` and `⊥`.
            let rest = name.char_indices().nth(1).map_or("", |(at, _)| &name[at..]);
            item.text(db).contains(rest) || item.text(db).contains(['⊤', '⊥', '\\'])
        }
        Meaning::Choice(_) => true,
    }
}

/// The files in which a name stands for this definition or alias.
pub(super) fn files_that_see(
    snapshot: &Snapshot,
    item: ItemId,
    space: Namespace,
    name: &Name,
) -> Vec<FileId> {
    let sees =
        |&file: &FileId| lookup(snapshot.db(), file, space, name) == Target::Definition(item);
    [FileId::PRELUDE].into_iter().chain(snapshot.files()).filter(sees).collect()
}

/// Where every use of a location is under a `var` of its own, those `var`s are separate variables.
pub(super) fn own_cell(word: &Hit, mut hits: Vec<Hit>) -> Vec<Hit> {
    let cell = |hit: &Hit| -> Option<(ItemId, TextRange)> {
        let Meaning::Location(_, cell) = hit.at.meaning else { return None };
        Some((hit.item, cell?))
    };
    if hits.iter().all(|hit| cell(hit).is_some()) {
        hits.retain(|hit| cell(hit) == cell(word));
    }
    hits
}

pub(super) fn is_declaration(hit: &Hit) -> bool {
    hit.at.role == Role::Declaration
}

/// Locations and choices have no scope: they are shared by all the files of a program, which is a
/// file with everything that its imports lead to.
pub(super) struct Programs<'a> {
    snapshot: &'a Snapshot,
    importers: FxHashMap<FileId, Vec<FileId>>,
    roots: FxHashSet<FileId>,
    listed: FxHashSet<FileId>,
}

impl<'a> Programs<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Programs<'a> {
        let mut importers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for file in snapshot.files() {
            for imported in snapshot.imports(file) {
                importers.entry(imported).or_default().push(file);
            }
        }
        Programs { snapshot, importers, roots: <_>::default(), listed: <_>::default() }
    }

    /// The files that are in some program with this one, and that were not listed before.
    pub(super) fn around(&mut self, file: FileId) -> Vec<FileId> {
        let importers = |file| self.importers.get(&file).cloned().unwrap_or_default();
        let roots = reach(vec![file], &mut self.roots, importers);
        reach(roots, &mut self.listed, |file| self.snapshot.imports(file))
    }
}

/// All that `next` leads to from `pending`, those included, and that was not `seen` before.
pub(super) fn reach<T: Copy + Eq + std::hash::Hash>(
    mut pending: Vec<T>,
    seen: &mut FxHashSet<T>,
    mut next: impl FnMut(T) -> Vec<T>,
) -> Vec<T> {
    let mut found = Vec::new();
    while let Some(each) = pending.pop() {
        if seen.insert(each) {
            found.push(each);
            pending.extend(next(each));
        }
    }
    found
}
