//! Simplify, by the affine rules, and Normalise, by all but unroll: a selection or a definition.
//!
//! `[1] ; <x>.[x].[2].+` simplifies to `[1].<x>.[x].[2].+`, and normalises to `[3]`.

use fmc_calculus::reduce::{Limits, Reduction, Stop, Strategy};
use fmc_calculus::term::Term;

use crate::ide::actions::edit::concrete::{Shape, Written};
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::refusal::{MAX_SUBTERMS, Refusal};
use crate::ide::actions::edit::selection::Selection;
use crate::ide::actions::edit::sugar::{is_expression, term_of};
use crate::ide::actions::{Action, ActionKind};
use crate::lower::Item;

/// Editors ask at each cursor move, so these keep the work to milliseconds.
const LIMITS: Limits = Limits { fuel: 10_000, size: MAX_SUBTERMS, unroll: 0 };
/// A core term up to this size is offered whole from any place in it, and not only at its name.
const SMALL: usize = 200;

pub(crate) fn offer(cx: &Context, strategy: Strategy) -> Option<Action> {
    let action = |(selection, what)| action(cx, &selection, what, strategy);
    // An expression may not be able to change alone, as when it would no longer throw.
    match expression(cx).map(action) {
        Some(Err(Refusal::Unsound)) | None => action(target(cx)?).ok()?,
        Some(found) => found.ok()?,
    }
}

/// There is none for a normal form.
fn action(
    cx: &Context,
    selection: &Selection,
    what: String,
    strategy: Strategy,
) -> Result<Option<Action>, Refusal> {
    let (kind, title) = match strategy {
        Strategy::Affine => (ActionKind::Simplify, format!("Simplify {what}")),
        _ => (ActionKind::Normalise, format!("Normalise {what}")),
    };
    if cx.is_broken(selection.within.outer) {
        return Ok(None);
    } else if selection.term.size() > LIMITS.size {
        return Ok(cx.action(kind, title, Err(Refusal::Subterms)));
    }
    let Some((reduct, note)) = reduce(cx, selection, strategy) else { return Ok(None) };
    let edits = match selection.within.is_written() {
        true => cx.replace(selection.within, &selection.fill(reduct)),
        false => cx.replace_expression(selection.range, selection.within, &reduct),
    };
    match edits {
        Err(Refusal::Unsound) => Err(Refusal::Unsound),
        edits => Ok(cx.action(kind, title + &note, edits)),
    }
}

/// How far the selection reduces, if at all, and why it stopped early.
fn reduce(cx: &Context, selection: &Selection, strategy: Strategy) -> Option<(Term, String)> {
    let names = cx.names(selection.within);
    if strategy != Strategy::Affine {
        names.read_ahead(&selection.term);
    }
    let mut reduction = Reduction::new(&selection.term, &names, strategy, LIMITS);
    let mut steps = 0;
    let stop = reduction.finish(&mut || {
        steps += 1;
        cx.snapshot.check_cancelled();
        false
    });
    let note = match stop {
        Stop::Normal if steps == 0 => return None,
        Stop::Normal => String::new(),
        Stop::TooLarge => format!(" in part: it grows too large after {steps} steps"),
        _ => format!(" in part: there is no normal form within {steps} steps"),
    };
    Some((reduction.term(), note))
}

/// The expression of a block that holds the selection, unless a core term in it does.
fn expression<'a>(cx: &Context<'a>) -> Option<(Selection<'a>, String)> {
    let node = cx.nodes().filter(|_| !cx.range.is_empty()).find(is_expression)?;
    let range = node.text_range();
    if node.kind() == fmc_syntax::SyntaxKind::Quote && range != cx.range {
        return None;
    }
    let within = cx.concrete.get(term_of(cx.source, &node)?)?;
    Some((Selection { range, ..Selection::whole(within) }, cx.excerpt(range)))
}

/// What to reduce, and what to call it.
fn target<'a>(cx: &Context<'a>) -> Option<(Selection<'a>, String)> {
    let body = cx.concrete.body();
    if !cx.range.is_empty() && body.outer.contains_range(cx.range) {
        let covers = |it: &&&Written| it.outer.contains_range(cx.range);
        let around = || {
            Some(Selection::whole(cx.nearby.iter().filter(covers).min_by_key(|it| it.outer.len())?))
        };
        let selection = Selection::exact(cx).or_else(around)?;
        let what = cx.excerpt(selection.range);
        return Some((selection, what));
    }
    let is_core = |term: &Term| cx.concrete.get(term).is_some_and(|it| it.shape != Shape::Block);
    let is_short_core = || body.term.size() <= SMALL && body.term.subterms().all(is_core);
    let what = match &cx.source.item {
        Item::Definition { name, .. } => format!("`{name}`"),
        _ => cx.excerpt(body.range),
    };
    let is_asked = cx.snapshot.name_range(cx.item).intersect(cx.range).is_some()
        || body.outer.intersect(cx.range).is_some() && (!cx.range.is_empty() || is_short_core());
    is_asked.then(|| (Selection::whole(body), what))
}
