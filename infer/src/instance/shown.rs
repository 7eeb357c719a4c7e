//! What is shown for a definition: its signature, a type that would hold as one, or else words.

use fmc_calculus::term::Site;
use fmc_calculus::types::{Aliases, Label, Memory, Type};

use super::guess::{Instance, Style};
use super::search::{Candidate, Search};
use crate::group::{Group, Solved};
use crate::read::{Names, Reader, Widen};
use crate::solver::{Action, Apply, Flags, Records};
use crate::{Definition, Scheme};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// Its signature, or a type that would be accepted as one.
    Checked(Type),
    /// It is well typed, but no telling type was found. `checked` holds, but for few given values;
    /// `ty` holds under the conditions.
    Conditional { ty: Type, conditions: Vec<Condition>, checked: Option<Type> },
    /// It has type errors, and no signature.
    Broken,
}

/// What a definition does with a value that it is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub site: Site,
    pub value: Type,
    pub runs_on: Memory,
    pub leaves: Vec<(Label, Memory)>,
}

impl Shown {
    /// A type that is accepted as the signature.
    pub fn checked(&self) -> Option<&Type> {
        match self {
            Shown::Checked(ty) => Some(ty),
            Shown::Conditional { checked, .. } => checked.as_ref(),
            Shown::Broken => None,
        }
    }
}

/// A definition solved and made concrete, with the names that its type uses.
pub(super) struct Found<'p> {
    pub solved: Solved<'p>,
    pub style: Style,
    pub names: Names,
    pub shown: Shown,
}

pub(super) fn find<'p>(definition: &Definition, scope: &Aliases, poll: &'p dyn Fn()) -> Found<'p> {
    let members = [*definition];
    let group = Group::new(&members, scope, poll);
    let mut first = group.solve(true);
    let declared = definition.signature.and_then(Scheme::signature);
    if declared.is_some() || !first.holds() {
        let roots = if declared.is_some() { &[] } else { first.roots.as_slice() };
        if !first.solver.gave_up {
            Instance::new(&mut first.solver, roots, Style::PLAIN, scope).choose(&[]);
            if first.solver.gave_up {
                first = group.solve(true);
            }
        }
        let shown = declared.map_or(Shown::Broken, |declared| Shown::Checked(declared.ty.clone()));
        let names = Names::widening(Widen::Everywhere);
        return Found { solved: first, style: Style::PLAIN, names, shown };
    }

    let found = |Candidate { solved, style, names, mut types }| Found {
        solved,
        style,
        names,
        shown: Shown::Checked(types.remove(0)),
    };
    let (mut search, uncounted) = (Search::new(&group, scope), first.solver.uncounted);
    let narrow = match search.best(first) {
        Some(best) if !search.misleads(&best) => return found(best),
        narrow => narrow,
    };
    // Words about a given value are clearer when streams are not counted.
    let walk = |uncounted| group.walk(uncounted, None, Some(Records::default()));
    let uncounted = if walk(Flags::STREAMS).holds() { Flags::STREAMS } else { uncounted };
    let narrow = narrow.or_else(|| search.least(walk(uncounted)));
    let words = in_words(walk(uncounted), scope, narrow.as_ref().map(|it| it.types[0].clone()));
    match (&words.shown, narrow) {
        (Shown::Conditional { conditions, .. }, Some(only)) if conditions.is_empty() => found(only),
        _ => words,
    }
}

fn in_words<'p>(mut solved: Solved<'p>, scope: &Aliases, checked: Option<Type>) -> Found<'p> {
    let (solver, root) = (&mut solved.solver, solved.roots[0]);
    let mut runs = Vec::new();
    for id in solver.simplify(&[root], &[]).kept {
        let Apply { ty, action: Action::Run(memory), context, site, .. } = solver.applies[id]
        else {
            continue;
        };
        let (ty, owner) = (solver.find(ty), solver.find(context.owner));
        if ty == owner || solver.types[ty].source.is_some() {
            continue;
        }
        let mut leaves = Vec::new();
        for handler in solver.around(context).take(16).map(|id| &solver.handlers[id]) {
            let label = Label::Choice(handler.choice.clone());
            if leaves.iter().all(|(known, _)| *known != label && *known != Label::SKIP) {
                leaves.extend(handler.memory.map(|memory| (label, memory)));
            }
        }
        runs.push((site, ty, memory, leaves));
    }
    let mut reader = Reader::new(solver, Names::widening(Widen::Nowhere), scope);
    if !runs.is_empty() {
        reader.leave_open(root, runs.iter().map(|run| run.1));
    }
    let ty = reader.term(root).into();
    let condition = |(site, ty, memory, leaves): (_, _, _, Vec<_>)| Condition {
        site,
        value: reader.value(ty),
        runs_on: reader.open_memory(memory),
        leaves: leaves.into_iter().map(|(label, left)| (label, reader.open_memory(left))).collect(),
    };
    let conditions = runs.into_iter().map(condition).collect();
    let (names, shown) = (reader.names, Shown::Conditional { ty, conditions, checked });
    Found { solved, style: Style::PLAIN, names, shown }
}
