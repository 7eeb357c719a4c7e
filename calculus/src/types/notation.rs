//! Types as they are written and printed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::term::{Choice, Location, Name};

/// A type. It is read from text by `parse`, and printed as `fmc type` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A type variable.
    Var(Name),
    /// `Int`, `Bool` or a declared alias, with its arguments.
    Alias(Name, Vec<Type>),
    /// `s ⇒ t`, the only form of type in the paper.
    Arrow(Arc<Arrow>),
    /// A piece that did not parse or resolve. It fits anywhere.
    Unknown,
}

/// A memory type and a sum type: what a term takes, and what it leaves on each exit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// What it takes.
    pub input: Memory,
    /// What it leaves on each choice. With none, the sum is `0`.
    pub exits: BTreeMap<Label, Memory>,
}

/// What indexes a summand.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    /// One choice.
    Choice(Choice),
    /// `.Int`: every integer.
    AnyInt,
    /// `.text`: every text.
    AnyText,
}

/// A memory type: a stack of types for each location.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Memory {
    /// The memory variable `..r` that lies under the stacks.
    pub base: Option<Name>,
    /// The non-empty stacks, each with its top last, in inputs too.
    pub stacks: BTreeMap<Location, Vec<Type>>,
    /// The streams written `out(..)`.
    pub uncounted: BTreeSet<Location>,
}

/// `type Name(parameters) = body`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alias {
    /// The variables of its body.
    pub parameters: Vec<Name>,
    /// What it stands for.
    pub body: Type,
}

/// The aliases that a type may name, other than the built-in ones.
pub type Aliases = BTreeMap<Name, Alias>;

/// A type with every alias that it needs, other than `Int` and `Bool`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Signature {
    pub ty: Type,
    pub aliases: Aliases,
}

impl Type {
    #[doc(hidden)]
    pub const INT: Type = Type::Alias(Name::new_inline("Int"), Vec::new());
    #[doc(hidden)]
    pub const BOOL: Type = Type::Alias(Name::new_inline("Bool"), Vec::new());

    /// The type of what an input stream yields.
    #[doc(hidden)]
    pub fn yielded_by(stream: &Location) -> Type {
        match stream.values() {
            None => Type::INT,
            Some([]) => Type::Unknown,
            Some(values) if values == [Choice::FALSE, Choice::TRUE] => Type::BOOL,
            Some(values) => Arrow::constants(values.iter().cloned().map(Label::Choice)).into(),
        }
    }

    /// The variables that this type puts on input streams, each with its stream.
    #[doc(hidden)]
    pub fn stream_variables(&self) -> impl Iterator<Item = (&Name, &Location)> {
        let inputs = self.memories().flat_map(|it| &it.stacks).filter(|(a, _)| a.is_input());
        inputs.flat_map(|(stream, cells)| {
            cells.iter().filter_map(move |cell| match cell {
                Type::Var(name) => Some((name, stream)),
                _ => None,
            })
        })
    }

    /// This type, with what each of its [`Type::stream_variables`] stands for.
    #[doc(hidden)]
    pub fn with_yielded_types(&self) -> Type {
        fn replace(ty: &mut Type, streams: &BTreeMap<&Name, &Location>) {
            if let Type::Var(name) = ty
                && let Some(stream) = streams.get(name)
            {
                *ty = Type::yielded_by(stream);
            }
            ty.children_mut().for_each(|part| crate::deep(|| replace(part, streams)));
        }
        let (mut ty, streams) = (self.clone(), BTreeMap::from_iter(self.stream_variables()));
        if !streams.is_empty() {
            replace(&mut ty, &streams);
        }
        ty
    }

