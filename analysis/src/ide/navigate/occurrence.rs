//! The words of an item that refer to something, and what each refers to. It needs no other item.

use fmc_calculus::term::{Choice, Location, Name};
use fmc_syntax::ast::{self, ChoiceValue};
use fmc_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::db::{Namespace, Source};
use crate::lower::{Form, variables};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    /// One token, relative to the item.
    pub(crate) range: TextRange,
    pub(crate) meaning: Meaning,
    pub(crate) role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A popped name, known by where it is bound.
    Local(TextRange),
    /// A definition, an operator or an alias, or nothing at all: the scope of the file decides.
    Global(Namespace, Name),
    TypeVariable(Name),
    /// A location, with the name in the `var` that it is under, if any.
    Location(Location, Option<TextRange>),
    Choice(Choice),
    /// The path of an import.
    Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A binder, a `var`, or the name of a definition, an alias or a stream.
    Declaration,
    /// The name of a signature.
    Signature,
    Use,
    /// A location that is pushed to or assigned, or a choice that is raised.
    Source,
    /// A location that is popped or read, or a choice that is caught.
    Sink,
}

/// In the order they are written.
pub(crate) fn occurrences(source: &Source) -> Vec<Occurrence> {
    let mut binders = FxHashMap::default();
    let mut locals = FxHashMap::default();
    let mut firsts = FxHashMap::default();
    for variable in source.term().into_iter().flat_map(variables) {
        let Some(pop) = variable.binder else { continue };
        let binder = binders.entry(pop.site()).or_insert_with(|| source.binder(pop));
        let used = source.map.range(variable.term.site());
        if let Some(binder) = binder {
            locals.insert(used, binder.text_range());
        } else if source.map.form(pop.site()) == Some(Form::Claim) {
            // A free name of a claim is taken to be declared where it is first written.
            locals.insert(used, *firsts.entry(pop.site()).or_insert(used));
        }
    }
    let is_draw = |word: TextRange| {
        source.map.at(word.start()).is_some_and(|site| source.map.form(site) == Some(Form::Draw))
    };
    let mut cells = Cells::default();
    let classify = |token: SyntaxToken| {
        let (range, parent) = (token.text_range(), token.parent()?);
        let global = |namespace| Meaning::Global(namespace, token.text().into());
        let declared = |by| if parent.kind() == by { Role::Declaration } else { Role::Use };
        let (meaning, role) = match (token.kind(), parent.kind()) {
            (K::ItemName, K::Signature) => (global(Namespace::Terms), Role::Signature),
            (K::ItemName, _) => (global(Namespace::Terms), Role::Declaration),
            (K::TypeName, _) => (global(Namespace::Types), declared(K::Alias)),
            (K::TypeVar, _) => (Meaning::TypeVariable(token.text().into()), declared(K::Params)),
            (K::Binder, _) => (Meaning::Local(range), Role::Declaration),
            (K::Location, _) => cells.location(&token, &parent),
            (K::Text, K::Import) => (Meaning::Path, Role::Use),
            (K::Name, K::Var) if is_draw(range) => cells.location(&token, &parent),
            (kind, K::Var) => {
                let name = ast::operator_name(kind).unwrap_or(token.text());
                let free = || Meaning::Global(Namespace::Terms, name.into());
                (locals.get(&range).map_or_else(free, |&binder| Meaning::Local(binder)), Role::Use)
            }
            (kind, K::Binary | K::Unary) => {
                let name = ast::operator_name(kind)?;
                (Meaning::Global(Namespace::Terms, name.into()), Role::Use)
            }
            (_, K::Choice | K::Jump) => (Meaning::Choice(choice(&token)?), Role::Source),
            (_, K::Label) => {
                let role = match parent.parent()?.kind() {
                    K::Throw => Role::Source,
                    K::Exit | K::Variant => Role::Use,
                    _ => Role::Sink,
                };
                (Meaning::Choice(choice(&token)?), role)
            }
            _ => return None,
        };
        Some(Occurrence { range, meaning, role })
    };
    let elements = source.parse.syntax().descendants_with_tokens();
    let tokens = elements.filter_map(|element| element.into_token());
    tokens.filter(|token| !token.kind().is_trivia()).filter_map(classify).collect()
}

/// The occurrence under a cursor, or else the one that ends there.
pub(crate) fn at(occurrences: &[Occurrence], offset: TextSize) -> Option<&Occurrence> {
    let started = occurrences.partition_point(|each| each.range.start() <= offset);
    occurrences[..started].last().filter(|each| offset <= each.range.end())
}

/// The choice that a token spells or, as a keyword, raises.
pub(super) fn choice(token: &SyntaxToken) -> Option<Choice> {
    Some(match token.kind() {
        K::BreakKw => Choice::Named("Break".into()),
        K::ContinueKw => Choice::Named("Continue".into()),
        K::ReturnKw => Choice::Named("Return".into()),
        kind => match ChoiceValue::of(kind, token.text())? {
            ChoiceValue::Skip => Choice::Skip,
            ChoiceValue::Int(number) => Choice::Int(number),
            ChoiceValue::Named(name) => Choice::Named(name),
            ChoiceValue::Text(text) => Choice::Text(text),
        },
    })
}

pub(crate) fn is_built_in(choice: &Choice) -> bool {
    [Choice::Skip, Choice::TRUE, Choice::FALSE, Choice::DIV_ZERO].contains(choice)
}

/// For each location, the `var`s met so far that may still be open: their scopes and their names.
#[derive(Default)]
struct Cells(FxHashMap<Location, Vec<(TextRange, TextRange)>>);

impl Cells {
    fn location(&mut self, token: &SyntaxToken, parent: &SyntaxNode) -> (Meaning, Role) {
        let (location, range) = (Location::new(token.text()), token.text_range());
        let open = self.0.entry(location.clone()).or_default();
        while open.pop_if(|(scope, _)| scope.end() <= range.start()).is_some() {}
        let role = match parent.kind() {
            K::Cell => {
                let start = parent.text_range().end();
                let end = parent.parent().map_or(start, |block| block.text_range().end());
                open.push((TextRange::new(start, end), range));
                return (Meaning::Location(location, Some(range)), Role::Declaration);
            }
            K::Push | K::Assign => Role::Source,
            K::Pop | K::Deref | K::Var => Role::Sink,
            K::Stream => Role::Declaration,
            _ => Role::Use,
        };
        let cell = open.iter().rev().find(|(scope, _)| scope.contains_range(range));
        (Meaning::Location(location, cell.map(|&(_, name)| name)), role)
    }
}
