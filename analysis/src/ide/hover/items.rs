//! Hover on definitions, aliases, streams and imports.

use fmc_calculus::term::Location;
use fmc_calculus::types::{Arrow, Label, Memory, Type};
use fmc_infer::{Effect, Shown};
use fmc_syntax::ast;

use super::{declaration, list};
use crate::base::FileId;
use crate::db::{self, Head, ItemId, Namespace, Snapshot};
use crate::ide::callee::type_to_show;
use crate::ide::{Page, signature_help};
use crate::lower::Item;
use crate::resolve::{self, Target};
use crate::typing::shown::{further_effects, item_arrow, item_type};
use crate::typing::termination::termination;
use crate::typing::{Doubt, Obstacle, conditions};

pub(super) fn describe_definition(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    definition_type(snapshot, page, item);
    documentation(snapshot, page, item);
    if let Some(arrow) = item_arrow(snapshot, item) {
        memory(page, "Takes", &arrow.input);
        exits(page, &arrow, |page, label| {
            page.words(match label {
                _ if !resolve::is_entry(snapshot.db(), item) => "goes to the caller",
                &Label::SKIP => "ends the run",
                _ => "is not handled",
            });
        });
    }
    termination_claim(snapshot, page, item);
}

/// The code block for a definition, with what must be said of that type.
pub(super) fn definition_type(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    let (name, found) = (item.head(snapshot.db()).name(), item_type(snapshot.db(), item));
    page.block(&declaration(name.map(|name| name.as_str()), found.ty().unwrap_or(&Type::Unknown)));
    call_order(snapshot, page, item);
    accepts_more(snapshot, page, item);
    if let Shown::Conditional { ty, conditions: all, checked } = &found.shown {
        match checked {
            Some(_) => page.paragraph().words("More generally it is ").code(ty).words(", where"),
            None => page.paragraph().words("No signature can say more than this, where"),
        };
        list(page, conditions(all, |code| format!("\0{code}\0")), |page, sentence| {
            // A printed type holds no control character.
            for (index, piece) in sentence.split('\0').enumerate() {
                if index % 2 == 1 {
                    page.code(piece)
                } else {
                    page.text(piece)
                };
            }
        });
    }
    let caveat = match found.doubt {
        _ if found.ty().is_none() => "It has no type until its errors are mended.",
        Doubt::Error => "This type is provisional: there are errors in it, or in what it uses.",
        Doubt::Hole => "This type is provisional: there is a hole in it, or in what it uses.",
        Doubt::None => return,
    };
    page.paragraph().words(caveat);
}

/// A type lists the last argument first, so a definition with parameters is also shown as it is called.
fn call_order(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    if let Some(ast::Item::Definition(definition)) = snapshot.source(item).parse.item()
        && definition.params().is_some_and(|params| params.names().next().is_some())
        && let Some(name) = definition.name()
        && type_to_show(snapshot, item).is_some()
    {
        let call = signature_help::of_definition(snapshot, name.text(), item).label;
        page.paragraph().words("In call order: ").code(call);
    }
}

/// Without a signature, a definition takes functions with effects that its shown type leaves out.
fn accepts_more(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    let mut found = further_effects(snapshot.db(), item);
    if found.is_empty() {
        return;
    }
    let parameters =
        signature_help::parameters(snapshot, item, item_type(snapshot.db(), item).ty());
    let name =
        |depth: usize| match parameters.iter().rev().nth(depth).and_then(|it| it.name.as_ref()) {
            Some(name) => format!("`{name}`"),
            None if depth == 0 => "the term on top".into(),
            None => format!("the term {depth} below the top"),
        };
    let verb = |effect: &Effect| match effect {
        Effect::Cells => "use cells".into(),
        Effect::Print => "print".into(),
        Effect::Throw => "throw".into(),
    };
    let mut clauses = Vec::new();
    while let Some((_, effects)) = found.last().cloned() {
        let alike = Vec::from_iter(found.extract_if(.., |it| it.1 == effects));
        let names = enumerate(alike.iter().rev().map(|it| name(it.0)), "and");
        clauses.push(format!("{names} may also {}", enumerate(effects.iter().map(verb), "or")));
    }
    page.paragraph()
        .prose(&format!("It accepts more than this type says: {}.", clauses.join("; ")));
}

/// `a, b and c`
fn enumerate(words: impl Iterator<Item = String>, conjunction: &str) -> String {
    match Vec::from_iter(words).as_slice() {
        [earlier @ .., last] if !earlier.is_empty() => {
            format!("{} {conjunction} {last}", earlier.join(", "))
        }
        words => words.concat(),
    }
}

/// The comments above an item and above its signature.
pub(super) fn documentation(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    for each in resolve::signature_item(snapshot.db(), item).into_iter().chain([item]) {
        page.comment(
            &snapshot.source(each).parse.item().and_then(|it| it.doc()).unwrap_or_default(),
        );
    }
}

