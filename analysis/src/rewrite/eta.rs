//! The paper's eta equivalence, in both directions.
//!
//! `a<x>.[x]a.M` contracts to `M`, where `x` is not free in `M`.

use fmc_calculus::term::Kind;

use super::context::Context;
use crate::edit::Action;

pub(super) fn contract(cx: &Context) -> Option<Action> {
    cx.nearby.iter().filter(|pop| pop.is_core()).find_map(|pop| {
        let Kind::Pop(a, Some(x), push) = pop.term.kind() else { return None };
        let Kind::Push(argument, b, rest) = push.kind() else { return None };
        let is_back = matches!(argument.kind(), Kind::Var(y) if x == y) && a == b;
        if !is_back || a.is_stream() || !cx.is_core(push) || rest.has_free(x) {
            return None;
        }
        let title = format!("Eta-contract: remove `{0}<{x}>.[{x}]{0}`", a.name());
        cx.action("refactor.rewrite.fmc.eta-contract", title, cx.replace(pop, rest))
    })
}
