//! Respell a case that nothing triggers, as a choice that does reach it.
//!
//! ```text
//! Error ; Eror -> g        Error ; Error -> g
//! ```

use fmc_calculus::term::{Choice, Kind};
use fmc_calculus::types::Label;
use fmc_infer::Fault;
use rowan::TextRange;

use super::fix;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::typed::type_diagnostics;
use crate::diagnostics::{distance, spot};
use crate::ide::actions::Action;
use crate::typing::{Typed, problems, typed};

/// They are offered at the case, and at the choice that it fails to handle.
pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let problems = problems(snapshot.db(), item);
    let dead = Vec::from_iter(
        problems.iter().filter(|it| it.fault == Fault::Unreachable).take(super::MAX_MISTAKES),
    );
    if dead.is_empty() {
        return Vec::new();
    }
    let start = snapshot.item_range(item).start();
    let mut shown = Vec::from_iter(
        type_diagnostics(snapshot, item).into_iter().map(|it| (it.code, it.range - start)),
    );
    shown.retain(|&(code, range)| {
        matches!(code, Code::Unreachable | Code::UnhandledChoice) && touches(range)
    });
    if shown.is_empty() {
        return Vec::new();
    }
    let respell = |typed: &mut Typed, site| {
        let (Kind::Case(left, Choice::Named(written), _)
        | Kind::Loop(left, Choice::Named(written))) = typed.tree.get(site)?.kind()
        else {
            return None;
        };
        let head = typed.source.map.head(site);
        let word = typed.source.tokens(head).find(|token| token.text() == written)?.text_range();
        let near = typed.subterm(left.site())?.exits.into_keys().filter_map(|label| match &label {
            Label::Choice(Choice::Named(meant)) => Some((distance(written, meant)?, label)),
            _ => None,
        });
        let (_, meant) = near.min()?;
        let missed = problems
            .iter()
            .filter(|it| matches!(&it.fault, Fault::Unhandled { label, .. } if *label == meant));
        let missed = Vec::from_iter(missed.map(|it| spot(&typed.tree, &typed.source.map, it.site)));
        let claim = shown.iter().find(|(code, range)| match code {
            Code::Unreachable => range.contains_range(word),
            _ => missed.contains(range),
        })?;
        let title = format!("Change `{written}` to `{meant}`");
        Some(fix(snapshot, item, *claim, title, vec![TextEdit::replace(word, meant.to_string())]))
    };
    let all = |typed: &mut Typed| dead.iter().filter_map(|it| respell(typed, it.site)).collect();
    typed::typed(snapshot, item, all).unwrap_or_default()
}

#[test]
fn at_the_case_and_at_the_choice_that_it_misses() {
    use super::check;
    let (title, after) = (["Change `Eror` to `Error`"], "f = Error\nmain = f ; Error -> *");
    check("f = Error\nmain = f ; $0Eror -> *", &title, after);
    check("f = Error\nmain = $0f ; Eror -> *", &title, after);
    check("f = Error\n$0main = f ; Eror -> *", &[], "");
    check("f = Error\nmain = f ; $0Other -> *", &[], "");
    check(
        "f = { try throw Error catch $0Eror 1 }\ng = Eror",
        &title,
        "f = { try throw Error catch Error 1 }\ng = Eror",
    );
}
