//! The layout of blocks.

use super::parts as parts_of;
use super::printer::{Gap, Printer};
use super::term::SMALL;
use crate::SyntaxElement;
use crate::SyntaxKind::{self, *};

/// Whether an expression reads well when it starts on the line of what introduces it, and breaks.
fn hangs(part: &SyntaxElement) -> bool {
    let has_block = |node: &crate::SyntaxNode| node.children().any(|child| child.kind() == Block);
    match part.kind() {
        Block | Match | Fun | Quote | Call | Apply | Construct => true,
        While | DoWhile | Try => part.as_node().is_some_and(has_block),
        If => part
            .as_node()
            .and_then(|node| node.first_child())
            .is_some_and(|first| has_block(&first)),
        _ => false,
    }
}

impl Printer<'_> {
    /// A block, or the arms of a `case`. Braces that were opened on a line of their own stay open.
    pub(super) fn statements(&mut self, parts: &[SyntaxElement]) {
        let inner = &parts[1..parts.len() - 1];
        let gap = match parts[0].kind() {
            LBrace if !inner.is_empty() => Gap::Line,
            _ if self.size(inner) <= SMALL => Gap::None,
            _ => Gap::Soft,
        };
        self.bracket(gap, inner, |p| p.list(inner, Gap::Paragraph));
    }

    /// Parts with `gap` after each separator.
    fn list(&mut self, parts: &[SyntaxElement], gap: Gap) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 && part.as_node().is_some() {
                self.gap(gap);
            }
            self.part(part);
        }
    }

    pub(super) fn case_of(&mut self, parts: &[SyntaxElement]) {
        let (head, arms) = parts.split_at(3);
        self.spaced(head);
        self.gap(Gap::Space);
        self.group(|p| p.statements(arms));
    }

    /// A form that ends with an expression, such as `let x = e`.
    pub(super) fn introduced(&mut self, kind: SyntaxKind, parts: &[SyntaxElement]) {
        let Some((value, head)) =
            parts.split_last().filter(|(_, head)| kind != Throw && !head.is_empty())
        else {
            return self.spaced(parts);
        };
        self.spaced(head);
        if hangs(value) || matches!(kind, Print | Jump) && value.kind() == Binary {
            self.gap(Gap::Space);
            self.part(value);
        } else {
            self.below(value);
        }
    }

    /// A form of keywords and expressions. Its blocks open together, or else each clause has a line.
    pub(super) fn clauses(&mut self, parts: &[SyntaxElement]) {
        let flatten = |part: &SyntaxElement| match part.as_node() {
            Some(clause) if matches!(clause.kind(), Branch | Arm | Finally) => parts_of(clause),
            _ => vec![part.clone()],
        };
        let parts: Vec<_> = parts.iter().flat_map(flatten).collect();
        self.group(|p| {
            p.token();
            for (index, pair) in parts.windows(2).enumerate() {
                let (before, part) = (pair[0].kind(), &pair[1]);
                let starts_clause = matches!(part.kind(), ElseKw | CatchKw | FinallyKw)
                    || part.kind() == WhileKw && index == 1;
                match part.as_node() {
                    _ if starts_clause && before != Block => {
                        p.gap(if p.starts_line() { Gap::Open } else { Gap::Line })
                    }
                    _ if part.kind() == Params => {}
                    Some(node) if node.kind() == Label || matches!(before, IfKw | WhileKw) => {
                        p.gap(Gap::Space)
                    }
                    Some(block) if block.kind() == Block => {
                        p.gap(Gap::Space);
                        crate::deep(|| p.statements(&parts_of(block)));
                        continue;
                    }
                    Some(_) if part.kind() != Match => {
                        p.below(part);
                        continue;
                    }
                    _ => p.gap(Gap::Space),
                }
                p.part(part);
            }
        });
    }

    pub(super) fn arguments(&mut self, parts: &[SyntaxElement]) {
        let inner = &parts[1..parts.len() - 1];
        let last_hangs =
            inner.last().is_some_and(|last| matches!(last.kind(), Fun | Block | Match));
        let is_short = last_hangs && self.size(&inner[..inner.len() - 1]) <= 3 * SMALL
            || self.size(inner) <= SMALL;
        if is_short && !self.has_comment_at_bracket(inner) {
            return self.commas(parts);
        }
        self.group(|p| p.bracket(Gap::Soft, inner, |p| p.list(inner, Gap::Line)));
    }

    pub(super) fn binary(&mut self, parts: &[SyntaxElement]) {
        self.group(|p| {
            p.part(&parts[0]);
            p.indent(|p| {
                for operand in parts.iter().skip(2).step_by(2) {
                    p.leading(Gap::Line);
                    p.gap(Gap::Space);
                    p.part(operand);
                }
            });
        });
    }

    pub(super) fn unary(&mut self, parts: &[SyntaxElement]) {
        self.token();
        // `- 1` is not the integer `-1`, and `--` starts a comment.
        let first = parts[1].as_node().and_then(|operand| operand.first_token());
        let would_merge = first.is_some_and(|first| matches!(first.kind(), Int | Minus));
        if parts[0].kind() == NotKw || would_merge && !self.touches() {
            self.gap(Gap::Space);
        }
        self.part(&parts[1]);
    }
}
