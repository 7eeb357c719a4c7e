//! One action for each of the paper's rules, which takes exactly one step.
//!
//! `[1].<x>.[x].print` becomes `[1].print`.

use fmc_calculus::reduce::{Rule, contract};
use fmc_calculus::term::{Kind, Term};
use rowan::TextRange;

use crate::ide::actions::edit::concrete::{Shape, Written};
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::{Action, ActionKind};

/// The most redexes to offer, as in a long selection.
const MAX_OFFERED: usize = 24;
/// How many redexes of a rule are offered before those that only surround the cursor are left out.
const MAX_AROUND: usize = 2;

pub(crate) fn offer(cx: &Context, kinds: &[ActionKind]) -> Vec<Action> {
    let (mut actions, mut tried) = (Vec::new(), Vec::<Rule>::new());
    for written in cx.nearby.iter().filter(|written| written.is_core()) {
        let Some(rule) = Rule::of(&written.term) else { continue };
        let inner = inner(&written.term);
        if !cx.is_core(inner)
            || tried.iter().filter(|&&other| other == rule).count() >= MAX_AROUND
                && !cx.is_touched(&written.term)
                && !cx.is_touched(inner)
        {
            continue;
        }
        tried.push(rule);
        if kinds.contains(&ActionKind::Rule(rule)) {
            actions.extend(step(cx, written, inner));
        }
        if tried.len() == MAX_OFFERED {
            break;
        }
    }
    actions
}

/// The other construct that the rule at `redex` looks at.
fn inner(redex: &Term) -> &Term {
    match redex.kind() {
        Kind::Push(_, _, inner) | Kind::Case(inner, ..) | Kind::Finally(inner, _) => inner,
        _ => redex,
    }
}

fn step(cx: &Context, redex: &Written, inner: &Term) -> Option<Action> {
    let (rule, reduct) = contract(&redex.term)?;
    let title = title(cx, rule, redex, cx.concrete.get(inner)?);
    cx.replacement(ActionKind::Rule(rule), title, redex, &reduct)
}

fn title(cx: &Context, rule: Rule, redex: &Written, inner: &Written) -> String {
    let [first, last] = cx.concrete.children(redex);
    let (this, that, arm) = (own(cx, redex), own(cx, inner), cx.excerpt(last.range));
    let case = match redex.term.kind() {
        Kind::Case(_, choice, _) => format!("`{}`", Term::choice(choice.clone()).abridged(28)),
        _ => String::new(),
    };
    let moved =
        if case.is_empty() { "the `finally`".into() } else { format!("the case for {case}") };
    match rule {
        Rule::Beta => format!("Beta: {}", substitution(cx, first, &inner.term)),
        Rule::Passage => format!("Passage: move {that} before {this}"),
        Rule::Select => format!("Select: continue from {case} with {arm}"),
        Rule::Reject => format!("Reject: {that} skips the case for {case}"),
        Rule::PrefixPop => format!("Prefix (pop): move {moved} under {that}"),
        Rule::PrefixPush => format!("Prefix (push): move {moved} under {that}"),
        Rule::Associate => {
            let before = cx.excerpt(cx.concrete.children(inner)[1].range);
            format!("Associate: group {before} with {arm}")
        }
        Rule::Finally => format!("Finally: run {arm}, then end with {that}"),
        Rule::Unroll => format!("Unroll: the loop {this} once"),
    }
}

/// What happens when `pop` takes `argument`.
pub(crate) fn substitution(cx: &Context, argument: &Written, pop: &Term) -> String {
    let argument = cx.excerpt(argument.range);
    match pop.kind() {
        Kind::Pop(_, Some(name), _) => format!("substitute {argument} for `{name}`"),
        _ => format!("discard {argument}"),
    }
}

/// A push or a pop without what follows it, or any other subterm whole.
fn own(cx: &Context, written: &Written) -> String {
    cx.excerpt(match written.shape {
        Shape::Push { end } | Shape::Pop { end } => TextRange::new(written.range.start(), end),
        _ => written.range,
    })
}
