//! The layout of types.

use super::printer::{Gap, Printer};
use crate::SyntaxElement;
use crate::SyntaxKind::*;

impl Printer<'_> {
    /// One exit a line, if the type does not fit.
    pub(super) fn arrow(&mut self, parts: &[SyntaxElement]) {
        self.group(|p| {
            p.part(&parts[0]);
            if !parts[0].text_range().is_empty() {
                p.gap(Gap::Space);
            }
            p.token();
            p.indent(|p| {
                for (index, exit) in parts.iter().skip(2).step_by(2).enumerate() {
                    if index > 0 {
                        p.leading(Gap::Line);
                    }
                    if !exit.text_range().is_empty() {
                        p.gap(if index > 0 { Gap::Space } else { Gap::Line });
                        p.part(exit);
                    }
                }
            });
        });
    }

    /// One constructor a line, if they do not fit or the first was written below the `=`.
    pub(super) fn data(&mut self, parts: &[SyntaxElement]) {
        let Some((SyntaxElement::Node(body), head)) = parts.split_last() else { return };
        self.spaced(head);
        self.group(|p| {
            p.indent(|p| {
                let mut follows_bar = false;
                for (index, part) in super::parts(body).iter().enumerate() {
                    p.gap(match index {
                        _ if follows_bar => Gap::Space,
                        0 if p.starts_line() => Gap::Open,
                        _ => Gap::Line,
                    });
                    p.part(part);
                    follows_bar = part.kind() == Bar;
                }
            });
        });
    }

    /// As many elements on a line as fit.
    pub(super) fn memory(&mut self, parts: &[SyntaxElement]) {
        for (index, part) in parts.iter().enumerate() {
            if index == 0
                || part.kind() == RParen
                || matches!(parts[index - 1].kind(), Location | LParen)
            {
                self.part(part);
            } else {
                self.below(part);
            }
        }
    }
}
