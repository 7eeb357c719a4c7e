//! Whether code can move into or out of a block. A jump needs its loop or function, and a cell is
//! popped on the choices that are written in its scope or awaited around it.

use fmc_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::TextRange;

pub(crate) struct Surroundings {
    in_block: bool,
    in_try: bool,
    has_cell: bool,
}

impl Surroundings {
    /// What is around `range`, which is in `node`.
    pub fn of(node: &SyntaxNode, range: TextRange) -> Surroundings {
        let outside = || node.ancestors().filter(|node| !range.contains_range(node.text_range()));
        let blocks = || outside().filter(|node| node.kind() == K::Block);
        Surroundings {
            in_block: blocks().next().is_some(),
            in_try: outside().any(|node| node.kind() == K::Try),
            has_cell: blocks()
                .flat_map(|block| block.children())
                .any(|node| node.kind() == K::Cell && node.text_range().end() <= range.start()),
        }
    }

    /// Whether the code at `range`, in `node`, may mean one thing here and another as a definition.
    pub fn matter_to(&self, node: &SyntaxNode, range: TextRange) -> bool {
        let tokens = node.descendants_with_tokens().filter_map(|element| element.into_token());
        tokens.filter(|token| range.contains_range(token.text_range())).any(|token| {
            let is_under = |kinds: &[K]| {
                (token.parent_ancestors().take_while(|it| range.contains_range(it.text_range())))
                    .any(|node| kinds.contains(&node.kind()))
            };
            match token.kind() {
                K::BreakKw | K::ContinueKw => !is_under(&[K::While, K::DoWhile]),
                K::ReturnKw => !is_under(&[K::Fun, K::Push]),
                K::VarKw => self.in_try,
                K::Upper if matches!(token.text(), "Break" | "Continue" | "Return") => {
                    self.in_block || is_under(&[K::Block])
                }
                K::ThrowKw | K::Slash | K::Percent => self.has_cell,
                // In a core term, a choice that is not pushed is raised.
                K::Upper | K::Int | K::Text if self.has_cell => {
                    let mut around = token.parent_ancestors().map(|node| node.kind());
                    around.find(|kind| matches!(kind, K::Quote | K::Block)) != Some(K::Block)
                        && !is_under(&[K::Push])
                }
                _ => false,
            }
        })
    }
}
