//! Copies a solved type, and the applies that it keeps, out of the solver.

use std::collections::BTreeSet;
use std::sync::Arc;

use fmc_calculus::term::Choice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{ApplyCopy, Body, Column, Graph, HandlerCopy, Precision, Scheme, StackCopy, TypeCopy};
use crate::Meeting;
use crate::solver::{
    Apply, ApplyId, BOTTOM, Exit, Flags, HandlerId, Id, Mem, Solver, Stack, Streams, Ty,
};

/// Numbers things in the order they are first asked for.
struct Numbering<T> {
    numbers: FxHashMap<T, u32>,
    order: Vec<T>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    fn with_capacity(capacity: usize) -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        Numbering { numbers, order: Vec::with_capacity(capacity) }
    }

    fn number(&mut self, thing: T) -> u32 {
        *self.numbers.entry(thing).or_insert_with(|| {
            self.order.push(thing);
            self.order.len() as u32 - 1
        })
    }
}

struct Export<'s, 'p> {
    solver: &'s mut Solver<'p>,
    types: Numbering<Ty>,
    stacks: FxHashMap<(usize, Stack), u32>,
    columns: Vec<Column>,
}

impl Export<'_, '_> {
    fn ty(&mut self, ty: Ty) -> u32 {
        self.types.number(self.solver.find(ty))
    }

    fn memory(&mut self, memory: Mem) -> u32 {
        for column in 0..self.columns.len() {
            let stack = self.stack(column, self.solver.at(memory, column));
            self.columns[column].memories.push(stack);
        }
        self.columns[0].memories.len() as u32 - 1
    }

    fn stack(&mut self, column: usize, stack: Stack) -> u32 {
        let stack = self.solver.find_stack(stack);
        if let Some(&known) = self.stacks.get(&(column, stack)) {
            return known;
        }
        let copy = match self.solver.peek(stack) {
            Some((top, rest)) => StackCopy::Cell {
                top: self.ty(top),
                rest: fmc_calculus::deep(|| self.stack(column, rest)),
            },
            None if stack == BOTTOM => StackCopy::Bottom,
            None => StackCopy::Free,
        };
        let number = self.columns[column].stacks.len() as u32;
        self.columns[column].stacks.push(copy);
        self.stacks.insert((column, stack), number);
        number
    }

    fn node(&mut self, ty: Ty) -> TypeCopy {
        let node = &self.solver.types[ty];
        let (shape, source, exits) = (node.shape.clone(), node.source, 0..node.exits.len());
        let (touches, allows, alias) = (node.touches, node.allows, node.alias.clone());
        let source = source.map(|source| self.memory(source));
        let exit = |at: usize| {
            let Exit { label, memory, .. } = self.solver.types[ty].exits[at].clone();
            (label, memory.map(|memory| self.memory(memory)))
        };
        let exits = exits.map(exit).collect();
        let alias = alias.map(|alias| {
            Box::new((alias.0, alias.1.into_iter().map(|argument| self.ty(argument)).collect()))
        });
        TypeCopy { shape, source, exits, touches, allows, alias }
    }

    /// The handlers around the applies, each after its parent. Those of a pushed term are not left
    /// amid those around it, since a copy enters and leaves each just once.
    fn handlers(&mut self, kept: &[ApplyId]) -> (FxHashMap<HandlerId, u32>, Box<[HandlerCopy]>) {
        let (mut around, mut next) = (BTreeSet::new(), FxHashSet::default());
        for &id in kept {
            let context = self.solver.applies[id].context;
            let keys =
                self.solver.around(context).map(|it| (self.solver.handlers[it].outermost, it));
            keys.take_while(|&key| around.insert(key)).for_each(drop);
            next.extend(self.solver.catcher(context, &Choice::Skip));
        }
        // A `;` that is hidden from every apply takes the number of its parent.
        let (mut numbers, mut needed) = (FxHashMap::default(), Vec::new());
        for (_, id) in around {
            let handler = &self.solver.handlers[id];
            let parent = handler.parent.and_then(|parent| numbers.get(&parent).copied());
            if !handler.is_sequence() || next.contains(&id) {
                numbers.insert(id, needed.len() as u32);
                needed.push((id, parent));
            } else {
                numbers.extend(parent.map(|parent| (id, parent)));
            }
        }
        let copy = |(id, parent): (HandlerId, Option<u32>)| {
            let memory = self.solver.handlers[id].memory.map(|memory| self.memory(memory));
            let cleanup = self.solver.handlers[id].cleanup.clone();
            let cleanup = cleanup.map(|cleanup| cleanup.map(|ty| self.ty(ty)));
            let handler = &self.solver.handlers[id];
            HandlerCopy {
                choice: handler.choice.clone(),
                is_loop: matches!(handler.meeting, Meeting::Loop(_)),
                cleanup,
                memory,
                arm: handler.arm,
                reached: handler.first.is_some(),
                parent,
            }
        };
        (numbers, needed.into_iter().map(copy).collect())
    }
}

impl Solver<'_> {
    pub fn generalise(&mut self, root: Ty, kept: &[ApplyId], precision: Precision) -> Scheme {
        let room = (self.types.next_id().index() / 4).clamp(7, 56);
        let column = |_| Column { stacks: Vec::with_capacity(8), memories: Vec::with_capacity(8) };
        let columns = (0..self.width()).map(column).collect();
        let stacks = FxHashMap::with_capacity_and_hasher(2 * room, Default::default());
        let mut export =
            Export { solver: self, types: Numbering::with_capacity(room), stacks, columns };
        export.ty(root);
        let (ids, handlers) = export.handlers(kept);
        let copy = |&id: &ApplyId| {
            let Apply { ty, action, context, .. } = export.solver.applies[id];
            ApplyCopy {
                ty: export.ty(ty),
                action: action.map(|memory| export.memory(memory)),
                resumes: export.solver.applies[id].resumes.clone(),
                handler: context.handler.map(|handler| ids[&handler]),
                owner: export.ty(context.owner),
            }
        };
        let applies = kept.iter().map(copy).collect();
        let mut types = Vec::with_capacity(8);
        while let Some(&ty) = export.types.order.get(types.len()) {
            types.push(export.node(ty));
        }

        let mut columns = export.columns;
        let others = columns.pop().unwrap_or_default();
        let named = self.locations.iter().cloned().zip(columns);
        let (locations, mut columns): (Vec<_>, Vec<_>) =
            named.filter(|(_, column)| *column != others).unzip();
        columns.push(others);
        let touched = types.iter().fold(Flags::NONE, |all, ty| all | ty.touches);
        let mut streams = Streams::NONE;
        if !self.streams.declared().is_empty() {
            let named = types.iter().fold(touched, |all, ty| all | ty.allows);
            streams = Streams::among(self.streams.of(named));
            for flags in types.iter_mut().flat_map(|ty| [&mut ty.touches, &mut ty.allows]) {
                *flags = streams.adopt(*flags, &self.streams);
            }
        }
        let mut graph = Graph {
            types: types.into(),
            locations: locations.into(),
            columns: columns.into(),
            handlers,
            applies,
            first_order: false,
            precision,
            uncounted: streams.adopt(self.uncounted & touched, &self.streams),
            streams,
        };
        graph.first_order = graph.is_first_order();
        Scheme(Body::Inferred(Arc::new(graph)))
    }
}
