//! The forms of a block: which are at the cursor, what each stands for, and how to write one.

use fmc_calculus::term::{Choice, Kind, Term};
use fmc_syntax::ast::{self, AstNode, Expr};
use fmc_syntax::{SyntaxKind, SyntaxNode};
use rowan::TextRange;

use super::concrete::Written;
use super::context::Context;
use super::refusal::{Edits, Refusal};
use crate::base::edit::TextEdit;
use crate::db::{Source, token_after};

/// The nodes around a cursor or a selection, innermost first. A cursor between two tokens is on the
/// second, unless that only separates.
pub(crate) fn nodes_at(
    source: &Source,
    range: TextRange,
) -> impl Iterator<Item = SyntaxNode> + use<> {
    let root = source.parse.syntax();
    let separates =
        |kind: SyntaxKind| kind.is_trivia() || matches!(kind, SyntaxKind::Semi | SyntaxKind::Comma);
    let inner = match range.start() {
        _ if !range.is_empty() => root.covering_element(range).ancestors().next(),
        at => (token_after(&root, at).filter(|token| !separates(token.kind())))
            .or_else(|| token_after(&root, at.checked_sub(1.into())?))
            .and_then(|token| token.parent()),
    };
    inner.into_iter().flat_map(|node| node.ancestors())
}

/// Whether a node stands where a core term belongs.
pub(crate) fn is_in_core(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let parent = node.parent().map_or(Root, |parent| parent.kind());
    matches!(parent, Definition | Bare | Claim | Seq | Case | Chain | Push | Loop | Paren | Quote)
}

/// Whether a node is an expression of a block. A declaration is not, as it scopes over the rest.
pub(crate) fn is_expression(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let is_head = matches!(node.parent().map(|parent| parent.kind()), Some(Call | Construct));
    Expr::can_cast(node.kind())
        && !matches!(node.kind(), Let | Cell)
        && !is_head
        && !is_in_core(node)
}

/// What a block or an expression expands to.
pub(crate) fn term_of<'a>(source: &'a Source, node: &SyntaxNode) -> Option<&'a Term> {
    let (range, mut subterms) = (node.text_range(), source.term()?.subterms());
    if matches!(node.kind(), SyntaxKind::Block | SyntaxKind::Quote) {
        let site = source.map.at(range.start())?;
        return subterms.find(|term| term.site() == site);
    }
    subterms.find(|term| source.map.range(term.site()) == range)
}

/// The expression whose value is `choice`, which fits wherever an operand does.
pub(crate) fn constant(choice: &Choice) -> Option<String> {
    Some(match choice {
        Choice::Skip => return None,
        Choice::Int(..0) => format!("({choice})"),
        _ if *choice == Choice::TRUE => "true".into(),
        _ if *choice == Choice::FALSE => "false".into(),
        _ => choice.to_string(),
    })
}

/// The one term that `term` pushes, if that is all it does.
pub(crate) fn value_of(term: &Term) -> Option<&Term> {
    match term.kind() {
        Kind::Push(value, location, rest) if location.is_main() && rest.is_skip() => Some(value),
        _ => None,
    }
}

impl Context<'_> {
    /// The edits that put `new` in the place of `old`, the term of the expression at `range`.
    pub fn replace_expression(&self, range: TextRange, old: &Written, new: &Term) -> Edits {
        let operand = value_of(new).and_then(|value| match value.kind() {
            Kind::Choice(choice) => constant(choice),
            Kind::Var(name) => Some(name.to_string()),
            _ => None,
        });
        let wanted = self.concrete.with(self.concrete.top(), old, new);
        for text in operand.into_iter().chain([format!("`{new}`")]) {
            let edits = self.write(range, text);
            match self.after(&edits) {
                Ok(term) if term.alpha_eq(&wanted) => return Ok(edits),
                Err(Refusal::Length) => return Err(Refusal::Length),
                _ => {}
            }
        }
        Err(Refusal::Unsound)
    }

    /// The edits that remove a statement or an arm, and a separator next to it.
    pub fn remove_from_list(&self, node: &SyntaxNode) -> Vec<TextEdit> {
        let (own, is_peer) = (node.text_range(), ast::Clause::can_cast(node.kind()));
        let is_peer = |other: &SyntaxNode| ast::Clause::can_cast(other.kind()) == is_peer;
        let range = match (node.prev_sibling().filter(is_peer), node.next_sibling()) {
            (_, Some(next)) => TextRange::new(own.start(), next.text_range().start()),
            (Some(previous), None) => TextRange::new(previous.text_range().end(), own.end()),
            (None, None) => own,
        };
        self.write(range, String::new())
    }
}
