//! Types as they are written and printed.

use std::collections::{BTreeMap, BTreeSet};

use crate::term::{Choice, Location, Name};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Var(Name),
    /// `Int`, `Bool` or a declared alias, with its arguments.
    Alias(Name, Vec<Type>),
    Arrow(Box<Arrow>),
    /// A piece that did not parse or resolve. It fits anywhere.
    Unknown,
}

/// A memory type and a sum type: what a term takes, and what it leaves on each exit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arrow {
    pub input: Memory,
    pub exits: BTreeMap<Label, Memory>,
}

/// What indexes a summand.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Choice(Choice),
    /// `.Int`: every integer.
    AnyInt,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Memory {
    /// The memory variable `..r` that lies under the stacks.
    pub base: Option<Name>,
    /// The non-empty stacks, each with its top last, in inputs too.
    pub stacks: BTreeMap<Location, Vec<Type>>,
    /// The streams written `out(..)`.
    pub uncounted: BTreeSet<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alias {
    pub parameters: Vec<Name>,
    pub body: Type,
}

pub type Aliases = BTreeMap<Name, Alias>;

/// A type with every alias that it needs, other than `Int` and `Bool`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub ty: Type,
    pub aliases: Aliases,
}

impl Type {
    pub const INT: Type = Type::Alias(Name::new_inline("Int"), Vec::new());
    pub const BOOL: Type = Type::Alias(Name::new_inline("Bool"), Vec::new());

    /// This type and all the types written in it.
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let ty = pending.pop()?;
            match ty {
                Type::Alias(_, arguments) => pending.extend(arguments),
                Type::Arrow(arrow) => pending.extend(arrow.memories().flat_map(Memory::cells)),
                Type::Var(_) | Type::Unknown => {}
            }
            Some(ty)
        })
    }

    /// The memories written in this type, at any depth.
    pub fn memories(&self) -> impl Iterator<Item = &Memory> {
        self.parts().filter_map(Type::as_arrow).flat_map(Arrow::memories)
    }

    pub fn as_arrow(&self) -> Option<&Arrow> {
        match self {
            Type::Arrow(arrow) => Some(arrow),
            _ => None,
        }
    }
}

impl From<Arrow> for Type {
    fn from(arrow: Arrow) -> Type {
        Type::Arrow(Box::new(arrow))
    }
}

impl Alias {
    /// Its body, with `arguments` for its parameters.
    pub fn unfold(&self, arguments: &[Type]) -> Type {
        fn replace(ty: &mut Type, parameters: &[Name], arguments: &[Type]) {
            let mut inner = |part: &mut Type| crate::deep(|| replace(part, parameters, arguments));
            match ty {
                Type::Var(name) => {
                    let bound = parameters.iter().zip(arguments).find(|bound| bound.0 == name);
                    *ty = bound.map_or(Type::Unknown, |bound| bound.1.clone());
                }
                Type::Alias(_, given) => given.iter_mut().for_each(inner),
                Type::Arrow(arrow) => arrow.cells_mut().for_each(&mut inner),
                Type::Unknown => {}
            }
        }
        let mut body = self.body.clone();
        replace(&mut body, &self.parameters, arguments);
        body
    }
}

impl Arrow {
    /// `ε => ε.i + ε.j + …`
    pub fn constants(labels: impl IntoIterator<Item = Label>) -> Arrow {
        let exits = labels.into_iter().map(|label| (label, Memory::default())).collect();
        Arrow { input: Memory::default(), exits }
    }

    pub fn memories(&self) -> impl Iterator<Item = &Memory> {
        [&self.input].into_iter().chain(self.exits.values())
    }

    pub fn cells_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        let memories = [&mut self.input].into_iter().chain(self.exits.values_mut());
        memories.flat_map(|memory| memory.stacks.values_mut().flatten())
    }
}

impl Label {
    pub const SKIP: Label = Label::Choice(Choice::Skip);
    pub const TRUE: Label = Label::Choice(Choice::TRUE);
    pub const FALSE: Label = Label::Choice(Choice::FALSE);

    pub fn is_int(&self) -> bool {
        matches!(self, Label::AnyInt | Label::Choice(Choice::Int(_)))
    }

    pub fn is_bool(&self) -> bool {
        *self == Label::TRUE || *self == Label::FALSE
    }
}

impl Memory {
    pub fn is_empty(&self) -> bool {
        *self == Memory::default()
    }

    /// One stack, with its top last.
    pub fn stack(&self, location: &Location) -> &[Type] {
        self.stacks.get(location).map_or(&[], Vec::as_slice)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Type> {
        self.stacks.values().flatten()
    }

    /// The locations that it mentions: the main stack, then by name.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        self.stacks.keys().chain(&self.uncounted).collect::<BTreeSet<_>>().into_iter()
    }
}

impl Signature {
    /// `ty` with the aliases that it needs, unless one of them is not in `scope`.
    pub fn within(ty: Type, scope: &Aliases) -> Option<Signature> {
        let (mut aliases, mut pending) = (Aliases::new(), vec![&ty]);
        while let Some(next) = pending.pop() {
            for part in next.parts().filter(|part| ![Type::INT, Type::BOOL].contains(part)) {
                match part {
                    Type::Alias(name, _) if !aliases.contains_key(name) => {
                        let alias = scope.get(name)?;
                        aliases.insert(name.clone(), alias.clone());
                        pending.push(&alias.body);
                    }
                    Type::Unknown => return None,
                    _ => {}
                }
            }
        }
        Some(Signature { ty, aliases })
    }

    /// The memories written in the type or in its aliases.
    pub(super) fn memories(&self) -> impl Iterator<Item = &Memory> {
        let bodies = self.aliases.values().map(|alias| &alias.body);
        bodies.chain([&self.ty]).flat_map(Type::memories)
    }
}

impl From<Type> for Signature {
    fn from(ty: Type) -> Signature {
        Signature { ty, aliases: BTreeMap::new() }
    }
}
