//! The rowan tree of an item: its flat tree, with the comments and white space put back.

use std::cell::RefCell;

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::flat::{Element, Tree};
use crate::{SyntaxError, SyntaxKind, SyntaxNode, ast, lex};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    pub green: GreenNode,
    pub errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// The item, unless there are only comments and white space.
    pub fn item(&self) -> Option<ast::Item> {
        self.syntax().first_child().and_then(ast::AstNode::cast)
    }
}

impl From<Tree<'_>> for Parse {
    fn from(tree: Tree) -> Parse {
        let green = green_node(tree.root(), tree.text, &mut Vec::with_capacity(32));
        Parse { green, errors: tree.errors }
    }
}

/// `built` holds the children of all the nodes that are under way.
fn green_node(
    node: Element,
    text: &str,
    built: &mut Vec<NodeOrToken<GreenNode, GreenToken>>,
) -> GreenNode {
    let trivia = |from: TextSize, to: TextSize| {
        lex(&text[TextRange::new(from, to)]).map(|(kind, text)| green_token(kind, text).into())
    };
    let (first, mut end) = (built.len(), node.text_range().start());
    for child in node.children() {
        built.extend(trivia(end, child.text_range().start()));
        end = child.text_range().end();
        let child = match child.is_token() {
            true => green_token(child.kind(), child.text()).into(),
            false => crate::deep(|| green_node(child, text, built)).into(),
        };
        built.push(child);
    }
    built.extend(trivia(end, node.text_range().end()));
    GreenNode::new(node.kind().into(), built.drain(first..))
}

/// Shares short tokens between trees. Unlike rowan's cache, this one never grows.
fn green_token(kind: SyntaxKind, text: &str) -> GreenToken {
    const SLOTS: usize = 1021;
    thread_local! {
        static RECENT: RefCell<[Option<GreenToken>; SLOTS]> = const { RefCell::new([const { None }; SLOTS]) };
    }
    let raw = kind.into();
    if text.len() > 16 {
        return GreenToken::new(raw, text);
    }
    let hash =
        text.bytes().fold(kind as usize, |hash, byte| hash.wrapping_mul(131) ^ usize::from(byte));
    RECENT.with_borrow_mut(|recent| match &mut recent[hash % SLOTS] {
        Some(token) if token.kind() == raw && token.text() == text => token.clone(),
        slot => slot.insert(GreenToken::new(raw, text)).clone(),
    })
}
