//! Types that could be the signature of a definition, where the one that hover shows is too narrow.
//!
//! Hover shows a function that is passed in as pure. A caller may pass one that prints, throws or
//! uses a cell, and its use of the definition then has those effects. They are added to the shown
//! type, which stays as general as it was in all else. The types of the uses themselves come last.

use fmc_calculus::term::{Kind, Location, fresh};
use fmc_calculus::types::{Arrow, Label, Memory, Type};

use super::breakage::callers;
use crate::db::{self, ItemId, Snapshot};
use crate::ide::actions::edit::refusal::MAX_SUBTERMS;
use crate::typing::typed::typed;

/// How many callers are looked at, and how many uses in each.
const MAX_USES: usize = 8;

/// The most general first. None has been checked.
pub(super) fn wider(snapshot: &Snapshot, item: ItemId, shown: &Type) -> Vec<Type> {
    let uses = uses(snapshot, item);
    let mut candidates = Vec::new();
    if let Some(shown) = shown.as_arrow() {
        let without_cells = with_effects(shown, &uses, Cells::Omitted);
        let on_any_memory = on_any_memory(&without_cells);
        candidates.extend([without_cells, on_any_memory, with_effects(shown, &uses, Cells::Named)]);
    }
    let mut distinct = Vec::new();
    for ty in candidates.into_iter().chain(uses.into_iter().take(MAX_USES)).map(Type::from) {
        if ty != *shown && !distinct.contains(&ty) {
            distinct.push(ty);
        }
    }
    distinct
}

/// The type of the definition at some of the places where it is called.
fn uses(snapshot: &Snapshot, item: ItemId) -> Vec<Arrow> {
    let (db, name) = (snapshot.db(), item.head(snapshot.db()).name());
    let is_small = |&it: &ItemId| {
        db::body(db, it).term().is_some_and(|it| it.size() <= MAX_SUBTERMS / MAX_USES)
    };
    let in_caller = |caller| {
        typed(snapshot, caller, |typed| {
            let named = typed
                .tree
                .root
                .subterms()
                .filter(|it| matches!(it.kind(), Kind::Var(x) if Some(x) == name));
            let free = named.map(|it| it.site()).filter(|&site| typed.tree.binder(site).is_none());
            let sites = Vec::from_iter(free.take(MAX_USES));
            Vec::from_iter(sites.into_iter().filter_map(|site| typed.subterm(site)))
        })
    };
    callers(snapshot, item)
        .into_iter()
        .filter(is_small)
        .take(MAX_USES)
        .filter_map(in_caller)
        .flatten()
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Cells {
    Omitted,
    Named,
}

/// Changes the type itself, and each function that it takes.
fn for_each_function(ty: &Arrow, change: impl Fn(&mut Arrow)) -> Arrow {
    let mut ty = ty.clone();
    let taken = ty.input.stacks.values_mut().flatten().filter_map(Type::as_arrow_mut);
    taken.filter(|it| it.exits.contains_key(&Label::SKIP)).for_each(&change);
    change(&mut ty);
    ty
}

fn memories(arrow: &mut Arrow) -> impl Iterator<Item = &mut Memory> {
    [&mut arrow.input].into_iter().chain(arrow.exits.values_mut())
}

fn with_effects(shown: &Arrow, uses: &[Arrow], cells: Cells) -> Arrow {
    let used = || uses.iter().flat_map(Arrow::memories);
    let streams = || used().flat_map(Memory::locations).filter(|it| it.is_stream()).cloned();
    let thrown = || {
        uses.iter().flat_map(|it| &it.exits).filter(|(label, _)| !shown.exits.contains_key(label))
    };
    let is_new_cell =
        |a: &Location| !a.is_main() && !a.is_stream() && shown.input.stack(a).is_empty();
    let held = || {
        uses.iter()
            .flat_map(|it| &it.input.stacks)
            .filter(|(a, _)| cells == Cells::Named && is_new_cell(a))
    };
    for_each_function(shown, |function| {
        for (label, left) in thrown() {
            let stacks = left.stacks.iter().filter(|(a, _)| a.is_main());
            let stacks = stacks.map(|(a, values)| (a.clone(), values.clone())).collect();
            let payload = Memory { stacks, base: function.input.base.clone(), ..Memory::default() };
            function.exits.entry(label.clone()).or_insert(payload);
        }
        for memory in memories(function) {
            memory.stacks.extend(held().map(|(a, values)| (a.clone(), values.clone())));
        }
        for stream in streams() {
            memories(function).for_each(|memory| _ = memory.stacks.remove(&stream));
            if stream == Location::OUT {
                function
                    .exits
                    .values_mut()
                    .for_each(|left| _ = left.uncounted.insert(stream.clone()));
            } else {
                function.input.uncounted.insert(stream);
            }
        }
    })
}

/// One memory variable under the type and its functions, which lets them use any cell.
fn on_any_memory(ty: &Arrow) -> Arrow {
    let whole = Type::from(ty.clone());
    let is_taken = |name: &str| {
        whole.parts().any(|it| matches!(it, Type::Var(x) if x == name))
            || whole.memories().any(|it| it.base.as_deref() == Some(name))
    };
    let name = if is_taken("r") { fresh("r", is_taken) } else { "r".into() };
    for_each_function(ty, |function| {
        memories(function).for_each(|memory| _ = memory.base.get_or_insert(name.clone()));
    })
}
