//! Inference as salsa queries. Callers read only [`scheme`], so an edit that keeps it stops there.

use std::sync::Arc;

use fmc_calculus::term::{Kind, Name, Site, Term};
use fmc_calculus::types::{Aliases, Type};
use fmc_infer::{Callee, Definition, Fault, Problem, Scheme, Scope};
use rustc_hash::FxHashMap;

use crate::base::FileId;
use crate::db::summaries::Edges;
use crate::db::{self, Db, ItemId, Snapshot};
use crate::resolve::{self, Summary, Target, batches};

/// Why part of an inferred type is a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    None,
    /// It, or something that it calls, has a hole.
    Hole,
    /// It, or something that it calls, has errors.
    Error,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Exported {
    scheme: Scheme,
    doubt: Doubt,
}

impl Summary for Exported {
    const EDGES: Edges = Edges::Unsigned;

    fn of(db: &dyn Db, item: ItemId) -> Self {
        match db::body(db, item).term() {
            Some(_) if resolve::signature_item(db, item).is_none() => {
                own(db, item).exported.clone()
            }
            _ => Exported { scheme: Scheme::UNKNOWN, doubt: Doubt::None },
        }
    }
}

#[derive(PartialEq, Eq)]
struct Inferred {
    exported: Exported,
    problems: Box<[Problem]>,
    on_any_input: Box<[Problem]>,
    assumes_recursive_alias: bool,
    needs_exact: bool,
}

struct FileScope<'db>(&'db dyn Db, FileId);

impl Scope for FileScope<'_> {
    fn aliases(&self) -> &Aliases {
        resolve::aliases(self.0, self.1)
    }

    fn shared(&self) -> Arc<Aliases> {
        #[salsa::tracked]
        fn shared(db: &dyn Db, outline: db::input::Outline) -> Arc<Aliases> {
            Arc::new(resolve::aliases(db, outline.file(db)).clone())
        }
        shared(self.0, self.1.data(self.0).outline).clone()
    }
}

/// The free names of a term with what is known of each, and the worst doubt about them.
pub(crate) fn callees<'a>(
    db: &dyn Db,
    uses: impl IntoIterator<Item = &'a (Name, Target)>,
    member: impl Fn(ItemId) -> Option<usize>,
) -> (Vec<(Name, Callee)>, Doubt) {
    let (mut callees, mut doubt) = (Vec::new(), Doubt::None);
    for (name, target) in uses {
        let callee = match *target {
            Target::Operator => continue,
            Target::Definition(callee) => member(callee).map(Callee::Member).unwrap_or_else(|| {
                let known = exported(db, callee);
                doubt = doubt.max(known.doubt);
                Callee::Known(known.scheme.clone())
            }),
            Target::Unbound | Target::Ambiguous(_) => {
                doubt = Doubt::Error;
                Callee::Known(Scheme::UNKNOWN)
            }
        };
        callees.push((name.clone(), callee));
    }
    (callees, doubt)
}

/// The scheme that a definition's signature declares, unless it has none or that is broken.
pub(crate) fn declared(db: &dyn Db, item: ItemId) -> Option<&Scheme> {
    if *item.head(db) == db::Head::Claim {
        return super::judgement::claimed(db, item).as_ref()?.as_ref().ok();
    }
    resolve::signature_item(db, item).map(|_| scheme(db, item)).filter(|scheme| scheme.is_known())
}

#[salsa::tracked]
fn inferred(db: &dyn Db, first: ItemId) -> Box<[Inferred]> {
    let group = resolve::group(db, first);
    // A call to a definition with a signature, even its own, goes by that signature.
    let unsigned =
        group.iter().zip(0..).filter(|(item, _)| resolve::signature_item(db, **item).is_none());
    let indices: FxHashMap<_, _> = unsigned.collect();
    let member = |item| indices.get(&item).copied();
    let (used, doubts): (Vec<_>, Vec<_>) =
        group.iter().map(|&item| callees(db, resolve::uses(db, item), member)).unzip();
    let mut doubt = doubts.into_iter().max().unwrap_or(Doubt::None);

    // A member that did not parse would spread the errors of a guess through its group.
    let hole = Term::new(Kind::Hole, Site { item: 0, node: 0 });
    let term = |item| db::body(db, item).term().filter(|_| !db::is_broken(db, item));
    let definitions = group.iter().zip(&used).map(|(&item, callees)| Definition {
        term: term(item).unwrap_or(&hole),
        signature: declared(db, item),
        callees,
        entry: resolve::is_entry(db, item),
    });
    let scope = FileScope(db, first.file(db));
    let results = fmc_infer::infer_in(&Vec::from_iter(definitions), &scope, &|| {
        db.unwind_if_revision_cancelled()
    });

    for (&item, result) in group.iter().zip(&results) {
        if term(item).is_none() || !result.scheme.is_known() {
            doubt = Doubt::Error;
        } else if result.scheme.is_vague() {
            doubt = doubt.max(Doubt::Hole);
        }
    }
    // Many definitions have the type of something that they call. One copy stays in the cache.
    let shared = |scheme: Scheme| {
        let mut known = used.iter().flatten().take(8).filter_map(|(_, callee)| match callee {
            Callee::Known(known) => Some(known),
            Callee::Member(_) => None,
        });
        known.find(|known| **known == scheme).cloned().unwrap_or(scheme)
    };
    let finish = |(&item, result): (&ItemId, fmc_infer::Inferred)| {
        let fmc_infer::Inferred {
            mut scheme,
            mut problems,
            mut on_any_input,
            assumes_recursive_alias,
            needs_exact,
        } = result;
        if term(item).is_none() {
            (scheme, problems, on_any_input) = (Scheme::UNKNOWN, Vec::new(), Vec::new());
        }
        problems.iter_mut().chain(&mut on_any_input).for_each(localise);
        Inferred {
            exported: Exported { scheme: shared(scheme), doubt },
            problems: problems.into(),
            on_any_input: on_any_input.into(),
            assumes_recursive_alias,
            needs_exact,
        }
    };
    group.iter().zip(results).map(finish).collect()
}

