//! Builds a derivation from its conclusion up. Each rule decides the types of its premises, but for
//! what a push leaves and where a case joins, which the solution says. Expansion and inclusion come
//! last, where a variable, a choice or a pushed term has a type of its own.

use std::sync::Arc;

use fmc_calculus::deep;
use fmc_calculus::derivation::types::{Types, exit};
use fmc_calculus::derivation::{Derivation, Environment, Rule};
use fmc_calculus::machine::Global;
use fmc_calculus::term::{Choice, Kind, Location, Name, Operator, Term};
use fmc_calculus::types::{Arrow, Label, Memory, Type};
use rustc_hash::FxHashMap;

use super::expand::{Expanded, member};
use super::read::Literal;
use crate::group::Solved;
use crate::solver::{Action, Mem, Records, Ty};

/// Each judgement has the whole memory, so a derivation can be far larger than its term.
pub(super) const MAX_CELLS: usize = 3_000_000;

/// There is none if its judgements would hold more than [`MAX_CELLS`] values and names.
pub(super) fn build(
    term: &Term,
    ty: Option<&Type>,
    expanded: &Expanded,
    Solved { mut solver, roots }: Solved,
    environment: &Environment,
) -> Option<Derivation> {
    let records = solver.records.take().map(|records| *records).unwrap_or_default();
    let mut cleanups: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for apply in solver.applies.ids().map(|id| &solver.applies[id]) {
        if let (Some(label), Action::Run(memory)) = (&apply.resumes, apply.action) {
            cleanups.entry(apply.ty).or_default().push((label.clone(), memory));
        }
    }
    let mut solution = Literal::new(solver);
    let ty = ty.cloned().unwrap_or_else(|| solution.arrow(roots[0]).into());
    let (types, locals, assumed) = (Types::new(environment), Vec::new(), Vec::new());
    let mut builder = Builder {
        environment,
        types,
        solution,
        records,
        expanded,
        roots,
        cleanups,
        locals,
        assumed,
        cells: 0,
    };
    Some(builder.term(term, &expanded.members[0], &ty)).filter(|_| builder.cells <= MAX_CELLS)
}

struct Builder<'a, 'p> {
    environment: &'a Environment,
    types: Types<'a>,
    solution: Literal<'p>,
    records: Records,
    expanded: &'a Expanded,
    roots: Vec<Ty>,
    /// For the type of each `N` in `M ; finally N`, the exits of `M`.
    cleanups: FxHashMap<Ty, Vec<(Label, Mem)>>,
    locals: Vec<(Name, Type)>,
    /// The recursive definitions whose derivations this place is in.
    assumed: Vec<(Name, Type)>,
    cells: usize,
}

fn node(rule: Rule, term: &Term, ty: impl Into<Type>, premises: Vec<Derivation>) -> Derivation {
    Derivation { rule, term: term.clone(), ty: ty.into(), premises }
}

/// One more rule on the same term.
fn then(premise: Derivation, rule: Rule, ty: impl Into<Type>) -> Derivation {
    node(rule, &premise.term.clone(), ty, vec![premise])
}

/// Whether only the rule for aliases unfolds a type.
fn is_declared(ty: &Type) -> bool {
    matches!(ty, Type::Alias(..)) && ty.unfolded(&Default::default()).is_none()
}

/// `like`, with the types that `actual` has at the top of each stack.
fn tops(like: &Memory, actual: &Memory) -> Memory {
    let mut memory = like.clone();
    for (a, cells) in &mut memory.stacks {
        cells
            .iter_mut()
            .rev()
            .zip(actual.stack(a).iter().rev())
            .for_each(|(cell, top)| *cell = top.clone());
    }
    memory
}

impl Builder<'_, '_> {
    /// Where a type is no arrow, the checker will say so.
    fn arrow(&self, ty: &Type) -> Arrow {
        ty.unfolded(&self.environment.aliases).map(Arc::unwrap_or_clone).unwrap_or_default()
    }

    /// What a subterm of the solved term starts on.
    fn start(&mut self, solved: &Term) -> Memory {
        let place = self.records.places.get(&solved.site());
        place.map(|place| self.solution.memory(place.0)).unwrap_or_default()
    }

