//! Capitalise a name that stands where a choice belongs.
//!
//! ```text
//! f ; err -> g        f ; Err -> g
//! ```

use fmc_syntax::ErrorKind;
use rowan::TextRange;

use super::fix;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::ide::actions::Action;

pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let errors = snapshot.source(item).parse.errors.iter().filter(|error| touches(error.range));
    let fixes = errors.filter_map(|error| {
        let ErrorKind::LowerCaseChoice(choice) = &error.kind else { return None };
        let edits = vec![TextEdit::replace(error.range, choice)];
        Some(fix(
            snapshot,
            item,
            (Code::Syntax, error.range),
            format!("Change to `{choice}`"),
            edits,
        ))
    });
    fixes.take(super::MAX_MISTAKES).collect()
}

#[test]
fn a_case_a_loop_and_a_throw() {
    use super::check;
    check("g = *\nf = g ; e$0rr -> g", &["Change to `Err`"], "g = *\nf = g ; Err -> g");
    check("f = (Again)^$0again", &["Change to `Again`"], "f = (Again)^Again");
    check("f = { throw ошибка$0 }", &["Change to `Ошибка`"], "f = { throw Ошибка }");
    check("f = $0* ; err -> *", &[], "");
}
