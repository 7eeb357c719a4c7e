//! From the tree of an item to a core term or a type, with a map back to the text.
//!
//! Blocks are expanded here, and nothing later knows of them except through the [`SourceMap`].
//! Lists in the tree are walked with loops, so the time is linear and only nesting recurses.

mod arity;
pub(crate) use self::bindings::variables;
pub(crate) use self::suspects::{Suspect, suspects};
pub(crate) use self::types::{BUILT_IN, mentioned};
pub(crate) mod bindings;
mod block;
mod claim;
mod control;
mod exits;
mod map;
mod matching;
mod operands;
mod patterns;
pub(crate) mod suspects;
mod term;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod types;

use fmc_calculus::bindings::Bindings;
use fmc_calculus::term::{Choice, Kind, Location, Name, Operator, Term};
use fmc_calculus::types::{Alias, Type};
use fmc_syntax::ast::{ChoiceValue, operator_name};
use fmc_syntax::flat::{self, Element, Tree, View};
use fmc_syntax::{ErrorKind, SyntaxError, SyntaxKind};
use rowan::TextRange;
use rustc_hash::FxHashMap;

use self::map::Origin;
use crate::base::diagnostic::{Code, Diagnostic};

pub(crate) use self::arity::Arities;
pub use self::claim::{Claim, ClaimKind};
pub use self::map::{Detail, Form, Role, SourceMap};
pub(crate) use self::patterns::is_flat;

/// What an item means. It holds no offsets, so comments and layout leave it equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Definition {
        name: Name,
        term: Term,
    },
    Bare {
        term: Term,
    },
    Claim {
        claim: Claim,
        term: Term,
    },
    /// The type is `Unknown` if any of it is broken.
    Signature {
        name: Name,
        ty: Type,
    },
    Alias {
        name: Name,
        alias: Alias,
    },
    Stream {
        name: Name,
        ty: Type,
    },
    /// There is no path if it is missing or broken.
    Import {
        path: Option<String>,
    },
    Blank,
}

