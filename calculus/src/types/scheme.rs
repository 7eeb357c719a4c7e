//! What callers know of a definition: its type, and the applies that their values can reach.
//!
//! A scheme is canonical and holds no sites. Equal schemes are what lets an edit stop spreading.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::solver::{
    Action, ApplyId, BOTTOM, Context, Exit, Flags, HandlerId, Mem, Row, Shape, Solver, Stack, Ty,
};
use super::{Label, Meeting, Signature};
use crate::term::{Choice, Location, Name, Site};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme(Body);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Body {
    Unknown,
    TooLarge,
    Declared(Arc<Declared>),
    Inferred(Arc<Graph>),
}

#[derive(Debug, PartialEq, Eq)]
struct Declared {
    signature: Signature,
    locations: Vec<Location>,
    uncounted: Flags,
}

/// Numbers index these tables. The root is type 0.
#[derive(Debug, PartialEq, Eq)]
struct Graph {
    types: Box<[TypeCopy]>,
    /// Without the locations that the definition treats like any other.
    locations: Box<[Location]>,
    /// One for each location, and a last one for all the others.
    columns: Box<[Column]>,
    handlers: Box<[HandlerCopy]>,
    applies: Box<[ApplyCopy]>,
    uncounted: Flags,
}

#[derive(Debug, PartialEq, Eq)]
struct TypeCopy {
    shape: Shape,
    source: Option<u32>,
    exits: Box<[(Label, Option<u32>)]>,
    touches: Flags,
    allows: Flags,
    alias: Option<Box<(Name, Vec<u32>)>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Column {
    /// Each comes after the one that it lies on.
    stacks: Vec<StackCopy>,
    /// The stack that each memory has here.
    memories: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StackCopy {
    Bottom,
    Free,
    Cell { top: u32, rest: u32 },
}

#[derive(Debug, PartialEq, Eq)]
struct HandlerCopy {
    choice: Choice,
    is_loop: bool,
    memory: Option<u32>,
    pops: u32,
    reached: bool,
    parent: Option<u32>,
}

#[derive(Debug, PartialEq, Eq)]
struct ApplyCopy {
    ty: u32,
    action: Action<u32>,
    handler: Option<u32>,
    owner: u32,
}

impl Scheme {
    /// For a definition with errors. It fits anywhere, so its callers get none because of it.
    pub const UNKNOWN: Scheme = Scheme(Body::Unknown);
    /// Like `UNKNOWN`, but it passes to callers, which would only run into the same limit.
    pub(super) const TOO_LARGE: Scheme = Scheme(Body::TooLarge);

    pub fn declared(signature: Signature) -> Scheme {
        let mut locations: Vec<_> =
            signature.memories().flat_map(|memory| memory.stacks.keys()).cloned().collect();
        locations.sort_unstable();
        locations.dedup();
        let uncounted = signature.memories().flat_map(|memory| &memory.uncounted).collect();
        Scheme(Body::Declared(Arc::new(Declared { signature, locations, uncounted })))
    }

    pub fn is_known(&self) -> bool {
        matches!(self.0, Body::Declared(_) | Body::Inferred(_))
    }

    /// Whether a hole, or a definition with errors, leaves part of it open.
    pub fn is_vague(&self) -> bool {
        match &self.0 {
            Body::Inferred(graph) => graph.types.iter().any(|ty| (ty.touches & Flags::VAGUE).any()),
            Body::Declared(_) => false,
            Body::Unknown | Body::TooLarge => true,
        }
    }

    pub fn signature(&self) -> Option<&Signature> {
        match &self.0 {
            Body::Declared(declared) => Some(&declared.signature),
            _ => None,
        }
    }

    /// The locations that it names, and the streams that it does not count.
    pub(super) fn footprint(&self) -> (&[Location], Flags) {
        match &self.0 {
            Body::Declared(declared) => (&declared.locations, declared.uncounted),
            Body::Inferred(graph) => (&graph.locations, graph.uncounted),
            Body::Unknown | Body::TooLarge => (&[], Flags::NONE),
        }
    }

    pub(super) fn kept_applies(&self) -> usize {
        match &self.0 {
            Body::Inferred(graph) => graph.applies.len(),
            _ => 0,
        }
    }
}

/// Numbers things in the order they are first asked for.
struct Numbering<T> {
    numbers: FxHashMap<T, u32>,
    order: Vec<T>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    fn new() -> Self {
        Numbering { numbers: FxHashMap::default(), order: Vec::new() }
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
                rest: crate::deep(|| self.stack(column, rest)),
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
        let (shape, source, exits) = (node.shape.clone(), node.source, node.exits.clone());
        let (touches, allows, alias) = (node.touches, node.allows, node.alias.clone());
        let source = source.map(|source| self.memory(source));
        let exit = |exit: Exit| (exit.label, exit.memory.map(|memory| self.memory(memory)));
        let exits = exits.into_iter().map(exit).collect();
        let alias = alias.map(|alias| {
            Box::new((alias.0, alias.1.into_iter().map(|argument| self.ty(argument)).collect()))
        });
        TypeCopy { shape, source, exits, touches, allows, alias }
    }

    /// The handlers around the applies, each after its parent.
    fn handlers(&mut self, kept: &[ApplyId]) -> (Vec<HandlerId>, Box<[HandlerCopy]>) {
        let mut needed = std::collections::BTreeSet::new();
        for &id in kept {
            let around = self.solver.around(self.solver.applies[id].context);
            around.take_while(|&handler| needed.insert(handler)).for_each(drop);
        }
        let ids: Vec<_> = needed.into_iter().collect();
        let copy = |&id: &HandlerId| {
            let memory = self.solver.handlers[id].memory.map(|memory| self.memory(memory));
            let handler = &self.solver.handlers[id];
            HandlerCopy {
                choice: handler.choice.clone(),
                is_loop: matches!(handler.meeting, Meeting::Loop(_)),
                memory,
                pops: handler.pops,
                reached: handler.first.is_some(),
                parent: position(&ids, handler.parent),
            }
        };
        let copies = ids.iter().map(copy).collect();
        (ids, copies)
    }
}

fn position(ids: &[HandlerId], id: Option<HandlerId>) -> Option<u32> {
    ids.binary_search(&id?).ok().map(|at| at as u32)
}

impl<M> Action<M> {
    fn map<N>(self, change: impl FnOnce(M) -> N) -> Action<N> {
        match self {
            Action::Run(memory) => Action::Run(change(memory)),
            Action::Divide(memory) => Action::Divide(change(memory)),
            Action::Flow => Action::Flow,
            Action::Touch => Action::Touch,
        }
    }
}

impl Solver<'_> {
    pub fn generalise(&mut self, root: Ty, kept: &[ApplyId]) -> Scheme {
        let columns = vec![Column::default(); self.width()];
        let stacks = FxHashMap::default();
        let mut export = Export { solver: self, types: Numbering::new(), stacks, columns };
        export.ty(root);
        let (ids, handlers) = export.handlers(kept);
        let copy = |&id: &ApplyId| {
            let super::solver::Apply { ty, action, context, .. } = export.solver.applies[id];
            ApplyCopy {
                ty: export.ty(ty),
                action: action.map(|memory| export.memory(memory)),
                handler: position(&ids, context.handler),
                owner: export.ty(context.owner),
            }
        };
        let applies = kept.iter().map(copy).collect();
        let mut types = Vec::new();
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
        Scheme(Body::Inferred(Arc::new(Graph {
            types: types.into(),
            locations: locations.into(),
            columns: columns.into(),
            handlers,
            applies,
            uncounted: self.uncounted & touched,
        })))
    }

    /// A fresh copy of a scheme, unless it is unknown.
    pub fn instantiate(&mut self, scheme: &Scheme, site: Site) -> Option<Ty> {
        let root = match &scheme.0 {
            Body::Unknown | Body::TooLarge => return None,
            Body::Declared(declared) => self.declare_fresh(&declared.signature, site),
            Body::Inferred(graph) => self.copy(graph, site),
        };
        // A new slot over each result, so that an `Int` can still meet a `None`.
        for at in 0..self.types[root].exits.len() {
            let Some(memory) = self.types[root].exits[at].memory else { continue };
            let mut row = self.row(memory);
            for stack in &mut row {
                let (cells, (_, tail)) = (self.cells(*stack), self.floor(*stack));
                *stack = cells.into_iter().rev().fold(tail, |rest, result| {
                    let slot = self.open(site);
                    let flow = self.constrain(result, Action::Flow, Context::of(slot), site);
                    self.wake(&[flow]);
                    self.cell(slot, rest)
                });
            }
            self.types[root].exits[at].memory = Some(self.memory(&row));
        }
        Some(root)
    }

    fn copy(&mut self, graph: &Graph, site: Site) -> Ty {
        let node = |(at, copy): (usize, &TypeCopy)| match copy.shape {
            Shape::Closed if copy.source.is_none() && at > 0 => match &*copy.exits {
                [(Label::AnyInt, _)] => self.int(),
                exits => {
                    self.closed_constants(&exits.iter().map(|e| e.0.clone()).collect::<Vec<_>>())
                }
            },
            _ => self.open(site),
        };
        let types: smallvec::SmallVec<[Ty; 8]> = graph.types.iter().enumerate().map(node).collect();
        let memories = self.copy_memories(graph, &types);
        let memory = |number: u32| memories[number as usize];
        for (copy, &ty) in graph.types.iter().zip(&types) {
            let node = &mut self.types[ty];
            if !node.is_open() {
                continue;
            }
            let exit = |(label, left): &(Label, Option<u32>)| Exit {
                label: label.clone(),
                memory: left.map(memory),
                origin: site,
            };
            node.shape = copy.shape.clone();
            node.source = copy.source.map(memory);
            node.exits = copy.exits.iter().map(exit).collect();
            (node.touches, node.allows) = (copy.touches, copy.allows);
            node.alias = copy.alias.as_ref().map(|alias| {
                Box::new((alias.0.clone(), alias.1.iter().map(|&at| types[at as usize]).collect()))
            });
            self.work += copy.exits.len();
        }
        let handlers = self.copy_handlers(graph, &memories, types[0], site);
        for copy in &graph.applies {
            let handler = copy.handler.map(|at| handlers[at as usize]);
            let context = Context { handler, owner: types[copy.owner as usize] };
            let id =
                self.constrain(types[copy.ty as usize], copy.action.map(memory), context, site);
            // A plain type that is as it was copied has nothing new to say.
            if graph.types[copy.ty as usize].source.is_some() {
                self.wake(&[id]);
            }
        }
        types[0]
    }

    fn copy_memories(&mut self, graph: &Graph, types: &[Ty]) -> Vec<Mem> {
        let others = graph.locations.len();
        let mut rows = vec![Row::new(); graph.columns[others].memories.len()];
        let mut stacks = Row::new();
        for column in 0..self.width() {
            let named = self.locations.get(column).map(|a| graph.locations.binary_search(a));
            let copy = &graph.columns[named.and_then(Result::ok).unwrap_or(others)];
            stacks.clear();
            for stack in &copy.stacks {
                stacks.push(match *stack {
                    StackCopy::Bottom => BOTTOM,
                    StackCopy::Free => self.free_tail(),
                    StackCopy::Cell { top, rest } => {
                        self.cell(types[top as usize], stacks[rest as usize])
                    }
                });
            }
            for (row, &stack) in rows.iter_mut().zip(&copy.memories) {
                row.push(stacks[stack as usize]);
            }
        }
        rows.iter().map(|row| self.memory(row)).collect()
    }

    fn copy_handlers(
        &mut self,
        graph: &Graph,
        memories: &[Mem],
        owner: Ty,
        site: Site,
    ) -> Vec<HandlerId> {
        let (mut ids, mut open) = (Vec::new(), Vec::new());
        for copy in &graph.handlers {
            let parent = copy.parent.map(|at| ids[at as usize]);
            while let Some((id, shadowed)) = open.pop_if(|(id, _)| Some(*id) != parent) {
                self.exit(id, shadowed);
            }
            let meeting = if copy.is_loop { Meeting::Loop(site) } else { Meeting::Case(site) };
            let entered = self.enter(Context { handler: parent, owner }, &copy.choice, meeting);
            let handler = &mut self.handlers[entered.0];
            handler.memory = copy.memory.map(|at| memories[at as usize]);
            (handler.pops, handler.is_written) = (copy.pops, false);
            handler.first = copy.reached.then_some(site);
            ids.push(entered.0);
            open.push(entered);
        }
        open.into_iter().rev().for_each(|(id, shadowed)| self.exit(id, shadowed));
        ids
    }
}
