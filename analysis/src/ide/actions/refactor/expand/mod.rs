//! Blocks as the core terms that they stand for: `fmc expand`, and the action "Expand to core".
//!
//! ```text
//! { c := !c + 1 }    ⇝    c<x>.[x]c.[x] ; [1] ; + ; <x>.c<_>.[x]c
//! ```

#[cfg(test)]
mod tests;
mod weave;

use fmc_calculus::term::{Kind, Term};
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{Head, SyntaxKind, SyntaxNode, format_item, line_end};
use rowan::{TextRange, TextSize};

use crate::base::FileId;
use crate::base::diagnostic::Severity;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot, Source};
use crate::ide::actions::edit::context::indent;
use crate::ide::actions::edit::refusal::{MAX_CHECKED, Refusal};
use crate::ide::actions::edit::sugar::{is_expression, is_in_core, nodes_at, term_of};
use crate::ide::actions::{Action, ActionKind};
use crate::lower::Form;

const KIND: ActionKind = ActionKind::Expand;

/// A `break` or `return` needs what catches it, so a few of the forms around the cursor are tried.
const ATTEMPTS: usize = 6;

/// The file with its blocks and parameters as core terms. A broken item stays as it is.
pub(crate) fn expand(snapshot: &Snapshot, file: FileId) -> String {
    let expanded = |&item: &ItemId| {
        snapshot.check_cancelled();
        let source = Source::of(snapshot.db(), item);
        let written = Written::new(snapshot, item, &source).filter(Written::has_sugar);
        let core = written.map(|written| written.whole(false));
        core.unwrap_or_else(|| snapshot.text(file)[snapshot.item_range(item)].to_owned())
    };
    snapshot.items(file).iter().map(expanded).collect()
}

/// Actions that expand the form at `range`, then the whole block around it.
pub(crate) fn offer(snapshot: &Snapshot, file: FileId, range: TextRange) -> Vec<Action> {
    let Some(item) = snapshot.item_at(file, range.start()) else { return Vec::new() };
    let within = snapshot.item_range(item);
    let Some(range) = range.intersect(within) else { return Vec::new() };
    let source = snapshot.source(item);
    let around: Vec<_> = nodes_at(source, range - within.start()).collect();
    let Some(outermost) = around.iter().rposition(|node| node.kind() == SyntaxKind::Block) else {
        return Vec::new();
    };
    let Some(written) = Written::new(snapshot, item, source) else { return Vec::new() };
    if written.text.len() > MAX_CHECKED {
        let refused = Action::new(KIND, "Expand to core".into(), Err(Refusal::Length));
        return Vec::from_iter(refused);
    }
    let action = |(what, edit): (&str, TextEdit)| {
        let edit = TextEdit { range: edit.range + within.start(), ..edit };
        Action::new(KIND, format!("Expand to core: {what}"), Ok(vec![edit]))
    };
    let mut forms = around[..outermost].iter().filter(|node| is_form(node)).take(ATTEMPTS);
    let form = forms.find_map(|node| Some((written.noun(node)?, written.replace(node)?)));
    let form = form.and_then(|(noun, edit)| action((&format!("this {noun}"), edit)));
    let block = written.block(&around[outermost]).and_then(action);
    form.into_iter().chain(block).collect()
}

/// Whether a node is a block or an expression, and more than a name or a constant.
fn is_form(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    node.kind() == Block
        || is_expression(node) && !matches!(node.kind(), Var | Choice | Hole | Quote)
}

/// An item that is a term and has no errors. Ranges are relative to it.
struct Written<'a> {
    snapshot: &'a Snapshot,
    id: ItemId,
    source: &'a Source,
    text: &'a str,
    item: SyntaxNode,
    term: &'a Term,
    is_first: bool,
    newline: &'static str,
}

