//! Folds an operator on two integers.
//!
//! `[1].[2].+.print` becomes `[3].print`, and `{ 1 + 2 }` becomes `{ 3 }`.

use fmc_calculus::reduce::Step;
use fmc_calculus::term::{Choice, Kind, Operator, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode, Expr};
use rowan::TextRange;

use super::distance::with_last;
use crate::ide::actions::edit::concrete::Written;
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::sugar::constant;
use crate::ide::actions::{Action, ActionKind};

const KIND: ActionKind = ActionKind::Fold;

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    let in_block =
        cx.nodes().filter_map(ast::Binary::cast).find_map(|binary| in_block(cx, &binary));
    in_block.or_else(|| cx.nearby.iter().find_map(|push| in_core(cx, push)))
}

fn in_core(cx: &Context, push: &Written) -> Option<Action> {
    let operand = |push: &Term| match push.kind() {
        Kind::Push(value, a, rest) if a.is_main() && cx.is_core(push) => {
            Some((value.as_choice()?.clone(), rest.clone()))
        }
        _ => None,
    };
    let (left, rest) = operand(&push.term)?;
    let (right, call) = operand(&rest)?;
    let (name, after) = match call.kind() {
        Kind::Case(name, Choice::Skip, after) if cx.is_core(&call) => (name, Some(after)),
        _ => (&call, None),
    };
    let (Kind::Var(sign), written) = (name.kind(), cx.concrete.get(name)?) else { return None };
    if Operator::named(sign).is_none() || cx.range.start() > written.outer.end() {
        return None;
    }
    let (Step::Fold(_), result) =
        Step::at_name(sign, &cx.names(written), || Some([&left, &right]))?
    else {
        return None;
    };
    let new = match (result.kind(), after) {
        (Kind::Push(..), Some(after)) => with_last(&result, after.clone()).at(push.term.site()),
        (_, Some(after)) => result.clone().then(after.clone()).at(call.site()),
        (_, None) => result.clone(),
    };
    let folded = cx.excerpt(TextRange::new(push.range.start(), written.outer.end()));
    cx.replacement(KIND, format!("Fold {folded} to `{result}`"), push, &new)
}

/// Operators of one level associate to the left, so only the first can have two literals.
fn in_block(cx: &Context, binary: &ast::Binary) -> Option<Action> {
    let mut operands = binary.operands();
    let (left, right) = (operands.next()?, operands.next()?);
    let operator = Operator::named(ast::operator_name(binary.operators().next()?.kind())?)?;
    let result = operator.apply_to(&literal(&left)?, &literal(&right)?)?;
    let Kind::Choice(value) = result.children().next()?.kind() else { return None };

    let folded = left.syntax().text_range().cover(right.syntax().text_range());
    let parentheses = binary.syntax().parent().filter(|parent| {
        folded == binary.syntax().text_range()
            && parent.children().count() == 1
            && parent.kind() == SyntaxKind::Block
            && parent.first_token().is_some_and(|open| open.kind() == SyntaxKind::LParen)
    });
    let range = parentheses.as_ref().map_or(folded, |block| block.text_range());
    // Without its parentheses, the result must not merge with its neighbours.
    let merges = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '−');
    let bare = constant(value)?.replace(['(', ')'], "");
    let text = match cx.text[..range.start().into()].ends_with(merges)
        || parentheses.is_some() && cx.text[range.end().into()..].starts_with(merges)
    {
        true => format!("({bare})"),
        false => bare,
    };
    let title = format!("Fold {} to `{text}`", cx.excerpt(folded));
    cx.action(KIND, title, cx.checked(cx.write(range, text))).filter(|_| !cx.is_broken(range))
}

fn literal(expr: &Expr) -> Option<Choice> {
    match expr {
        Expr::Choice(written) => written.value().map(Choice::from),
        Expr::Block(block) if block.statements().count() == 1 => {
            literal(&block.statements().next()?)
        }
        _ => None,
    }
}
