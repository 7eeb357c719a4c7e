//! Types, as they are written in signatures and aliases.

use std::str::FromStr;

use fmc_syntax::flat::{self, Element, View};

use super::{SyntaxError, location, parse};
use crate::deep;
use crate::term::{Choice, Location, Name};
use crate::types::{Arrow, Label, Memory, Type};

/// A fault in a type that the grammar allows.
pub struct Misread {
    pub kind: MisreadKind,
    pub error: SyntaxError,
}

pub enum MisreadKind {
    Syntax,
    Duplicate,
    Stream,
}

impl FromStr for Type {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Type, SyntaxError> {
        // The parser reads items, so the type is given a name.
        const NAME: &str = "t : ";
        let signature = format!("{NAME}{text}");
        let read = parse(&signature).and_then(|tree| match tree.item() {
            Some(flat::Item::Signature(signature)) => written_type(&signature.ty(), &mut location)
                .map_err(|mut faults| faults.remove(0).error),
            _ => unreachable!("a name and a colon start a signature"),
        });
        let back = |at: usize| at.saturating_sub(NAME.len());
        read.map_err(|it| SyntaxError { range: back(it.range.start)..back(it.range.end), ..it })
    }
}

/// The type that a tree stands for, or at least one fault. `locate` knows the declared streams.
pub fn written_type(ty: &flat::Type, locate: &mut Locate) -> Result<Type, Vec<Misread>> {
    let mut reader = Reader(Vec::new(), locate);
    let ty = reader.ty(ty);
    if reader.0.is_empty() { Ok(ty) } else { Err(reader.0) }
}

fn name(token: Option<Element>) -> Name {
    token.map(|token| token.text().into()).unwrap_or_default()
}

type Locate<'a> = dyn FnMut(Option<Element>) -> Location + 'a;

struct Reader<'a, 'l>(Vec<Misread>, &'a mut Locate<'l>);

impl Reader<'_, '_> {
    fn report(&mut self, kind: MisreadKind, node: Element, message: &str, help: &str) {
        let error = SyntaxError::new(node.text_range(), message, Some(help));
        self.0.push(Misread { kind, error });
    }

    fn ty(&mut self, ty: &flat::Type) -> Type {
        deep(|| match ty {
            flat::Type::VarType(var) => Type::Var(name(var.name())),
            flat::Type::AliasType(alias) => {
                Type::Alias(name(alias.name()), alias.arguments().map(|ty| self.ty(&ty)).collect())
            }
            flat::Type::ParenType(paren) => self.ty(&paren.ty()),
            flat::Type::ArrowType(arrow) => self.arrow(arrow).into(),
            flat::Type::DataType(data) => self.data(data).into(),
            flat::Type::Error(_) => Type::Unknown,
        })
    }

    /// `Nil | Cons(t, u)` is `ε => ε.Nil + u t.Cons`: the first field is on top.
    fn data(&mut self, data: &flat::DataType) -> Arrow {
        let mut arrow = Arrow::default();
        for variant in data.variants() {
            let Some(constructor) = variant.label().value().map(Choice::from) else { continue };
            let mut fields: Vec<_> = variant.fields().map(|field| self.ty(&field)).collect();
            fields.reverse();
            let mut memory = Memory::default();
            memory.stacks.extend((!fields.is_empty()).then_some((Location::MAIN, fields)));
            if arrow.exits.insert(Label::Choice(constructor.clone()), memory).is_some() {
                let message = format!("this type has two constructors named `{constructor}`");
                self.report(
                    MisreadKind::Duplicate,
                    variant.label().syntax(),
                    &message,
                    "give one of them another name",
                );
            }
        }
        arrow
    }

    fn arrow(&mut self, written: &flat::ArrowType) -> Arrow {
        let mut arrow = Arrow { input: self.memory(&written.input()), ..Arrow::default() };
        // Inputs are written in the order they are popped.
        arrow.input.stacks.values_mut().for_each(|stack| stack.reverse());
        for exit in written.exits() {
            let choice =
                exit.label().and_then(|label| label.value()).map_or(Choice::Skip, Choice::from);
            let label = match &choice {
                _ if exit.any_text().is_some() => Label::AnyText,
                Choice::Named(name) if name == "Int" => Label::AnyInt,
                _ => Label::Choice(choice.clone()),
            };
            if arrow.exits.insert(label.clone(), self.memory(&exit.memory())).is_some() {
                let message = format!("this type has two exits for `{label}`");
                let help = "each exit has a choice of its own, as in `Int.* + ε.Err`";
                self.report(MisreadKind::Duplicate, exit.syntax(), &message, help);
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
                self.report(MisreadKind::Syntax, base.syntax(), &message, help);
            }
        }
        memory
    }

    fn stack(&mut self, stack: &flat::Stack, memory: &mut Memory) {
        let location = (self.1)(stack.location());
        for element in stack.elements() {
            memory.stacks.entry(location.clone()).or_default().push(self.ty(&element));
        }
        match stack.uncounted() {
            Some(_) if location.is_stream() => _ = memory.uncounted.insert(location),
            Some(_) => {
                let message =
                    "only `in`, `rnd`, `out` and declared streams can hold any number of values";
                let help = "list the values on this stack, as in `a(Int Int)`";
                self.report(MisreadKind::Stream, stack.syntax(), message, help);
            }
            None => {}
        }
    }
}
