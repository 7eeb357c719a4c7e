//! The layout of core terms.

use super::printer::{Gap, Printer};
use crate::SyntaxElement;
use crate::SyntaxKind::*;

/// Brackets around this many characters, or fewer, are not worth lines of their own.
pub(super) const SMALL: usize = 12;

/// The steps before a closing bracket stay on one line with it, up to this many characters.
const PREFIX: usize = 50;

impl Printer<'_> {
    pub(super) fn definition(&mut self, parts: &[SyntaxElement]) {
        let Some((body, head)) = parts.split_last() else { return };
        self.spaced(head);
        if body.kind() == Seq {
            self.below(body);
        } else {
            self.gap(Gap::Space);
            self.part(body);
        }
    }

    /// A part on the same line if all of it fits, else indented on the next.
    pub(super) fn below(&mut self, part: &SyntaxElement) {
        self.group(|p| {
            p.indent(|p| {
                p.gap(Gap::Line);
                p.part(part);
            });
        });
    }

    /// Cases that were written on several lines keep them, since `B ; <x>.x` is one thought.
    pub(super) fn cases(&mut self, parts: &[SyntaxElement]) {
        let lines: Vec<_> = parts.chunk_by(|_, case| !self.breaks_at(case)).collect();
        if lines.len() == 1 {
            return self.line(parts, true);
        }
        for (index, line) in lines.into_iter().enumerate() {
            if index > 0 {
                self.leading(Gap::Break);
            }
            self.group(|p| p.line(line, index == 0));
        }
    }

    /// Cases side by side, or one a line if the group around them does not fit.
    fn line(&mut self, parts: &[SyntaxElement], is_first: bool) {
        for (index, part) in parts.iter().enumerate() {
            let Some(case) = part.as_node().filter(|_| index > 0 || !is_first) else {
                self.part(part);
                continue;
            };
            if index > 0 {
                self.leading(Gap::Paragraph);
            }
            self.gap(Gap::Space);
            self.joined(&super::parts(case)[1..], Gap::Space);
        }
    }

    /// As many steps on a line as fit. A last step in brackets opens on the first line.
    pub(super) fn chain(&mut self, parts: &[SyntaxElement]) {
        let Some((last, prefix)) = parts.split_last() else { return };
        let hangs = matches!(last.kind(), Paren | Push | Block | Loop)
            && (self.size(&parts[prefix.len()..]) > SMALL || self.holds_comment(last))
            && self.size(prefix) <= PREFIX;
        self.part(&parts[0]);
        for step in parts.iter().skip(2).step_by(2) {
            if hangs {
                self.leading(Gap::None);
                self.part(step);
                continue;
            }
            self.group(|p| {
                p.indent(|p| {
                    p.leading(Gap::Soft);
                    p.part(step);
                });
            });
        }
    }

    /// `(M)`, `[M]a` or a term in backticks.
    pub(super) fn enclosed(&mut self, parts: &[SyntaxElement]) {
        let (inner, after) = parts[1..].split_at(usize::from(parts[1].as_node().is_some()));
        let is_plain = inner.first().is_some_and(|inner| matches!(inner.kind(), Var | Choice));
        let is_block = inner.first().is_some_and(|inner| inner.kind() == Block);
        if is_block && !self.has_comment_at_bracket(inner) {
            return self.joined(parts, Gap::None);
        }
        let gap = if is_plain || self.size(inner) <= SMALL { Gap::None } else { Gap::Soft };
        self.group(|p| p.bracket(gap, inner, |p| p.joined(inner, Gap::None)));
        self.joined(&after[1..], Gap::None);
    }
}
