//! Reports a cause, and not what follows from it.
//!
//! Inference meets a slip in a block where the stacks stop adding up, which is often in a caller. If a
//! warning of that item or of its callees accounts for such a finding, the warning takes its place and
//! its severity. So a file has an error exactly if inference finds one.

use fmc_calculus::term::Choice;
use fmc_calculus::types::{Label, Memory, Type};
use fmc_infer::Fault;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Warning, own, warnings};
use crate::base::diagnostic::{Code, Diagnostic, Related};
use crate::db::{Db, ItemId, Snapshot};
use crate::resolve::scope::unsigned_callees;

/// A cause is looked for in this many definitions, nearest first.
const MAX_SEARCHED: usize = 100;

/// The warnings of a file's blocks.
pub(in crate::diagnostics) struct Report<'a> {
    snapshot: &'a Snapshot,
    found: Vec<Diagnostic>,
    /// Where each warning is among those, by its item and its place in that item's list.
    places: FxHashMap<(ItemId, usize), usize>,
    /// Those that an error in the same place makes needless.
    dropped: FxHashSet<usize>,
}

impl<'a> Report<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        Report {
            snapshot,
            found: Vec::new(),
            places: FxHashMap::default(),
            dropped: FxHashSet::default(),
        }
    }

    /// Adds an item's warnings, and gives back the findings in it that no warning accounts for.
    pub fn add(
        &mut self,
        item: ItemId,
        findings: Vec<(Diagnostic, Option<Fault>)>,
    ) -> Vec<Diagnostic> {
        let db = self.snapshot.db();
        let count = warnings(db, item).len();
        (0..count).for_each(|index| _ = self.place(item, index));
        if findings.is_empty() {
            return Vec::new();
        }
        let (suspects, mut others) = (suspects(db, item), Vec::new());
        for (finding, fault) in findings {
            let is_cause = |&&(owner, index): &&(ItemId, usize)| {
                let warning = &warnings(db, owner)[index];
                fault.as_ref().is_some_and(|it| accounts_for(db, item, warning, owner == item, it))
            };
            // The one that is written at the same place is the likeliest.
            let is_here = |&&(owner, index): &&(ItemId, usize)| {
                let range = self.snapshot.place(owner, warnings(db, owner)[index].diagnostic.range);
                owner == item && range.range.intersect(finding.range).is_some()
            };
            let mut causes = suspects.iter().filter(is_cause);
            match causes.clone().find(is_here).or_else(|| causes.next()) {
                Some(&(owner, index))
                    if owner == item && self.says_the_same(item, &finding, index) =>
                {
                    self.dropped.insert(self.places[&(item, index)]);
                    others.push(finding);
                }
                Some(&(owner, index)) => self.replace(item, finding, owner, index),
                None => others.push(finding),
            }
        }
        others
    }

    /// Whether inference has met the same slip, in the very statement that the warning is in.
    fn says_the_same(&self, item: ItemId, finding: &Diagnostic, index: usize) -> bool {
        let warning = &self.found[self.places[&(item, index)]];
        let is_same_kind = match warning.code {
            Code::NoValue | Code::FieldCount => finding.code == Code::EmptyPop,
            Code::TypeMismatch => {
                finding.message == warning.message || finding.code == Code::TypeMismatch
            }
            // One that is at a call points to the `case`.
            Code::MissingArm => finding.code == Code::UnhandledChoice && warning.related.is_empty(),
            _ => false,
        };
        let text = self.snapshot.text(self.snapshot.item_file(item));
        is_same_kind && !text[warning.range.cover(finding.range)].contains([';', '\n'])
    }

    fn replace(&mut self, item: ItemId, finding: Diagnostic, owner: ItemId, index: usize) {
        let (at, is_new) = self.place(owner, index);
        let (cause, file) = (&mut self.found[at], self.snapshot.item_file(owner));
        if file != self.snapshot.item_file(item) && is_new {
            // A file is checked by itself, so the error stays in this one.
            let here = Related { file, range: cause.range, message: "the cause is here".into() };
            let name = owner.head(self.snapshot.db()).name().map_or("", |name| name);
            cause.message = format!("in `{name}`, {}", cause.message);
            cause.related.insert(0, here);
            cause.range = finding.range;
        }
        cause.severity = cause.severity.min(finding.severity);
    }

    /// Where a warning is in the report, and whether it has just been added.
    fn place(&mut self, owner: ItemId, index: usize) -> (usize, bool) {
        let next = self.found.len();
        let at = *self.places.entry((owner, index)).or_insert(next);
        if at == next {
            let warning = &warnings(self.snapshot.db(), owner)[index];
            self.found.push(warning.placed(self.snapshot, owner));
        }
        (at, at == next)
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let found = self.found.into_iter().enumerate();
        found.filter(|(at, _)| !self.dropped.contains(at)).map(|(_, it)| it).collect()
    }
}

