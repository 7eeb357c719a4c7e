//! Puts the term of a definition in the place of one use of its name.
//!
//! With `double = <x>.[x].[x].+`, `[2].double` becomes `[2].<x>.[x].[x].+`.

use fmc_calculus::term::{Kind, Term, fresh};
use fmc_syntax::ast::{self, AstNode, Expr};
use fmc_syntax::{SyntaxKind, SyntaxNode, keyword};
use rowan::TextRange;

use super::surroundings::Surroundings;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Namespace};
use crate::ide::actions::edit::concrete::{ConcreteSyntax, Level, Shape, Written, concrete};
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::print::Verbatim;
use crate::ide::actions::edit::refusal::{Edits, MAX_GROWTH, Refusal};
use crate::ide::actions::steps::names::without_sites;
use crate::ide::actions::{Action, ActionKind};
use crate::lower::{Form, variables};
use crate::resolve::{Target, lookup};

const KIND: ActionKind = ActionKind::Inline;

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    let offsets = [Some(cx.range.start()), cx.range.start().checked_sub(1.into())];
    let uses = offsets.into_iter().filter_map(|at| cx.concrete.at(cx.source.map.at(at?)?));
    let used = uses
        .into_iter()
        .find(|it| matches!(it.term.kind(), Kind::Var(_)) && it.token.contains_range(cx.range))?;
    let Kind::Var(name) = used.term.kind() else { return None };
    let item = definition(cx, name).filter(|_| cx.concrete.binder(used).is_none())?;
    let text = &cx.snapshot.text(cx.snapshot.item_file(item))[cx.snapshot.item_range(item)];
    let title = format!("Inline `{name}`");
    if text.len() > MAX_GROWTH {
        return cx.action(KIND, title, Err(Refusal::Growth));
    }
    let theirs = concrete(cx.snapshot.db(), item).as_ref()?;
    if !theirs.broken.is_empty() || !means_the_same(cx, item, &theirs.root) {
        return None;
    }
    let term = without_sites(&theirs.root);
    let line = format!("{}{}", cx.newline, cx.indent(used.token.start()));
    let callee = Callee::new(item, text, theirs, &line);
    let edits = match cx.source.map.form(used.term.site()) {
        None => in_core(cx, used, &callee, &term),
        Some(_) => cx.checked(in_block(cx, used, &callee)?),
    };
    cx.action(KIND, title, edits.map(|edits| [edits, renames(cx, used, &term)].concat()))
}

fn definition(cx: &Context, name: &str) -> Option<ItemId> {
    match lookup(cx.snapshot.db(), cx.file, Namespace::Terms, name) {
        Target::Definition(item) => Some(item),
        _ => None,
    }
}

/// Whether the free names of an item's term stand for the same in this file as in its own.
fn means_the_same(cx: &Context, item: ItemId, term: &Term) -> bool {
    let theirs = cx.snapshot.item_file(item);
    let is_same = |name: &str| {
        lookup(cx.snapshot.db(), theirs, Namespace::Terms, name)
            == lookup(cx.snapshot.db(), cx.file, Namespace::Terms, name)
    };
    theirs == cx.file || term.free_variables().all(|name| is_same(name))
}

struct Callee<'a> {
    item: ItemId,
    params: Vec<&'a str>,
    /// The text after the `=`, without comments and with this file's line ends.
    body: String,
    level: Level,
    is_block: bool,
}