    /// This type and all the types written in it.
    #[doc(hidden)]
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (mut first, mut pending) = (Some(self), SmallVec::<[&Type; 16]>::new());
        std::iter::from_fn(move || {
            let ty = first.take().or_else(|| pending.pop())?;
            let add = |part| pending.push(part);
            match ty {
                Type::Alias(_, arguments) => arguments.iter().for_each(add),
                Type::Arrow(arrow) => arrow.memories().flat_map(Memory::cells).for_each(add),
                Type::Var(_) | Type::Unknown => {}
            }
            Some(ty)
        })
    }

    /// The memories written in this type, at any depth.
    #[doc(hidden)]
    pub fn memories(&self) -> impl Iterator<Item = &Memory> {
        self.parts().filter_map(Type::as_arrow).flat_map(Arrow::memories)
    }

    #[doc(hidden)]
    pub fn as_arrow(&self) -> Option<&Arrow> {
        match self {
            Type::Arrow(arrow) => Some(arrow),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn as_arrow_mut(&mut self) -> Option<&mut Arrow> {
        match self {
            Type::Arrow(arrow) => Some(Arc::make_mut(arrow)),
            _ => None,
        }
    }

    /// The types directly in this one.
    #[doc(hidden)]
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        let (arguments, arrow) = match self {
            Type::Alias(_, arguments) => (arguments.as_mut_slice(), None),
            other => (&mut [][..], other.as_arrow_mut()),
        };
        arguments.iter_mut().chain(arrow.into_iter().flat_map(Arrow::cells_mut))
    }

    /// Copies the aliases that it needs from `scope`, up to the first that is missing or broken.
    #[doc(hidden)]
    pub fn gather(&self, scope: &Aliases, aliases: &mut Aliases) -> Option<()> {
        let mut pending = vec![self];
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
        Some(())
    }

    /// This type as an arrow, through any aliases, unless that makes it too large.
    #[doc(hidden)]
    pub fn unfolded(&self, aliases: &Aliases) -> Option<Arc<Arrow>> {
        let unfold = |ty: &Type| match ty {
            _ if *ty == Type::INT => Some(Arrow::constants([Label::AnyInt]).into()),
            _ if *ty == Type::BOOL => Some(Arrow::constants([Label::FALSE, Label::TRUE]).into()),
            Type::Alias(name, arguments) => aliases.get(name)?.unfold(arguments),
            _ => None,
        };
        let unfoldings = std::iter::successors(Some(self.clone()), unfold);
        match unfoldings.take(aliases.len() + 2).last()? {
            Type::Arrow(arrow) => Some(arrow),
            _ => None,
        }
    }
}

impl From<Arrow> for Type {
    fn from(arrow: Arrow) -> Type {
        Type::Arrow(Arc::new(arrow))
    }
}

impl Alias {
    /// Its body, with `arguments` for its parameters, unless that adds over [`Signature::MAX_PARTS`].
    #[doc(hidden)]
    pub fn unfold(&self, arguments: &[Type]) -> Option<Type> {
        fn argument<'a>(name: &Name, parameters: &[Name], arguments: &'a [Type]) -> &'a Type {
            let bound = parameters.iter().zip(arguments).find(|bound| bound.0 == name);
            bound.map_or(&Type::Unknown, |bound| bound.1)
        }
        fn replace(ty: &mut Type, parameters: &[Name], arguments: &[Type]) {
            if let Type::Var(name) = ty {
                *ty = argument(name, parameters, arguments).clone();
            } else {
                ty.children_mut().for_each(|it| crate::deep(|| replace(it, parameters, arguments)));
            }
        }
        let mut body = self.body.clone();
        if self.parameters.is_empty() {
            return Some(body);
        }
        let uses = self.body.parts().filter_map(|part| match part {
            Type::Var(name) => Some(argument(name, &self.parameters, arguments)),
            _ => None,
        });
        let mut added = uses.flat_map(|argument| argument.parts().skip(1));
        added.nth(Signature::MAX_PARTS).is_none().then(|| {
            replace(&mut body, &self.parameters, arguments);
            body
        })
    }
}