impl<'a> Written<'a> {
    fn new(snapshot: &'a Snapshot, id: ItemId, source: &'a Source) -> Option<Written<'a>> {
        let (file, range) = (snapshot.item_file(id), snapshot.item_range(id));
        let text = &snapshot.text(file)[range];
        if source.errors.iter().any(|error| error.severity == Severity::Error) {
            return None;
        }
        Some(Written {
            snapshot,
            id,
            source,
            text,
            item: source.parse.syntax().first_child()?,
            term: source.term()?,
            is_first: range.start() == TextSize::new(0),
            newline: line_end(if text.contains(['\n', '\r']) { text } else { snapshot.text(file) }),
        })
    }

    fn has_sugar(&self) -> bool {
        self.item
            .descendants()
            .any(|node| matches!(node.kind(), SyntaxKind::Block | SyntaxKind::Params))
    }

    fn noun(&self, node: &SyntaxNode) -> Option<&'static str> {
        match node.kind() {
            SyntaxKind::Block if node.first_token()?.kind() == SyntaxKind::LParen => Some("group"),
            SyntaxKind::Block => Some("inner block"),
            _ => {
                let own = ast::tokens(node).next().or_else(|| node.first_token())?;
                let map = &self.source.map;
                map.form(map.at(own.text_range().start())?).map(Form::noun)
            }
        }
    }

    fn block(&self, block: &SyntaxNode) -> Option<(&'static str, TextEdit)> {
        let is_body = block.parent().as_ref() == Some(&self.item);
        if !is_body && let Some(edit) = self.replace(block) {
            return Some(("the whole block", edit));
        }
        let edit = TextEdit::replace(TextRange::up_to(TextSize::of(self.text)), self.whole(true));
        let what = if is_body { "the whole block" } else { "every block of this item" };
        self.keeps_term(&edit).then_some((what, edit))
    }

    /// The whole item in core terms, formatted.
    fn whole(&self, keeps_parameters: bool) -> String {
        let definition = ast::Definition::cast(self.item.clone());
        let (mut range, mut term, mut head) = (self.item.text_range(), self.term, String::new());
        match definition {
            Some(definition) if keeps_parameters => {
                range = definition.term().syntax().text_range();
                while let (Kind::Pop(_, _, body), Some(Form::Parameters)) =
                    (term.kind(), self.source.map.form(term.site()))
                {
                    term = body;
                }
            }
            Some(definition) => head.extend(definition.name().map(|name| format!("{name} = "))),
            None => {}
        }
        let mut core = self.woven(term, range);
        // A bare term must not read as the start of an alias, or as the end of one.
        let is_misread = fmc_syntax::head(&core) != Head::Bare || term.to_string().starts_with('+');
        if self.item.kind() == SyntaxKind::Bare && is_misread {
            core = format!("({core})");
        }
        let (before, after) =
            (&self.text[..range.start().into()], &self.text[range.end().into()..]);
        let bom = if self.text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        match format_item(&format!("{before}{head}{core}{after}"), self.is_first) {
            Some(tidy) => bom.to_owned() + &tidy.replace('\n', self.newline),
            None => format!("{before}{head}{}{after}", core.replace('\n', self.newline)),
        }
    }

    /// The edit that puts a core term in the place of `node`, if the item then means the same.
    fn replace(&self, node: &SyntaxNode) -> Option<TextEdit> {
        let range = node.text_range();
        let enclosed =
            format_item(&format!("({})", self.woven(term_of(self.source, node)?, range)), true)?;
        let indent = indent(self.text, range.start());
        let inner = enclosed.trim_end().strip_prefix('(')?.strip_suffix(')')?;
        let indented = inner.replace('\n', &format!("{}{indent}", self.newline));
        let candidates = match is_in_core(node) {
            true if inner.contains('\n') => vec![format!("({indented})")],
            true => vec![indented.clone(), format!("({indented})")],
            false => vec![format!("`{indented}`")],
        };
        candidates
            .into_iter()
            .map(|text| TextEdit::replace(range, text))
            .find(|edit| self.keeps_term(edit))
    }

    fn woven(&self, term: &Term, range: TextRange) -> String {
        weave::with_comments(term, &self.source.map, self.text, range)
    }

    fn keeps_term(&self, edit: &TextEdit) -> bool {
        let text = crate::base::edit::apply(self.text, std::slice::from_ref(edit));
        let after = Source::with_text(self.snapshot.db(), self.id, &text);
        after.parse.errors.is_empty() && after.term().is_some_and(|term| term.alpha_eq(self.term))
    }
}
