//! Rolls a loop back up, which is unroll from right to left.
//!
//! `f ; A -> f^A` becomes `f^A`.

use fmc_calculus::reduce::contract;
use fmc_calculus::term::{Kind, Term};

use crate::ide::actions::edit::context::Context;
use crate::ide::actions::{Action, ActionKind};

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    cx.nearby.iter().filter(|case| case.is_core()).find_map(|case| {
        let Kind::Case(first, i, looped) = case.term.kind() else { return None };
        let Kind::Loop(body, j) = looped.kind() else { return None };
        let is_body = |term: &Term| term.size() == body.size() && term.alpha_eq(body);
        let rolled = match first.kind() {
            _ if i != j => return None,
            _ if is_body(first) => looped.clone(),
            // `P ; M ; M^*`, which associate makes `P ; (M ; M^*)`.
            Kind::Case(_, k, last) if k == i && is_body(last) && cx.is_core(first) => {
                super::distance::with_last(&contract(&case.term)?.1, looped.clone())
            }
            _ => return None,
        };
        let title = format!("Roll up the loop {}", cx.excerpt(cx.concrete.get(looped)?.range));
        cx.replacement(ActionKind::Roll, title, case, &rolled)
    })
}
