//! Reads a block, or a core term by value: a function takes its arguments and leaves its results.
//!
//! A variable that is run is a function where it is called, and data where cases wait for it.

use fmc_calculus::term::{Choice, Kind, Location, Name, Site, Term};
use fmc_calculus::types::{Aliases, Label, Type};
use rustc_hash::FxHashMap;

use super::graph::{Cells, EMPTY, Graph, Stack, Sum, SumNode, Ty};
use super::{Convention, Meaning, Names, Walked, is_constant, leading_pops};

struct Walk<'g, 'a> {
    graph: &'g mut Graph<'a>,
    names: Names<'a>,
    is_block: bool,
    arguments: FxHashMap<u32, usize>,
    /// How many parameters the definition has.
    parameters: usize,
    /// Each location is taken to hold values of one type, like a reference in ML.
    cells: FxHashMap<&'a Location, Ty>,
    function: Function,
    /// The exits of the functions that are called before anything is known of them.
    given: Vec<Sum>,
    /// Each piece of data that is examined, with the choices that have been sent on from there.
    examined: Vec<(Sum, Vec<Label>)>,
    walked: Walked,
}

/// The definition or pushed term that is being walked.
struct Function {
    exits: Sum,
    /// What the innermost case or loop for each choice starts on, once it is reached.
    handlers: FxHashMap<Label, Option<Stack>>,
    given_calls: Vec<Run>,
}

/// A run of a value, whose exits land on `frame`.
#[derive(Clone, Copy)]
struct Run {
    exits: Sum,
    frame: Stack,
}

#[derive(Clone, Copy, Default)]
struct End {
    /// The stack that it leaves with `*`, if it can.
    stack: Option<Stack>,
    /// The data that it examines, whose constructors the next cases may name, and its index in the walk.
    examined: Option<(Run, usize)>,
    /// Whether that data has been sent on as both `True` and `False`.
    has_booleans: bool,
}

/// What comes right after a subterm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Cases,
    Other,
}

pub(super) fn walk<'a>(
    graph: &mut Graph<'a>,
    names: Names<'a>,
    term: &'a Term,
    convention: Convention,
    arguments: &[(Site, usize)],
) -> Option<Walked> {
    let (is_block, parameters) = (convention == Convention::Block, leading_pops(term));
    let input = if is_block { graph.values(parameters) } else { graph.open_stack() };
    let exits = graph.open_sum();
    let root = graph.arrow(input, exits);
    graph.unify(names.own.1, root)?;
    let mut walk = Walk {
        graph,
        names,
        is_block,
        arguments: arguments.iter().map(|(site, count)| (site.node, *count)).collect(),
        parameters,
        cells: FxHashMap::default(),
        function: Function::new(exits),
        given: Vec::new(),
        examined: Vec::new(),
        walked: Walked::default(),
    };
    walk.body(term, input)?;
    let Walk { graph, mut walked, given, examined, .. } = walk;
    for (data, sent) in &examined {
        if sent.iter().all(|label| label.family().is_some()) {
            graph.keep_literals(*data);
        }
    }
    walked.examined = examined;
    // By value, a term that calls a given function names its parameters, and has one result.
    let is_strict = !is_block && !given.is_empty();
    if graph.close(input)?.len() != parameters && is_strict {
        return None;
    }
    graph.close_nonempty();
    if let Some(result) = graph.exit(exits, &Label::SKIP) {
        let (cells, tail) = graph.cells(result)?;
        let is_only_recursive = tail != EMPTY && !graph.open_among(&walked.results).contains(&tail);
        if is_only_recursive {
            graph.remove_exit(exits, &Label::SKIP);
        } else if is_strict && cells.len() != 1 {
            return None;
        }
    }
    Some(walked)
}

impl Function {
    fn new(exits: Sum) -> Function {
        Function { exits, handlers: FxHashMap::default(), given_calls: Vec::new() }
    }
}

impl End {
    fn on(stack: Option<Stack>) -> End {
        End { stack, ..End::default() }
    }
}

