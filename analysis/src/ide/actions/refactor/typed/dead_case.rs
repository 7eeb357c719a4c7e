//! Removes a case that nothing triggers: in a block an arm, a `catch`, or the last statements.
//!
//! `[1] ; Err -> f` becomes `[1]`.

use fmc_calculus::term::{Choice, Kind};
use fmc_infer::Fault;
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::TextRange;

use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::ide::actions::edit::concrete::Written;
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::sugar::nodes_at;
use crate::ide::actions::{Action, ActionKind};
use crate::lower::{Form, Role};
use crate::typing::problems;

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    unmatched(cx).or_else(|| untriggered(cx))
}

/// An arm whose values all go to the arms above it.
fn unmatched(cx: &Context) -> Option<Action> {
    let arm = cx.nodes().find_map(ast::Clause::cast)?;
    let pattern = arm.pattern().syntax().text_range();
    cx.source.errors.iter().find(|it| (it.code, it.range) == (Code::Unreachable, pattern))?;
    let title = format!("Remove the dead arm for {}", cx.excerpt(pattern));
    let action =
        cx.action(ActionKind::DeadCase, title, cx.checked(cx.remove_from_list(arm.syntax())))?;
    let fixes = Some((Code::Unreachable, cx.snapshot.place(cx.item, pattern).range));
    Some(Action { fixes, ..action })
}

fn untriggered(cx: &Context) -> Option<Action> {
    let problems = problems(cx.snapshot.db(), cx.item).iter();
    let dead = problems.filter(|it| it.fault == Fault::Unreachable);
    // A `catch` is known by its choice.
    let word = cx.source.next_token(cx.range.start()).filter(|word| word.kind() == K::CatchKw);
    let choice = word.and_then(|word| cx.source.next_token(word.text_range().end()));
    let cursor = choice.map_or(cx.range, |choice| cx.range.cover(choice.text_range()));
    let mut cases: Vec<_> = (dead.filter_map(|it| cx.concrete.at(it.site)))
        .filter_map(|case| {
            let head = cx.source.map.head(case.term.site());
            let own = head.cover(cx.concrete.children(case)[1].outer);
            own.intersect(cursor).map(|_| (own, head, case))
        })
        .collect();
    cases.sort_by_key(|(own, ..)| own.len());
    cases.into_iter().find_map(|(_, head, case)| {
        let action = action(cx, case, head)?;
        Some(cx.fixing(action, Code::Unreachable, head))
    })
}

fn action(cx: &Context, case: &Written, head: TextRange) -> Option<Action> {
    let Kind::Case(first, choice, _) = case.term.kind() else { return None };
    let (map, site) = (&cx.source.map, case.term.site());
    let arm = || nodes_at(cx.source, head).find(|node| matches!(node.kind(), K::Arm | K::Clause));
    let (what, edits) = match (map.form(site), map.role(site)) {
        (None, Role::Written) if *choice == Choice::Skip => {
            let steps = cx.excerpt(cx.concrete.children(case)[1].range);
            (format!("code {steps}"), cx.replace(case, first))
        }
        (None, Role::Written) => (format!("case for `{choice}`"), cx.replace(case, first)),
        (Some(Form::Case), Role::Written) => {
            let arm = arm().filter(|arm| arms(arm) > 1)?;
            (format!("arm for `{choice}`"), cx.checked(cx.remove_from_list(&arm)))
        }
        (Some(Form::Try), Role::Written) => {
            (format!("`catch {choice}`"), cx.checked(catch(cx, &arm()?)?))
        }
        (Some(Form::Block), _) => {
            let is_statement =
                |node: &SyntaxNode| node.parent().is_some_and(|parent| parent.kind() == K::Block);
            let first = nodes_at(cx.source, head).find(is_statement)?;
            let end = first.parent()?.last_child()?.text_range().end();
            let range = TextRange::new(first.prev_sibling()?.text_range().end(), end);
            let statements = cx.excerpt(TextRange::new(head.start(), end));
            (format!("code {statements}"), cx.checked(cx.write(range, String::new())))
        }
        _ => return None,
    };
    cx.action(ActionKind::DeadCase, format!("Remove the dead {what}"), edits)
}

/// How many arms there are beside this one, itself included.
fn arms(arm: &SyntaxNode) -> usize {
    let all = arm.parent().into_iter().flat_map(|parent| parent.children());
    all.filter(|node| matches!(node.kind(), K::Arm | K::Clause)).count()
}

/// The last `catch` takes its `try` with it, unless that has a `finally`.
fn catch(cx: &Context, arm: &SyntaxNode) -> Option<Vec<TextEdit>> {
    let after = TextRange::new(arm.prev_sibling()?.text_range().end(), arm.text_range().end());
    if arms(arm) > 1 || arm.next_sibling().is_some() {
        return Some(cx.write(after, String::new()));
    }
    let whole = ast::Try::cast(arm.parent()?)?;
    let (body, whole) = (whole.body(), whole.syntax());
    let stands_alone = matches!(whole.parent()?.kind(), K::Block | K::Args | K::Let | K::Cell)
        || matches!(body.syntax().kind(), K::Block | K::Call | K::Var | K::Deref | K::Quote);
    let (open, close) = if stands_alone { ("", "") } else { ("(", ")") };
    let before = TextRange::new(whole.text_range().start(), body.syntax().text_range().start());
    Some([cx.write(before, open.into()), cx.write(after, close.into())].concat())
}
