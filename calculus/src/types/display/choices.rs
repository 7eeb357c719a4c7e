//! Guesses the choices of a given value from what waits for it where it is run.

use rustc_hash::FxHashSet;

use super::instance::{Choices, Instance};
use crate::term::{Choice, Name, Site};
use crate::types::solver::{Action, Apply, ApplyId, Context, Exit, Flags, Reach, Ty};
use crate::types::{Alias, Label, Signature, Type};

/// How far past a `*` the other constructors of an alias are looked for.
const MAX_AROUND: usize = 256;

impl Instance<'_, '_> {
    /// Gives whether it found a run that was not `done`.
    pub(super) fn guess(
        &mut self,
        reach: &Reach,
        given: &FxHashSet<Ty>,
        done: &mut FxHashSet<ApplyId>,
    ) -> bool {
        let before = self.guessed.len();
        for &id in &reach.kept {
            let Apply { ty, action: Action::Run(_), context, site, .. } = self.solver.applies[id]
            else {
                continue;
            };
            let ty = self.solver.find(ty);
            if !given.contains(&ty) || !self.solver.types[ty].is_open() || !done.insert(id) {
                continue;
            }
            self.guessed.push(id);
            let labels = self.choices(context, ty);
            if !(self.style.choices == Choices::Alias
                && self.adopt_alias(ty, &labels, context, site))
            {
                labels.into_iter().for_each(|label| self.add_exit(ty, label, site));
            }
            self.solver.solve();
        }
        self.guessed.len() > before
    }

    /// The choices of the cases right after a run that nothing else triggers, or else how it goes on.
    fn choices(&mut self, context: Context, ty: Ty) -> Vec<Label> {
        let onward = self.onward(context);
        let (solver, node) = (&*self.solver, &self.solver.types[ty]);
        let around = solver.around(context).map(|handler| &solver.handlers[handler]);
        let waiting = around.take_while(|handler| handler.choice != Choice::Skip).take(10_000);
        let unreached = waiting.filter(|handler| handler.first.is_none());
        let mut labels: Vec<_> = unreached.map(|case| Label::Choice(case.choice.clone())).collect();
        if self.style.choices == Choices::One {
            labels.extend(onward);
            labels.truncate(usize::from(node.exits.is_empty()));
        } else if labels.iter().any(Label::is_bool) {
            labels = vec![Label::FALSE, Label::TRUE];
        } else if labels.len() < 2 && (node.touches & Flags::VAGUE).any() {
            // A hole goes on as the rest of the term does, even under a `try`.
            labels = onward.into_iter().chain(labels).take(1).collect();
        } else if labels.len() < 2 && node.exits.is_empty() {
            labels.extend(onward);
        }
        labels
    }

    /// `*`, unless that would leave a term whose declared type lacks it: then the exits of that type.
    fn onward(&mut self, context: Context) -> Vec<Label> {
        let solver = &mut *self.solver;
        let mut bounds = solver.supertypes(context.owner);
        bounds.insert(0, solver.find(context.owner));
        match bounds.iter().map(|&ty| &solver.types[ty]).find(|node| !node.is_open()) {
            Some(bound)
                if solver.catcher(context, &Choice::Skip).is_none()
                    && bound.exit(&Label::SKIP).is_none() =>
            {
                bound.exits.iter().map(|exit| exit.label.clone()).collect()
            }
            _ => vec![Label::SKIP],
        }
    }

    fn add_exit(&mut self, ty: Ty, label: Label, origin: Site) {
        let ty = self.solver.find(ty);
        if self.solver.types[ty].exit(&label).is_some() {
            return;
        }
        let is_constant = label.is_bool() || label.is_int();
        let memory = if is_constant && self.style.choices != Choices::One {
            self.solver.types[ty].source
        } else {
            self.solver.source(ty);
            Some(self.solver.free_memory())
        };
        let result = self.solver.add_exit(ty, Exit { label, memory, origin });
        self.solver.failures += usize::from(result.is_err());
    }

    /// Unifies a value with an alias for data that has its choices, and no others than have cases.
    fn adopt_alias(&mut self, ty: Ty, guessed: &[Label], context: Context, site: Site) -> bool {
        let solver = &*self.solver;
        let known = solver.types[ty].exits.iter().map(|exit| &exit.label);
        let labels: Vec<&Label> = known.chain(guessed).filter(|l| **l != Label::SKIP).collect();
        let has_case = |label: &Label| {
            let mut around = solver.around(context).take(MAX_AROUND);
            around.any(|id| matches!(label, Label::Choice(i) if *i == solver.handlers[id].choice))
        };
        let fits = |(name, alias): (&Name, &Alias)| {
            let arrow = alias.body.as_arrow().filter(|arrow| arrow.input.is_empty())?;
            let arguments = || alias.parameters.iter().cloned().map(Type::Var).collect();
            (!labels.is_empty()
                && !arrow.exits.contains_key(&Label::SKIP)
                && labels.iter().all(|label| arrow.exits.contains_key(label))
                && arrow.exits.keys().all(|label| labels.contains(&label) || has_case(label)))
            .then(|| Signature::within(Type::Alias(name.clone(), arguments()), self.scope))?
        };
        let Some(signature) = self.scope.iter().find_map(fits) else { return false };
        let alias = self.solver.declare_fresh(&signature, site);
        self.unify(ty, alias);
        true
    }
}
