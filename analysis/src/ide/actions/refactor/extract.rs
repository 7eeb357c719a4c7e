//! Moves a selection into a definition of its own, and passes its free names on the stack.
//!
//! In `<x>.[x].[x].+.print`, `[x].[x].+` becomes `[x].extracted`, with `extracted = <x>.[x].[x].+`.

use fmc_calculus::term::Name;
use fmc_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::{TextRange, TextSize};

use super::surroundings::Surroundings;
use crate::base::edit::TextEdit;
use crate::db::Namespace;
use crate::ide::actions::edit::concrete::Level;
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::refusal::{MAX_GROWTH, Refusal};
use crate::ide::actions::edit::selection::{Part, Selection, without_separators};
use crate::ide::actions::edit::sugar::is_expression;
use crate::ide::actions::{Action, ActionKind};
use crate::lower::variables;
use crate::resolve::{Target, lookup};

const KIND: ActionKind = ActionKind::Extract;

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    let range = without_separators(cx);
    if range.is_empty() || !cx.concrete.broken.is_empty() {
        return None;
    }
    let title = format!("Extract {} into a definition", cx.excerpt(range));
    if usize::from(range.len()) > MAX_GROWTH {
        return cx.action(KIND, title, Err(Refusal::Growth));
    }
    let around = cx.source.parse.syntax().covering_element(range).ancestors().next()?;
    let (name, locals) = (new_name(cx), locals(cx, range));
    let (call, definition) = match Selection::exact(cx) {
        Some(selection) if selection.term.size() == 1 => return None,
        Some(selection) => in_core(cx, &selection, &name, &locals),
        None if stands_alone(&around, range) => in_block(&cx.text[range], &name, &locals),
        None => return None,
    };
    if Surroundings::of(&around, range).matter_to(&around, range)
        || fmc_syntax::split(&definition).len() != 1
        || !fmc_syntax::parse_flat(&definition).errors.is_empty()
    {
        return None;
    }
    let newline = cx.newline;
    // Its lines are still indented for the place that they come from.
    let tidy =
        definition.contains(['\n', '\r']).then(|| fmc_syntax::format_item(&definition, true));
    let definition = tidy.flatten().map_or(definition, |it| it.trim_end().replace('\n', newline));
    let end = if cx.text.ends_with(['\n', '\r']) { "" } else { newline };
    let added =
        TextEdit::insert(TextSize::of(cx.text), format!("{end}{newline}{definition}{newline}"));
    let call = cx.checked(vec![TextEdit::replace(range, call)]);
    cx.action(KIND, title, call.map(|call| [call, vec![added]].concat()))
}

fn new_name(cx: &Context) -> String {
    let names = ["extracted".to_owned()].into_iter().chain((2..).map(|n| format!("extracted{n}")));
    let is_free = |name: &String| {
        lookup(cx.snapshot.db(), cx.file, Namespace::Terms, name) == Target::Unbound
            && fmc_syntax::lex(cx.text).all(|(_, token)| token != name)
    };
    names.into_iter().find(is_free).expect("names do not run out")
}

/// The names in `range` that are bound outside it, in the order of their binders.
fn locals<'a>(cx: &Context<'a>, range: TextRange) -> Vec<&'a Name> {
    let token = |term| cx.concrete.get(term).map(|it| it.token).filter(|token| !token.is_empty());
    let mut locals: Vec<_> = variables(&cx.concrete.root)
        .filter_map(|variable| {
            let (used, bound) = (token(variable.term)?, token(variable.binder?)?);
            let is_free = range.contains_range(used) && !range.contains_range(bound);
            is_free.then_some((bound.start(), variable.name))
        })
        .collect();
    locals.sort_unstable();
    locals.dedup();
    locals.into_iter().map(|(_, name)| name).collect()
}

/// The call and the definition.
fn in_core(cx: &Context, selection: &Selection, name: &str, locals: &[&Name]) -> (String, String) {
    let Selection { within, range, .. } = *selection;
    let level = match selection.part {
        Part::Whole if range != within.range => Level::Atom,
        Part::Whole => within.level(),
        Part::Before(_) => Level::Chain,
        Part::After(_) => Level::Term,
    };
    let (text, inner) = (&cx.text[range], &cx.text[within.range]);
    let is_enclosed = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) == Some(inner);
    let (text, level) = if is_enclosed { (inner, within.level()) } else { (text, level) };
    let pops: String = locals.iter().rev().map(|local| format!("<{local}>.")).collect();
    let definition = match level == Level::Term && !locals.is_empty() {
        true => format!("{name} = {pops}({text})"),
        false => format!("{name} = {pops}{text}"),
    };
    let call = locals.iter().map(|local| format!("[{local}].")).collect::<String>() + name;
    let needs_atom = matches!(selection.part, Part::Whole)
        && range == within.outer
        && (within.pinned || within.position == Level::Atom && !locals.is_empty());
    (if needs_atom { format!("({call})") } else { call }, definition)
}

fn in_block(text: &str, name: &str, locals: &[&Name]) -> (String, String) {
    let locals: Vec<&str> = locals.iter().map(|local| local.as_str()).collect();
    let call = format!("{name}({})", locals.join(", "));
    let head = if locals.is_empty() { name } else { &call };
    let definition = format!("{head} = {{ {text} }}");
    (call, definition)
}

/// Whether `range` is an expression, the first operands of one, or statements that stand alone.
fn stands_alone(node: &SyntaxNode, range: TextRange) -> bool {
    let is_declaration = |node: &SyntaxNode| matches!(node.kind(), K::Let | K::Cell);
    if node.text_range() == range {
        return is_expression(node);
    }
    let run: Vec<_> = node.children().filter(|it| range.contains_range(it.text_range())).collect();
    let (Some(first), Some(last)) = (run.first(), run.last()) else { return false };
    first.text_range().cover(last.text_range()) == range
        && match node.kind() {
            K::Binary => first.prev_sibling().is_none(),
            K::Block => last.next_sibling().is_none() || !run.iter().any(is_declaration),
            _ => false,
        }
}
