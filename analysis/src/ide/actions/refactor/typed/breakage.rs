//! Whether an edit gives its definition, or any that depends on it, a new type error.
//!
//! The paper's rules keep every type. Other rewrites keep what the machine does, but may remove the
//! place where a value is widened: a push, or a call through a signature. And a signature is one
//! instance of a definition's type, where a caller may have used another. So the item is inferred as
//! it would be, and then each caller for as long as the types that they export change.

use std::collections::VecDeque;

use fmc_calculus::term::Term;
use fmc_infer::{Callee, Definition, Fault, Inferred, Problem, Scheme, infer_in};
use rowan::TextSize;
use rustc_hash::FxHashMap;

use super::count_errors;
use crate::base::edit::TextEdit;
use crate::db::{self, ItemId, Snapshot};
use crate::ide::actions::Action;
use crate::ide::actions::action::Change;
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::refusal::MAX_SUBTERMS;
use crate::resolve::{self, Target};
use crate::typing::queries::{callees, declared};
use crate::typing::typed::with_definition;
use crate::typing::{problems, scheme};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breakage {
    None,
    /// The first item that would get a new error.
    In(ItemId),
    /// There is too much to infer.
    Unknown,
}

impl Breakage {
    /// What the title of an action in `item` ends with.
    pub(super) fn note(self, snapshot: &Snapshot, item: ItemId) -> String {
        let broken = match self {
            Breakage::None => return String::new(),
            Breakage::Unknown => return " (too much code to check for new type errors)".into(),
            Breakage::In(broken) => broken,
        };
        let name =
            broken.head(snapshot.db()).name().map_or("a bare term".into(), |it| format!("`{it}`"));
        match snapshot.item_file(broken) {
            file if file == snapshot.item_file(item) => format!(" ({name} would get a new error)"),
            file => format!(" ({name} in `{}` would get a new error)", snapshot.file_name(file)),
        }
    }
}

/// A rewrite of the item at the cursor, with a warning in its title if it does not keep the types.
pub(crate) fn noted(cx: &Context, action: Action) -> Action {
    let term = match &action.change {
        Change::Refused(_) => return action,
        Change::Replace { old, new, .. } => {
            cx.concrete.get(old).map(|old| cx.concrete.with(cx.concrete.top(), old, new))
        }
        Change::Edits(edits) => {
            let start = cx.snapshot.item_range(cx.item).start();
            let in_item = |edit: &TextEdit| TextEdit::replace(edit.range - start, &*edit.text);
            cx.after(&Vec::from_iter(edits.iter().map(in_item))).ok()
        }
    };
    let term = term.filter(|term| term.size() <= MAX_SUBTERMS);
    let breakage = term.map_or(Breakage::Unknown, |term| of_term(cx.snapshot, cx.item, &term));
    Action { title: action.title + &breakage.note(cx.snapshot, cx.item), ..action }
}

fn of_term(snapshot: &Snapshot, item: ItemId, term: &Term) -> Breakage {
    let db = snapshot.db();
    // There is no type to keep.
    if db::is_broken(db, item) || problems(db, item).iter().any(|it| it.fault.is_fatal()) {
        return Breakage::None;
    }
    let (signature, aliases) = (declared(db, item), resolve::aliases(db, item.file(db)));
    let infer =
        |definition: Definition, poll: &dyn Fn()| infer_in(&[definition], aliases, poll).remove(0);
    match with_definition(db, item, term, signature, infer) {
        inferred if is_worse(&inferred.problems, problems(db, item)) => Breakage::In(item),
        inferred if signature.is_none() => of_scheme(snapshot, item, inferred.scheme),
        _ => Breakage::None,
    }
}