pub(super) fn termination_claim(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    let Err((culprit, obstacle)) = termination(snapshot, item) else {
        page.title("Terminates")
            .words(", given inputs that do: it is typed, with no loop or recursion.");
        return;
    };
    page.title("Termination is not guaranteed").words(": ");
    match culprit.head(snapshot.db()).name().filter(|_| culprit != item) {
        Some(name) => page.words("it uses ").code(name).words(", which "),
        None => page.words("it "),
    };
    match obstacle {
        Obstacle::Loop => page.words("has a loop."),
        Obstacle::Recursion => page.words("is recursive."),
        Obstacle::RecursiveAlias(Some(name)) => {
            page.words("relies on the recursive alias ").code(name).words(".")
        }
        Obstacle::RecursiveAlias(None) => page.words("relies on a recursive alias."),
        Obstacle::Void => page
            .words("has ")
            .code("0")
            .words(" in its type, which stands for a term that never ends."),
        Obstacle::Hole => page.words("has a hole."),
        Obstacle::Errors => page.words("has errors."),
    };
}

pub(super) fn describe_type(
    snapshot: &Snapshot,
    page: &mut Page,
    item: ItemId,
    name: &str,
) -> Option<()> {
    match (name, resolve::lookup(snapshot.db(), snapshot.item_file(item), Namespace::Types, name)) {
        ("Int", _) | ("𝕀", Target::Operator) => {
            page.block("type Int = ε => ε.Int").paragraph();
            page.words(
                "A 64-bit integer that wraps. As a term, each integer is a choice of its own.",
            );
        }
        ("Bool", _) | ("𝔹", Target::Operator) => {
            page.block("type Bool = ε => ε.False + ε.True").paragraph();
            page.words("A boolean is a term that ends with one of two choices.");
        }
        (_, Target::Definition(alias)) => describe_alias(snapshot, page, alias),
        _ => return None,
    }
    Some(())
}

pub(super) fn describe_alias(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    let Item::Alias { name, alias } = db::body(snapshot.db(), item) else {
        return describe_as_written(snapshot, page, item);
    };
    let head = Type::Alias(name.clone(), alias.parameters.iter().cloned().map(Type::Var).collect());
    if item.text(snapshot.db())[snapshot.code_range(item)].starts_with("data") {
        describe_as_written(snapshot, page, item);
    }
    page.block(&format!("type {head} = {}", alias.body.wrapped(super::WIDTH)));
    documentation(snapshot, page, item);
}

pub(super) fn describe_stream(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    describe_as_written(snapshot, page, item);
    documentation(snapshot, page, item);
    if let Ok(values) = db::streams::values(snapshot.db(), item) {
        page.title("Draws").words(" each of these with the same probability");
        list(page, values.iter().collect(), |page, value| _ = page.code(value));
    }
}

pub(super) fn describe_as_written(snapshot: &Snapshot, page: &mut Page, item: ItemId) {
    let code = &item.text(snapshot.db())[snapshot.code_range(item)];
    page.block(&code.replace("\r\n", "\n").replace('\r', "\n"));
}

pub(super) fn describe_import(
    snapshot: &Snapshot,
    page: &mut Page,
    item: ItemId,
    imported: FileId,
) {
    describe_as_written(snapshot, page, item);
    let names = snapshot.items(imported).iter().filter_map(|each| match each.head(snapshot.db()) {
        Head::Definition(name) | Head::Alias(name) | Head::Stream(name) => Some(name),
        _ => None,
    });
    let names: Vec<_> = names.collect();
    if !names.is_empty() {
        list(page.title("Brings in"), names, |page, name| _ = page.code(name));
    }
}

/// A memory, location by location.
pub(super) fn memory(page: &mut Page, title: &'static str, memory: &Memory) {
    page.title(title);
    let locations: Vec<&Location> = memory.locations().collect();
    if memory.is_empty() {
        page.words(if title == "Takes" { " nothing" } else { ": empty" });
    } else if memory.stacks.values().any(|stack| stack.len() > 1) {
        page.words(" (top last)");
    }
    list(page, locations, |page, location| {
        if location.is_main() {
            page.words("main stack")
        } else {
            page.code(location.name())
        };
        let stack = memory.stack(location);
        let hidden = stack.len().saturating_sub(super::MAX_LISTED);
        let mut cells: Vec<_> = stack[hidden..].iter().map(Type::element).collect();
        cells.splice(..0, (hidden > 0).then(|| format!("…{hidden} more…")));
        match memory.uncounted.contains(location) {
            true => page.words(": any number"),
            false => page.words(": ").code(cells.join(" ")),
        };
    });
    if let Some(base) = &memory.base {
        let under = if memory.stacks.is_empty() { "any memory, " } else { "on any memory, " };
        page.entry().words(under).code(format_args!("..{base}"));
    }
}

/// Each exit with what it leaves. `fate` says where it goes.
pub(super) fn exits(page: &mut Page, arrow: &Arrow, mut fate: impl FnMut(&mut Page, &Label)) {
    page.title("Exits");
    if arrow.exits.is_empty() {
        page.words(": none, it never ends");
    }
    list(page, arrow.printed_exits(), |page, (label, left)| {
        match label {
            Label::AnyInt => page.words("any integer"),
            Label::AnyText => page.words("any text"),
            Label::Choice(_) => page.code(label),
        };
        match left.is_empty() {
            true => page.words(" leaves nothing, and "),
            false => page.words(" leaves ").code(left.as_output()).words(", and "),
        };
        fate(page, label);
    });
}
