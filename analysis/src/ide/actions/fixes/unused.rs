//! Discard a value whose name is never used.
//!
//! ```text
//! <x>.[1]        <_>.[1]
//! ```

use rowan::TextRange;

use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::file::local_diagnostics;
use crate::ide::actions::Action;
use crate::ide::actions::fixes;

pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let text = item.text(snapshot.db());
    let lints = local_diagnostics(snapshot, item).iter();
    let unused = lints.filter(|lint| lint.code == Code::Unused && touches(lint.range));
    let mut fixes = Vec::new();
    for range in unused.take(super::MAX_MISTAKES).map(|lint| lint.range) {
        let fix = |title, new: &str| {
            fixes::fix(
                snapshot,
                item,
                (Code::Unused, range),
                title,
                vec![TextEdit::replace(range, new)],
            )
        };
        let (name, kept) = (&text[range], format!("_{}", &text[range]));
        fixes.push(fix(format!("Replace `{name}` by `_`"), "_"));
        if fmc_syntax::lex(text).all(|(_, token)| token != kept) {
            fixes.push(fix(format!("Rename `{name}` to `{kept}`"), &kept));
        }
    }
    fixes
}

#[test]
fn a_pop_a_parameter_and_a_let() {
    use super::check;
    let titles = ["Replace `x` by `_`", "Rename `x` to `_x`"];
    check("f = a<$0x>.<y>.[1]", &titles, "f = a<_>.<y>.[1]");
    check("f(x$0, y) = { y }", &titles, "f(_, y) = { y }");
    check("f = { let $0x = read; 1 }", &titles, "f = { let _ = read; 1 }");
    check("f = <_x>.<$0x>.[_x]", &titles[..1], "f = <_x>.<_>.[_x]");
}
