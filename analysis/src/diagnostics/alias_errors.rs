//! Puts the faults of a written type into words, at their places.

use fmc_calculus::types::Signature;
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Code, Diagnostic};
use crate::db::{Db, ItemId, Source};
use crate::resolve::aliases::{self, Fault};

pub(super) fn errors(db: &dyn Db, item: ItemId, source: &Source) -> Vec<Diagnostic> {
    if source.term().is_some() {
        return Vec::new();
    }
    let mut seen = FxHashSet::default();
    let faults = Vec::from_iter(aliases::faults(db, item).filter(|&fault| seen.insert(fault)));
    let places = if faults.is_empty() { FxHashMap::default() } else { places(source) };
    let name = crate::db::item::extent(db, item).1;
    let report = |fault: &Fault| {
        let at = places.get(&key(fault)).map_or(std::slice::from_ref(&name), Vec::as_slice);
        Vec::from_iter(at.iter().map(|&range| describe(fault, range)))
    };
    let mut errors = Vec::from_iter(faults.into_iter().flat_map(report));
    errors.sort_by_key(|error| error.range.start());
    errors
}

/// A fault without what the tree cannot tell.
fn key(fault: &Fault) -> Fault {
    match fault.clone() {
        Fault::Arity { alias, given, .. } => Fault::Arity { alias, given, takes: 0 },
        other => other,
    }
}

/// Where each fault would be, if the type had it.
fn places(source: &Source) -> FxHashMap<Fault, Vec<TextRange>> {
    let mut places: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for node in source.parse.syntax().descendants() {
        let mut names = ast::tokens(&node)
            .filter(|token| matches!(token.kind(), SyntaxKind::TypeVar | SyntaxKind::TypeName));
        let mut add = |fault, range| places.entry(fault).or_default().push(range);
        let Some(name) = names.next() else { continue };
        let (name, range) = (name.text().into(), node.text_range());
        if let Some(applied) = ast::AliasType::cast(node.clone()) {
            let is_compound = |argument: ast::Type| {
                let mut inner = argument.syntax().descendants().skip(1);
                inner.any(|part| part.kind() == SyntaxKind::VarType)
            };
            if applied.arguments().any(is_compound) {
                add(Fault::Irregular(Clone::clone(&name)), range);
            }
            add(Fault::Arity { alias: name, given: applied.arguments().count(), takes: 0 }, range);
        } else if node.kind() == SyntaxKind::VarType {
            add(Fault::FreeVariable(name), range);
        } else if node.kind() == SyntaxKind::Base {
            add(Fault::MemoryVariable(name), range);
        }
    }
    places
}

fn describe(fault: &Fault, range: TextRange) -> Diagnostic {
    let (code, message, help) = match fault {
        Fault::Arity { alias, takes, given } => {
            let (count, form) = match takes {
                0 => ("no arguments".into(), String::new()),
                1 => ("1 argument".into(), "(t)".into()),
                _ => (format!("{takes} arguments"), format!("({})", vec!["…"; *takes].join(", "))),
            };
            let message = format!("`{alias}` takes {count}, but is given {given}");
            (Code::TypeMismatch, message, format!("write `{alias}{form}`"))
        }
        Fault::FreeVariable(name) => (
            Code::Unbound,
            format!("`{name}` is not a parameter of this alias"),
            format!("list it after the name of the alias: `type Name({name}) = …`"),
        ),
        Fault::MemoryVariable(name) => (
            Code::Unbound,
            format!("an alias cannot have the memory variable `..{name}`"),
            "its parameters stand for single types; write this type out in the signature".into(),
        ),
        Fault::Unguarded => (
            Code::InfiniteType,
            "this alias unfolds to itself, and never to a type with `=>`".into(),
            "recursion goes inside a type: `type List(t) = ε => ε.Nil + List(t) t.Cons`".into(),
        ),
        Fault::BareParameter => (
            Code::Syntax,
            "this alias stands for a variable alone".into(),
            "an alias names a type with `=>`, or another alias".into(),
        ),
        Fault::Irregular(alias) => (
            Code::InfiniteType,
            format!("the argument of `{alias}` grows each time that it unfolds"),
            "in a recursive use, pass the parameters on as they are".into(),
        ),
        Fault::ManyAliases => (
            Code::Limit,
            format!("this signature needs more than {} aliases", aliases::MAX_ALIASES),
            "those that its aliases use count too; use a type variable for a part of it".into(),
        ),
        Fault::TooLarge => (
            Code::Limit,
            format!(
                "this signature is too large: it unfolds to over {} parts",
                Signature::MAX_PARTS
            ),
            "an alias that is applied to itself, as in `T(T(a))`, can double at each level".into(),
        ),
    };
    Diagnostic::new(code, range, message).with_help(help)
}
