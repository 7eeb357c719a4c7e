//! Reads a solution literally: a free tail is empty, and a type that nothing constrains is `ε => 0`.
//! Unlike a type that is shown, nothing is widened or named afresh, so equal nodes read the same.

use fmc_calculus::deep;
use fmc_calculus::types::{Arrow, Memory, Type};
use rustc_hash::FxHashMap;

use crate::solver::{Mem, Shape, Solver, StackNode, Ty};

pub(super) struct Literal<'p> {
    pub solver: Solver<'p>,
    known: FxHashMap<Ty, Type>,
}

impl<'p> Literal<'p> {
    pub(super) fn new(solver: Solver<'p>) -> Literal<'p> {
        Literal { solver, known: FxHashMap::default() }
    }

    pub(super) fn ty(&mut self, ty: Ty) -> Type {
        let ty = self.solver.find(ty);
        if let Some(known) = self.known.get(&ty) {
            return known.clone();
        }
        // A cycle that no alias names ends here, and the checker refuses it.
        self.known.insert(ty, Type::Unknown);
        let node = self.solver.types[ty].clone();
        let read = deep(|| match (node.shape, node.alias) {
            (Shape::Rigid(name), _) => Type::Var(name),
            (_, Some(alias)) => {
                Type::Alias(alias.0.clone(), alias.1.iter().map(|&it| self.ty(it)).collect())
            }
            _ => abbreviated(self.arrow(ty)),
        });
        self.known.insert(ty, read.clone());
        read
    }

    pub(super) fn arrow(&mut self, ty: Ty) -> Arrow {
        let ty = self.solver.find(ty);
        let node = self.solver.types[ty].clone();
        let mut memory = |memory: Option<Mem>| memory.map(|it| self.memory(it)).unwrap_or_default();
        let input = memory(node.source);
        let exits =
            node.exits.iter().map(|it| (it.label.clone(), memory(it.memory.or(node.source))));
        Arrow { input, exits: exits.collect() }
    }

    pub(super) fn memory(&mut self, memory: Mem) -> Memory {
        let mut read = Memory::default();
        for column in 0..self.solver.width() {
            let stack = self.solver.at(memory, column);
            let (cells, (_, tail)) = (self.solver.cells(stack), self.solver.floor(stack));
            if let StackNode::Rigid(name) = &self.solver.stacks[tail] {
                read.base = Some(name.clone());
            }
            if let Some(location) =
                self.solver.locations.get(column).cloned().filter(|_| !cells.is_empty())
            {
                let cells = cells.iter().rev().map(|&cell| self.ty(cell)).collect();
                read.stacks.insert(location, cells);
            }
        }
        read
    }
}

fn abbreviated(arrow: Arrow) -> Type {
    let is_this = |name: &Type| name.unfolded(&Default::default()).is_some_and(|it| *it == arrow);
    let is_plain = arrow.memories().all(Memory::is_empty);
    [Type::INT, Type::BOOL]
        .into_iter()
        .find(|name| is_plain && is_this(name))
        .unwrap_or(arrow.into())
}