    /// `solved` is `term` with its definitions written out.
    fn term(&mut self, term: &Term, solved: &Term, ty: &Type) -> Derivation {
        if self.cells > MAX_CELLS {
            return node(Rule::Variable, term, ty.clone(), vec![]);
        }
        let whole = self.arrow(ty);
        self.cells += self.locals.len() + whole.memories().flat_map(Memory::cells).count();
        let is_counted = |a: &Location| !self.environment.uncounted.contains(a);
        let parts = Vec::from_iter(solved.children());
        deep(|| match term.kind() {
            Kind::Var(name) => self.variable(term, name, solved, ty),
            _ if is_declared(ty) => {
                then(self.term(term, solved, &whole.into()), Rule::Alias, ty.clone())
            }
            Kind::Choice(i) => self.widened(
                node(Rule::Choice, term, Arrow::constants([Label::Choice(i.clone())]), vec![]),
                ty,
            ),
            Kind::Push(n, a, m) => {
                let own =
                    self.records.values.get(&parts[0].site()).map(|&own| self.solution.ty(own));
                let value = self.term(n, parts[0], &own.unwrap_or(Type::Unknown));
                if !is_counted(a) {
                    return node(
                        Rule::Stream,
                        term,
                        ty.clone(),
                        vec![value, self.term(m, parts[1], ty)],
                    );
                }
                let slot = self.start(parts[1]).stack(a).last().cloned().unwrap_or(Type::Unknown);
                let (value, mut after) = (self.widened(value, &slot), whole);
                after.input.stacks.entry(a.clone()).or_default().push(value.ty.clone());
                node(
                    Rule::Push,
                    term,
                    ty.clone(),
                    vec![value, self.term(m, parts[1], &after.into())],
                )
            }
            Kind::Pop(a, x, m) => {
                let (rule, mut after) =
                    (if is_counted(a) { Rule::Pop } else { Rule::Stream }, whole);
                let stack = after.input.stacks.get_mut(a).filter(|_| rule == Rule::Pop);
                let top = stack.and_then(Vec::pop).unwrap_or_else(|| Type::yielded_by(a));
                after.input.stacks.retain(|_, stack| !stack.is_empty());
                let outer = self.locals.len();
                self.locals.extend(x.clone().map(|x| (x, top)));
                let rest = self.term(m, parts[0], &after.into());
                self.locals.truncate(outer);
                node(rule, term, ty.clone(), vec![rest])
            }
            Kind::Case(m, i, n) => {
                let (join, mut first) = (self.start(parts[1]), whole.clone());
                first.exits.insert(Label::Choice(i.clone()), join.clone());
                let first = self.term(m, parts[0], &first.into());
                let arm = self.term(n, parts[1], &Arrow { input: join, ..whole }.into());
                node(Rule::Case, term, ty.clone(), vec![first, arm])
            }
            Kind::Loop(m, i) => {
                let (again, mut own, mut body) = (Label::Choice(i.clone()), whole.clone(), whole);
                own.exits.remove(&again);
                body.exits.insert(again, body.input.clone());
                let body = self.term(m, parts[0], &body.into());
                self.widened(node(Rule::Loop, term, own, vec![body]), ty)
            }
            Kind::Finally(m, n) => node(
                Rule::Finally,
                term,
                ty.clone(),
                self.finally([m, n], [parts[0], parts[1]], &whole),
            ),
            Kind::Hole => node(Rule::Variable, term, ty.clone(), vec![]),
        })
    }

    fn finally(
        &mut self,
        [m, n]: [&Term; 2],
        solved: [&Term; 2],
        whole: &Arrow,
    ) -> Vec<Derivation> {
        let Some(&(_, context)) = self.records.places.get(&solved[1].site()) else {
            return Vec::new();
        };
        let exits = self.cleanups.get(&context.owner).cloned().unwrap_or_default();
        let exits = exits.into_iter().map(|(label, memory)| (label, self.solution.memory(memory)));
        let body = Arrow { input: whole.input.clone(), exits: exits.collect() };
        let mut premises = vec![self.term(m, solved[0], &body.clone().into())];
        let own = self.solution.ty(context.owner);
        let cleanup = self.term(n, solved[1], &own);
        for (label, input) in body.exits {
            let mut resumed = Arrow { input, ..whole.clone() };
            resumed.exits.insert(Label::SKIP, exit(whole, &label).cloned().unwrap_or_default());
            premises.push(self.widened(cleanup.clone(), &resumed.into()));
        }
        premises
    }

