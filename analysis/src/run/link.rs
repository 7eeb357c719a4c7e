//! From an item to a program that the machine can run: the item and all that it calls, in one scope.

use fmc_calculus::deep;
use fmc_calculus::machine::Program;
use fmc_calculus::term::{Name, Site, Term, fresh};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::FileId;
use crate::db::declarations::declarations;
use crate::db::{Db, ItemId, Snapshot, body};
use crate::resolve::scope::{self, Target};

/// A program whose sites say which item they are in.
#[derive(Clone, Debug, Default)]
pub struct Linked {
    pub program: Program,
    /// By `Site::item`, with the names as they are written. The entry is the first.
    items: Vec<(ItemId, Option<Name>)>,
    /// How many of the items the entry can come to. They are the first.
    pub(super) reached: usize,
    /// The name of each definition in the program.
    pub(super) names: FxHashMap<ItemId, Name>,
}

impl Linked {
    /// The linked items, indexed by `Site::item`. The entry is the first.
    pub fn items(&self) -> impl ExactSizeIterator<Item = ItemId> {
        self.items.iter().map(|(item, _)| *item)
    }

    pub fn item(&self, site: Site) -> Option<ItemId> {
        Some(self.items.get(site.item as usize)?.0)
    }

    /// The written name of the definition that holds a site. In the program it may have primes.
    pub fn name(&self, site: Site) -> Option<&Name> {
        self.items.get(site.item as usize)?.1.as_ref()
    }
}

/// `main`, else the last bare term.
pub(crate) fn entry(snapshot: &Snapshot, file: FileId) -> Option<ItemId> {
    declarations(snapshot.db(), file).entry
}

/// The entry of a file, if it has one, and all that the entry calls.
pub(crate) fn program(snapshot: &Snapshot, file: FileId) -> Linked {
    self::entry(snapshot, file).map(|entry| link(snapshot.db(), entry)).unwrap_or_default()
}

/// The program that starts at a definition or a bare term.
pub(crate) fn link(db: &dyn Db, entry: ItemId) -> Linked {
    gather(db, entry, &[])
}

/// As [`link`], with further definitions that the entry need not call.
pub(super) fn link_with(snapshot: &Snapshot, entry: ItemId, others: &[ItemId]) -> Linked {
    gather(snapshot.db(), entry, others)
}

fn gather(db: &dyn Db, entry: ItemId, others: &[ItemId]) -> Linked {
    let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
    // Operators and unbound names must not come to mean a definition of another file.
    let mut taken = FxHashSet::default();
    let mut gather = |roots: &[ItemId]| {
        let mut next = items.len();
        items.extend(roots.iter().copied().filter(|&root| seen.insert(root)));
        while let Some(&item) = items.get(next) {
            for (name, target) in scope::uses(db, item) {
                match *target {
                    Target::Definition(callee) => {
                        items.extend(seen.insert(callee).then_some(callee))
                    }
                    _ => _ = taken.insert(name.clone()),
                }
            }
            next += 1;
        }
        items.len()
    };
    let reached = gather(&[entry]);
    gather(others);

    // What the entry's file sees under a name has the first claim to it.
    let written = |item: ItemId| item.head(db).name();
    let is_visible = |&item: &ItemId| {
        written(item).is_some_and(|name| {
            crate::resolve::lookup(db, entry.file(db), crate::db::Namespace::Terms, name)
                == Target::Definition(item)
        })
    };
    let (visible, hidden): (Vec<_>, Vec<_>) =
        items[..reached].iter().copied().partition(is_visible);
    let mut names = FxHashMap::default();
    for (index, item) in
        visible.into_iter().chain(hidden).chain(items[reached..].iter().copied()).enumerate()
    {
        let Some(mut name) = written(item).cloned() else { continue };
        if taken.contains(&name) {
            // A stem of its own keeps the search short when many files share a name.
            let is_crowded = taken.contains(&*format!("{name}''"));
            let stem = if is_crowded { format!("{name}{index}") } else { name.to_string() };
            name = fresh(&stem, |variant| taken.contains(variant));
        }
        taken.insert(name.clone());
        names.insert(item, name);
    }

    let mut program = Program::default();
    for (index, &item) in (0..).zip(&items) {
        let Some(term) = body(db, item).term() else { continue };
        let renamed = scope::uses(db, item).iter().filter_map(|(name, target)| match target {
            Target::Definition(callee) if names[callee] != *name => {
                Some((name.as_str(), Term::var(names[callee].clone())))
            }
            _ => None,
        });
        let renamed: Vec<_> = renamed.collect();
        let renamed: Vec<_> = renamed.iter().map(|(name, term)| (*name, term)).collect();
        let term = in_item(&term.substitute_all(&renamed), index);
        if item == entry {
            program.entry = Some(term.clone());
        }
        program.definitions.extend(names.get(&item).map(|name| (name.clone(), term)));
    }
    let items = items.into_iter().map(|item| (item, written(item).cloned())).collect();
    Linked { program, items, reached, names }
}

pub(super) fn in_item(term: &Term, item: u32) -> Term {
    deep(|| term.map_children(|child| in_item(child, item)).at(Site { item, ..term.site() }))
}
