//! Reads the solver's nodes back as written types.

mod aliases;
mod equation;

use fmc_calculus::term::Name;
use fmc_calculus::types::{Alias, Aliases, Arrow, Label, Memory, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use self::aliases::Match;
use crate::solver::{Action, Flags, Mem, Shape, Solver, Stack, StackNode, Ty};

pub use self::equation::{Equation, InfiniteType, Use};

/// In an equation, a stack with more cells is taken to be growing, and only its top is written.
const MAX_IN_EQUATION: usize = 32;
/// What lies deeper in a type is written `?`, so that nothing else has to guard its recursion.
pub const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
pub enum VariableKind {
    Type,
    Memory,
}

impl VariableKind {
    /// The name of the variable of this kind that comes at `index` in a type.
    pub fn name(self, index: usize) -> Name {
        let letters = match self {
            VariableKind::Type => ["t", "u", "v", "w"],
            VariableKind::Memory => ["r", "s", "q", "p"],
        };
        match letters.get(index) {
            Some(letter) => (*letter).into(),
            None => format!("{}{}", letters[0], index + 1).into(),
        }
    }
}

/// Where `1` is shown as `Int`, `True` as `Bool`, and a constructor as its alias.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Widen {
    Everywhere,
    Results,
    #[default]
    Nowhere,
    /// Nowhere, and what is not known is `ε => 0`, not a variable. This always holds, but says little.
    Least,
}

/// Which way a value goes: from the definition to its caller, or the other way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Result,
    Given,
}

impl Direction {
    fn reversed(self) -> Direction {
        if self == Direction::Result { Direction::Given } else { Direction::Result }
    }
}

/// Which side of an arrow a memory is on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Input,
    Exit,
}

/// When the tail of a memory is written as a memory variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tail {
    Always,
    IfShared,
}

/// The names given so far, which all that is shown of one definition shares.
#[derive(Clone, Default)]
pub struct Names {
    types: FxHashMap<Ty, Name>,
    bases: FxHashMap<Stack, Name>,
    /// The tails that are written as memory variables wherever they occur.
    shared_tails: FxHashSet<Stack>,
    counts: [usize; 2],
    widen: Widen,
}

impl Names {
    pub fn widening(widen: Widen) -> Names {
        Names { widen, ..Names::default() }
    }

    /// Keeps each name with its type or tail, after more has been unified.
    pub fn follow_links(&mut self, solver: &mut Solver) {
        self.types = self.types.drain().map(|(ty, name)| (solver.find(ty), name)).collect();
        self.bases = self.bases.drain().map(|(tail, name)| (solver.floor(tail).1, name)).collect();
        self.shared_tails = self.shared_tails.drain().map(|tail| solver.floor(tail).1).collect();
    }
}

pub struct Reader<'s, 'p> {
    solver: &'s mut Solver<'p>,
    pub names: Names,
    /// In a message there is no scope, and every alias goes by its name.
    scope: Option<&'s Aliases>,
    path: FxHashSet<Ty>,
    /// How many more nodes may be read. The rest are `?`.
    fuel: usize,
    /// The type whose equation is being written. Inside itself it goes by its name.
    abbreviated: Option<Ty>,
}

impl<'s, 'p> Reader<'s, 'p> {
    pub fn new(solver: &'s mut Solver<'p>, names: Names, scope: &'s Aliases) -> Self {
        let fuel = 2 * solver.max_size();
        Reader {
            solver,
            names,
            scope: Some(scope),
            path: FxHashSet::default(),
            fuel,
            abbreviated: None,
        }
    }

    pub fn for_messages(solver: &'s mut Solver<'p>) -> Self {
        let names = Names::widening(Widen::Everywhere);
        Reader {
            solver,
            names,
            scope: None,
            path: FxHashSet::default(),
            fuel: 200,
            abbreviated: None,
        }
    }

