//! The checker: one arm for each rule.

use std::fmt;
use std::sync::Arc;

use super::types::{Types, exit};
use super::{Context, Derivation, Environment, Rule};
use crate::machine::Global;
use crate::term::{Choice, Kind, Location, Name, Operator, Term};
use crate::types::{Arrow, Label, Memory, Type};

/// A node that does not follow from its premises by its rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invalid {
    /// The rule that it names.
    pub rule: Rule,
    /// The term that it is about.
    pub term: Term,
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the rule `{}` does not hold at `{}`", self.rule, self.term.abridged(80))
    }
}

impl std::error::Error for Invalid {}

/// Checks every node of a derivation whose conclusion has an empty context.
pub fn check(derivation: &Derivation, environment: &Environment) -> Result<(), Invalid> {
    let mut checker = Checker { environment, types: Types::new(environment) };
    let mut pending = vec![(derivation, Context::new_sync())];
    while let Some((node, context)) = pending.pop() {
        if checker.follows(node, &context) != Some(true) {
            return Err(Invalid { rule: node.rule, term: node.term.clone() });
        }
        let inner = node.inner_context(&context);
        pending.extend(node.premises.iter().map(|premise| (premise, inner.clone())));
    }
    Ok(())
}

struct Checker<'a> {
    environment: &'a Environment,
    types: Types<'a>,
}

/// A type as an arrow. `Int` and `Bool` only abbreviate one, but a declared alias needs its rule.
fn arrow(ty: &Type) -> Option<Arc<Arrow>> {
    ty.unfolded(&Default::default())
}

/// `arrow`, with `memory` as its exit for a choice.
fn with_exit(arrow: &Arrow, label: Label, memory: &Memory) -> Arrow {
    let mut arrow = arrow.clone();
    arrow.exits.insert(label, memory.clone());
    arrow
}

fn from(input: &Memory, arrow: Arrow) -> Type {
    Arrow { input: input.clone(), ..arrow }.into()
}