impl<'a> Walk<'_, 'a> {
    fn body(&mut self, term: &'a Term, input: Stack) -> Option<()> {
        match self.term(term, input, Next::Other)?.stack {
            Some(left) => self.graph.add_exit(self.function.exits, &Label::SKIP, left),
            None => Some(()),
        }
    }

    fn value(&mut self, term: &'a Term) -> Option<Ty> {
        if let Some(ty) = self.names.local(term) {
            return Some(ty);
        }
        let parameters = leading_pops(term);
        let (input, exits) = (self.graph.values(parameters), self.graph.open_sum());
        let around = std::mem::replace(&mut self.function, Function::new(exits));
        self.body(term, input)?;
        self.function = around;
        if let Some(result) = self.graph.exit(exits, &Label::SKIP).filter(|_| !self.is_block) {
            let one = self.graph.values(1);
            self.graph.unify_stacks(result, one).filter(|()| parameters == 1)?;
        }
        Some(self.graph.arrow(input, exits))
    }

    fn term(&mut self, term: &'a Term, stack: Stack, next: Next) -> Option<End> {
        self.graph.refuel();
        fmc_calculus::deep(|| match term.kind() {
            Kind::Choice(Choice::Skip) => Some(End::on(Some(stack))),
            Kind::Choice(choice) => {
                if let Some(&count) = self.arguments.get(&term.site().node) {
                    self.take(stack, count)?;
                }
                self.raise(&Label::Choice(choice.clone()), stack).map(|()| End::default())
            }
            Kind::Push(value, location, body) => {
                let top = self.value(value)?;
                if location.is_main() {
                    let stack = self.graph.push(top, stack);
                    return self.term(body, stack, next);
                }
                self.graph.is_exact = false;
                let shadowed = self.cells.insert(location, top);
                let end = self.term(body, stack, next);
                self.cells.remove(location);
                self.cells.extend(shadowed.map(|outer| (location, outer)));
                end
            }
            Kind::Pop(location, name, body) => self.pop(location, name.as_ref(), body, stack, next),
            Kind::Var(name) => self.variable(name, term.site(), stack, next),
            Kind::Case(first, Choice::Skip, second) => {
                let between = self.term(first, stack, Next::Other)?.stack;
                self.arm(second, between, next)
            }
            Kind::Case(left, choice, arm) => {
                let (end, start) = self.handling(left, choice, stack, None, leading_pops(arm))?;
                let after = self.arm(arm, start, Next::Other)?.stack;
                if let (Some(one), Some(other)) = (end.stack, after) {
                    self.graph.unify_stacks(one, other)?;
                }
                Some(End { stack: end.stack.or(after), ..end })
            }
            Kind::Loop(body, Choice::Skip) => {
                if let Some(left) = self.term(body, stack, Next::Other)?.stack {
                    self.graph.unify_stacks(left, stack)?;
                }
                Some(End::default())
            }
            Kind::Loop(body, choice) => Some(self.handling(body, choice, stack, Some(stack), 0)?.0),
            Kind::Finally(body, cleanup) => {
                self.graph.is_exact = false;
                let end = self.term(body, stack, Next::Other)?;
                if let Some(left) = self.term(cleanup, EMPTY, Next::Other)?.stack {
                    self.graph.unify_stacks(left, EMPTY)?;
                }
                Some(End::on(end.stack))
            }
            Kind::Hole => None,
        })
    }

    /// A term that nothing reaches may start on any stack.
    fn arm(&mut self, term: &'a Term, start: Option<Stack>, next: Next) -> Option<End> {
        self.graph.is_exact &= start.is_some();
        let stack = start.unwrap_or_else(|| self.graph.open_stack());
        self.term(term, stack, next)
    }

    fn pop(
        &mut self,
        location: &'a Location,
        name: Option<&'a Name>,
        mut body: &'a Term,
        stack: Stack,
        next: Next,
    ) -> Option<End> {
        self.graph.is_exact &= location.is_main();
        let (top, rest) = match location {
            _ if location.is_main() => self.graph.pop(stack)?,
            _ if location.is_stream() => {
                (self.graph.read(&Type::yielded_by(location), const { &Aliases::new() })?, stack)
            }
            _ => (*self.cells.entry(location).or_insert_with(|| self.graph.variable()), stack),
        };
        let shadowed = self.names.bind(name, top);
        // `c<x>.[x]c` and `c<_>.[x]c` use a cell, and declare no new one.
        if let Kind::Push(value, target, after) = body.kind()
            && target == location
            && !location.is_main()
        {
            let stored = self.value(value)?;
            self.graph.unify(stored, top)?;
            body = after;
        }
        let end = self.term(body, rest, next);
        self.names.restore(name, shadowed);
        end
    }

    /// Walks `left` under a case or loop for `choice`, whose arm pops `fields` values. Gives how
    /// `left` ends otherwise, and what the arm starts on.
    fn handling(
        &mut self,
        left: &'a Term,
        choice: &Choice,
        stack: Stack,
        start: Option<Stack>,
        fields: usize,
    ) -> Option<(End, Option<Stack>)> {
        let label = Label::Choice(choice.clone());
        let fields = if is_constant(&label) { 0 } else { fields };
        let shadowed = self.function.handlers.insert(label.clone(), start);
        let earlier_calls = self.function.given_calls.len();
        let mut end = self.term(left, stack, Next::Cases)?;
        let is_reached = start.is_none() && self.function.handlers[&label].is_some();
        match end.examined {
            Some((data, index)) if self.is_constructor(data.exits, &label, is_reached) => {
                self.examined[index].1.push(label.clone());
                self.leave_by(data, &label, fields)?;
                // Half of `Bool` brings the other half, as the `False` that ends a loop.
                let other = if label == Label::TRUE { Label::FALSE } else { Label::TRUE };
                if label.is_bool() && !std::mem::replace(&mut end.has_booleans, true) {
                    self.leave_by(data, &other, 0)?;
                    self.examined[index].1.push(other);
                }
            }
            // Nothing else raises it, so it is expected of the given functions.
            _ if !is_reached => {
                for at in earlier_calls..self.function.given_calls.len() {
                    self.leave_by(self.function.given_calls[at], &label, fields)?;
                }
            }
            _ => {}
        }
        let start = self.function.handlers.remove(&label).flatten();
        self.function.handlers.extend(shadowed.map(|outer| (label, outer)));
        Some((end, start))
    }

    /// Whether a case after some data is one of its arms, and not a `catch` around them.
    fn is_constructor(&mut self, data: Sum, label: &Label, is_raised: bool) -> bool {
        if self.graph.exit(data, label).is_some() {
            return true;
        } else if is_raised || !matches!(self.graph.sum(data), SumNode::Open(_)) {
            return false;
        }
        let mut labels = self.graph.labels(data);
        if labels.is_empty() || label.is_bool() {
            return true;
        }
        let has_a_type =
            labels.iter().all(Label::is_bool) || self.graph.alias_with(&labels).is_some();
        labels.push(label.clone());
        !has_a_type || self.graph.alias_with(&labels).is_some()
    }

    /// Has a run end with `label`, which carries `fields` values unless more is known.
    fn leave_by(&mut self, run: Run, label: &Label, fields: usize) -> Option<()> {
        let payload = self.graph.exit_or(run.exits, label, |graph| graph.values(fields))?;
        let payload = self.graph.close(payload)?;
        let stack = self.graph.pile(&payload, run.frame);
        self.raise(label, stack)
    }

    fn raise(&mut self, label: &Label, stack: Stack) -> Option<()> {
        match self.function.handlers.get_mut(label) {
            Some(start) => {
                let start = *start.get_or_insert(stack);
                self.graph.unify_stacks(start, stack)
            }
            None => self.graph.add_exit(self.function.exits, label, stack),
        }
    }

    /// Pops arguments. In a block, an earlier call has left nothing under them.
    fn take(&mut self, mut stack: Stack, count: usize) -> Option<(Cells, Stack)> {
        let mut cells = Cells::new();
        for _ in 0..count {
            let (top, rest) = self.graph.pop(stack)?;
            cells.push(top);
            stack = rest;
        }
        if self.is_block {
            self.graph.close(stack)?;
        }
        Some((cells, stack))
    }

    fn variable(&mut self, name: &Name, site: Site, stack: Stack, next: Next) -> Option<End> {
        let written = self.arguments.get(&site.node).copied();
        match self.names.meaning(self.graph, name, |graph| graph.can_be_zero(stack))? {
            Meaning::Local(ty) if written.is_none() && next == Next::Cases => {
                self.walked.runs_variable = true;
                let (exits, (_, frame)) = (self.graph.open_sum(), self.take(stack, 0)?);
                let data = self.graph.arrow(EMPTY, exits);
                self.graph.unify(data, ty)?;
                let index = self.examined.len();
                self.examined.push((exits, Vec::new()));
                Some(End { examined: Some((Run { exits, frame }, index)), ..End::default() })
            }
            Meaning::Local(ty) => {
                self.walked.runs_variable = true;
                let count = written.or((!self.is_block).then_some(1))?;
                let is_new = self.graph.as_arrow(ty).is_none();
                let run = self.call(ty, count, stack)?;
                self.given.extend(is_new.then_some(run.exits));
                let exits = self.graph.find_sum(run.exits);
                self.graph.spend(self.given.len() / 8)?;
                if self.given.iter().any(|&given| self.graph.find_sum(given) == exits) {
                    self.function.given_calls.push(run);
                }
                let result = self.graph.exit_or(run.exits, &Label::SKIP, Graph::open_stack)?;
                self.walked.results.push(result);
                self.finish(run)
            }
            Meaning::Own(ty) => {
                let (cells, frame) = self.take(stack, self.parameters)?;
                let (mut input, exits) = self.graph.as_arrow(ty)?;
                for cell in cells {
                    let (parameter, rest) = self.graph.pop(input)?;
                    self.graph.unify(cell, parameter)?;
                    input = rest;
                }
                self.graph.exit_or(exits, &Label::SKIP, Graph::open_stack)?;
                self.finish(Run { exits, frame })
            }
            Meaning::Known(ty) => {
                let (input, exits) = self.graph.as_arrow(ty)?;
                let (parameters, tail) = self.graph.cells(input)?;
                let run = match tail {
                    EMPTY => self.call(ty, parameters.len(), stack)?,
                    _ => self
                        .graph
                        .unify_stacks(input, stack)
                        .map(|()| Run { exits, frame: EMPTY })?,
                };
                self.walked.results.extend(self.graph.exit(exits, &Label::SKIP));
                self.finish(run)
            }
            Meaning::Unknown if self.is_block => {
                self.graph.default_to_one_value(stack)?;
                let result = self.graph.open_stack();
                self.walked.results.push(result);
                Some(End::on(Some(result)))
            }
            Meaning::Unknown => None,
        }
    }

    fn call(&mut self, function: Ty, count: usize, stack: Stack) -> Option<Run> {
        let (cells, frame) = self.take(stack, count)?;
        let (input, exits) = (self.graph.pile(&cells, EMPTY), self.graph.open_sum());
        let used = self.graph.arrow(input, exits);
        self.graph.unify(used, function)?;
        Some(Run { exits, frame })
    }

    /// Sends each known exit of a call on its way.
    fn finish(&mut self, run: Run) -> Option<End> {
        let mut end = End::default();
        for label in self.graph.labels(run.exits) {
            if label != Label::SKIP {
                self.leave_by(run, &label, 0)?;
                continue;
            }
            let result = self.graph.exit(run.exits, &label)?;
            let has_frame = self.graph.cells(run.frame)? != (Cells::new(), EMPTY);
            // Only on an empty stack can the number of results stay open.
            end.stack = Some(if self.is_block && !has_frame {
                result
            } else {
                self.graph.default_to_one_value(result)?;
                let cells = self.graph.close(result)?;
                self.graph.pile(&cells, run.frame)
            });
        }
        Some(end)
    }
}
