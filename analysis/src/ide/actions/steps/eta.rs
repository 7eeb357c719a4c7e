//! The paper's eta equivalence, in both directions.
//!
//! `a<x>.[x]a.M` contracts to `M`, where `x` is not free in `M`. `M` expands to it where its type
//! takes a value from `a`, so that the pop cannot fail.

use fmc_calculus::term::{Kind, Name, Term, fresh};

use crate::db::Namespace;
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::selection::{Part, Selection};
use crate::ide::actions::{Action, ActionKind};
use crate::resolve::{Target, lookup};
use crate::typing::queries::declared;

/// How many locations are offered.
const MAX_LOCATIONS: usize = 3;

pub(crate) fn contract(cx: &Context) -> Option<Action> {
    cx.nearby.iter().filter(|pop| pop.is_core()).find_map(|pop| {
        let Kind::Pop(a, Some(x), push) = pop.term.kind() else { return None };
        let Kind::Push(argument, b, rest) = push.kind() else { return None };
        let is_back = matches!(argument.kind(), Kind::Var(y) if x == y) && a == b;
        if !is_back || a.is_stream() || !cx.is_core(push) || rest.has_free(x) {
            return None;
        }
        let title = format!("Eta-contract: remove `{0}<{x}>.[{x}]{0}`", a.name());
        cx.replacement(ActionKind::EtaContract, title, pop, rest)
    })
}

/// On a name, or on a selected subterm.
pub(crate) fn expand(cx: &Context) -> Vec<Action> {
    let selected = Selection::exact(cx).filter(|it| matches!(it.part, Part::Whole));
    let name = cx.touched.iter().copied().find(|it| {
        let Kind::Var(name) = it.term.kind() else { return false };
        let is_bound = || {
            cx.concrete.binder(it).is_some()
                || lookup(cx.snapshot.db(), cx.file, Namespace::Terms, name) != Target::Unbound
        };
        it.is_core() && it.range.contains_range(cx.range) && is_bound()
    });
    let Some(target) = selected.map(|it| it.within).or(name) else { return Vec::new() };
    // What a local takes may be a guess, which callers need not share.
    let is_local = |(name, _): (&Name, _)| target.term.has_free(name);
    if declared(cx.snapshot.db(), cx.item).is_none() && cx.concrete.scope(target).any(is_local) {
        return Vec::new();
    }
    let title = format!("Eta-expand {}", cx.excerpt(target.range));
    let input = match cx.typed(|typed| typed.subterm(target.term.site())) {
        Ok(ty) => ty.input,
        Err(why) => return Vec::from_iter(cx.action(ActionKind::EtaExpand, title, Err(why))),
    };
    // `f.M` stays one chain.
    let old = cx.concrete.call(target).unwrap_or(target);
    let x = if old.term.has_free("x") { fresh("x", |x| old.term.has_free(x)) } else { "x".into() };
    let taken = input.stacks.keys().filter(|a| !a.is_stream()).take(MAX_LOCATIONS);
    Vec::from_iter(taken.filter_map(|a| {
        let push = Term::push(Term::var(x.clone()), a.clone(), old.term.clone());
        let title = format!("{title} with `{0}<{x}>.[{x}]{0}`", a.name());
        cx.replacement(ActionKind::EtaExpand, title, old, &Term::pop(a.clone(), &x, push))
    }))
}
