//! Which pop binds each variable of a term.

use fmc_calculus::bindings::Bindings;
use fmc_calculus::term::{Kind, Name, Term};

/// An occurrence of a variable.
pub(crate) struct Variable<'a> {
    pub(crate) term: &'a Term,
    pub(crate) name: &'a Name,
    /// The pop that binds it, unless it is free.
    pub(crate) binder: Option<&'a Term>,
}

/// The variables of a term, leftmost first.
pub(crate) fn variables(term: &Term) -> impl Iterator<Item = Variable<'_>> {
    let mut scope = Bindings::<&Name, &Term>::default();
    // What is still to be walked, each with the number of pops around it.
    let mut pending = Vec::with_capacity(16);
    pending.push((term, 0));
    std::iter::from_fn(move || {
        loop {
            let (mut term, depth) = pending.pop()?;
            scope.truncate(depth);
            loop {
                term = match term.kind() {
                    Kind::Var(name) => {
                        return Some(Variable { term, name, binder: scope.get(name) });
                    }
                    Kind::Pop(_, Some(name), body) => {
                        scope.bind(name, term);
                        body
                    }
                    Kind::Push(first, _, second)
                    | Kind::Case(first, _, second)
                    | Kind::Finally(first, second) => {
                        pending.push((second, scope.depth()));
                        first
                    }
                    Kind::Pop(_, None, body) | Kind::Loop(body, _) => body,
                    Kind::Choice(_) | Kind::Hole => break,
                };
            }
        }
    })
}
