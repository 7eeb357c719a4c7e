//! Explains an infinite type: the equation that no finite type solves, and the uses that force it.

use fmc_calculus::term::{Name, Site};
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Type};
use rustc_hash::FxHashSet;

use super::{Reader, VariableKind};
use crate::group::Group;
use crate::solver::{Action, Apply, Solver, Ty};
use crate::{Definition, Fault};

/// The longest run of cells that is recognised as repeating.
const MAX_PERIOD: usize = 6;
const MAX_USES: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InfiniteType {
    pub equation: Equation,
    /// In a site here, `item` is the index of a definition in its recursive group.
    pub uses: Vec<(Site, Use)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Equation {
    /// `t = t ..r => ..s`
    Type(Name, Arrow),
    /// `..r = t ..r`, of what a term takes.
    Input(Memory),
    /// `..r = ..r t`, of what it leaves.
    Output(Memory),
}

/// What is done with a value of the infinite type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Use {
    Run,
    Passed,
    /// It is carried by this choice.
    Carried(Label),
}

impl InfiniteType {
    /// For a group in which inference finds `Fault::Cyclic` or `Fault::Growing`.
    pub fn of(members: &[Definition], scope: &Aliases, poll: &dyn Fn()) -> Option<InfiniteType> {
        let solver = &mut Group::new(members, scope, poll).solve(false).solver;
        let is_infinite = |fault: &Fault| matches!(fault, Fault::Cyclic | Fault::Growing);
        let problem = solver.problems.iter().find(|problem| is_infinite(&problem.fault))?.clone();
        let blamed = solver.applies.ids().filter(|&id| solver.applies[id].site == problem.site);
        let blamed = Vec::from_iter(blamed.map(|id| solver.applies[id].ty));
        let others = solver.types.ids().filter(|_| problem.fault == Fault::Cyclic);
        if let Some(cycle) = solver.find_cycle(blamed.iter().copied().chain(others)) {
            let equation = Reader::for_messages(solver).equation_of(cycle[0]);
            return Some(InfiniteType { equation, uses: solver.uses_of(&cycle) });
        }
        let ty = blamed.into_iter().max_by_key(|&ty| solver.tallest_stack(ty).map(|it| it.0))?;
        let (ty, equation) = (solver.find(ty), solver.growth(ty)?);
        Some(InfiniteType { equation, uses: solver.uses_of(&[ty]) })
    }
}

impl Solver<'_> {
    /// Types that each hold the next, of which the last holds the first.
    fn find_cycle(&mut self, starts: impl Iterator<Item = Ty>) -> Option<Vec<Ty>> {
        let (mut seen, mut on_path) = (FxHashSet::default(), FxHashSet::default());
        let mut path = vec![(None, Vec::from_iter(starts))];
        path[0].1.reverse();
        while let Some((current, pending)) = path.last_mut() {
            let Some(next) = pending.pop() else {
                current.map(|done| on_path.remove(&done));
                path.pop();
                continue;
            };
            let next = self.find(next);
            if on_path.contains(&next) {
                let types = path.iter().filter_map(|step| step.0);
                return Some(types.skip_while(|&ty| ty != next).collect());
            } else if seen.insert(next) {
                on_path.insert(next);
                path.push((Some(next), self.parts(next)));
            }
        }
        None
    }

    /// Its height, the index of its memory among those of the type, and its column.
    fn tallest_stack(&mut self, ty: Ty) -> Option<(usize, usize, usize)> {
        let ty = self.find(ty);
        let mut stacks = Vec::new();
        for (at, memory) in self.types[ty].memories().into_iter().enumerate() {
            for column in 0..self.phantom() {
                stacks.push((self.floor(self.at(memory, column)).0, at, column));
            }
        }
        stacks.into_iter().rev().max_by_key(|stack| stack.0)
    }

    /// The stack of a type that was still growing when solving stopped, as its own tail.
    fn growth(&mut self, ty: Ty) -> Option<Equation> {
        let ((_, at, column), ty) = (self.tallest_stack(ty)?, self.find(ty));
        let cells = self.cells(self.at(self.types[ty].memories()[at], column));
        let cells = Vec::from_iter(cells.into_iter().map(|cell| self.find(cell)));
        // The ends of the stack may hold other things than the part that repeats.
        let middle = cells.get(cells.len() / 2..)?;
        let repeats = |&period: &usize| middle.get(..period) == middle.get(period..2 * period);
        let period = (1..=MAX_PERIOD).find(repeats).unwrap_or(1);
        let (location, mut reader) = (self.locations[column].clone(), Reader::for_messages(self));
        let mut types = Vec::from_iter(middle.get(..period)?.iter().map(|&it| reader.value(it)));
        types.reverse();
        let base = Some(reader.fresh(VariableKind::Memory));
        let memory = Memory { base, stacks: [(location, types)].into(), ..Memory::default() };
        Some(if at == 0 { Equation::Input(memory) } else { Equation::Output(memory) })
    }

    /// Where values of the first type of a cycle are run or passed on, and where the last holds one.
    fn uses_of(&mut self, cycle: &[Ty]) -> Vec<(Site, Use)> {
        let (ty, holder) = (cycle[0], cycle[cycle.len() - 1]);
        let mut uses = Vec::new();
        for exit in self.types[holder].exits.clone() {
            let Some(left) = exit.memory.filter(|_| exit.label != Label::SKIP) else { continue };
            let payload = self.cells(self.at(left, crate::solver::MAIN));
            if payload.into_iter().any(|cell| self.find(cell) == ty) {
                uses.push((exit.origin, Use::Carried(exit.label)));
            }
        }
        for id in self.applies.ids() {
            let Apply { ty: used, action, site, .. } = self.applies[id];
            let kind = match action {
                Action::Run(_) => Use::Run,
                Action::Flow => Use::Passed,
                _ => continue,
            };
            if uses.len() < MAX_USES
                && (self.find(used) == ty || self.supertypes(used).contains(&ty))
            {
                uses.push((site, kind));
            }
        }
        uses
    }
}

impl Reader<'_, '_> {
    fn equation_of(&mut self, ty: Ty) -> Equation {
        let name = self.variable(ty);
        self.abbreviated = Some(ty);
        let mut arrow = self.term(ty);
        // Nothing is known of how it ends, which is not to say that it never does.
        if arrow.exits.is_empty() {
            arrow.input.base.get_or_insert_with(|| self.fresh(VariableKind::Memory));
            let base = Some(self.fresh(VariableKind::Memory));
            arrow.exits.insert(Label::SKIP, Memory { base, ..Memory::default() });
        }
        Equation::Type(name, arrow)
    }
}

impl std::fmt::Display for Equation {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let base = |memory: &Memory| memory.base.clone().unwrap_or_default();
        match self {
            Equation::Type(name, arrow) => write!(f, "{name} = {}", Type::from(arrow.clone())),
            Equation::Input(memory) => write!(f, "..{} = {}", base(memory), memory.as_input()),
            Equation::Output(memory) => write!(f, "..{} = {}", base(memory), memory.as_output()),
        }
    }
}