    /// The type of a definition or a subterm: always an arrow.
    pub fn term(&mut self, ty: Ty) -> Arrow {
        let ty = self.solver.find(ty);
        self.path.insert(ty);
        let arrow = self.arrow(ty, Direction::Result);
        self.path.remove(&ty);
        arrow
    }

    /// The type of something on a stack.
    pub fn value(&mut self, ty: Ty) -> Type {
        let value = self.cell(ty, Direction::Result);
        self.folded(value)
    }

    pub fn memory(&mut self, memory: Mem) -> Memory {
        self.stacks(memory, Tail::IfShared, Direction::Result, Side::Exit)
    }

    /// A memory with a variable for its tail.
    pub fn open_memory(&mut self, memory: Mem) -> Memory {
        self.stacks(memory, Tail::Always, Direction::Result, Side::Exit)
    }

    fn tail(&mut self, memory: Mem) -> Stack {
        self.solver.floor(self.solver.at(memory, self.solver.phantom())).1
    }

    /// Whether an arrow's memories lie on different tails.
    fn has_several_tails(&mut self, ty: Ty) -> bool {
        let tails: Vec<_> =
            self.solver.types[ty].memories().iter().map(|&m| self.tail(m)).collect();
        tails.windows(2).any(|pair| pair[0] != pair[1])
    }

    /// Decides which tails in the type of a definition need names. One that each arrow keeps from its
    /// input to its exits needs none, unless it is all that the type says of a function.
    pub fn choose_memory_variables(&mut self, root: Ty) {
        let root = self.solver.find(root);
        let (mut pending, mut seen) = (vec![root], FxHashSet::from_iter([root]));
        let mut uses: FxHashMap<Stack, (usize, bool)> = FxHashMap::default();
        while let Some(ty) = pending.pop() {
            let (memories, mixed) = (self.solver.types[ty].memories(), self.has_several_tails(ty));
            let mut bare = ty != root;
            for &memory in &memories {
                for column in 0..self.solver.phantom() {
                    for cell in self.solver.cells(self.solver.at(memory, column)) {
                        let cell = self.solver.find(cell);
                        pending.extend(seen.insert(cell).then_some(cell));
                        bare = false;
                    }
                }
                if mixed {
                    let tail = self.tail(memory);
                    self.names.shared_tails.insert(tail);
                }
            }
            if let Some(&source) = memories.first() {
                let (count, any_bare) = uses.entry(self.tail(source)).or_default();
                (*count, *any_bare) = (*count + 1, *any_bare || bare);
            }
        }
        let shared = uses.into_iter().filter(|(_, (count, bare))| *count > 1 && *bare);
        self.names.shared_tails.extend(shared.map(|(tail, _)| tail));
    }

    /// Names the tails of a definition's type and the values that it runs, to speak of them in words.
    pub fn leave_open(&mut self, root: Ty, run: impl Iterator<Item = Ty>) {
        let root = self.solver.find(root);
        for memory in self.solver.types[root].memories() {
            let tail = self.tail(memory);
            self.names.shared_tails.insert(tail);
        }
        for ty in run {
            if self.solver.types[ty].exits.is_empty() {
                self.variable(ty);
            }
        }
    }

    fn variable(&mut self, ty: Ty) -> Name {
        if !self.names.types.contains_key(&ty) {
            let name = self.fresh(VariableKind::Type);
            self.names.types.insert(ty, name);
        }
        self.names.types[&ty].clone()
    }

    fn fresh(&mut self, kind: VariableKind) -> Name {
        loop {
            let count = &mut self.names.counts[kind as usize];
            let name = kind.name(*count);
            *count += 1;
            if !self.solver.taken_names.contains(&name) {
                return name;
            }
        }
    }

