//! Quick fixes for the usual mistakes, one in each file.

mod blocks;
mod broken_import;
mod cell;
mod choice_case;
mod dead_case;
mod declare;
mod handle;
pub(crate) mod import;
mod location;
mod name_as_cell;
mod scope;
pub(crate) mod spelling;
mod unhandled;
mod unused;

use rowan::TextRange;

use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::file::{is_suspect, unresolved};
use crate::ide::actions::Action;

/// A selection with more mistakes than this gets fixes for the first ones.
const MAX_MISTAKES: usize = 20;

/// The fixes for the mistakes that touch a range, likeliest first for each.
pub(crate) fn offer(snapshot: &Snapshot, file: FileId, range: TextRange) -> Vec<Action> {
    let mut actions = unhandled::fixes(snapshot, file, range);
    let suspects =
        snapshot.items_in(file, range).iter().filter(|&&item| is_suspect(snapshot, item));
    for &item in suspects.take(MAX_MISTAKES) {
        let touches = |at: TextRange| range.intersect(snapshot.place(item, at).range).is_some();
        let mut fixes = choice_case::fixes(snapshot, item, &touches);
        let names = unresolved(snapshot, item).iter().filter(|name| touches(name.range));
        for name in names.take(MAX_MISTAKES) {
            fixes.extend(cell::read(snapshot, item, name));
            fixes.extend(scope::extend(snapshot, item, name));
            fixes.extend(import::fixes(snapshot, item, name));
            fixes.extend(spelling::of_name(snapshot, item, name));
        }
        fixes.extend(unused::fixes(snapshot, item, &touches));
        actions.extend(fixes);
    }
    for &item in snapshot.items_in(file, range).iter().take(MAX_MISTAKES) {
        let touches = |at: TextRange| range.intersect(snapshot.place(item, at).range).is_some();
        actions.extend(broken_import::fixes(snapshot, item, &touches));
        actions.extend(blocks::fixes(snapshot, item, &touches));
        actions.extend(dead_case::fixes(snapshot, item, &touches));
        actions.extend(name_as_cell::fixes(snapshot, item, &touches));
        actions.extend(location::fixes(snapshot, item, &touches));
    }
    let mut respellings = spelling::of_choice(snapshot, file, range.start());
    respellings.retain(|new| actions.iter().all(|known| known.change != new.change));
    actions.extend(respellings);
    actions
}

/// A fix whose edits and diagnostic are given relative to an item.
fn fix(
    snapshot: &Snapshot,
    item: ItemId,
    (code, range): (Code, TextRange),
    title: String,
    mut edits: Vec<TextEdit>,
) -> Action {
    edits.iter_mut().for_each(|edit| edit.range = snapshot.place(item, edit.range).range);
    Action::fix(title, Some((code, snapshot.place(item, range).range)), edits)
}

/// Checks the titles at the cursor, and the file after the first fix, which must mend what it claims.
#[cfg(test)]
#[track_caller]
fn check(fixture: &str, titles: &[&str], after: &str) {
    use crate::base::diagnostic::Diagnostic;
    let mut fixture = crate::tests::fixture::Fixture::new(fixture);
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let mut actions = offer(&analysis, file, fixture.range());
    actions.retain(|action| !action.title.starts_with("Handle"));
    assert_eq!(Vec::from_iter(actions.iter().map(|action| &action.title)), titles);
    let Some(first) = actions.first() else { return };
    assert_eq!(fixture.after(first), after);
    let Some(claim) = first.fixes else { return };
    let before = analysis.diagnostics(file);
    assert!(before.iter().any(|each| (each.code, each.range) == claim));
    drop(analysis);
    fixture.host.set_text(file, after);
    let count = |all: &[_]| all.iter().filter(|it: &&Diagnostic| it.code == claim.0).count();
    assert!(count(&fixture.analysis().diagnostics(file)) < count(&before));
}
