//! Finds the type to show for a definition: the first candidate that holds as its signature.

use super::instance::{Instance, Style};
use super::read::{Names, Reader, Widen};
use crate::term::Site;
use crate::types::infer::{Group, Solved};
use crate::types::solver::{Action, Apply, Flags, Records};
use crate::types::{Aliases, Callee, Definition, Label, Memory, Scheme, Signature, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// Its signature, or a type that would be accepted as one.
    Checked(Type),
    /// It is well typed, but no telling type was found. `checked` holds only for given values that
    /// never end; `ty` holds under the conditions.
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

    pub(in crate::types) fn signature(&self, scope: &Aliases) -> Option<Signature> {
        match self {
            Shown::Checked(ty) => Signature::within(ty.clone(), scope),
            _ => None,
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

pub(super) fn search<'p>(
    definition: &Definition,
    scope: &Aliases,
    poll: &'p dyn Fn(),
) -> Found<'p> {
    let members = [*definition];
    let aliases = || scope.clone();
    let group = Group::new(&members, &aliases, poll);
    let mut first = group.solve(true);
    let uncounted = first.solver.uncounted;
    let declared = definition.signature.and_then(Scheme::signature);
    if declared.is_some() || !first.holds() {
        let roots = if declared.is_some() { &[] } else { first.roots.as_slice() };
        Instance::new(&mut first.solver, roots, Style::PLAIN, scope).choose();
        let shown = declared.map_or(Shown::Broken, |declared| Shown::Checked(declared.ty.clone()));
        let names = Names::widening(Widen::Everywhere);
        return Found { solved: first, style: Style::PLAIN, names, shown };
    }

    let (mut spare, mut refused) = (Some(first), Vec::new());
    let walk = |uncounted| group.walk(uncounted, None, Some(Records::default()));
    let counted = group.streams() - uncounted;
    let mut checked = None;
    'styles: for style in Style::ALL {
        // A guess may leave a stream that can no longer be counted.
        for without in [Flags::NONE].into_iter().chain(counted.any().then_some(counted)) {
            let mut solved = spare.take().unwrap_or_else(|| walk(uncounted | without));
            let root = solved.roots[0];
            Instance::new(&mut solved.solver, &[root], style, scope).choose();
            solved.solver.check_finite(&[root], &aliases);
            if !solved.holds() {
                continue;
            }
            for widen in [Widen::Everywhere, Widen::Results, Widen::Nowhere] {
                let mut reader = Reader::new(&mut solved.solver, Names::widening(widen), scope);
                reader.survey(root);
                let ty = Type::from(reader.term(root));
                let names = reader.names;
                if refused.contains(&ty) {
                    continue;
                } else if !holds(definition, &ty, scope, poll) {
                    refused.push(ty);
                } else if style.void {
                    checked = Some(ty);
                    break 'styles;
                } else {
                    return Found { solved, style, names, shown: Shown::Checked(ty) };
                }
            }
        }
    }
    in_words(walk(uncounted), scope, checked)
}

fn holds(definition: &Definition, ty: &Type, scope: &Aliases, poll: &dyn Fn()) -> bool {
    // No term pops `out` or pushes to `in`, so a type that says so would only confuse.
    let backwards = |arrow: &crate::types::Arrow| {
        let streams = |memory: &Memory| memory.stacks.keys().collect::<Flags>();
        arrow.input.base.is_none() && (streams(&arrow.input) - Flags::INPUTS).any()
            || arrow.exits.values().any(|m| m.base.is_none() && (streams(m) & Flags::INPUTS).any())
    };
    if ty.parts().filter_map(Type::as_arrow).any(backwards) {
        return false;
    }
    let Some(signature) = Signature::within(ty.clone(), scope) else { return false };
    let scheme = Scheme::declared(signature);
    let callees = definition.callees_with(|_| Callee::Known(scheme.clone()));
    let signed = [Definition { signature: Some(&scheme), callees: &callees, ..*definition }];
    Group::new(&signed, &|| scope.clone(), poll).solve(false).holds()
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
    reader.leave_open(root, runs.iter().map(|run| run.1));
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
