//! Extend the scope of a pop past the `;` that ends it.
//!
//! ```text
//! <x>.f ; [x] ; g        <x>.(f ; [x]) ; g
//! ```

use fmc_infer::Meeting;
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::fix;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot, token_after};
use crate::diagnostics::Unresolved;
use crate::diagnostics::file::unresolved;
use crate::ide::actions::Action;
use crate::typing::typed::typed;

pub(super) fn extend(snapshot: &Snapshot, item: ItemId, name: &Unresolved) -> Option<Action> {
    let semicolon = name.expired.filter(|expired| expired.at_semicolon)?.end;
    let source = snapshot.source(item);
    let root = source.parse.syntax();
    let next = ast::Case::cast(token_after(&root, semicolon.start())?.parent()?)?;
    let cases = next.syntax().parent()?;
    cases.text_range().contains_range(name.range).then_some(())?;

    // One pair of parentheses serves all the names that this `;` cut off.
    let cut_off = unresolved(snapshot, item).iter().filter_map(|other| {
        let expired = other.expired.filter(|expired| expired.end == semicolon)?;
        cases.text_range().contains_range(other.range).then_some((expired.binder, other.range))
    });
    let (binders, uses) = cut_off.reduce(|all, one| (all.0.cover(one.0), all.1.cover(one.1)))?;
    let pop =
        root.covering_element(TextRange::at(binders.end() - rowan::TextSize::new(1), 1.into()));
    let pop = pop.parent()?.text_range();
    let last = cases.children().find(|case| case.text_range().end() >= uses.end())?;

    // A case that moves under the pop would miss the choices of what stands before the pop.
    let moved = TextRange::new(semicolon.start(), last.text_range().end());
    let misses = typed(snapshot, item, |typed| {
        let start = |site| source.map.head(site).start();
        typed.typing.arrivals().any(|arrival| {
            let is_moved =
                matches!(arrival.caught, Some(Meeting::Case(case)) if moved.contains(start(case)));
            is_moved && start(arrival.site) < pop.start()
        })
    });
    if misses? {
        return None;
    }

    let after_pop = source.next_token(pop.end())?;
    let gap = TextRange::new(pop.end(), next.term().syntax().text_range().start().max(pop.end()));
    let open = if after_pop.kind() == SyntaxKind::Dot {
        TextEdit::insert(source.next_token(after_pop.text_range().end())?.text_range().start(), "(")
    } else if item.text(snapshot.db())[gap].trim_matches(' ') == ";" {
        TextEdit::replace(gap, ".(")
    } else {
        TextEdit::insert(pop.end(), ".(*")
    };
    let edits = vec![open, TextEdit::insert(last.text_range().end(), ")")];
    let title = format!("Extend the scope of `{}` past the `;`", name.name);
    Some(fix(snapshot, item, (Code::Unbound, name.range), title, edits))
}

#[test]
fn the_parentheses_reach_the_last_use() {
    use super::check;
    let title = ["Extend the scope of `x` past the `;`"];
    check("<x>.dup ; [$0x] ; E -> x ; dup", &title, "<x>.(dup ; [x] ; E -> x) ; dup");
    check("<x>.<y>.[1] ; [$0x].[y]", &title, "<x>.<y>.([1] ; [x].[y])");
    check("[1] ; a<x> ; [[$0x]]", &title, "[1] ; a<x>.([[x]])");
    check("<x> -- c\n  ; E -> { $0x }", &title, "<x>.(* -- c\n  ; E -> { x })");
    check("(<x>.* ; *).$0x", &[], "");
    check("flip.run ; True -> <x>.* ; False -> [$0x]", &[], "");
    check("[1].[0]./ ; DivZero -> [0].<x>.* ; [$0x]", &[], "");
}
