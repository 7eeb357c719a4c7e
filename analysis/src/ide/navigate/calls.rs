//! The call hierarchy.

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::occurrence::{Meaning, Occurrence, Role, occurrences};
use super::search::{self, Hit, place_of, target_of, word_at};
use super::{Symbol, symbols};
use crate::base::FileId;
use crate::db::{Head, ItemId, Namespace, Snapshot};
use crate::resolve::{Target, target};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The other end.
    pub symbol: Symbol,
    /// The calls, in the file of the caller.
    pub ranges: Vec<TextRange>,
}

/// The definition that is named at a cursor, else the one around it.
pub(crate) fn call_item(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<Symbol> {
    match word_at(snapshot, file, offset).map(|word| target_of(snapshot, &word)) {
        Some(Target::Definition(item)) if is_callable(snapshot, item) => {
            symbols::symbol(snapshot, item)
        }
        _ => symbols::symbol(snapshot, callable_at(snapshot, file, offset)?),
    }
}

/// The callers of the item at an offset.
pub(crate) fn incoming_calls(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Vec<Call> {
    let Some(item) = callable_at(snapshot, file, offset) else { return Vec::new() };
    let Some(name) = item.head(snapshot.db()).name() else { return Vec::new() };
    let meaning = Meaning::Global(Namespace::Terms, name.clone());
    let at = Occurrence { range: snapshot.name_range(item), meaning, role: Role::Declaration };
    let hits = search::search(snapshot, &Hit { item, at })
        .into_iter()
        .filter(|hit| hit.at.role == Role::Use);
    self::calls(snapshot, hits.map(|hit| (hit.item, place_of(snapshot, &hit).range)))
}

/// What the item at an offset calls.
pub(crate) fn outgoing_calls(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Vec<Call> {
    let Some(item) = callable_at(snapshot, file, offset) else { return Vec::new() };
    self::calls(
        snapshot,
        occurrences(snapshot.source(item)).into_iter().filter_map(|at| {
            let (Meaning::Global(_, name), Role::Use) = (&at.meaning, at.role) else { return None };
            let &Target::Definition(callee) = target(snapshot.db(), item, name) else {
                return None;
            };
            Some((callee, snapshot.place(item, at.range).range))
        }),
    )
}

fn is_callable(snapshot: &Snapshot, item: ItemId) -> bool {
    matches!(item.head(snapshot.db()), Head::Definition(_) | Head::Bare | Head::Claim)
}

fn callable_at(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<ItemId> {
    snapshot.item_at(file, offset).filter(|&item| is_callable(snapshot, item))
}

fn calls(snapshot: &Snapshot, each: impl Iterator<Item = (ItemId, TextRange)>) -> Vec<Call> {
    let (mut calls, mut indices) = (Vec::new(), FxHashMap::default());
    for (item, range) in each {
        let index = *indices.entry(item).or_insert_with(|| {
            calls.push((item, Vec::new()));
            calls.len() - 1
        });
        calls[index].1.push(range);
    }
    let call = |(item, ranges)| Some(Call { symbol: symbols::symbol(snapshot, item)?, ranges });
    calls.into_iter().filter_map(call).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::fixture::Fixture;

    #[test]
    fn calls_are_grouped_by_the_other_end() {
        let fixture = Fixture::new(
            "import \"a.fmc\"\ng = { $0f(f(1)) } ; [(\nh = <f>.f\nk = *\n[1].f\n\
             --- a.fmc\nf : Int => Int\nf = dup.+.f.dup.<dup>.dup\n",
        );
        let analysis = fixture.analysis();
        let f = analysis.call_item(fixture.file, fixture.offset()).unwrap();
        assert_eq!((&*f.name, &*analysis.file_name(f.file)), ("f", "a.fmc"));
        let counts = |calls: Vec<Call>| {
            Vec::from_iter(
                calls.iter().map(|call| format!("{} {}", call.symbol.name, call.ranges.len())),
            )
        };
        let at = f.name_range.start();
        assert_eq!(counts(analysis.incoming_calls(f.file, at)), ["g 2", "[1].f 1", "f 1"]);
        assert_eq!(counts(analysis.outgoing_calls(f.file, at)), ["dup 2", "f 1"]);
    }

    #[test]
    fn elsewhere_the_item_is_the_one_around_the_cursor() {
        let name = |fixture| {
            let fixture = Fixture::new(fixture);
            fixture.analysis().call_item(fixture.file, fixture.offset()).map(|symbol| symbol.name)
        };
        assert_eq!(name("f = <x>.$0x").as_deref(), Some("f"));
        assert_eq!(name("$0f : =>\nf = *").as_deref(), Some("f"));
        assert_eq!(name("type $0T = =>"), None);
    }
}