    fn variable(&mut self, term: &Term, name: &Name, solved: &Term, ty: &Type) -> Derivation {
        let environment = self.environment;
        let mut assumptions = self.locals.iter().rev().chain(self.assumed.iter().rev());
        let own = match (assumptions.find(|it| it.0 == *name), environment.program.global(name)) {
            (Some((_, assumed)), _) => node(Rule::Variable, term, assumed.clone(), vec![]),
            (_, Ok(Global::Operator(operator))) => {
                let own = self.operator(operator, ty);
                self.used_at(node(Rule::Primitive, term, own, vec![]), ty)
            }
            (_, Ok(Global::Definition(_))) if environment.signatures.contains_key(name) => {
                let instance = self.records.instances.get(&solved.site());
                let instance = instance.map(|&it| self.solution.arrow(it)).unwrap_or_default();
                self.used_at(node(Rule::Signature, term, instance, vec![]), ty)
            }
            (_, Ok(Global::Definition(body))) => self.definition(term, name, body, solved, ty),
            (_, Err(_)) => node(Rule::Variable, term, ty.clone(), vec![]),
        };
        self.widened(own, ty)
    }

    fn definition(
        &mut self,
        term: &Term,
        name: &Name,
        body: &Term,
        solved: &Term,
        ty: &Type,
    ) -> Derivation {
        let locals = std::mem::take(&mut self.locals);
        // A definition that is only another's name is written out as that one is.
        let is_copied = |copy: &usize| self.expanded.copied[*copy] == *name;
        let derivation = match member(solved).filter(is_copied) {
            Some(copy) => {
                let own = self.solution.ty(self.roots[copy]);
                self.assumed.push((name.clone(), own.clone()));
                let premise = self.term(body, &self.expanded.members[copy], &own);
                self.assumed.pop();
                node(Rule::Recursion, term, own, vec![premise])
            }
            None => node(Rule::Definition, term, ty.clone(), vec![self.term(body, solved, ty)]),
        };
        self.locals = locals;
        derivation
    }

    /// A division by what cannot be 0 has no exit `DivZero`.
    fn operator(&self, operator: Operator, used: &Type) -> Type {
        let used = self.arrow(used);
        let divisor = used.input.stack(&Location::MAIN).last().filter(|_| operator.divides());
        let zero = Label::Choice(Choice::Int(0));
        let Some(divisor) = divisor.filter(|it| exit(&self.arrow(it), &zero).is_none()) else {
            return operator.ty(true);
        };
        let mut total = self.arrow(&operator.ty(false));
        let mut cells = total.input.stacks.values_mut().flatten();
        cells.next_back().into_iter().for_each(|top| *top = divisor.clone());
        total.into()
    }

    /// Gives a signature or an operator the types of the values that it takes and leaves in `used`.
    fn used_at(&mut self, declared: Derivation, used: &Type) -> Derivation {
        let (mut own, used) = (self.arrow(&declared.ty), self.arrow(used));
        own.input = tops(&own.input, &used.input);
        for (label, left) in &mut own.exits {
            *left = exit(&used, label).map_or_else(|| left.clone(), |actual| tops(left, actual));
        }
        let own = own.into();
        if self.types.equal(&declared.ty, &own) {
            declared
        } else {
            then(declared, Rule::Arguments, own)
        }
    }

    /// Expansion and then inclusion, each only if it changes the type.
    fn widened(&mut self, mut proof: Derivation, ty: &Type) -> Derivation {
        if self.types.equal(&proof.ty, ty) {
            return proof;
        }
        let (own, wanted) = (self.arrow(&proof.ty), self.arrow(ty));
        if is_declared(&proof.ty) {
            proof = then(proof, Rule::Alias, own.clone());
        }
        let expanded = self.types.expanded(&own, &wanted.input).unwrap_or(own).into();
        if !self.types.equal(&proof.ty, &expanded) {
            proof = then(proof, Rule::Expansion, expanded);
        }
        if !self.types.equal(&proof.ty, ty) {
            proof = then(
                proof,
                Rule::Inclusion,
                if is_declared(ty) { wanted.into() } else { ty.clone() },
            );
        }
        if is_declared(ty) { then(proof, Rule::Alias, ty.clone()) } else { proof }
    }
}
