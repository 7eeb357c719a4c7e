//! Which pop binds each variable of a term.

use fmc_calculus::term::{Kind, Name, Term};
use rustc_hash::FxHashMap;

/// An occurrence of a variable.
pub(crate) struct Variable<'a> {
    pub(crate) term: &'a Term,
    pub(crate) name: &'a Name,
    /// The pop that binds it, unless it is free.
    pub(crate) binder: Option<&'a Term>,
}

/// The variables of a term, leftmost first.
pub(crate) fn variables(term: &Term) -> impl Iterator<Item = Variable<'_>> {
    enum Step<'a> {
        Enter(&'a Term),
        Restore(&'a Name, Option<&'a Term>),
    }
    let mut scope: FxHashMap<&Name, Option<&Term>> = FxHashMap::default();
    let mut steps = Vec::with_capacity(16);
    let mut next = Some(term);
    std::iter::from_fn(move || {
        loop {
            let term = match next.take().map(Step::Enter).or_else(|| steps.pop())? {
                Step::Enter(term) => term,
                Step::Restore(name, shadowed) => {
                    scope.insert(name, shadowed);
                    continue;
                }
            };
            match term.kind() {
                Kind::Var(name) => {
                    let binder = scope.get(name).copied().flatten();
                    return Some(Variable { term, name, binder });
                }
                Kind::Pop(_, Some(name), body) => {
                    steps.push(Step::Restore(name, scope.insert(name, Some(term)).flatten()));
                    next = Some(body);
                }
                Kind::Push(first, _, second)
                | Kind::Case(first, _, second)
                | Kind::Finally(first, second) => {
                    steps.push(Step::Enter(second));
                    next = Some(first);
                }
                Kind::Pop(_, None, body) | Kind::Loop(body, _) => next = Some(body),
                Kind::Choice(_) | Kind::Hole => {}
            }
        }
    })
}
