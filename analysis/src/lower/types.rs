//! Types, as they are written in signatures and aliases.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Location, Name};
use fmc_calculus::types::{Arrow, Label, Memory, Type};
use fmc_syntax::flat::{self, Element, View};

use super::term::location;
use super::{Lowering, choice, range_of};
use crate::base::diagnostic::Code;

fn name(token: Option<Element>) -> Name {
    token.map(|token| token.text().into()).unwrap_or_default()
}

impl Lowering<'_> {
    /// Half a type would be held against its definition, so any error makes it all unknown.
    pub(super) fn whole_type(&mut self, ty: &flat::Type) -> Type {
        if !self.errors.is_empty() {
            return Type::Unknown;
        }
        let ty = self.ty(ty);
        if self.errors.is_empty() { ty } else { Type::Unknown }
    }

    fn ty(&mut self, ty: &flat::Type) -> Type {
        deep(|| match ty {
            flat::Type::VarType(var) => Type::Var(name(var.name())),
            flat::Type::AliasType(alias) => {
                Type::Alias(name(alias.name()), alias.arguments().map(|ty| self.ty(&ty)).collect())
            }
            flat::Type::ParenType(paren) => self.ty(&paren.ty()),
            flat::Type::ArrowType(arrow) => self.arrow(arrow).into(),
            flat::Type::Error(_) => Type::Unknown,
        })
    }

    fn arrow(&mut self, written: &flat::ArrowType) -> Arrow {
        let mut arrow = Arrow { input: self.memory(&written.input()), ..Arrow::default() };
        // Inputs are written in the order they are popped.
        arrow.input.stacks.values_mut().for_each(|stack| stack.reverse());
        for exit in written.exits() {
            let choice = exit.label().and_then(|label| label.value()).map_or(Choice::Skip, choice);
            let label = match &choice {
                Choice::Named(name) if name == "Int" => Label::AnyInt,
                _ => Label::Choice(choice.clone()),
            };
            if arrow.exits.insert(label, self.memory(&exit.memory())).is_some() {
                let message = format!("this type has two exits for `{choice}`");
                let help = "each exit has a choice of its own, as in `Int.* + ε.Err`";
                self.report(Code::Duplicate, range_of(&exit), message, help);
            }
        }
        arrow
    }

    fn memory(&mut self, written: &flat::Memory) -> Memory {
        let mut memory = Memory::default();
        for part in written.syntax().children() {
            if let Some(element) = flat::Type::cast(part) {
                memory.stacks.entry(Location::MAIN).or_default().push(self.ty(&element));
            } else if let Some(stack) = flat::Stack::cast(part) {
                self.stack(&stack, &mut memory);
            } else if let Some(base) = flat::Base::cast(part)
                && let Some(other) = memory.base.replace(name(base.name()))
            {
                let message = format!("this memory already has the variable `..{other}`");
                let help =
                    "a memory variable stands for everything under the values that are written";
                self.report(Code::Syntax, range_of(&base), message, help);
            }
        }
        memory
    }

    fn stack(&mut self, stack: &flat::Stack, memory: &mut Memory) {
        let location = location(stack.location());
        for element in stack.elements() {
            memory.stacks.entry(location.clone()).or_default().push(self.ty(&element));
        }
        match stack.uncounted() {
            Some(_) if location.is_stream() => _ = memory.uncounted.insert(location),
            Some(_) => {
                let message =
                    "only the streams `in`, `rnd` and `out` can hold any number of values";
                let help = "list the values on this stack, as in `a(Int Int)`";
                self.report(Code::Stream, range_of(stack), message, help);
            }
            None => {}
        }
    }
}

pub(crate) const BUILT_IN: [&str; 2] = ["Bool", "Int"];

/// The names of the aliases in a type, other than the built-in ones.
pub(crate) fn mentioned(ty: &Type) -> Vec<&fmc_calculus::term::Name> {
    let names = ty.parts().filter_map(|part| match part {
        Type::Alias(name, _) => Some(name),
        _ => None,
    });
    names.filter(|name| !BUILT_IN.contains(&name.as_str())).collect()
}

/// The type that the paper's `𝔹` or `𝕀` stands for, where no alias has that name.
pub(crate) fn paper_type(name: &str) -> Option<Type> {
    match name {
        "𝔹" => Some(Type::BOOL),
        "𝕀" => Some(Type::INT),
        _ => None,
    }
}
