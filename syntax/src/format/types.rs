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
