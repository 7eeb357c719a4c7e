//! The call hierarchy.

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::Symbol;
use super::occurrence::{Meaning, Occurrence, Role, occurrences};
use super::search::Hit;
use crate::db::{Analysis, FileId, Head, ItemId, Namespace, Target, target};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The other end.
    pub symbol: Symbol,
    /// The calls, in the file of the caller.
    pub ranges: Vec<TextRange>,
}

impl Analysis {
    /// The definition that is named at a cursor, else the one around it.
    pub fn call_item(&self, file: FileId, offset: TextSize) -> Option<Symbol> {
        match self.word_at(file, offset).map(|word| self.target_of(&word)) {
            Some(Target::Definition(item)) if self.is_callable(item) => self.symbol(item),
            _ => self.symbol(self.callable_at(file, offset)?),
        }
    }

    /// The callers of the item at an offset.
    pub fn incoming_calls(&self, file: FileId, offset: TextSize) -> Vec<Call> {
        let Some(item) = self.callable_at(file, offset) else { return Vec::new() };
        let Some(name) = item.head(self.db()).name() else { return Vec::new() };
        let meaning = Meaning::Global(Namespace::Terms, name.clone());
        let at = Occurrence { range: self.name_range(item), meaning, role: Role::Declaration };
        let hits =
            self.search(&Hit { item, at }).into_iter().filter(|hit| hit.at.role == Role::Use);
        self.calls(hits.map(|hit| (hit.item, self.place_of(&hit).range)))
    }

    /// What the item at an offset calls.
    pub fn outgoing_calls(&self, file: FileId, offset: TextSize) -> Vec<Call> {
        let Some(item) = self.callable_at(file, offset) else { return Vec::new() };
        self.calls(occurrences(self.source(item)).into_iter().filter_map(|at| {
            let (Meaning::Global(_, name), Role::Use) = (&at.meaning, at.role) else { return None };
            let &Target::Definition(callee) = target(self.db(), item, name) else { return None };
            Some((callee, self.place(item, at.range).range))
        }))
    }

    fn is_callable(&self, item: ItemId) -> bool {
        matches!(item.head(self.db()), Head::Definition(_) | Head::Bare)
    }

    fn callable_at(&self, file: FileId, offset: TextSize) -> Option<ItemId> {
        self.item_at(file, offset).filter(|&item| self.is_callable(item))
    }

    fn calls(&self, each: impl Iterator<Item = (ItemId, TextRange)>) -> Vec<Call> {
        let (mut calls, mut indices) = (Vec::new(), FxHashMap::default());
        for (item, range) in each {
            let index = *indices.entry(item).or_insert_with(|| {
                calls.push((item, Vec::new()));
                calls.len() - 1
            });
            calls[index].1.push(range);
        }
        let call = |(item, ranges)| Some(Call { symbol: self.symbol(item)?, ranges });
        calls.into_iter().filter_map(call).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::db::fixture::Fixture;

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