/// The warnings of an item and of the definitions whose types it rests on.
fn suspects(db: &dyn Db, item: ItemId) -> Vec<(ItemId, usize)> {
    let (mut items, mut seen, mut found) = (vec![item], FxHashSet::from_iter([item]), Vec::new());
    for next in 0..MAX_SEARCHED {
        let Some(&item) = items.get(next) else { break };
        found.extend((0..warnings(db, item).len().min(MAX_SEARCHED)).map(|index| (item, index)));
        items.extend(unsigned_callees(db, item).iter().filter(|&&callee| seen.insert(callee)));
    }
    found
}

/// Whether a fault in `item` can come from what a warning speaks of.
fn accounts_for(db: &dyn Db, item: ItemId, warning: &Warning, is_own: bool, fault: &Fault) -> bool {
    let is_about = |label: &Label| {
        warning.choices.iter().any(|choice| match (choice, label) {
            (Choice::Int(_), _) => label.is_int(),
            (_, Label::Choice(other)) => choice == other,
            _ => false,
        })
    };
    let is_thrown = |label: &Label| {
        let outline = own(db, item).and_then(|checked| checked.outline.as_ref());
        matches!(label, Label::Choice(choice) if outline.is_some_and(|it| it.throws(choice)))
    };
    let mentions = |ty: &Type| {
        let mut labels = ty.parts().filter_map(Type::as_arrow).flat_map(|it| it.exits.keys());
        labels.any(is_about)
    };
    let moves_values =
        |ty: &Type| ty.as_arrow().is_some_and(|it| !it.memories().all(Memory::is_empty));
    let is_depth = matches!(fault, Fault::Depth { location, .. } if location.is_main())
        || *fault == Fault::Growing;
    match (warning.diagnostic.code, fault) {
        (
            _,
            Fault::TypeTooLarge { .. } | Fault::TooMuchWork | Fault::Stream(_) | Fault::NeverExits,
        ) => false,

        (Code::UnusedValue, Fault::Mismatch { found, expected, .. }) => {
            moves_values(found) || moves_values(expected)
        }
        (Code::UnusedValue, _) => is_depth || *fault == Fault::Cyclic,

        (Code::EscapedCell, Fault::EmptyPop { location, .. }) => {
            warning.cell.as_deref() == Some(location.name())
        }
        // The other cell may hold a value of another type.
        (Code::CapturedCell, Fault::Mismatch { .. }) => true,
        (Code::CapturedCell | Code::EscapedCell, _) => matches!(fault, Fault::Cyclic),

        (Code::MissingArm | Code::CapturedChoice | Code::UnknownConstructor, _) => match fault {
            Fault::Unhandled { label, .. } => is_about(label),
            Fault::Depth { label, .. } => is_depth && (is_about(label) || is_captured(warning)),
            Fault::Mismatch { found, expected, .. } => mentions(found) || mentions(expected),
            Fault::EmptyPop { location, .. } => location.is_main() && is_captured(warning),
            Fault::Cyclic => true,
            Fault::Unreachable => is_own && warning.diagnostic.code != Code::MissingArm,
            _ => false,
        },

        // The other slips shift the values on the stack, so that any may be taken for another.
        (_, Fault::Unhandled { label, .. }) => !is_thrown(label),
        (_, Fault::EmptyPop { location, .. } | Fault::Depth { location, .. }) => location.is_main(),
        (_, Fault::Unreachable) => is_own,
        _ => true,
    }
}

fn is_captured(warning: &Warning) -> bool {
    warning.diagnostic.code == Code::CapturedChoice
}
