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
use fmc_syntax::{Head, SyntaxKind, SyntaxNode, format_item, line_end, parse_item};
use rowan::{TextRange, TextSize};

use crate::db::{Analysis, FileId, ItemId, Target};
use crate::diagnostic::Severity;
use crate::edit::{Action, TextEdit};
use crate::lower::{self, Form, SourceMap};

const KIND: &str = "refactor.rewrite.fmc.expand";

/// A `break` or `return` needs what catches it, so a few of the forms around the cursor are tried.
const ATTEMPTS: usize = 6;
/// Editors ask at each cursor move, and each action formats and parses its whole item.
const MAX_OFFERED: TextSize = TextSize::new(32 * 1024);

impl Analysis {
    /// The file with its blocks and parameters as core terms. A broken item stays as it is.
    pub fn expand(&self, file: FileId) -> String {
        let expanded = |&item: &ItemId| {
            self.check_cancelled();
            let written = Written::new(self, item).filter(Written::has_sugar);
            let core = written.map(|written| written.whole(false));
            core.unwrap_or_else(|| self.text(file)[self.item_range(item)].to_owned())
        };
        self.items(file).iter().map(expanded).collect()
    }

    /// Actions that expand the form at `range`, then the whole block around it.
    pub fn expansions(&self, file: FileId, range: TextRange) -> Vec<Action> {
        let Some(item) = self.item_at(file, range.start()) else { return Vec::new() };
        let within = self.item_range(item);
        if within.len() > MAX_OFFERED
            || !within.contains_range(range)
            || !self.text(file)[within].contains('{')
        {
            return Vec::new();
        }
        let Some(written) = Written::new(self, item) else { return Vec::new() };
        let action = |(what, edit): (&str, TextEdit)| Action {
            title: format!("Expand to core: {what}"),
            kind: KIND,
            edits: vec![TextEdit { range: edit.range + within.start(), ..edit }],
            fixes: None,
        };
        let around = written.nodes_around(range - within.start());
        let Some(outermost) = around.iter().rposition(|node| node.kind() == SyntaxKind::Block)
        else {
            return Vec::new();
        };
        let mut forms = around[..outermost].iter().filter(|node| is_form(node)).take(ATTEMPTS);
        let form = forms.find_map(|node| Some((written.noun(node)?, written.replace(node)?)));
        let form = form.map(|(noun, edit)| action((&format!("this {noun}"), edit)));
        let block = written.block(&around[outermost]).map(action);
        form.into_iter().chain(block).collect()
    }
}

/// Whether a node is an expression of a block, and more than a name or a constant.
fn is_form(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    ast::Expr::can_cast(node.kind())
        && !matches!(node.kind(), Var | Choice | Hole | Quote | Let | Cell)
}

/// Whether a node stands where a core term belongs.
fn is_in_core(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let parent = node.parent().map_or(Root, |parent| parent.kind());
    matches!(parent, Definition | Bare | Seq | Case | Chain | Push | Loop | Paren | Quote)
}

/// An item that is a term and has no errors. Ranges are relative to it.
struct Written<'a> {
    text: &'a str,
    item: SyntaxNode,
    term: Term,
    map: SourceMap,
    is_first: bool,
    defines_mul: bool,
    newline: &'static str,
}

impl<'a> Written<'a> {
    fn new(analysis: &'a Analysis, item: ItemId) -> Option<Written<'a>> {
        let (file, range) = (analysis.item_file(item), analysis.item_range(item));
        let text = &analysis.text(file)[range];
        let defines_mul = !matches!(analysis.lookup(file, "mul"), Target::Operator);
        let parse = parse_item(text);
        let lowered = lower::item_in(&parse, &|| defines_mul);
        if lowered.errors.iter().any(|error| error.severity == Severity::Error) {
            return None;
        }
        Some(Written {
            text,
            item: parse.syntax().first_child()?,
            term: lowered.item.term()?.clone(),
            map: lowered.map,
            is_first: range.start() == TextSize::new(0),
            defines_mul,
            newline: line_end(if text.contains(['\n', '\r']) { text } else { analysis.text(file) }),
        })
    }

    fn has_sugar(&self) -> bool {
        self.item
            .descendants()
            .any(|node| matches!(node.kind(), SyntaxKind::Block | SyntaxKind::Params))
    }

    /// Innermost first. A cursor between two tokens is on the second, unless that only separates.
    fn nodes_around(&self, range: TextRange) -> Vec<SyntaxNode> {
        let covering = |range| {
            self.item.text_range().contains_range(range).then(|| self.item.covering_element(range))
        };
        let separates = |kind: SyntaxKind| {
            kind.is_trivia() || matches!(kind, SyntaxKind::Semi | SyntaxKind::Comma)
        };
        let next = TextRange::at(range.start(), range.len().max(1.into()));
        let element =
            covering(next).filter(|element| !separates(element.kind())).or_else(|| covering(range));
        element.iter().flat_map(|element| element.ancestors()).collect()
    }

    fn term_of(&self, node: &SyntaxNode) -> Option<&Term> {
        let range = node.text_range();
        let mut subterms = self.term.subterms();
        if node.kind() == SyntaxKind::Block {
            let site = self.map.at(range.start())?;
            return subterms.find(|term| term.site() == site);
        }
        subterms.find(|term| self.map.range(term.site()) == range)
    }

    fn noun(&self, node: &SyntaxNode) -> Option<&'static str> {
        match node.kind() {
            SyntaxKind::Block => Some("inner block"),
            _ => {
                let own = ast::tokens(node).next().or_else(|| node.first_token())?;
                self.map.form(self.map.at(own.text_range().start())?).map(Form::noun)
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
        let (mut range, mut term, mut head) = (self.item.text_range(), &self.term, String::new());
        match definition {
            Some(definition) if keeps_parameters => {
                range = definition.term().syntax().text_range();
                while let (Kind::Pop(_, _, body), Some(Form::Parameters)) =
                    (term.kind(), self.map.form(term.site()))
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
        let enclosed = format_item(&format!("({})", self.woven(self.term_of(node)?, range)), true)?;
        let line = self.text[..range.start().into()].rsplit(['\n', '\r']).next()?;
        let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let inner = enclosed.trim_end().strip_prefix('(')?.strip_suffix(')')?;
        let indented = inner.replace('\n', &format!("{}{indent}", self.newline));
        let spellings = match is_in_core(node) {
            true if inner.contains('\n') => vec![format!("({indented})")],
            true => vec![indented.clone(), format!("({indented})")],
            false => vec![format!("`{indented}`")],
        };
        spellings
            .into_iter()
            .map(|text| TextEdit::replace(range, text))
            .find(|edit| self.keeps_term(edit))
    }

    fn woven(&self, term: &Term, range: TextRange) -> String {
        weave::with_comments(term, &self.map, self.text, range)
    }

    fn keeps_term(&self, edit: &TextEdit) -> bool {
        let parse = parse_item(&crate::edit::apply(self.text, std::slice::from_ref(edit)));
        let lowered = lower::item_in(&parse, &|| self.defines_mul);
        parse.errors.is_empty() && lowered.item.term().is_some_and(|term| term.alpha_eq(&self.term))
    }
}
