//! What shows beside a claim: that it holds, or the result of one that has no right side, which can
//! be written in.

use fmc_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::actions::{Action, ActionKind};
use super::inlay_hints::MAX_HINTS;
use super::{Hint, HintKind};
use crate::base::FileId;
use crate::base::edit::TextEdit;
use crate::db::{Head, ItemId, Snapshot};
use crate::run::claims::{Known, Truth, known};

/// What to show after a claim, and the edit that completes it. Ranges are in the file.
fn answer(snapshot: &Snapshot, item: ItemId, known: Option<&Known>) -> Option<(String, TextEdit)> {
    if *item.head(snapshot.db()) != Head::Claim {
        return None;
    }
    let ast::Item::Claim(claim) = snapshot.source(item).parse.item()? else { return None };
    let is_question = claim.sides().count() == 1 && claim.ascription().is_none();
    let (before, after) = is_question.then(|| known::latest(snapshot, item, known)?.answer)??;
    let side = claim.sides().next()?.syntax().text_range();
    // The inferred context has the written one in it.
    let replaced = TextRange::new(claim.keyword()?.text_range().end(), side.end());
    let text = item.text(snapshot.db());
    if text[TextRange::new(replaced.start(), side.start())].contains("--") {
        return None;
    }
    let whole = format!(" {before}{}{after}", &text[side]);
    let shown = match before.strip_suffix(" ⊢ ").filter(|_| claim.context().next().is_none()) {
        Some(context) => format!("{after}, where {context}"),
        None => after,
    };
    Some((
        shown.trim_start().into(),
        TextEdit::replace(snapshot.place(item, replaced).range, whole),
    ))
}

/// The results of the claims that touch a range.
pub(crate) fn hints(
    snapshot: &Snapshot,
    file: FileId,
    range: TextRange,
    known: Option<&Known>,
) -> Vec<Hint> {
    let hint = |&item: &ItemId| {
        (*item.head(snapshot.db()) == Head::Claim).then_some(())?;
        let claim = snapshot.place(item, snapshot.code_range(item)).range;
        claim.intersect(range)?;
        let holds =
            || known::latest(snapshot, item, known).is_some_and(|it| it.truth == Truth::Holds);
        let (offset, text, edit) = match answer(snapshot, item, known) {
            Some((text, edit)) => (edit.range.end(), text, Some(edit)),
            None => holds().then(|| (claim.end(), "✓".into(), None))?,
        };
        Some(Hint { offset, kind: HintKind::Answer, text, edit })
    };
    snapshot.items_in(file, range).iter().filter_map(hint).take(MAX_HINTS).collect()
}

pub(super) fn offer(snapshot: &Snapshot, file: FileId, range: TextRange) -> Option<Action> {
    let item = snapshot.item_at(file, range.start())?;
    snapshot.place(item, snapshot.code_range(item)).range.intersect(range)?;
    let (_, edit) = answer(snapshot, item, None)?;
    Action::new(ActionKind::Answer, "Write in the result".into(), Ok(vec![edit]))
}
