//! Hover inside a term.

use fmc_calculus::term::{Choice, Kind, Operator, Site};
use fmc_calculus::types::{Label, Type};
use fmc_infer::Meeting;
use fmc_syntax::{SyntaxKind, SyntaxToken};
use rowan::TextRange;

use super::declaration;
use super::items::{
    definition_type, describe_stream, documentation, exits, memory, termination_claim,
};
use crate::base::excerpt::one_line;
use crate::db::streams::streams;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::spot;
use crate::ide::Page;
use crate::ide::live_view::point::is_dead;
use crate::lower::{Form, Role};
use crate::resolve::{self, Target};
use crate::typing::shown::item_type;
use crate::typing::{Typed, site_of};

/// Gives the range of what it has described.
pub(super) fn describe_subterm(
    snapshot: &Snapshot,
    page: &mut Page,
    item: ItemId,
    typed: &mut Typed,
    site: Site,
    token: &SyntaxToken,
) -> Option<TextRange> {
    let (term, map) = (typed.tree.get(site)?, &typed.source.map);
    let is_binder = matches!(token.kind(), SyntaxKind::Binder | SyntaxKind::Underscore);
    let name = match term.kind() {
        Kind::Pop(..) if is_binder => {
            page.block(&declaration(Some(token.text()), &typed.typing.value(site)?));
            memory_at(snapshot, page, item, typed, site);
            return Some(token.text_range());
        }
        Kind::Pop(stream, ..) if map.form(site) == Some(Form::Draw) => {
            let declared = streams(snapshot.db(), snapshot.item_file(item)).get(stream.name())?;
            describe_stream(snapshot, page, declared.item);
            memory_at(snapshot, page, item, typed, site);
            return Some(token.text_range());
        }
        Kind::Var(name) if map.range(site) == token.text_range() => Some(name),
        _ => None,
    };
    let is_local = name.is_some() && typed.tree.binder(site).is_some();
    let target = name.filter(|_| !is_local).map(|name| resolve::target(snapshot.db(), item, name));
    let local = is_local.then(|| typed.typing.value(site)).flatten();
    let own = typed.subterm(site);
    let here = own.clone().map_or(Type::Unknown, Type::from);
    let mut callee = None;
    match target {
        Some(&Target::Definition(definition)) => {
            definition_type(snapshot, page, definition);
            let general = item_type(snapshot.db(), definition).ty();
            if general.is_some_and(|general| !is_renaming(general, &here)) && own.is_some() {
                page.paragraph().words("As used here: ").code(&here);
            }
            documentation(snapshot, page, definition);
            callee = Some(definition);
        }
        Some(Target::Operator) => {
            let (operator, may_fail) = (Operator::named(name?)?, typed.may_divide_by_zero(site));
            page.block(&format!("{} : {}", token.text(), operator.ty(may_fail)));
            page.paragraph().words(operator.meaning());
            if operator.divides() && !may_fail {
                page.words(" Here that cannot be 0.");
            }
        }
        Some(_) => return None,
        None => {
            _ = page
                .block(&declaration(name.map(|it| it.as_str()), local.as_ref().unwrap_or(&here)))
        }
    }
    memory_at(snapshot, page, item, typed, site);
    if let Some(own) = own.filter(|_| !is_local || typed.typing.is_run(site)) {
        exits(page, &own, |page, label| fate(snapshot, page, item, typed, site, label));
    }
    let is_whole = site == typed.tree.root.site() && name.is_none();
    if let Some(definition) = callee.or(is_whole.then_some(item)) {
        termination_claim(snapshot, page, definition);
    }
    Some(map.range(site).cover(with_partner(token)))
}

/// For a value, it is the memory that it is pushed on.
fn memory_at(snapshot: &Snapshot, page: &mut Page, item: ItemId, typed: &mut Typed, site: Site) {
    let here = typed.tree.ancestors(site).map(|it| it.site()).find(|&it| typed.typing.is_run(it));
    match here.and_then(|here| typed.typing.before(here)) {
        Some(_) if is_dead(snapshot, item, typed, site) => {
            _ = page.paragraph().words("No run gets here.")
        }
        Some(state) => memory(page, "Memory here", &typed.typing.memory(state)),
        None => {}
    }
}

