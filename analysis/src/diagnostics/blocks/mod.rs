//! Where a block does not mean what it would in ML.
//!
//! The paper's encodings hold under side conditions: a statement leaves no value and an operand one,
//! a function takes as many values as it is given, and no two cells or choices that meet share a name
//! by accident. A term that breaks them often still has a type. So each block is read here once more,
//! as ML: [`walk`] builds a [`graph`] of how its values flow and of its [`effects`], the checks look
//! for what disagrees there, and callers get an [`outline`] of it.

mod arms;
mod calls;
pub(super) mod causes;
mod cells;
mod checker;
mod constructors;
mod control;
mod core;
mod counts;
mod effects;
mod graph;
mod missing;
mod outline;
mod patterns;
mod swaps;
mod walk;

use std::sync::Arc;

use fmc_calculus::term::{Choice, Name};
use fmc_infer::Scheme;
use rowan::TextRange;
use rustc_hash::FxHashMap;

use self::checker::Checker;
use self::graph::Origin;
use self::outline::Outline;
use super::file::related;
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::edit::TextEdit;
use crate::db::summaries::Edges;
use crate::db::{self, Db, ItemId, Snapshot};
use crate::resolve::{self, Summary, batches, groups};
use crate::typing::{Exported, scheme};

/// A diagnostic whose range is relative to its item.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Warning {
    pub diagnostic: Diagnostic,
    pub fix: Option<Fix>,
    /// Other places that it speaks of. One without a range is a whole definition.
    places: Vec<(ItemId, Option<TextRange>, String)>,
    /// The choices that it sends astray.
    choices: Vec<Choice>,
    /// The cell that it loses.
    cell: Option<Name>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Fix {
    /// Put `let _ =` before the expression.
    Discard,
    /// Give a cell a new name in these places.
    RenameCell(Name, Vec<TextRange>),
    Edit(String, Vec<TextEdit>),
}

impl Warning {
    fn new(code: Code, at: TextRange, message: String, help: impl Into<String>) -> Warning {
        let diagnostic = Diagnostic::new(code, at, message).with_help(help);
        Warning { diagnostic, fix: None, places: Vec::new(), choices: Vec::new(), cell: None }
    }

    /// With the code of the error that it may lead to.
    fn mismatch(at: TextRange, message: String, help: impl Into<String>) -> Warning {
        let mut warning = Warning::new(Code::TypeMismatch, at, message, help);
        warning.diagnostic.severity = Severity::Warning;
        warning
    }

    fn with_fix(self, fix: Fix) -> Warning {
        Warning { fix: Some(fix), ..self }
    }

    fn about(mut self, choice: &Choice) -> Warning {
        self.choices.push(choice.clone());
        self
    }

    fn see(mut self, origin: Origin, message: impl Into<String>) -> Warning {
        let range = origin.is_written().then_some(origin.head);
        self.places.push((origin.owner.unwrap_or(origin.item), range, message.into()));
        self
    }

    pub(super) fn placed(&self, snapshot: &Snapshot, item: ItemId) -> Diagnostic {
        let related = self.places.iter().map(|&(item, range, ref message)| {
            related(snapshot, item, range.unwrap_or_else(|| snapshot.name_range(item)), message)
        });
        let range = snapshot.place(item, self.diagnostic.range).range;
        Diagnostic { range, related: related.collect(), ..self.diagnostic.clone() }
    }
}

fn code(text: impl AsRef<str>) -> String {
    format!("`{}`", crate::base::excerpt::one_line(text.as_ref(), 160))
}

fn named(name: &'static str) -> Choice {
    Choice::Named(Name::new_static(name))
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// A block sees a definition that is a core term through its scheme. That rests on the schemes of
/// all that the term calls, so each of them is here too, for an edit to reach the block.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Interface {
    scheme: Scheme,
    outline: Option<Arc<Outline>>,
}

impl Summary for Interface {
    const EDGES: Edges = Edges::Blocks;

    fn of(db: &dyn Db, item: ItemId) -> Self {
        let outline = own(db, item).and_then(|checked| checked.outline.clone());
        Interface { scheme: scheme(db, item).clone(), outline }
    }
}

#[salsa::tracked]
fn interface(db: &dyn Db, item: ItemId) -> Interface {
    resolve::summary(db, item)
}

#[derive(Default, PartialEq, Eq)]
struct Checked {
    outline: Option<Arc<Outline>>,
    warnings: Vec<Warning>,
}

fn has_blocks(db: &dyn Db, item: ItemId) -> bool {
    item.text(db).contains('{') && db::body(db, item).term().is_some() && !db::is_broken(db, item)
}

/// The items on a cycle of calls are checked together, under the first of them.
#[salsa::tracked]
fn checked(db: &dyn Db, first: ItemId) -> FxHashMap<ItemId, Checked> {
    let group = groups::block_group(db, first);
    let mut checker = Checker::new(db, group, FxHashMap::default());
    let mut found = checker.check();
    // Within a group, all calls of a function share its cells. Against its outline they do not.
    if checker.recurses && !checker.enclosed.is_empty() {
        let outlines = found.iter().filter_map(|(&item, it)| Some((item, it.outline.clone()?)));
        for (item, again) in Checker::new(db, group, outlines.collect()).check() {
            let known = &mut found.entry(item).or_default().warnings;
            for warning in again.warnings {
                let Diagnostic { code, range, .. } = warning.diagnostic;
                if code == Code::CapturedCell && known.iter().all(|it| it.diagnostic.range != range)
                {
                    known.push(warning);
                }
            }
        }
    }
    found
}

fn own(db: &dyn Db, item: ItemId) -> Option<&Checked> {
    has_blocks(db, item).then(|| checked(db, groups::block_group(db, item)[0]).get(&item))?
}

pub(crate) fn warnings(db: &dyn Db, item: ItemId) -> &[Warning] {
    own(db, item).map_or(&[], |checked| &checked.warnings)
}

/// Infers some items and checks their blocks, and lets the tables know which edits can reach them.
pub(super) fn prepare(snapshot: &Snapshot, items: &[ItemId]) {
    batches::in_batches(snapshot, items, |snapshot, batch| {
        let db = snapshot.db();
        resolve::summarise::<Exported>(db, batch);
        let blocks = Vec::from_iter(batch.iter().copied().filter(|&item| has_blocks(db, item)));
        resolve::summarise::<Interface>(db, &blocks);
    });
}