impl Arrow {
    /// `ε => ε.i + ε.j + …`
    #[doc(hidden)]
    pub fn constants(labels: impl IntoIterator<Item = Label>) -> Arrow {
        let exits = labels.into_iter().map(|label| (label, Memory::default())).collect();
        Arrow { input: Memory::default(), exits }
    }

    #[doc(hidden)]
    pub fn memories(&self) -> impl Iterator<Item = &Memory> {
        [&self.input].into_iter().chain(self.exits.values())
    }

    #[doc(hidden)]
    pub fn cells_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        let memories = [&mut self.input].into_iter().chain(self.exits.values_mut());
        memories.flat_map(|memory| memory.stacks.values_mut().flatten())
    }
}

impl Label {
    #[doc(hidden)]
    pub const SKIP: Label = Label::Choice(Choice::Skip);
    #[doc(hidden)]
    pub const TRUE: Label = Label::Choice(Choice::TRUE);
    #[doc(hidden)]
    pub const FALSE: Label = Label::Choice(Choice::FALSE);

    #[doc(hidden)]
    pub fn is_int(&self) -> bool {
        matches!(self, Label::AnyInt | Label::Choice(Choice::Int(_)))
    }

    /// The label for all choices of the sort of `choice`, if there is one.
    #[doc(hidden)]
    pub fn family_of(choice: &Choice) -> Option<Label> {
        match choice {
            Choice::Int(_) => Some(Label::AnyInt),
            Choice::Text(_) => Some(Label::AnyText),
            Choice::Skip | Choice::Named(_) => None,
        }
    }

    /// `.Int` for an integer, `.text` for a text, and each of those two for itself.
    #[doc(hidden)]
    pub fn family(&self) -> Option<Label> {
        match self {
            Label::Choice(choice) => Label::family_of(choice),
            Label::AnyInt | Label::AnyText => Some(self.clone()),
        }
    }

    #[doc(hidden)]
    pub fn is_bool(&self) -> bool {
        *self == Label::TRUE || *self == Label::FALSE
    }
}

impl Memory {
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.base.is_none() && self.stacks.is_empty() && self.uncounted.is_empty()
    }

    /// One stack, with its top last.
    #[doc(hidden)]
    pub fn stack(&self, location: &Location) -> &[Type] {
        self.stacks.get(location).map_or(&[], Vec::as_slice)
    }

    #[doc(hidden)]
    pub fn cells(&self) -> impl Iterator<Item = &Type> {
        self.stacks.values().flatten()
    }

    /// The locations that it mentions: the main stack, then by name.
    #[doc(hidden)]
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        self.stacks.keys().chain(&self.uncounted).collect::<BTreeSet<_>>().into_iter()
    }
}

impl Signature {
    /// The parts that unfolding may add to those that are written.
    pub const MAX_PARTS: usize = 20_000;

    /// `ty` with the aliases that it needs, unless one of them is not in `scope`.
    pub fn within(ty: Type, scope: &Aliases) -> Option<Signature> {
        let mut aliases = Aliases::new();
        ty.gather(scope, &mut aliases).map(|()| Signature { ty, aliases })
    }

    /// The bodies of its aliases, and its type.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.aliases.values().map(|alias| &alias.body).chain([&self.ty])
    }

    pub fn memories(&self) -> impl Iterator<Item = &Memory> {
        self.types().flat_map(Type::memories)
    }

    /// The main stack and the locations that it has values on, sorted.
    pub fn locations(&self) -> Vec<Location> {
        let named = self.memories().flat_map(|memory| memory.stacks.keys()).cloned();
        let mut locations = Vec::from_iter(named.chain([Location::MAIN]));
        locations.sort_unstable();
        locations.dedup();
        locations.shrink_to_fit();
        locations
    }
}

impl From<Type> for Signature {
    fn from(ty: Type) -> Signature {
        Signature { ty, aliases: BTreeMap::new() }
    }
}
