//! Which fixes are offered for the choices that leave a definition.

use fmc_calculus::types::{Label, Memory};
use fmc_infer::{Boundary, Fault};
use rowan::TextRange;

use crate::db::{Analysis, FileId, ItemId};
use crate::diagnostic::Code;
use crate::edit::{Action, TextEdit};
use crate::typing::{Tree, problems, spot};

/// A selection that holds more gets fixes for the first ones.
const MAX_CHOICES: usize = 8;

pub(super) struct Unhandled {
    pub label: Label,
    pub memory: Memory,
    boundary: Boundary,
    /// In the file.
    range: TextRange,
}

impl Unhandled {
    /// Only a case for each of them would handle all integers, and a `*` needs a decision.
    fn has_case(&self) -> bool {
        !matches!(self.label, Label::AnyInt | Label::SKIP)
    }
}

impl Analysis {
    /// "Handle `X`", "Handle all" and "Add `X` to the signature", for the choices in a range.
    pub fn choice_fixes(&self, file: FileId, range: TextRange) -> Vec<Action> {
        let items = self.items_in(file, range);
        self.prepare(items);
        let mut actions = Vec::new();
        for &item in items {
            if actions.len() < MAX_CHOICES {
                self.offer_for(item, range, &mut actions);
            }
        }
        actions
    }

    fn offer_for(&self, item: ItemId, range: TextRange, actions: &mut Vec<Action>) {
        let all = self.unhandled(item);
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
                |edit: TextEdit| TextEdit { range: self.place(item, edit.range).range, ..edit };
            Some(self.handle(item, choices)?.into_iter().map(place).collect())
        };
        let mut offer = |choice: &Unhandled, title, edits: Option<Vec<TextEdit>>| {
            let fixes = Some((Code::UnhandledChoice, choice.range));
            actions.extend(edits.map(|edits| Action { title, kind: "quickfix", edits, fixes }));
        };
        for &choice in here.iter().filter(|it| it.has_case()).take(MAX_CHOICES) {
            offer(choice, format!("Handle `{}`", choice.label), handle(&[choice]));
        }
        let every = distinct(&Unhandled::has_case);
        if let Some(choice) = here.first().filter(|_| every.len() > 1) {
            offer(choice, "Handle all".into(), handle(&every));
        }
        for &choice in here.iter().filter(|it| it.boundary == Boundary::Signature).take(MAX_CHOICES)
        {
            offer(
                choice,
                format!("Add `{}` to the signature", choice.label),
                self.declare(item, choice),
            );
        }
    }

    fn unhandled(&self, item: ItemId) -> Vec<Unhandled> {
        let mut tree = None;
        let each = problems(self.db(), item).iter().filter_map(|problem| {
            let Fault::Unhandled { label, memory, boundary } = problem.fault.clone() else {
                return None;
            };
            let source = self.source(item);
            let term = source.term()?;
            let range =
                spot(tree.get_or_insert_with(|| Tree::new(term)), &source.map, problem.site);
            Some(Unhandled { label, memory, boundary, range: self.place(item, range).range })
        });
        each.collect()
    }
}
