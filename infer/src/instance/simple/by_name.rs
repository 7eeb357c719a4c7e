//! Reads a term by name: whatever is run takes all that was pushed for it, and ends the term.
//!
//! The monadic metalanguage adds `M ; <x>.N`, where `M` starts on nothing and leaves one value.

use fmc_calculus::term::{Choice, Kind, Term};
use fmc_calculus::types::Label;
use rustc_hash::FxHashMap;

use super::graph::{EMPTY, Graph, Stack, Sum, Ty};
use super::{Meaning, Names, Walked, leading_pops};

struct Walk<'g, 'a> {
    graph: &'g mut Graph<'a>,
    names: Names<'a>,
    runs_variable: bool,
    /// How many values each choice carries. A term that varies this follows another convention.
    payloads: FxHashMap<&'a Choice, usize>,
}

pub(super) fn walk<'a>(graph: &mut Graph<'a>, names: Names<'a>, term: &'a Term) -> Option<Walked> {
    let root = names.own.1;
    let mut walk = Walk { graph, names, runs_variable: false, payloads: FxHashMap::default() };
    walk.payloads.insert(const { &Choice::Skip }, 1);
    let ty = walk.value(term)?;
    let Walk { graph, runs_variable, .. } = walk;
    graph.unify(root, ty)?;
    // By name, data is the exits of any term, whether or not that takes arguments first.
    for sum in (0..graph.sums.len() as u32).map(Sum) {
        let labels = graph.labels(sum);
        if labels.is_empty() {
            // A result that nothing looks at may be any memory.
            graph.exit_or(sum, &Label::SKIP, Graph::open_stack)?;
        } else if labels.iter().all(Label::is_bool) {
            [Label::FALSE, Label::TRUE].iter().try_for_each(|it| graph.add_exit(sum, it, EMPTY))?;
        } else if labels.iter().all(Label::is_int) {
            graph.add_exit(sum, &Label::AnyInt, EMPTY)?;
        } else {
            graph.name_sum(sum)?;
        }
    }
    Some(Walked { runs_variable, ..Walked::default() })
}

impl<'a> Walk<'_, 'a> {
    fn value(&mut self, term: &'a Term) -> Option<Ty> {
        self.names.local(term).or_else(|| {
            let (input, exits) = (self.graph.open_stack(), self.graph.open_sum());
            self.term(term, input, exits)?;
            Some(self.graph.arrow(input, exits))
        })
    }

    /// `term` takes all of `stack`, and ends with `exits`.
    fn term(&mut self, term: &'a Term, stack: Stack, exits: Sum) -> Option<()> {
        self.graph.refuel();
        fmc_calculus::deep(|| match term.kind() {
            Kind::Push(value, location, body) if location.is_main() => {
                let top = self.value(value)?;
                let stack = self.graph.push(top, stack);
                self.term(body, stack, exits)
            }
            Kind::Pop(location, name, body) if location.is_main() => {
                let (top, rest) = self.graph.pop(stack)?;
                let shadowed = self.names.bind(name.as_ref(), top);
                self.term(body, rest, exits)?;
                self.names.restore(name.as_ref(), shadowed);
                Some(())
            }
            Kind::Var(name) => {
                let ty = match self.names.meaning(self.graph, name, |it| it.can_be_zero(stack))? {
                    Meaning::Local(ty) => {
                        self.runs_variable = true;
                        ty
                    }
                    Meaning::Own(ty) | Meaning::Known(ty) => ty,
                    Meaning::Unknown => return None,
                };
                let used = self.graph.arrow(stack, exits);
                self.graph.unify(used, ty)
            }
            Kind::Choice(choice) => {
                let left = self.graph.close(stack)?.len();
                self.carries(choice, left)?;
                self.graph.add_exit(exits, &Label::Choice(choice.clone()), stack)
            }
            Kind::Case(first, Choice::Skip, rest) => {
                let stack = self.operands(first, stack)?;
                self.term(rest, stack, exits)
            }
            Kind::Case(..) => self.switch(term, stack, exits).map(drop),
            _ => None,
        })
    }

    fn carries(&mut self, choice: &'a Choice, count: usize) -> Option<()> {
        (*self.payloads.entry(choice).or_insert(count) == count).then_some(())
    }

    /// Pushes the result of `term` on `stack`, or both results of the `M ; N` in `M ; N ; +`.
    fn operands(&mut self, term: &'a Term, stack: Stack) -> Option<Stack> {
        if let Kind::Case(first, Choice::Skip, second) = term.kind()
            && !self.takes_operands(second)
        {
            let stack = fmc_calculus::deep(|| self.operands(first, stack))?;
            return fmc_calculus::deep(|| self.operands(second, stack));
        }
        let (exits, result) = (self.graph.open_sum(), self.graph.variable());
        self.term(term, EMPTY, exits)?;
        let left = self.graph.push(result, EMPTY);
        self.graph.add_exit(exits, &Label::SKIP, left)?;
        Some(self.graph.push(result, stack))
    }

    /// Whether a term starts with a pop, an operator or a definition.
    fn takes_operands(&self, term: &Term) -> bool {
        match term.kind() {
            Kind::Var(_) => self.names.local(term).is_none(),
            Kind::Case(first, ..) => fmc_calculus::deep(|| self.takes_operands(first)),
            kind => matches!(kind, Kind::Pop(..)),
        }
    }

    /// `M ; i -> N ; j -> P`, where `M` is data. Gives the exits of `M`.
    fn switch(&mut self, term: &'a Term, stack: Stack, exits: Sum) -> Option<Sum> {
        match term.kind() {
            Kind::Case(left, choice, arm) if *choice != Choice::Skip => {
                let data = fmc_calculus::deep(|| self.switch(left, stack, exits))?;
                let label = Label::Choice(choice.clone());
                let fields = if super::is_constant(&label) { 0 } else { leading_pops(arm) };
                let payload = self.graph.exit_or(data, &label, |graph| graph.values(fields))?;
                let payload = self.graph.close(payload)?;
                self.carries(choice, payload.len())?;
                let stack = self.graph.pile(&payload, stack);
                self.term(arm, stack, exits).map(|()| data)
            }
            _ => {
                let data = self.graph.open_sum();
                self.term(term, EMPTY, data).map(|()| data)
            }
        }
    }
}