    fn base(&mut self, memory: Mem, named: Tail) -> Option<Name> {
        let tail = self.tail(memory);
        match &self.solver.stacks[tail] {
            StackNode::Rigid(name) => Some(name.clone()),
            StackNode::Free(_)
                if named == Tail::Always || self.names.shared_tails.contains(&tail) =>
            {
                if !self.names.bases.contains_key(&tail) {
                    let name = self.fresh(VariableKind::Memory);
                    self.names.bases.insert(tail, name);
                }
                self.names.bases.get(&tail).cloned()
            }
            _ => None,
        }
    }

    /// Names are given in the order they are printed, which for an input is top first.
    fn stacks(&mut self, memory: Mem, mut named: Tail, direction: Direction, side: Side) -> Memory {
        let input = side == Side::Input;
        let mut read = Memory::default();
        let is_growing = |reader: &mut Self, column| {
            let stack = reader.solver.at(memory, column);
            reader.abbreviated.is_some() && reader.solver.floor(stack).0 > MAX_IN_EQUATION
        };
        if (0..self.solver.phantom()).any(|column| is_growing(self, column)) {
            named = Tail::Always;
        }
        if !input {
            read.base = self.base(memory, named);
        }
        let named_columns = 1..self.solver.phantom();
        let columns =
            input.then_some(0).into_iter().chain(named_columns).chain((!input).then_some(0));
        for column in columns {
            let mut cells = self.solver.cells(self.solver.at(memory, column));
            if is_growing(self, column) {
                let own =
                    cells.iter().position(|&it| Some(self.solver.find(it)) == self.abbreviated);
                cells.truncate(own.map_or(1, |at| at + 1));
            }
            if !input {
                cells.reverse();
            }
            let each = |cell| {
                let ty = self.cell(cell, direction);
                if self.path.len() <= 1 { self.folded(ty) } else { ty }
            };
            let mut types: Vec<Type> = cells.into_iter().map(each).collect();
            if input {
                types.reverse();
            }
            if !types.is_empty() {
                read.stacks.insert(self.solver.locations[column].clone(), types);
            }
        }
        if input {
            read.base = self.base(memory, named);
        }
        read
    }

    fn arrow(&mut self, ty: Ty, direction: Direction) -> Arrow {
        let node = &self.solver.types[ty];
        let (source, exits) = (node.source, node.exits.clone());
        let uncounted = node.touches & self.solver.uncounted;
        let named = if self.has_several_tails(ty) { Tail::Always } else { Tail::IfShared };
        let input =
            source.map(|source| self.stacks(source, named, direction.reversed(), Side::Input));
        let mut arrow = Arrow { input: input.unwrap_or_default(), exits: Default::default() };
        for exit in exits {
            let left = exit.memory.map(|memory| self.stacks(memory, named, direction, Side::Exit));
            let mut left = left.unwrap_or_default();
            left.uncounted.extend(self.solver.streams.of(uncounted - Flags::INPUTS).cloned());
            arrow.exits.insert(exit.label, left);
        }
        let on_input = if arrow.exits.is_empty() { uncounted } else { uncounted & Flags::INPUTS };
        arrow.input.uncounted.extend(self.solver.streams.of(on_input).cloned());
        arrow
    }

    fn cell(&mut self, ty: Ty, direction: Direction) -> Type {
        let ty = self.solver.find(ty);
        let node = &self.solver.types[ty];
        if self.fuel == 0 || self.path.len() > MAX_DEPTH {
            return Type::Unknown;
        }
        self.fuel -= 1;
        if let Shape::Rigid(name) = &node.shape {
            return Type::Var(name.clone());
        } else if self.abbreviated == Some(ty) {
            return Type::Var(self.variable(ty));
        }
        if node.is_blank() {
            return self.blank(ty, direction);
        }
        let (alias, is_open) = (node.alias.clone(), node.is_open());
        let again = !self.path.insert(ty);
        let read = fmc_calculus::deep(|| match alias {
            Some(alias) if again || self.scope.is_none_or(|scope| scope.contains_key(&alias.0)) => {
                let arguments = alias.1.iter().map(|&argument| self.cell(argument, direction));
                Type::Alias(alias.0.clone(), arguments.collect())
            }
            _ if again => Type::Unknown,
            _ => {
                let widens = match self.names.widen {
                    Widen::Everywhere => true,
                    Widen::Results => direction == Direction::Result,
                    Widen::Nowhere | Widen::Least => false,
                };
                constants(self.arrow(ty, direction), widens && is_open)
            }
        });
        if !again {
            self.path.remove(&ty);
        }
        read
    }

