//! Writes a type with the aliases that fit it.

use fmc_calculus::term::Name;
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Match {
    Exact,
    /// An alias for data also fits some of its constructors.
    Partial,
}

/// Replaces each arrow in `ty` that an alias fits, outermost first. `fresh` stands for the arguments
/// that a partial match leaves open.
pub fn fold(ty: &mut Type, scope: &Aliases, matching: Match, fresh: &mut dyn FnMut() -> Type) {
    if let Type::Arrow(_) = ty {
        let fitting = |matching| {
            let partial = matching == Match::Partial;
            scope.iter().filter(|(_, alias)| alias.body.as_arrow().is_some()).find_map(|found| {
                let mut fit = Fit { scope, partial, bound: Vec::new(), fuel: 10_000 };
                fit.ty(&found.1.body, ty).then_some((found, fit.bound))
            })
        };
        let partly = || (matching == Match::Partial).then(|| fitting(matching)).flatten();
        if let Some(((name, alias), bound)) = fitting(Match::Exact).or_else(partly) {
            let argument = |parameter: &Name| match bound.iter().find(|b| b.0 == *parameter) {
                Some((_, argument)) => argument.clone(),
                None => fresh(),
            };
            *ty = Type::Alias(name.clone(), alias.parameters.iter().map(argument).collect());
        }
    }
    ty.children_mut().for_each(|part| fmc_calculus::deep(|| fold(part, scope, matching, fresh)));
}

/// Matches the body of an alias, whose variables are its parameters, against a type.
struct Fit<'a> {
    scope: &'a Aliases,
    partial: bool,
    bound: Vec<(Name, Type)>,
    fuel: usize,
}

impl Fit<'_> {
    fn ty(&mut self, pattern: &Type, ty: &Type) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        fmc_calculus::deep(|| match (pattern, ty) {
            _ if self.fuel == 0 => false,
            // The rest of a long list was not read. What is shown gets checked.
            (_, Type::Unknown) => true,
            (Type::Var(name), _) => match self.bound.iter_mut().find(|bound| bound.0 == *name) {
                Some((_, known)) => known == ty || self.partial && merge(known, ty),
                None => {
                    self.bound.push((name.clone(), ty.clone()));
                    true
                }
            },
            (Type::Alias(one, patterns), Type::Alias(other, types)) if one == other => {
                patterns.iter().zip(types).all(|(pattern, ty)| self.ty(pattern, ty))
            }
            (Type::Alias(name, arguments), _) => {
                let unfolded = self.scope.get(name).and_then(|alias| alias.unfold(arguments));
                let added = arguments.iter().flat_map(Type::parts).count();
                self.fuel = self.fuel.saturating_sub(added);
                unfolded.is_some_and(|pattern| self.ty(&pattern, ty))
            }
            (Type::Arrow(pattern), Type::Arrow(arrow)) => self.arrow(pattern, arrow),
            _ => false,
        })
    }

    fn arrow(&mut self, pattern: &Arrow, arrow: &Arrow) -> bool {
        let is_data = pattern.input.is_empty() && !pattern.exits.contains_key(&Label::SKIP);
        let some_will_do = self.partial && is_data && !arrow.exits.is_empty();
        (some_will_do || pattern.exits.len() == arrow.exits.len())
            && arrow.exits.keys().all(|label| pattern.exits.contains_key(label))
            && self.memory(&pattern.input, &arrow.input)
            && arrow.exits.iter().all(|(label, left)| self.memory(&pattern.exits[label], left))
    }

    fn memory(&mut self, pattern: &Memory, memory: &Memory) -> bool {
        fn depths(memory: &Memory) -> impl Iterator<Item = impl PartialEq> {
            memory.stacks.iter().map(|(location, cells)| (location, cells.len()))
        }
        (&pattern.base, &pattern.uncounted) == (&memory.base, &memory.uncounted)
            && depths(pattern).eq(depths(memory))
            && pattern.cells().zip(memory.cells()).all(|(pattern, ty)| self.ty(pattern, ty))
    }
}

/// Adds the constructors of `other` to `known`, as for the elements of a list.
fn merge(known: &mut Type, other: &Type) -> bool {
    let (Some(known), Some(other)) = (known.as_arrow_mut(), other.as_arrow()) else { return false };
    known.input == other.input
        && other.exits.iter().all(|(label, left)| {
            let own = known.exits.entry(label.clone()).or_insert_with(|| left.clone());
            own.stacks.values().map(Vec::len).eq(left.stacks.values().map(Vec::len))
        })
}
