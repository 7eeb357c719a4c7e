//! A case that never runs still counts in the paper's types, and so may add an input to one.

use fmc_calculus::deep;
use fmc_calculus::term::{Kind, Site, Term};
use fmc_calculus::types::Type;
use fmc_infer::{Fault, Problem, Typing};

use super::messages::Note;
use crate::db::{Db, ItemId};
use crate::resolve;
use crate::typing::shown::item_type;
use crate::typing::typed::with_definition;

/// Each costs an inference of the whole item, so later cases are not looked at.
const MAX_CASES: usize = 8;

/// Says so in the warning of each dead case that makes the inferred type take more than it needs.
pub(super) fn explain(db: &dyn Db, item: ItemId, term: &Term, found: &mut [(&Problem, Note)]) {
    let is_dead = |problem: &Problem| problem.fault == Fault::Unreachable;
    let dead: Vec<_> =
        found.iter().filter(|(it, _)| is_dead(it)).map(|(it, _)| it.site).take(MAX_CASES).collect();
    if dead.is_empty() || resolve::signature_item(db, item).is_some() {
        return;
    }
    let aliases = resolve::aliases(db, item.file(db));
    let inputs = |ty: &Type| ty.unfolded(aliases).map_or(0, |arrow| arrow.input.cells().count());
    let Some(shown) = item_type(db, item).ty().filter(|ty| inputs(ty) > 0) else { return };
    let type_without = |cases: &[Site]| {
        with_definition(db, item, &without(term, cases), None, |definition, poll| {
            Typing::new(definition, aliases, poll).shown().checked().cloned()
        })
    };
    let Some(least) = type_without(&dead).filter(|ty| inputs(ty) < inputs(shown)) else { return };
    for (problem, note) in found.iter_mut().filter(|(it, _)| is_dead(it) && dead.contains(&it.site))
    {
        // Two cases may add the same input, so each is tried with none of the others.
        let others: Vec<_> = dead.iter().copied().filter(|&site| site != problem.site).collect();
        if others.is_empty() || type_without(&others).is_some_and(|ty| inputs(&ty) > inputs(&least))
        {
            let them = if others.is_empty() { "it" } else { "the cases that never run" };
            note.diagnostic.message += &format!(
                "; it still counts in the type, and adds an input to it: without {them}, the type is `{least}`"
            );
        }
    }
}

fn without(term: &Term, cases: &[Site]) -> Term {
    deep(|| match term.kind() {
        Kind::Case(before, ..) if cases.contains(&term.site()) => without(before, cases),
        _ => term.map_children(|child| without(child, cases)),
    })
}
