//! Between the graph and written types. Only the main stack is kept.

use std::cmp::Reverse;

use fmc_calculus::term::{Location, Name};
use fmc_calculus::types::{Alias, Aliases, Arrow, Label, Memory, Type};
use smallvec::SmallVec;

use super::graph::{Applied, EMPTY, Exits, Graph, Stack, Sum, SumNode, Ty, covers};
use crate::read::{MAX_DEPTH, VariableKind, constants, fold_aliases, text_alias};

/// The nodes for the variables of one written type.
#[derive(Default)]
struct Variables {
    types: SmallVec<[(Name, Ty); 4]>,
    stacks: SmallVec<[(Name, Stack); 2]>,
}

/// The variables that have been written, in order.
#[derive(Default)]
struct Written {
    types: Vec<Ty>,
    stacks: Vec<Stack>,
    depth: usize,
}

/// The body of an alias that takes no input, and so can describe data.
fn data_body(alias: &Alias) -> Option<&Arrow> {
    alias.body.as_arrow().filter(|body| body.input.is_empty())
}

/// Whether a type is all integers, all texts or both, as an operator writes it.
fn is_built_in(arrow: &Arrow) -> bool {
    let is_family = |label: &Label| label.family().as_ref() == Some(label);
    !arrow.exits.is_empty()
        && arrow.exits.keys().all(is_family)
        && arrow.memories().all(Memory::is_empty)
}

impl<'a> Graph<'a> {
    /// A fresh copy of a type.
    pub fn read(&mut self, ty: &Type, aliases: &'a Aliases) -> Option<Ty> {
        self.read_type(ty, aliases, &mut Variables::default())
    }

    /// What an alias leaves on one exit.
    pub fn unfold(&mut self, alias: &Applied<'a>, label: &Label) -> Option<Stack> {
        let exits = &alias.body.exits;
        let wider = || exits.iter().find(|exit| covers(exit.0, label)).map(|exit| exit.1);
        let types = alias.parameters.iter().cloned().zip(alias.arguments.iter().copied()).collect();
        let variables = &mut Variables { types, ..Variables::default() };
        self.read_memory(exits.get(label).or_else(wider)?, alias.aliases, variables)
    }

    fn read_type(&mut self, ty: &Type, aliases: &'a Aliases, known: &mut Variables) -> Option<Ty> {
        self.spend(2)?;
        match ty {
            Type::Var(name) => {
                let found = known.types.iter().find(|it| it.0 == *name).map(|it| it.1);
                Some(found.unwrap_or_else(|| {
                    let ty = self.variable();
                    known.types.push((name.clone(), ty));
                    ty
                }))
            }
            Type::Arrow(arrow) if is_built_in(arrow) => self.read_built_in(ty),
            Type::Arrow(arrow) => fmc_calculus::deep(|| {
                // Data without an alias could gain a constructor here that its callee does not take.
                self.is_exact &= arrow.exits.contains_key(&Label::SKIP);
                let input = self.read_memory(&arrow.input, aliases, known)?;
                let mut exits = Exits::new();
                for (label, left) in &arrow.exits {
                    exits.push((label.clone(), self.read_memory(left, aliases, known)?));
                }
                let sum = self.add_sum(SumNode::Open(exits));
                Some(self.arrow(input, sum))
            }),
            Type::Alias(name, arguments) => {
                let Some((name, alias)) = aliases.get_key_value(name) else {
                    return self.read_built_in(ty);
                };
                let arguments = arguments.iter().map(|it| self.read_type(it, aliases, known));
                let arguments: SmallVec<_> = arguments.collect::<Option<_>>()?;
                let parameters = alias.parameters.as_slice();
                let Some(body) = data_body(alias) else {
                    let types = parameters.iter().cloned().zip(arguments).collect();
                    let inner = &mut Variables { types, ..Variables::default() };
                    return fmc_calculus::deep(|| self.read_type(&alias.body, aliases, inner));
                };
                let in_scope = self.scope.get(name).and_then(data_body);
                self.is_exact &= in_scope.is_some_and(|own| std::ptr::eq(own, body));
                let applied = Applied { name, parameters, body, arguments, aliases };
                let sum = self.add_sum(SumNode::Alias(applied));
                Some(self.arrow(EMPTY, sum))
            }
            Type::Unknown => {
                self.is_exact = false;
                Some(self.variable())
            }
        }
    }

