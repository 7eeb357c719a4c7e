//! The quick fix that lets a choice out: `f : Int => Int` becomes `f : Int => Int.* + ε.DivZero`.

use fmc_calculus::types::Type;
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};

use super::unhandled::Unhandled;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::resolve;
use crate::typing::shown::item_arrow;

/// The edits that add an exit to the signature of an item, relative to the file.
pub(super) fn declare(
    snapshot: &Snapshot,
    item: ItemId,
    choice: &Unhandled,
) -> Option<Vec<TextEdit>> {
    let signature = resolve::signature_item(snapshot.db(), item)?;
    let (source, text) = (snapshot.source(signature), signature.text(snapshot.db()));
    let ast::Item::Signature(written) = source.parse.item()? else { return None };
    let mut arrow = (*item_arrow(snapshot, item)?).clone();
    let mut left = choice.memory.clone();
    // What may be printed any number of times on one exit may be so on the new one.
    left.uncounted = arrow.exits.values().flat_map(|it| it.uncounted.clone()).collect();
    let exit = format!("{}.{}", left.as_output(), choice.label);
    let exits: Vec<_> = match written.ty() {
        ast::Type::ArrowType(written) => written.exits().collect(),
        _ => Vec::new(),
    };
    let mut edit = match exits.last() {
        None => {
            arrow.exits.insert(choice.label.clone(), left);
            TextEdit::replace(written.ty().syntax().text_range(), Type::from(arrow).to_string())
        }
        Some(last) => {
            let range = last.syntax().text_range();
            let skip = if last.label().is_none() { ".*" } else { "" };
            let line = text[..range.start().into()].rsplit(['\n', '\r']).next()?;
            let has_own_line = fmc_syntax::lex(line.trim()).map(|it| it.0).eq([SyntaxKind::Plus]);
            let newline = fmc_syntax::line_end(snapshot.text(snapshot.item_file(item)));
            let plus = if has_own_line { format!("{newline}{line}") } else { " + ".into() };
            TextEdit::insert(range.end(), format!("{skip}{plus}{exit}"))
        }
    };
    edit.range = snapshot.place(signature, edit.range).range;
    Some(vec![edit])
}
