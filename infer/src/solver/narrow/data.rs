//! Replaces first-order work on given data by the type that it amounts to.

use fmc_calculus::term::{Choice, Name, Site};
use fmc_calculus::types::{Alias, Label, Type};
use rustc_hash::FxHashMap;

use super::Narrow;
use crate::solver::data::is_recursive;
use crate::solver::{Action, Apply, Candidates, Context, Node, Ty};

/// How far back along flows a bound is passed.
const MAX_PASSES: usize = 16;

/// A given value, and the alias that its cases fit. Without one it is a `Bool`.
pub(super) struct Examined<'a> {
    ty: Ty,
    alias: Option<&'a Name>,
    site: Site,
}

impl Examined<'_> {
    pub(super) fn is_bool(&self) -> bool {
        self.alias.is_none()
    }
}

/// The exits of some data, each with the representatives that it leaves in each column.
type Structure = Vec<(Label, Vec<(usize, Ty)>)>;

impl<'s> Narrow<'s, '_> {
    /// The given values that are run right before a case for each of their constructors.
    pub(super) fn examined(&mut self) -> Vec<Examined<'s>> {
        let mut found = Vec::new();
        for at in 0..self.reach.kept.len() {
            let Apply { ty, action: Action::Run(_), context, site, .. } =
                self.solver.applies[self.reach.kept[at]]
            else {
                continue;
            };
            let ty = self.solver.find(ty);
            let first = context.handler.map(|id| &self.solver.handlers[id]);
            let Some(first) = first.filter(|it| it.arm.is_first) else {
                continue;
            };
            let label = Label::Choice(first.choice.clone());
            if label.is_bool() && self.can_be(ty, context, &[Label::FALSE, Label::TRUE]) {
                found.push(Examined { ty, alias: None, site });
            } else if let Some(alias) = self.alias_for(ty, context, &label) {
                found.push(Examined { ty, alias: Some(alias), site });
            }
        }
        found
    }

    /// The widest alias for data that has `label`, and fits a value that is run at `context`.
    fn alias_for(&mut self, ty: Ty, context: Context, label: &Label) -> Option<&'s Name> {
        let scope = self.scope.aliases();
        self.solver.work += scope.len() / 4;
        let fitting = |(name, alias): (&'s Name, &Alias)| {
            let body = alias.body.as_arrow().filter(|body| body.exits.contains_key(label))?;
            let labels = Vec::from_iter(body.exits.keys().cloned());
            (body.input.is_empty() && self.can_be(ty, context, &labels)).then_some((
                labels.len(),
                alias.parameters.len(),
                name,
            ))
        };
        scope.iter().filter_map(fitting).max().map(|best| best.2)
    }

    /// Whether each of these sorted labels has a case, and a value has no other exit and no input.
    fn can_be(&mut self, ty: Ty, context: Context, labels: &[Label]) -> bool {
        let solver = &mut *self.solver;
        solver.work += labels.len();
        let has_case = |label: &Label| match label {
            Label::Choice(Choice::Skip) | Label::AnyInt | Label::AnyText => false,
            Label::Choice(choice) => solver.catcher(context, choice).is_some(),
        };
        let node = &solver.types[ty];
        node.is_open()
            && labels.iter().all(has_case)
            && node.exits.iter().all(|exit| labels.binary_search(&exit.label).is_ok())
            && node.source.is_none_or(|source| solver.heights(source).iter().all(|&it| it == 0))
    }

    /// Gives each value the type of its alias, and says whether any lacked it.
    pub(super) fn close(&mut self, examined: &[Examined]) -> bool {
        let mut any = false;
        for &Examined { ty, alias, site } in examined {
            let ty = self.solver.find(ty);
            if !self.solver.types[ty].is_open() {
                continue;
            }
            let closed = match alias {
                None => self.solver.closed_constants(&[Label::FALSE, Label::TRUE]),
                Some(name) => {
                    let signature = Candidates::new(self.scope.aliases()).signature(name);
                    let Some(signature) = signature.filter(|it| self.solver.is_in_play(it)) else {
                        continue;
                    };
                    // Only a recursive type that holds functions lets a term without loops go on for ever.
                    let mut arrows =
                        signature.types().flat_map(Type::parts).filter_map(Type::as_arrow);
                    self.solver.named_cycle |=
                        arrows.any(|arrow| !arrow.input.is_empty()) && is_recursive(&signature);
                    self.solver.declare_value(&signature, site)
                }
            };
            self.unify(ty, closed);
            any = true;
        }
        any
    }

    /// A value of which nothing is known has the type of where it goes, if that is unknown too.
    pub(super) fn equate_variables(&mut self) {
        for id in self.flows() {
            let (ty, slot) = self.solver.ends(id);
            if ty != slot && self.solver.types[ty].is_blank() && self.solver.types[slot].is_blank()
            {
                self.unify(ty, slot);
            }
        }
    }

    /// A value that must expand to a declared type has that very type.
    pub(super) fn adopt_bounds(&mut self, is_wanted: fn(&Node) -> bool) {
        let mut flows = self.flows();
        flows.reverse();
        for _ in 0..MAX_PASSES {
            let before = flows.len();
            flows.retain(|&id| {
                let (ty, slot) = self.solver.ends(id);
                let (node, bound) = (&self.solver.types[ty], &self.solver.types[slot]);
                let adopts =
                    ty != slot && !node.is_settled() && !bound.is_open() && is_wanted(bound);
                if adopts {
                    self.unify(ty, slot);
                }
                !adopts
            });
            if flows.len() == before {
                break;
            }
        }
    }

    /// Makes one node of the data that a definition builds twice, as in `Node(t, 0, t)`.
    pub(super) fn share_equal_data(&mut self) {
        let (mut known, mut seen) = (FxHashMap::default(), FxHashMap::default());
        for &root in self.roots {
            let root = self.solver.find(root);
            for part in self.solver.parts(root) {
                self.class(part, &mut known, &mut seen);
            }
        }
    }

    /// The first type that was seen to be the same data as `ty`.
    fn class(
        &mut self,
        ty: Ty,
        known: &mut FxHashMap<Structure, Ty>,
        seen: &mut FxHashMap<Ty, Ty>,
    ) -> Ty {
        let ty = self.solver.find(ty);
        if let Some(&class) = seen.get(&ty) {
            return class;
        }
        seen.insert(ty, ty);
        let node = &self.solver.types[ty];
        let is_given = self.reach.marks.get(ty).is_none_or(|marks| marks.incoming);
        let (source, exits) = (node.source, node.exits.clone());
        if is_given
            || !node.is_open()
            || !node.is_data()
            || source.is_some_and(|source| self.solver.heights(source).iter().any(|&it| it > 0))
        {
            return ty;
        }
        let mut structure = Structure::new();
        for exit in exits {
            let mut cells = Vec::new();
            for (column, memory) in (0..self.solver.phantom()).zip(exit.memory.iter().cycle()) {
                for cell in self.solver.cells(self.solver.at(*memory, column)) {
                    cells.push((column, fmc_calculus::deep(|| self.class(cell, known, seen))));
                }
            }
            structure.push((exit.label, cells));
        }
        let class = *known.entry(structure).or_insert(ty);
        seen.insert(ty, class);
        // Constants are small, and are unified only as parts of equal data.
        if class != ty && source.is_some() {
            self.unify(ty, class);
        }
        class
    }
}
