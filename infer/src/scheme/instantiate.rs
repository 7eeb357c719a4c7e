//! Builds a fresh copy of a scheme at a call.

use fmc_calculus::term::Site;
use smallvec::SmallVec;

use super::{Graph, StackCopy};
use crate::Meeting;
use crate::solver::{BOTTOM, Context, Exit, HandlerId, Mem, Shape, Solver, Stack, Ty};

impl Solver<'_> {
    /// A fresh copy of a scheme.
    pub(super) fn copy(&mut self, graph: &Graph, site: Site) -> Ty {
        let types = self.copy_nodes(graph, site);
        let memories = self.copy_memories(graph, &types);
        self.copy_constraints(graph, &types, &memories, 0, site);
        types[0]
    }

    /// The types in a first-order scheme, with the flows between them. The root stays blank.
    pub(super) fn copy_values(&mut self, graph: &Graph, site: Site) -> SmallVec<[Ty; 16]> {
        let types = self.copy_nodes(graph, site);
        let is_plain = graph.types[1..].iter().all(|value| value.source.is_none());
        let memories = if is_plain { Vec::new() } else { self.copy_memories(graph, &types) };
        self.copy_constraints(graph, &types, &memories, 1, site);
        types
    }

    fn copy_nodes(&mut self, graph: &Graph, site: Site) -> SmallVec<[Ty; 16]> {
        let mut types = SmallVec::new();
        for (at, copy) in graph.types.iter().enumerate() {
            types.push(match copy.shape {
                Shape::Closed if copy.source.is_none() && at > 0 => {
                    let labels = copy.exits.iter().map(|exit| exit.0.clone());
                    self.closed_constants(&labels.collect::<SmallVec<[_; 2]>>())
                }
                _ => self.open(site),
            });
        }
        types
    }

    /// Fills in the types from number `first` on, and adds the applies.
    fn copy_constraints(
        &mut self,
        graph: &Graph,
        types: &[Ty],
        memories: &[Mem],
        first: usize,
        site: Site,
    ) {
        let memory = |number: u32| memories[number as usize];
        for (copy, &ty) in graph.types.iter().zip(types).skip(first) {
            let node = &mut self.types[ty];
            if !node.is_open() {
                continue;
            }
            node.exits.reserve_exact(copy.exits.len());
            for (label, left) in &copy.exits {
                node.exits.push(Exit {
                    label: label.clone(),
                    memory: left.map(memory),
                    origin: site,
                });
            }
            node.shape = copy.shape.clone();
            node.source = copy.source.map(memory);
            (node.touches, node.allows) =
                [copy.touches, copy.allows].map(|it| self.streams.adopt(it, &graph.streams)).into();
            node.alias = copy.alias.as_ref().map(|alias| {
                Box::new((alias.0.clone(), alias.1.iter().map(|&at| types[at as usize]).collect()))
            });
            self.work += copy.exits.len();
        }
        let handlers = self.copy_handlers(graph, memories, types, site);
        for copy in &graph.applies {
            let handler = copy.handler.map(|at| handlers[at as usize]);
            let context = Context { handler, owner: types[copy.owner as usize] };
            let id =
                self.constrain(types[copy.ty as usize], copy.action.map(memory), context, site);
            self.applies[id].resumes.clone_from(&copy.resumes);
            // A plain type that is as it was copied has nothing new to say.
            if graph.types[copy.ty as usize].source.is_some() {
                self.wake(&[id]);
            }
        }
    }

    fn copy_memories(&mut self, graph: &Graph, types: &[Ty]) -> Vec<Mem> {
        let others = graph.locations.len();
        let width = self.width();
        // One row after another.
        let mut rows = vec![BOTTOM; width * graph.columns[others].memories.len()];
        let mut stacks = SmallVec::<[Stack; 32]>::new();
        for column in 0..width {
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
            for (row, &stack) in rows.chunks_exact_mut(width).zip(&copy.memories) {
                row[column] = stacks[stack as usize];
            }
        }
        rows.chunks_exact(width).map(|row| self.memory(row)).collect()
    }

    fn copy_handlers(
        &mut self,
        graph: &Graph,
        memories: &[Mem],
        types: &[Ty],
        site: Site,
    ) -> Vec<HandlerId> {
        let owner = types[0];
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
            (handler.arm, handler.is_written) = (copy.arm, false);
            handler.first = copy.reached.then_some(site);
            if let Some(cleanup) = &copy.cleanup {
                self.set_cleanup(entered.0, cleanup.map(|at| types[at as usize]));
            }
            ids.push(entered.0);
            open.push(entered);
        }
        open.into_iter().rev().for_each(|(id, shadowed)| self.exit(id, shadowed));
        ids
    }
}