impl<'a> Callee<'a> {
    /// `line` is what a line break becomes.
    fn new(item: ItemId, text: &str, theirs: &'a ConcreteSyntax, line: &str) -> Callee<'a> {
        let written = theirs.body();
        let mut body = String::new();
        for (kind, token) in fmc_syntax::lex(&text[written.range]) {
            match kind {
                SyntaxKind::Comment => body.truncate(body.trim_end().len()),
                SyntaxKind::Whitespace => {
                    let token = token.replace("\r\n", "\n").replace('\r', "\n");
                    let (blank, last) = token.split_at(token.rfind('\n').unwrap_or(0));
                    body += &line.trim_end_matches([' ', '\t']).repeat(blank.matches('\n').count());
                    body += &last.replace('\n', line);
                }
                _ => body += token,
            }
        }
        let params = theirs.ancestors(written).skip(1).filter_map(|it| match it.term.kind() {
            Kind::Pop(_, name, _) => Some(name.as_deref().unwrap_or("_")),
            _ => None,
        });
        let (level, is_block) = (written.level(), written.shape == Shape::Block);
        Callee { item, params: params.collect(), body, level, is_block }
    }

    /// Its text as a core term, with a pop for each parameter.
    fn written(&self) -> (String, Level) {
        let pops: String = self.params.iter().rev().map(|name| format!("<{name}>.")).collect();
        match self.level {
            _ if pops.is_empty() => (self.body.clone(), self.level),
            Level::Term => (format!("{pops}({})", self.body), Level::Chain),
            _ => (pops + &self.body, Level::Chain),
        }
    }
}

/// The written text may mean something else here, as when it returns. Its expansion never does.
fn in_core(cx: &Context, used: &Written, callee: &Callee, term: &Term) -> Edits {
    let (text, level) = callee.written();
    let verbatim = Verbatim { term, text: &text, level };
    cx.replace_with(used, term, Some(&verbatim)).or_else(|_| cx.replace(used, term))
}

/// `f(a, b)` becomes `{ let x = a; let y = b; … }` if `f(x, y)` is a block, else ``{ a; b; `F` }``.
fn in_block(cx: &Context, used: &Written, callee: &Callee) -> Option<Vec<TextEdit>> {
    let name = cx.source.tokens(used.token).next()?.parent().and_then(ast::Var::cast)?;
    let call =
        name.syntax().parent().and_then(ast::Call::cast).filter(|call| call.callee() == name);
    let values: Vec<Expr> = call.iter().flat_map(|call| call.args().values()).collect();
    let whole = call.map_or(used.token, |call| call.syntax().text_range());
    let theirs = cx.snapshot.source(callee.item).parse.syntax();
    if cx.is_broken(whole)
        || Surroundings::of(name.syntax(), whole).matter_to(&theirs, theirs.text_range())
    {
        return None;
    }
    let mut later = values.iter().skip(1).flat_map(|value| value.syntax().descendants());
    let is_param = |node: &SyntaxNode| {
        node.kind() == SyntaxKind::Var && callee.params.iter().any(|name| node.text() == *name)
    };
    let statements = callee.body.strip_prefix('{').and_then(|it| it.strip_suffix('}'));
    let (openings, end): (Vec<String>, _) = match statements.filter(|_| callee.is_block) {
        Some(_) if values.is_empty() && callee.params.is_empty() => (vec![], callee.body.clone()),
        Some(statements)
            if values.len() == callee.params.len()
                && callee.params.iter().all(|name| keyword(name).is_none())
                && !later.any(|node| is_param(&node)) =>
        {
            let lets = callee.params.iter().map(|name| format!("let {name} = "));
            (lets.collect(), format!(";{statements}}}"))
        }
        _ if values.is_empty() => (vec![], format!("`{}`", callee.written().0)),
        // An earlier operand would be left on the stack if a later one exits with a choice.
        _ if !values.iter().skip(1).all(|value| is_simple(cx, value)) => return None,
        _ => (vec![String::new(); values.len()], format!("; `{}` }}", callee.written().0)),
    };
    let (mut edits, mut start, mut open) = (Vec::new(), whole.start(), "{ ");
    for (value, opening) in values.iter().map(|value| value.syntax().text_range()).zip(openings) {
        edits.extend(cx.write(TextRange::new(start, value.start()), format!("{open}{opening}")));
        (start, open) = (value.end(), "; ");
    }
    edits.extend(cx.write(TextRange::new(start, whole.end()), end));
    Some(edits)
}

/// Whether an expression can only give its value.
fn is_simple(cx: &Context, value: &Expr) -> bool {
    match value {
        Expr::Choice(_) | Expr::Deref(_) | Expr::Fun(_) => true,
        Expr::Var(name) => {
            let site = cx.source.map.at(name.syntax().text_range().start());
            site.is_some_and(|site| cx.source.map.form(site) == Some(Form::Local))
        }
        Expr::Binary(binary) => {
            binary
                .operators()
                .all(|it| !matches!(it.kind(), SyntaxKind::Slash | SyntaxKind::Percent))
                && binary.operands().all(|operand| is_simple(cx, &operand))
        }
        _ => false,
    }
}

/// Renames the binders around a use that would capture a name of `term`.
fn renames(cx: &Context, used: &Written, term: &Term) -> Vec<TextEdit> {
    let mut edits = Vec::new();
    let mut taken = Vec::new();
    for (name, pop) in cx.concrete.scope(used) {
        if !term.has_free(name) || pop.token.is_empty() {
            continue;
        }
        let is_taken = |new: &str| {
            term.has_free(new) || cx.text.contains(new) || taken.iter().any(|it| it == new)
        };
        let new = fresh(name, is_taken);
        let bound = variables(&pop.term)
            .filter(|it| it.binder.is_some_and(|by| by.site() == pop.term.site()));
        let tokens = bound.filter_map(|it| cx.concrete.get(it.term)).map(|it| it.token);
        edits.extend(tokens.chain([pop.token]).map(|token| TextEdit::replace(token, &*new)));
        taken.push(new);
    }
    edits
}