impl Checker<'_> {
    /// Whether a premise is about this term and this type.
    fn proves(&mut self, premise: &Derivation, term: &Term, ty: &Type) -> bool {
        premise.term == *term && self.types.equal(&premise.ty, ty)
    }

    /// What a name stands for, unless the context has it.
    fn global(&self, name: &Name, context: &Context) -> Option<Global<'_>> {
        let is_free = context.iter().all(|assumption| assumption.name != *name);
        self.environment.program.global(name).ok().filter(|_| is_free)
    }

    fn follows(&mut self, node: &Derivation, context: &Context) -> Option<bool> {
        let (term, ty) = (&node.term, &node.ty);
        let is_counted = |a: &Location| !self.environment.uncounted.contains(a);
        Some(match (node.rule, term.kind(), &node.premises[..]) {
            (Rule::Variable, Kind::Var(x), []) => {
                self.types.equal(&context.iter().find(|it| it.name == *x)?.ty, ty)
            }
            (Rule::Choice, Kind::Choice(i), []) => {
                self.types.equal(&Arrow::constants([Label::Choice(i.clone())]).into(), ty)
            }
            (Rule::Push, Kind::Push(n, a, m), [value, rest]) if is_counted(a) => {
                let mut after = (*arrow(ty)?).clone();
                after.input.stacks.entry(a.clone()).or_default().push(value.ty.clone());
                value.term == *n && self.proves(rest, m, &after.into())
            }
            (Rule::Pop, Kind::Pop(a, _, m), [rest]) if is_counted(a) => {
                let mut after = ty.as_arrow()?.clone();
                after.input.stacks.get_mut(a)?.pop()?;
                self.proves(rest, m, &after.into())
            }
            (Rule::Case, Kind::Case(m, i, n), [first, arm]) => {
                let (whole, join) = (arrow(ty)?, &arrow(&arm.ty)?.input);
                self.proves(first, m, &with_exit(&whole, Label::Choice(i.clone()), join).into())
                    && self.proves(arm, n, &from(join, (*whole).clone()))
            }
            (Rule::Loop, Kind::Loop(m, i), [body]) => {
                let (whole, again) = (arrow(ty)?, Label::Choice(i.clone()));
                !whole.exits.contains_key(&again)
                    && self.proves(body, m, &with_exit(&whole, again, &whole.input).into())
            }
            (Rule::Expansion, _, [smaller]) => {
                let expanded = self.types.expanded(&*arrow(&smaller.ty)?, &arrow(ty)?.input)?;
                smaller.term == *term && self.types.equal(&expanded.into(), ty)
            }
            (Rule::Inclusion, _, [smaller]) => {
                smaller.term == *term
                    && (self.types.is_least_for(&smaller.ty, ty)
                        || self.types.includes(&*arrow(ty)?, &*arrow(&smaller.ty)?))
            }

            (Rule::Definition | Rule::Recursion, Kind::Var(f), [body]) => {
                let Global::Definition(defined) = self.global(f, context)? else { return None };
                self.proves(body, &defined.clone(), ty)
            }
            (Rule::Signature, Kind::Var(f), []) => {
                self.global(f, context)?;
                self.types.is_instance(self.environment.signatures.get(f)?, ty)
            }
            (Rule::Alias, _, [unfolded]) => self.proves(unfolded, term, ty),
            (Rule::Primitive, Kind::Var(name), []) => {
                let Global::Operator(operator) = self.global(name, context)? else { return None };
                self.types.equal(&operator.ty(true), ty) || self.divides_safely(operator, ty)?
            }
            (Rule::Stream, Kind::Push(n, a, m), [value, rest]) if !is_counted(a) => {
                value.term == *n && self.proves(rest, m, ty)
            }
            (Rule::Stream, Kind::Pop(a, _, m), [rest]) if !is_counted(a) => {
                self.proves(rest, m, ty)
            }
            (Rule::Finally, Kind::Finally(m, n), [body, cleanups @ ..]) => {
                let (whole, inner) = (arrow(ty)?, arrow(&body.ty)?);
                // On the exit `i` of the body, `N ; i` runs.
                let resumes = |((i, memory), cleanup): ((&Label, &Memory), &Derivation)| {
                    let after = with_exit(&whole, Label::SKIP, exit(&whole, i)?);
                    self.proves(cleanup, n, &from(memory, after)).then_some(())
                };
                inner.exits.len() == cleanups.len()
                    && inner.exits.iter().zip(cleanups).map(resumes).all(|it| it.is_some())
                    && self.proves(body, m, &from(&whole.input, (*inner).clone()))
            }
            (Rule::Arguments, _, [declared]) => {
                let (used, declared_as) = (arrow(ty)?, arrow(&declared.ty)?);
                let mut results = declared_as.exits.values().zip(used.exits.values());
                declared.term == *term
                    && declared_as.exits.keys().eq(used.exits.keys())
                    && self.types.cells_expand(&used.input, &declared_as.input)
                    && results.all(|(given, left)| self.types.cells_expand(given, left))
            }
            _ => false,
        })
    }

    /// Whether `ty` is that of a division without `DivZero`, by an integer that cannot be 0.
    fn divides_safely(&mut self, operator: Operator, ty: &Type) -> Option<bool> {
        let divisor = ty.as_arrow()?.input.stack(&Location::MAIN).last()?;
        let mut total = operator.ty(false);
        *total.as_arrow_mut()?.input.stacks.get_mut(&Location::MAIN)?.last_mut()? = divisor.clone();
        let choices = divisor.unfolded(&self.environment.aliases)?;
        let may_be_zero = exit(&choices, &Label::Choice(Choice::Int(0))).is_some();
        let is_integer = self.types.expands(divisor, &Type::INT);
        Some(operator.divides() && is_integer && !may_be_zero && self.types.equal(&total, ty))
    }
}