/// Says where an exit of a subterm goes.
fn fate(
    snapshot: &Snapshot,
    page: &mut Page,
    item: ItemId,
    typed: &Typed,
    site: Site,
    label: &Label,
) {
    let map = &typed.source.map;
    let mut catchers = typed.typing.catchers(site, label);
    // A `var` pops its cell and passes the choice on.
    while let [Some(Meeting::Case(case))] = catchers[..]
        && map.form(case) == Some(Form::Var)
        && *label != Label::SKIP
    {
        catchers = typed.typing.catchers(case, label);
    }
    let caught = catchers.first().copied().flatten().and_then(site_of);
    let Some((case, kind)) = caught.and_then(|case| Some((case, typed.tree.get(case)?.kind())))
    else {
        let name = item.head(snapshot.db()).name();
        match name {
            _ if typed.tree.owner(site) != Some(typed.tree.root.site()) => {
                page.words("goes to whatever runs the pushed term")
            }
            Some(name) => page.words("ends ").code(name),
            None => page.words("ends the term"),
        };
        return;
    };
    let mut place = spot(&typed.tree, map, case);
    match (kind, map.form(case)) {
        (Kind::Loop(..), _) => page.words("repeats the loop"),
        (Kind::Finally(..), Some(Form::Var)) => page.words("ends the block of the ").code("var"),
        (Kind::Finally(..), _) => page.words("goes on to the ").code("finally"),
        (Kind::Case(_, Choice::Skip, next), None) => {
            place = map.range(next.site());
            page.words("goes on to ").code(one_line(&item.text(snapshot.db())[place], 40))
        }
        (Kind::Case(_, Choice::Skip, _), Some(Form::Block)) => {
            page.words("goes on to the next statement")
        }
        (Kind::Case(_, Choice::Skip, _), Some(form)) => {
            page.words("goes on in the ").prose(form.noun())
        }
        (_, Some(Form::Return)) => {
            page.words("returns from the function");
            return;
        }
        (Kind::Case(_, choice, _), None) => {
            page.words("is caught by ").code(format_args!("; {choice} ->"))
        }
        (_, Some(Form::Try)) if map.role(case) == Role::Written => {
            page.words("is caught by the ").code("catch")
        }
        (_, form) => page.words("is caught by the ").prose(form.map_or("case", Form::noun)),
    };
    page.text(&format!(" on line {}", snapshot.line_number(item, place.start())));
    if catchers.len() > 1 {
        page.words(" if it is that integer");
    }
}

/// The range of a token or, for a bracket, from the opening one to the closing one.
fn with_partner(token: &SyntaxToken) -> TextRange {
    use SyntaxKind::*;
    let is_bracket = |token: &SyntaxToken| {
        matches!(token.kind(), LParen | RParen | LBracket | RBracket | LBrace | RBrace)
    };
    let parent = token.parent().filter(|_| is_bracket(token));
    let brackets = parent.iter().flat_map(fmc_syntax::ast::tokens).filter(is_bracket);
    brackets.fold(token.text_range(), |range, bracket| range.cover(bracket.text_range()))
}

/// Whether two types are the same but for the names of their variables.
fn is_renaming(one: &Type, other: &Type) -> bool {
    let canonical = |ty: &Type| {
        let text = ty.to_string();
        let (mut names, mut shape) = (Vec::new(), Vec::new());
        let mut tokens = fmc_syntax::lex(&text).peekable();
        while let Some((kind, token)) = tokens.next() {
            let is_location = tokens.peek().is_some_and(|next| next.0 == SyntaxKind::LParen);
            if kind == SyntaxKind::Name && !is_location && token != "ε" {
                names.extend((!names.contains(&token)).then_some(token));
                shape.push(format!("#{:?}", names.iter().position(|name| *name == token)));
            } else {
                shape.push(token.to_owned());
            }
        }
        shape
    };
    canonical(one) == canonical(other)
}
