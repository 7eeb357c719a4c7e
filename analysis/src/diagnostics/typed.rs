//! The diagnostics of an item that need types.

use fmc_calculus::types::Label;
use fmc_infer::{Fault, Problem, Scheme};
use rustc_hash::FxHashSet;

use super::file::{self, related};
use super::habits::backwards;
use super::messages::{Note, Wording, is_condition, lints};
use super::trace::{self, Lead, Pushed, leads};
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::db::{self, Db, ItemId, Snapshot, Source};
use crate::lower::SourceMap;
use crate::resolve;
use crate::typing::queries::{declared, on_any_input, problems};
use crate::typing::typed::with_typed;
use crate::typing::{Tree, Typed};

/// A diagnostic relative to its item, with what can only be added once other items are placed.
#[derive(PartialEq, Eq)]
struct Finding {
    note: Note,
    /// What inference found, unless the note already names the cause of it.
    fault: Option<Fault>,
    trace: Option<(Label, Vec<Lead>)>,
}

/// Leaves out what only repeats another note, or follows from it.
fn drop_echoes(found: &mut Vec<(&Problem, Note)>, map: &SourceMap) {
    // One form of a block expands to several steps, and each may meet the same fault.
    let mut seen = FxHashSet::default();
    found.retain(|(_, Note { diagnostic: it, .. })| seen.insert((it.range, it.message.clone())));
    // A condition that is no boolean is one mistake, however many other values it has.
    let mut seen = FxHashSet::default();
    found.retain(|(it, _)| {
        !(is_condition(map, it.site) && matches!(it.fault, Fault::Unhandled { .. }))
            || seen.insert(it.site)
    });
    // An integer that lacks its brackets cuts off all that follows it.
    let is_bare = |fault: &Fault| matches!(fault, Fault::Unhandled { label, .. } if label.is_int());
    if found.iter().any(|(it, _)| is_bare(&it.fault)) {
        found.retain(|(it, _)| it.fault != Fault::Unreachable);
    }
}

#[salsa::tracked]
fn findings(db: &dyn Db, item: ItemId) -> Vec<Finding> {
    let (source, problems) = (Source::of(db, item), problems(db, item));
    let Some(term) = source.term() else { return Vec::new() };
    let tree = Tree::new(term);
    let (name, text) = (item.head(db).name(), item.text(db));
    let signature = declared(db, item).and_then(Scheme::signature);
    let wording = Wording { name, text, signature, map: &source.map, tree: &tree };
    let mut found: Vec<_> = problems.iter().filter_map(|it| Some((it, wording.of(it)?))).collect();
    drop_echoes(&mut found, &source.map);
    super::dead_input::explain(db, item, term, &mut found);
    let mut is_explained = false;
    let first = found.iter().position(|(it, _)| it.fault.is_fatal() && !it.fault.is_limit());
    if let (Some(first), Some(signature)) = (first, signature)
        && let Some(help) = backwards(db, item, &source, signature)
    {
        found = vec![found.swap_remove(first)];
        found[0].1.diagnostic.help = Some(help);
        is_explained = true;
    }

    let is_unhandled = |fault: &Fault| matches!(fault, Fault::Unhandled { .. });
    let needs_typing = !problems.iter().any(|it| it.fault.is_limit())
        && (db::has_typed_lints(db, item) || problems.iter().any(|it| is_unhandled(&it.fault)));
    let inside = |typed: &mut Typed| {
        let pushed = Pushed::of(typed);
        let traces = found.iter().map(|(problem, _)| match &problem.fault {
            Fault::Unhandled { label, .. } if *label != Label::SKIP => {
                Some((label.clone(), leads(db, item, typed, &pushed, problem.site, label)))
            }
            _ => None,
        });
        (Vec::from_iter(traces), lints(typed))
    };
    let inside = needs_typing.then(|| with_typed(db, item, &source, declared(db, item), inside));
    let (traces, lints) = inside.flatten().unwrap_or_default();
    let mut traces = traces.into_iter();
    let notes = found.into_iter().map(|(it, note)| (note, (!is_explained).then_some(&it.fault)));
    let plain = on_any_input(db, item).iter();
    let plain = plain.filter_map(|it| Some((wording.on_any_input(it)?, Some(&it.fault))));
    let notes = notes.chain(lints.into_iter().map(|lint| (lint.into(), None))).chain(plain);
    let finding = |(note, fault): (Note, Option<&Fault>)| Finding {
        note,
        fault: fault.cloned(),
        trace: traces.next().flatten(),
    };
    notes.map(finding).collect()
}

pub(crate) fn type_diagnostics(snapshot: &Snapshot, item: ItemId) -> Vec<Diagnostic> {
    faults(snapshot, item).into_iter().map(|(diagnostic, _)| diagnostic).collect()
}

/// Whether inference may have something to report in an item.
pub(super) fn has_findings(db: &dyn Db, item: ItemId) -> bool {
    !problems(db, item).is_empty()
        || !on_any_input(db, item).is_empty()
        || db::has_typed_lints(db, item)
}

/// Each diagnostic, with the fault that a warning about a block may account for.
pub(super) fn faults(snapshot: &Snapshot, item: ItemId) -> Vec<(Diagnostic, Option<Fault>)> {
    let db = snapshot.db();
    if !has_findings(db, item)
        || db::is_broken(db, item)
        // A claim may be about an untyped term. One about a type has one diagnostic for all.
        || *item.head(db) == db::Head::Claim
    {
        return Vec::new();
    }
    let place = |Finding { note, fault, trace }: &Finding| {
        let mut placed = file::placed(snapshot, item, &note.diagnostic);
        if placed.code == Code::Limit {
            placed.range = snapshot.place(item, snapshot.name_range(item)).range;
        }
        if let Some((label, leads)) = trace {
            let here = (item.file(db), placed.range);
            placed.related.extend(trace::trace(snapshot, item, leads, label));
            placed.related.retain(|it| (it.file, it.range) != here);
        }
        if let (Some(says), Some(signature)) = (&note.signature, resolve::signature_item(db, item))
        {
            placed.related.push(related(snapshot, signature, snapshot.code_range(signature), says));
        }
        (placed, fault.clone())
    };
    findings(db, item).iter().map(place).collect()
}

/// The words of the first type error in an item.
pub(crate) fn first_error(db: &dyn Db, item: ItemId) -> Option<&str> {
    let mut found = findings(db, item).iter().map(|finding| &finding.note.diagnostic);
    found.find(|it| it.severity == Severity::Error).map(|it| it.message.as_str())
}
