//! Quick fixes for the usual slips, one in each file.

mod cell;
mod choice_case;
mod dead_case;
mod import;
mod location;
mod scope;
mod spelling;
mod unused;

use rowan::TextRange;

use crate::db::{Analysis, FileId, ItemId};
use crate::diagnostic::Code;
use crate::edit::{Action, TextEdit};

/// A selection with more slips than this gets fixes for the first ones.
const MAX_SLIPS: usize = 20;

impl Analysis {
    /// The fixes for the slips that touch a range, likeliest first for each.
    pub fn slip_fixes(&self, file: FileId, range: TextRange) -> Vec<Action> {
        let mut actions = Vec::new();
        let suspects = self.items_in(file, range).iter().filter(|&&item| self.is_suspect(item));
        for &item in suspects.take(MAX_SLIPS) {
            let touches = |at: TextRange| range.intersect(self.place(item, at).range).is_some();
            let mut fixes = choice_case::fixes(self, item, &touches);
            let names = self.unresolved(item).iter().filter(|name| touches(name.range));
            for name in names.take(MAX_SLIPS) {
                fixes.extend(cell::read(self, item, name));
                fixes.extend(scope::extend(self, item, name));
                fixes.extend(import::fixes(self, item, name));
                fixes.extend(spelling::of_name(self, item, name));
            }
            fixes.extend(unused::fixes(self, item, &touches));
            actions.extend(fixes);
        }
        for &item in self.items_in(file, range).iter().take(MAX_SLIPS) {
            let touches = |at: TextRange| range.intersect(self.place(item, at).range).is_some();
            actions.extend(dead_case::fixes(self, item, &touches));
            actions.extend(location::fixes(self, item, &touches));
        }
        let mut respellings = spelling::of_choice(self, file, range.start());
        respellings.retain(|new| actions.iter().all(|known| known.edits != new.edits));
        actions.extend(respellings);
        actions
    }

    /// A fix whose edits and diagnostic are given relative to an item.
    fn fix(
        &self,
        item: ItemId,
        (code, range): (Code, TextRange),
        title: String,
        mut edits: Vec<TextEdit>,
    ) -> Action {
        edits.iter_mut().for_each(|edit| edit.range = self.place(item, edit.range).range);
        Action {
            title,
            kind: "quickfix",
            edits,
            fixes: Some((code, self.place(item, range).range)),
        }
    }
}

/// Checks the titles at the cursor, and the file after the first fix, which must mend what it claims.
#[cfg(test)]
#[track_caller]
fn check(fixture: &str, titles: &[&str], after: &str) {
    use crate::diagnostic::Diagnostic;
    let mut fixture = crate::db::fixture::Fixture::new(fixture);
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let actions = analysis.slip_fixes(file, fixture.range());
    assert_eq!(Vec::from_iter(actions.iter().map(|action| &action.title)), titles);
    let Some(first) = actions.first() else { return };
    assert_eq!(crate::edit::apply(analysis.text(file), &first.edits), after);
    let Some(claim) = first.fixes else { return };
    let before = analysis.diagnostics(file);
    assert!(before.iter().any(|each| (each.code, each.range) == claim));
    drop(analysis);
    fixture.host.set_text(file, after);
    let count = |all: &[_]| all.iter().filter(|it: &&Diagnostic| it.code == claim.0).count();
    assert!(count(&fixture.analysis().diagnostics(file)) < count(&before));
}
