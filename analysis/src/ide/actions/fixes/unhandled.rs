//! Which fixes are offered for the choices that leave a definition.

use fmc_calculus::term::Site;
use fmc_calculus::types::{Label, Memory};
use fmc_infer::{Boundary, Fault};
use rowan::TextRange;

use super::declare::declare;
use super::handle;
use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::spot;
use crate::ide::actions::Action;
use crate::typing::queries::prepare;
use crate::typing::{Tree, problems};

/// A selection that holds more gets fixes for the first ones.
const MAX_CHOICES: usize = 8;

pub(super) struct Unhandled {
    pub label: Label,
    pub memory: Memory,
    /// What ends with the choice.
    pub site: Site,
    boundary: Boundary,
    /// In the file.
    range: TextRange,
}

impl Unhandled {
    /// Only a case for each of them would handle all integers, and a `*` needs a decision.
    fn has_case(&self) -> bool {
        !matches!(self.label, Label::AnyInt | Label::AnyText | Label::SKIP)
    }
}

/// "Handle `X`", "Handle all" and "Add `X` to the signature", for the choices in a range.
pub(super) fn fixes(snapshot: &Snapshot, file: FileId, range: TextRange) -> Vec<Action> {
    let items = snapshot.items_in(file, range);
    prepare(snapshot, items);
    let mut actions = Vec::new();
    for &item in items {
        if actions.len() < MAX_CHOICES {
            offer_for(snapshot, item, range, &mut actions);
        }
    }
    actions
}

fn offer_for(snapshot: &Snapshot, item: ItemId, range: TextRange, actions: &mut Vec<Action>) {
    let all = unhandled(snapshot, item);
    let distinct = |is_wanted: &dyn Fn(&Unhandled) -> bool| {
        let mut found: Vec<&Unhandled> = Vec::new();
        for each in all.iter().filter(|it| is_wanted(it)) {
            found.extend(found.iter().all(|it| it.label != each.label).then_some(each));
        }
        found
    };
    let here = distinct(&|it| it.range.intersect(range).is_some());
    let handle = |choices: &[&Unhandled]| {
        let place =
            |edit: TextEdit| TextEdit { range: snapshot.place(item, edit.range).range, ..edit };
        Some(handle::handle(snapshot, item, choices)?.into_iter().map(place).collect())
    };
    let mut offer = |choice: &Unhandled, title, edits: Option<Vec<TextEdit>>| {
        let fixes = Some((Code::UnhandledChoice, choice.range));
        actions.extend(edits.map(|edits| Action::fix(title, fixes, edits)));
    };
    for &choice in here.iter().filter(|it| it.has_case()).take(MAX_CHOICES) {
        offer(choice, format!("Handle `{}`", choice.label), handle(&[choice]));
    }
    let every = distinct(&Unhandled::has_case);
    if let Some(choice) = here.first().filter(|_| every.len() > 1) {
        offer(choice, "Handle all".into(), handle(&every));
    }
    for &choice in here.iter().filter(|it| it.boundary == Boundary::Signature).take(MAX_CHOICES) {
        offer(
            choice,
            format!("Add `{}` to the signature", choice.label),
            declare(snapshot, item, choice),
        );
    }
}

fn unhandled(snapshot: &Snapshot, item: ItemId) -> Vec<Unhandled> {
    let mut tree = None;
    let each = problems(snapshot.db(), item).iter().filter_map(|problem| {
        let Fault::Unhandled { label, memory, boundary } = problem.fault.clone() else {
            return None;
        };
        let source = snapshot.source(item);
        let term = source.term()?;
        let range = spot(tree.get_or_insert_with(|| Tree::new(term)), &source.map, problem.site);
        Some(Unhandled {
            label,
            memory,
            site: problem.site,
            boundary,
            range: snapshot.place(item, range).range,
        })
    });
    each.collect()
}