    /// A variable, unless the term needs more of it than a variable gives.
    fn blank(&mut self, ty: Ty, direction: Direction) -> Type {
        let users = &self.solver.types[ty].users;
        let is_run = |&id| matches!(self.solver.applies[id].action, Action::Run(_));
        if let Some(name) = self.names.types.get(&ty) {
            return Type::Var(name.clone());
        } else if self.names.widen == Widen::Least || users.iter().any(is_run) {
            return Arrow::default().into();
        }
        let supertypes = self.solver.supertypes(ty);
        let bound = supertypes.iter().copied().find(|&other| !self.solver.types[other].is_open());
        if let Some(bound) = bound.filter(|bound| !self.path.contains(bound)) {
            return self.cell(bound, direction);
        }
        let name = self.variable(ty);
        for other in supertypes.into_iter().filter(|&other| self.solver.types[other].is_blank()) {
            self.names.types.entry(other).or_insert_with(|| name.clone());
        }
        Type::Var(name)
    }

    fn folded(&mut self, mut ty: Type) -> Type {
        if let Some(scope) = self.scope.filter(|scope| !scope.is_empty()) {
            let widens = self.names.widen == Widen::Everywhere;
            let matching = if widens { Match::Partial } else { Match::Exact };
            self::aliases::fold(&mut ty, scope, matching, &mut || {
                Type::Var(self.fresh(VariableKind::Type))
            });
        }
        let has_text = self.scope.is_none_or(|scope| text_alias(scope).is_some());
        // A message names the very texts that do not fit.
        let widens = self.scope.is_some() && matches!(self.names.widen, Widen::Everywhere);
        if has_text {
            name_texts(&mut ty, widens);
        }
        ty
    }
}

/// Replaces each arrow in `ty` that is just what an alias in `scope` stands for.
pub fn fold_aliases(ty: &mut Type, scope: &Aliases) {
    self::aliases::fold(ty, scope, Match::Exact, &mut || Type::Unknown);
}

/// `Int` or `Bool` if that is what an arrow is, or with `widen` if it is a part of one.
pub fn constants(arrow: Arrow, widen: bool) -> Type {
    let labels = || arrow.exits.keys();
    if arrow.exits.is_empty() || !arrow.memories().all(Memory::is_empty) {
        arrow.into()
    } else if labels().all(|label| *label == Label::AnyInt || widen && label.is_int()) {
        Type::INT
    } else if labels().all(Label::is_bool) && (widen || arrow.exits.len() == 2) {
        Type::BOOL
    } else {
        arrow.into()
    }
}

/// The prelude's `Text`, unless another alias hides it.
pub fn text_alias(scope: &Aliases) -> Option<(&Name, &Alias)> {
    let any_text = Type::from(Arrow::constants([Label::AnyText]));
    scope.get_key_value("Text").filter(|(_, alias)| alias.body == any_text)
}

/// Writes `Text` for `ε => ε.text`, and with `widen` for any type of only texts.
fn name_texts(ty: &mut Type, widen: bool) {
    let is_text =
        |it: &Label| *it == Label::AnyText || widen && it.family() == Some(Label::AnyText);
    let constants = ty.as_arrow().filter(|arrow| arrow.memories().all(Memory::is_empty));
    if constants.is_some_and(|it| !it.exits.is_empty() && it.exits.keys().all(is_text)) {
        *ty = Type::Alias("Text".into(), Vec::new());
    }
    ty.children_mut().for_each(|part| fmc_calculus::deep(|| name_texts(part, widen)));
}