/// Gives a problem the sites of its own item, and forgets those in other members of its group.
fn localise(problem: &mut Problem) {
    use fmc_infer::Meeting::{Case, Loop};
    let member = std::mem::take(&mut problem.site.item);
    let localise = |site: &mut Site| {
        *site = if site.item == member { Site { item: 0, ..*site } } else { Site::NONE };
    };
    let fault = match &mut problem.fault {
        Fault::Undecided(fault) => fault,
        fault => fault,
    };
    let (other, meeting) = match fault {
        Fault::Depth { other, meeting, .. } => (other, Some(meeting)),
        Fault::Mismatch { origin, meeting, .. } => (origin, meeting.as_mut()),
        _ => return,
    };
    localise(other);
    if let Some(Case(site) | Loop(site)) = meeting {
        localise(site);
    }
}

fn own(db: &dyn Db, item: ItemId) -> &Inferred {
    #[salsa::tracked]
    fn indices(db: &dyn Db, first: ItemId) -> FxHashMap<ItemId, usize> {
        resolve::group(db, first).iter().copied().zip(0..).collect()
    }
    let first = resolve::group(db, item)[0];
    &inferred(db, first)[if item == first { 0 } else { indices(db, first)[&item] }]
}

#[salsa::tracked]
fn exported(db: &dyn Db, item: ItemId) -> Exported {
    match resolve::signature(db, item) {
        None => resolve::summary(db, item),
        Some(signature) if signature.ty == Type::Unknown => {
            Exported { scheme: Scheme::UNKNOWN, doubt: Doubt::Error }
        }
        Some(signature) => {
            Exported { scheme: Scheme::declared(signature.clone()), doubt: Doubt::None }
        }
    }
}

/// What callers know of a definition.
pub(crate) fn scheme(db: &dyn Db, item: ItemId) -> &Scheme {
    &exported(db, item).scheme
}

pub(crate) fn doubt(db: &dyn Db, item: ItemId) -> Doubt {
    exported(db, item).doubt
}

/// What inference finds in an item. One that did not parse has nothing.
pub(crate) fn problems(db: &dyn Db, item: ItemId) -> &[Problem] {
    if db::body(db, item).term().is_some() { &own(db, item).problems } else { &[] }
}

/// What would go wrong in a well-typed item if it were given an arbitrary `Bool` or `Int`.
pub(crate) fn on_any_input(db: &dyn Db, item: ItemId) -> &[Problem] {
    if db::body(db, item).term().is_some() { &own(db, item).on_any_input } else { &[] }
}

/// Whether an item has a type only because a recursive alias in scope fits its data.
pub(crate) fn assumes_recursive_alias(db: &dyn Db, item: ItemId) -> bool {
    own(db, item).assumes_recursive_alias
}

/// Gives an item's callees the schemes by which its own verdict was reached.
pub(crate) fn as_checked(db: &dyn Db, item: ItemId, callees: &mut [(Name, Callee)]) {
    for (_, callee) in callees {
        if let Callee::Known(scheme) = callee
            && scheme.is_narrowed()
            && db::body(db, item).term().is_some()
            && own(db, item).needs_exact
        {
            *scheme = scheme.exact(&|| db.unwind_if_revision_cancelled()).clone();
        }
    }
}

/// Infers some items and all that their types depend on. This is quicker than one at a time.
pub(crate) fn prepare(snapshot: &Snapshot, items: &[ItemId]) {
    batches::in_batches(snapshot, items, |snapshot, batch| {
        resolve::summarise::<Exported>(snapshot.db(), batch)
    });
}
