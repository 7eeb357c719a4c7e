//! Read a cell that is used as if it were a name.
//!
//! ```text
//! { var n = 1; print n }        { var n = 1; print !n }
//! ```

use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind, SyntaxNode};

use super::fix;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot, token_after};
use crate::diagnostics::Unresolved;
use crate::ide::actions::Action;

pub(super) fn read(snapshot: &Snapshot, item: ItemId, name: &Unresolved) -> Option<Action> {
    let used = token_after(&snapshot.source(item).parse.syntax(), name.range.start())?.parent()?;
    let around =
        used.ancestors().find(|it| matches!(it.kind(), SyntaxKind::Block | SyntaxKind::Quote))?;
    let is_operand =
        around.kind() == SyntaxKind::Block && used.parent()?.kind() != SyntaxKind::Call;
    let earlier = used
        .ancestors()
        .flat_map(|it| std::iter::successors(it.prev_sibling(), SyntaxNode::prev_sibling));
    let mut cells = earlier.filter_map(|it| ast::Cell::cast(it)?.location());
    (is_operand && cells.any(|cell| cell.text() == name.name)).then(|| {
        let edits = vec![TextEdit::insert(name.range.start(), "!")];
        fix(
            snapshot,
            item,
            (Code::Unbound, name.range),
            format!("Change to `!{}`", name.name),
            edits,
        )
    })
}

#[test]
fn only_in_the_block_of_the_cell() {
    use super::check;
    check(
        "{ var n = 1; { print 1 + $0n } }",
        &["Change to `!n`"],
        "{ var n = 1; { print 1 + !n } }",
    );
    check("{ { var n = 1 }; print $0n }", &[], "");
    check("{ var n = 1; `$0n` }", &[], "");
}
