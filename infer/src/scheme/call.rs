//! A use of a definition or an operator: its arguments flow in, and its results flow out.

use fmc_calculus::term::{Location, Operator, Site};
use fmc_calculus::types::Label;
use smallvec::SmallVec;

use super::{Body, Column, Graph, Scheme, StackCopy, TypeCopy};
use crate::solver::{
    Action, Cells, Clash, Context, Flags, MAIN, Mem, Node, Row, Solver, Stack, Ty,
};

impl Column {
    /// The types on the stack that a memory has here, top first, and the number of its tail.
    fn unroll(&self, memory: u32) -> (SmallVec<[u32; 8]>, u32) {
        let (mut cells, mut stack) = (SmallVec::new(), self.memories[memory as usize]);
        while let StackCopy::Cell { top, rest } = self.stacks[stack as usize] {
            cells.push(top);
            stack = rest;
        }
        (cells, stack)
    }
}

impl TypeCopy {
    fn is_data(&self) -> bool {
        !self.exits.is_empty() && self.exits.iter().all(|exit| exit.0 != Label::SKIP)
    }
}

impl Graph {
    /// Whether it only takes and leaves values, which it does not run, in numbers that no caller can change.
    pub(super) fn is_first_order(&self) -> bool {
        let Some((root, values)) = self.types.split_first() else { return false };
        let Some(source) = root.source else { return false };
        let keeps_frame = |column: &Column| {
            let tail = column.unroll(source).1;
            let mut inner = values.iter().flat_map(|value| {
                value.source.into_iter().chain(value.exits.iter().filter_map(|exit| exit.1))
            });
            root.exits.iter().all(|exit| exit.1.is_some_and(|left| column.unroll(left).1 == tail))
                && inner.all(|memory| column.unroll(memory).1 != tail)
                && !column
                    .stacks
                    .iter()
                    .any(|stack| matches!(stack, StackCopy::Cell { top: 0, .. }))
        };
        !(root.touches & Flags::VAGUE).any()
            && values.iter().all(|value| value.source.is_none() || value.is_data())
            && self.applies.iter().all(|it| it.action == Action::Flow && it.ty > 0 && it.owner > 0)
            && !self.locations.iter().any(Location::is_input)
            && self.columns.iter().all(keeps_frame)
    }
}

impl Scheme {
    /// A call expands at least this many values on the main stack to its parameters.
    pub(crate) fn parameters(&self) -> usize {
        match &self.0 {
            Body::Inferred(graph) if graph.locations.first().is_some_and(|it| it.is_main()) => {
                graph.types[0].source.map_or(0, |source| graph.columns[MAIN].unroll(source).0.len())
            }
            _ => 0,
        }
    }
}

impl Solver<'_> {
    pub fn call(&mut self, scheme: &Scheme, memory: Mem, context: Context, site: Site) {
        let instance = match &scheme.0 {
            Body::Inferred(graph) if graph.first_order => {
                return self.call_first_order(graph, memory, context, site);
            }
            Body::Inferred(graph) => self.copy(graph, site),
            Body::Declared(declared) => self.declare_fresh(&declared.signature, site),
            Body::Unknown | Body::TooLarge => self.hole(site),
        };
        if let Some(records) = &mut self.records {
            let copy = Node {
                link: self.types.next_id(),
                users: Default::default(),
                ..self.types[instance].clone()
            };
            records.instances.insert(site, self.types.add(copy));
        }
        for at in 0..self.types[instance].exits.len() {
            let Some(left) = self.types[instance].exits[at].memory else { continue };
            let mut row = self.row(left);
            for stack in &mut row {
                let (cells, (_, tail)) = (self.cells(*stack), self.floor(*stack));
                *stack = self.results(&cells, tail, site);
            }
            self.types[instance].exits[at].memory = Some(self.memory(&row));
        }
        let mut row = self.row(memory);
        if let Some(source) = self.types[instance].source {
            for column in 0..self.phantom() {
                let parameters = self.cells(self.at(source, column));
                if !parameters.is_empty() && !self.locations[column].is_stream() {
                    let (_, frame) = self.arguments(&parameters, memory, column, site);
                    row[column] = self.pile(&parameters, frame);
                }
            }
        }
        let memory = self.memory(&row);
        self.apply(instance, Action::Run(memory), context, site);
    }

    /// The same in far less work, for most calls: the callee's type needs no memories or apply.
    fn call_first_order(&mut self, graph: &Graph, memory: Mem, context: Context, site: Site) {
        let (types, root) = (self.copy_values(graph, site), &graph.types[0]);
        let cells = |column: &Column, memory: Option<u32>| -> Cells {
            let (mut cells, numbers) = (Cells::new(), memory.map(|it| column.unroll(it).0));
            numbers.iter().flatten().for_each(|&number| cells.push(types[number as usize]));
            cells
        };
        let named = graph.locations.iter().zip(&graph.columns);
        let columns: SmallVec<[_; 4]> =
            named.filter_map(|(location, copy)| Some((self.column(location)?, copy))).collect();
        let mut frames = Row::new();
        for &(column, copy) in &columns {
            frames.push(self.arguments(&cells(copy, root.source), memory, column, site).1);
        }
        self.touch_at(context.owner, self.streams.adopt(root.touches, &graph.streams), site);
        for (label, left) in &root.exits {
            let mut after = memory;
            for (&(column, copy), &frame) in columns.iter().zip(&frames) {
                let stack = self.results(&cells(copy, *left), frame, site);
                after = self.with(after, column, stack);
            }
            self.arrive(context, label, after, site);
        }
        self.catch_up();
    }

    pub fn operate(&mut self, operator: Operator, memory: Mem, context: Context, site: Site) {
        let operand = self.closed_constants(operator.operands());
        let (right, frame) = self.arguments(&[operand; 2][..operator.arity()], memory, MAIN, site);
        let result = self.constants(operator.results(), site);
        let stack = self.cell(result, frame);
        let after = self.with(memory, MAIN, stack);
        self.arrive(context, &Label::SKIP, after, site);
        if let Some(divisor) = right.filter(|_| operator.divides()) {
            let after = self.with(memory, MAIN, frame);
            self.apply(divisor, Action::Divide(after), context, site);
        }
    }

    /// Pops the arguments for `parameters`, top first, and gives the top one and what lies under them.
    /// Each expands to its parameter, as it would if the callee were written out here.
    fn arguments(
        &mut self,
        parameters: &[Ty],
        memory: Mem,
        column: usize,
        site: Site,
    ) -> (Option<Ty>, Stack) {
        let mut failure = None;
        let (found, frame) = self.take(memory, column, parameters.len(), site, &mut failure);
        if let Some(Clash::Depth { depths, .. }) = failure {
            self.empty_pop(site, column, depths.expected, depths.found);
        }
        for (&argument, &parameter) in found.iter().zip(parameters) {
            self.flow(argument, parameter, site);
        }
        (found.first().copied(), frame)
    }

    /// A new slot over each result, top first, so that an `Int` can still meet a `None`.
    fn results(&mut self, results: &[Ty], under: Stack, site: Site) -> Stack {
        results.iter().rev().fold(under, |rest, &result| {
            if self.is_own_slot(result) {
                return self.cell(result, rest);
            }
            let slot = self.open(site);
            // To fire more could merge the callee's type while it is being built.
            let flow = self.constrain(result, Action::Flow, Context::of(slot), site);
            self.fire(flow);
            self.cell(slot, rest)
        })
    }
}