/// What would break, in any file, if callers knew `item` by this scheme.
pub(super) fn of_scheme(snapshot: &Snapshot, item: ItemId, new: Scheme) -> Breakage {
    let db = snapshot.db();
    if new == *scheme(db, item) {
        return Breakage::None;
    }
    let mut schemes = FxHashMap::from_iter([(item, new)]);
    let (mut pending, mut room) = (VecDeque::from(callers(snapshot, item)), MAX_SUBTERMS);
    while let Some(caller) = pending.pop_front() {
        let mut group = resolve::group(db, caller).to_vec();
        group.retain(|&member| member != item && !db::is_broken(db, member));
        pending.retain(|other| !group.contains(other));
        let size = group.iter().filter_map(|&it| db::body(db, it).term()).map(Term::size).sum();
        let Some(left) = room.checked_sub(size) else { return Breakage::Unknown };
        room = left;
        for (&member, inferred) in group.iter().zip(infer_group(snapshot, &group, &schemes)) {
            if is_worse(&inferred.problems, problems(db, member)) {
                return Breakage::In(member);
            }
            let known = schemes.get(&member).unwrap_or_else(|| scheme(db, member));
            if resolve::signature_item(db, member).is_none() && inferred.scheme != *known {
                schemes.insert(member, inferred.scheme);
                let further = callers(snapshot, member).into_iter();
                pending.extend(further.filter(|it| *it != item && !group.contains(it)));
            }
        }
    }
    Breakage::None
}

/// Infers a recursive group, for which some definitions have other `schemes` than they do.
fn infer_group(
    snapshot: &Snapshot,
    group: &[ItemId],
    schemes: &FxHashMap<ItemId, Scheme>,
) -> Vec<Inferred> {
    let db = snapshot.db();
    let Some(first) = group.first() else { return Vec::new() };
    let member = |item| {
        let is_unsigned = resolve::signature_item(db, item).is_none();
        group.iter().position(|&it| it == item).filter(|_| is_unsigned)
    };
    let used_by = |&item: &ItemId| {
        let (mut used, _) = callees(db, resolve::uses(db, item), member);
        for (name, callee) in &mut used {
            if let (Target::Definition(target), Callee::Known(known)) =
                (resolve::target(db, item, name), callee)
            {
                *known = schemes.get(target).unwrap_or(known).clone();
            }
        }
        used
    };
    let used = Vec::from_iter(group.iter().map(used_by));
    let definitions = group.iter().zip(&used).map(|(&item, callees)| {
        let (signature, entry) = (declared(db, item), resolve::is_entry(db, item));
        Some(Definition { term: db::body(db, item).term()?, signature, callees, entry })
    });
    let Some(definitions) = definitions.collect::<Option<Vec<_>>>() else { return Vec::new() };
    infer_in(&definitions, resolve::aliases(db, first.file(db)), &|| snapshot.check_cancelled())
}

/// The other items that use a definition. A search of the text is far quicker than asking each item.
pub(super) fn callers(snapshot: &Snapshot, item: ItemId) -> Vec<ItemId> {
    let (db, home) = (snapshot.db(), snapshot.item_file(item));
    let Some(name) = item.head(db).name() else { return Vec::new() };
    let importers =
        snapshot.files().into_iter().filter(|&file| snapshot.imports(file).contains(&home));
    let mut callers = Vec::new();
    for file in [home].into_iter().chain(importers) {
        let text = snapshot.text(file);
        let mentions = text.match_indices(name.as_str()).map(|(at, _)| at).filter(|&at| {
            !text[..at].ends_with(char::is_alphabetic)
                && !text[at + name.len()..].starts_with(char::is_alphanumeric)
        });
        callers.extend(mentions.filter_map(|at| snapshot.item_at(file, TextSize::new(at as u32))));
    }
    callers.dedup();
    callers.retain(|&it| it != item && *resolve::target(db, it, name) == Target::Definition(item));
    callers
}

/// Whether there are more errors, or more of those that leave a definition without a type.
fn is_worse(after: &[Problem], before: &[Problem]) -> bool {
    let fatal =
        |all: &[Problem]| all.iter().map(|it| &it.fault).filter(|it| Fault::is_fatal(it)).count();
    count_errors(after) > count_errors(before) || fatal(after) > fatal(before)
}