    fn read_built_in(&mut self, ty: &Type) -> Option<Ty> {
        let constant = |label: &Label| (label.clone(), EMPTY);
        let exits = match *ty == Type::INT {
            true => Exits::from_elem(constant(&Label::AnyInt), 1),
            false => ty.unfolded(&Aliases::new())?.exits.keys().map(constant).collect(),
        };
        let sum = self.add_sum(SumNode::Constants(exits));
        Some(self.arrow(EMPTY, sum))
    }

    fn read_memory(
        &mut self,
        memory: &Memory,
        aliases: &'a Aliases,
        known: &mut Variables,
    ) -> Option<Stack> {
        let mut stack = memory.base.as_ref().map_or(EMPTY, |name| {
            let found = known.stacks.iter().find(|it| it.0 == *name).map(|it| it.1);
            found.unwrap_or_else(|| {
                let stack = self.open_stack();
                known.stacks.push((name.clone(), stack));
                stack
            })
        });
        self.is_exact &= memory.uncounted.is_empty() && memory.stacks.keys().all(Location::is_main);
        for cell in memory.stack(&Location::MAIN) {
            let top = self.read_type(cell, aliases, known)?;
            stack = self.push(top, stack);
        }
        Some(stack)
    }

    /// The alias in scope that has all these choices: the most general, and then the smallest.
    pub fn alias_with(&mut self, labels: &[Label]) -> Option<(&'a Name, &'a Alias, &'a Arrow)> {
        self.spend(self.scope.len())?;
        let has_all = |body: &&Arrow| labels.iter().all(|label| body.exits.contains_key(label));
        let fitting = (self.scope.iter())
            .filter_map(|(name, alias)| Some((name, alias, data_body(alias).filter(has_all)?)));
        fitting.min_by_key(|(_, alias, body)| (Reverse(alias.parameters.len()), body.exits.len()))
    }

    /// Takes each piece of data for the alias that has its constructors.
    pub fn name_data(&mut self, root: Ty) -> Option<()> {
        let root = self.find(root);
        // What naming adds is left as its alias wrote it.
        for ty in (0..self.types.len() as u32).map(Ty) {
            let is_representative = self.find(ty) == ty;
            if let Some((input, sum)) =
                self.as_arrow(ty).filter(|_| is_representative && ty != root)
                && self.cells(input)?.0.is_empty()
            {
                self.name_sum(sum)?;
            }
        }
        Some(())
    }

    pub fn name_sum(&mut self, sum: Sum) -> Option<()> {
        if !matches!(self.sum(sum), SumNode::Open(exits) if is_declared_data(exits)) {
            return Some(());
        }
        let labels = self.labels(sum);
        let is_text = labels.iter().all(|label| label.family() == Some(Label::AnyText));
        let (any_text, scope) = (labels.contains(&Label::AnyText), self.scope);
        let declared = if is_text && any_text { None } else { self.alias_with(&labels) };
        let text = || {
            let (name, alias) = text_alias(scope).filter(|_| is_text)?;
            Some((name, alias, data_body(alias)?))
        };
        let Some((name, alias, body)) = declared.or_else(text) else { return Some(()) };
        let arguments = alias.parameters.iter().map(|_| self.variable()).collect();
        let (parameters, aliases) = (alias.parameters.as_slice(), self.scope);
        let named = SumNode::Alias(Applied { name, parameters, body, arguments, aliases });
        let named = self.add_sum(named);
        self.unify_sums(sum, named)
    }