impl Item {
    pub fn term(&self) -> Option<&Term> {
        match self {
            Item::Definition { term, .. } | Item::Bare { term } | Item::Claim { term, .. } => {
                Some(term)
            }
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lowered {
    pub item: Item,
    pub map: SourceMap,
    /// The parser's errors, then those of lowering and its warnings. Ranges are relative to the item.
    pub errors: Vec<Diagnostic>,
}

/// Imported files declare streams of one name and different types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash;

/// What lowering needs to know of the file around an item.
pub trait Surroundings {
    /// Whether a definition has this name.
    fn defines(&self, _name: &str) -> bool {
        false
    }

    /// The declared stream of this name.
    fn stream(&self, _name: &str) -> Option<Result<Location, Clash>> {
        None
    }

    /// Whether this name, alone in a block, draws from a stream.
    fn draws(&self, _name: &str) -> bool {
        false
    }

    /// The other constructors of the types that have all of `given`, unless no type does. Each
    /// comes with its number of fields.
    fn other_constructors(&self, given: &[(Choice, usize)]) -> Option<Vec<(Choice, usize)>> {
        other_booleans(given)
    }
}

/// [`Surroundings::other_constructors`] for `Bool`.
pub(crate) fn other_booleans(given: &[(Choice, usize)]) -> Option<Vec<(Choice, usize)>> {
    let all = [(Choice::FALSE, 0), (Choice::TRUE, 0)];
    let is_bool = given.iter().all(|constructor| all.contains(constructor));
    is_bool.then(|| all.into_iter().filter(|it| !given.contains(it)).collect())
}

/// Lowers an item as if it were alone in its file.
pub fn item(text: &str) -> Lowered {
    struct Alone;
    impl Surroundings for Alone {}
    item_in(&fmc_syntax::parse_flat(text), &Alone, Detail::Tokens)
}

pub fn item_in(tree: &Tree, surroundings: &dyn Surroundings, detail: Detail) -> Lowered {
    let mut cx = Lowering {
        tree,
        surroundings,
        primes: None,
        map: SourceMap::new(detail),
        errors: tree.errors.iter().map(syntax_error).collect(),
        locals: FxHashMap::with_capacity_and_hasher(14, Default::default()),
        function: Function::default(),
        temporaries: None,
        exits: FxHashMap::default(),
        arities: Arities::default(),
    };
    let name = |token: Option<Element>| token.map(|t| t.text().into()).unwrap_or_default();
    let item = match tree.item() {
        None => Item::Blank,
        Some(flat::Item::Import(import)) => Item::Import { path: import.value() },
        Some(flat::Item::Claim(claim)) => cx.claim(&claim),
        Some(flat::Item::Bare(bare)) => {
            cx.arities.is_block = arity::is_block(&bare);
            Item::Bare { term: cx.function(|cx| cx.term(&bare.term())) }
        }
        Some(flat::Item::Definition(definition)) => {
            cx.arities.is_block = arity::is_block(&definition);
            cx.arities.parameters = arity::parameters(&definition);
            let body = |cx: &mut Lowering| cx.function(|cx| cx.term(&definition.term()));
            let term = cx.abstraction(definition.params(), Form::Parameters, body);
            Item::Definition { name: name(definition.name()), term }
        }
        Some(flat::Item::Signature(signature)) => {
            Item::Signature { name: name(signature.name()), ty: cx.whole_type(&signature.ty()) }
        }
        Some(flat::Item::Stream(stream)) => {
            Item::Stream { name: name(stream.location()), ty: cx.whole_type(&stream.ty()) }
        }
        Some(flat::Item::Alias(alias)) => {
            let parameters =
                cx.parameters(alias.params()).iter().map(|p| p.text().into()).collect();
            let body = cx.whole_type(&alias.ty());
            Item::Alias { name: name(alias.name()), alias: Alias { parameters, body } }
        }
    };
    Lowered { item, map: cx.map.finish(cx.arities), errors: cx.errors }
}

fn syntax_error(error: &SyntaxError) -> Diagnostic {
    let code = if error.kind == ErrorKind::Limit { Code::Limit } else { Code::Syntax };
    Diagnostic { help: error.help.clone(), ..Diagnostic::new(code, error.range, &error.message) }
}

struct Lowering<'a> {
    tree: &'a Tree<'a>,
    surroundings: &'a dyn Surroundings,
    /// The most primes in a written choice, once it is needed.
    primes: Option<usize>,
    map: SourceMap,
    errors: Vec<Diagnostic>,
    /// How many pops around this place bind each name.
    locals: FxHashMap<Name, u32>,
    function: Function,
    temporaries: Option<operands::Temporaries>,
    /// Answers already given, by the number of the subterm.
    exits: FxHashMap<u32, exits::Exits>,
    arities: Arities,
}

/// What is around this place, up to the nearest item, pushed term or `fun`.
#[derive(Default)]
struct Function {
    in_loop: bool,
    /// Whether a block in it returns.
    returns: bool,
}

impl Lowering<'_> {
    fn node(&mut self, kind: Kind, origin: Origin) -> Term {
        Term::new(kind, self.map.add(origin))
    }

    fn range(&self, term: &Term) -> TextRange {
        self.map.range(term.site())
    }

    fn broken(&mut self, range: TextRange) -> Term {
        self.node(Kind::Hole, Origin::core(range).role(Role::Broken))
    }

    fn report(&mut self, code: Code, range: TextRange, message: impl Into<String>, help: &str) {
        self.errors.push(Diagnostic::new(code, range, message).with_help(help));
    }

    /// The location that a token names. Where there is none, it is the main stack.
    fn location(&mut self, token: Option<Element>) -> Location {
        let Some(token) = token else { return Location::MAIN };
        let name = token.text();
        match self.surroundings.stream(name) {
            None => Location::new(name),
            Some(Ok(stream)) => stream,
            Some(Err(Clash)) => {
                let message = format!("the imports declare the stream `{name}` with two types");
                let help = format!("rename one of them, or declare `{name}` in this file");
                self.report(Code::Duplicate, token.text_range(), message, &help);
                Location::declared(name, [])
            }
        }
    }

    fn bind(&mut self, binder: Element) {
        if let Some(name) = bound_name(binder) {
            *self.locals.entry(name).or_default() += 1;
        }
    }

    fn unbind(&mut self, binder: Element) {
        if let Some(count) = self.locals.get_mut(binder.text()) {
            *count -= 1;
        }
    }

    fn is_local(&self, name: &str) -> bool {
        self.locals.get(name).is_some_and(|&count| count > 0)
    }

    /// The name for an operator's sign. Nothing can bind `×`, so it stands in for a hidden `mul`.
    fn operator(&self, sign: SyntaxKind) -> Option<Name> {
        let operator = Operator::named(operator_name(sign)?)?;
        let is_hidden = operator.can_be_hidden()
            && (self.is_local(operator.name()) || self.surroundings.defines(operator.name()));
        Some(Name::new_static(if is_hidden { operator.sign() } else { operator.name() }))
    }

    fn parameters<'t>(&mut self, params: Option<flat::Params<'t>>) -> Vec<Element<'t>> {
        let names: Vec<_> = params.iter().flat_map(flat::Params::names).collect();
        self.check_distinct(&names);
        names
    }

    fn check_distinct(&mut self, names: &[Element]) {
        let mut seen = Bindings::default();
        for name in names.iter().filter(|name| name.text() != "_") {
            if seen.get(name.text()).is_none() {
                seen.bind(name.text(), ());
                continue;
            }
            let message = format!("`{}` is in this list twice", name.text());
            self.report(
                Code::Duplicate,
                name.text_range(),
                message,
                "give one of them another name",
            );
        }
    }
}

fn bound_name(binder: Element) -> Option<Name> {
    (binder.kind() != SyntaxKind::Underscore).then(|| binder.text().into())
}

pub(crate) fn choice(value: ChoiceValue) -> Choice {
    match value {
        ChoiceValue::Skip => Choice::Skip,
        ChoiceValue::Int(number) => Choice::Int(number),
        ChoiceValue::Named(name) => Choice::Named(name),
        ChoiceValue::Text(text) => Choice::Text(text),
    }
}

fn range_of<'t>(node: &impl View<'t>) -> TextRange {
    node.syntax().text_range()
}
