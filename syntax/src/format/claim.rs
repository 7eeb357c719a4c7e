//! The layout of claims.

use super::printer::{Gap, Printer};
use crate::SyntaxElement;
use crate::SyntaxKind::*;

impl Printer<'_> {
    /// On one line, or with a line for the context, each side and the type.
    pub(super) fn claim(&mut self, parts: &[SyntaxElement]) {
        self.group(|p| {
            p.token();
            p.indent(|p| {
                for (index, part) in parts.iter().enumerate().skip(1) {
                    p.gap(match part.kind() {
                        Comma => Gap::None,
                        Turnstile | Eq | Ascription if index > 1 => Gap::Line,
                        _ => Gap::Space,
                    });
                    p.group(|p| p.indent(|p| p.part(part)));
                }
            });
        });
    }
}