    /// The type of the whole term, unless it contains itself.
    pub fn write(&mut self, root: Ty) -> Option<Type> {
        let (input, sum) = self.as_arrow(root)?;
        let mut arrow = self.write_arrow(input, sum, &mut Written::default())?;
        arrow.cells_mut().for_each(|cell| fold_aliases(cell, self.scope));
        Some(arrow.into())
    }

    fn write_type(&mut self, ty: Ty, written: &mut Written) -> Option<Type> {
        // A part costs more than a step, which keeps a type within what the solver would allow.
        self.spend(8).filter(|()| written.depth < MAX_DEPTH)?;
        let Some((input, sum)) = self.as_arrow(ty) else {
            let index = index_in(&mut written.types, self.find(ty));
            return Some(Type::Var(VariableKind::Type.name(index)));
        };
        written.depth += 1;
        let takes_nothing = self.cells(input)? == (SmallVec::new(), EMPTY);
        let result = match self.sum(sum) {
            SumNode::Alias(alias) if takes_nothing => {
                let (name, arguments) = (alias.name.clone(), alias.arguments.clone());
                let arguments = arguments.into_iter().map(|it| self.write_type(it, written));
                Type::Alias(name, arguments.collect::<Option<_>>()?)
            }
            SumNode::Constants(exits) if takes_nothing && exits[..] == [(Label::AnyInt, EMPTY)] => {
                Type::INT
            }
            node => {
                let widens = matches!(node, SumNode::Open(_));
                constants(self.write_arrow(input, sum, written)?, widens)
            }
        };
        written.depth -= 1;
        Some(result)
    }

    /// Variables are named in the order they are printed, which for an input is top first.
    fn write_arrow(&mut self, input: Stack, sum: Sum, written: &mut Written) -> Option<Arrow> {
        let (cells, tail) = self.cells(input)?;
        let mut taken = self.write_types(cells.into_iter(), written)?;
        taken.reverse();
        let mut arrow = Arrow { input: memory(base(tail, written), taken), ..Arrow::default() };
        let mut labels = self.labels(sum);
        labels.sort_unstable();
        for label in &labels {
            let is_covered = |wider: &Label| wider != label && covers(wider, label);
            if labels.iter().rev().take(2).any(is_covered) {
                continue;
            }
            let left = self.exit(sum, label)?;
            let (cells, tail) = self.cells(left)?;
            let base = base(tail, written);
            let left = self.write_types(cells.into_iter().rev(), written)?;
            arrow.exits.insert(label.clone(), memory(base, left));
        }
        Some(arrow)
    }

    fn write_types(
        &mut self,
        cells: impl Iterator<Item = Ty>,
        written: &mut Written,
    ) -> Option<Vec<Type>> {
        cells.map(|cell| fmc_calculus::deep(|| self.write_type(cell, written))).collect()
    }
}

/// Whether exits look like constructors. Those of functions, `Bool` and `Int` need no alias.
fn is_declared_data(exits: &Exits) -> bool {
    let labels = || exits.iter().map(|exit| &exit.0);
    labels().all(|label| *label != Label::SKIP)
        && !labels().all(Label::is_bool)
        && !labels().all(Label::is_int)
}

fn index_in<T: PartialEq>(known: &mut Vec<T>, thing: T) -> usize {
    known.iter().position(|it| *it == thing).unwrap_or_else(|| {
        known.push(thing);
        known.len() - 1
    })
}

fn base(tail: Stack, written: &mut Written) -> Option<Name> {
    (tail != EMPTY).then(|| VariableKind::Memory.name(index_in(&mut written.stacks, tail)))
}

fn memory(base: Option<Name>, main: Vec<Type>) -> Memory {
    let mut memory = Memory { base, ..Memory::default() };
    memory.stacks.extend((!main.is_empty()).then_some((Location::MAIN, main)));
    memory
}
