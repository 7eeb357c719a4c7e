//! A derivation as LaTeX proof trees.
//!
//! TeX cannot break a tree. So a premise that would make one too wide or too tall for the page gets a
//! name, `D₁`, and a tree of its own.

use std::collections::VecDeque;

use fmc_calculus::derivation::{Context, Derivation};
use fmc_calculus::latex;

use super::visible;

/// About as many characters of small type as fit across a page, with room for a rule's name.
const WIDTH: usize = 72;
/// The most lines of one tree.
const HEIGHT: usize = 14;
/// The width of the gap between two premises, or of a name like `D₁`.
const GAP: usize = 8;

pub(super) fn trees(root: &Derivation, context: &Context) -> String {
    let mut layout = Layout { named: VecDeque::from([(root, context.clone())]), names: 0 };
    let (mut text, mut number) = (String::new(), 0);
    while let Some((node, context)) = layout.named.pop_front() {
        let name = if number == 0 { String::new() } else { number.to_string() };
        text += &format!("\\fmctree{{{name}}}{{{}}}\n", layout.tree(node, &context, WIDTH, HEIGHT));
        number += 1;
    }
    text
}

struct Layout<'a> {
    /// The premises that have a name, and no tree yet.
    named: VecDeque<(&'a Derivation, Context)>,
    names: usize,
}

/// The characters in the conclusion of a node.
fn length(node: &Derivation, context: &Context) -> usize {
    let assumptions = visible(context).into_iter().map(|(name, ty)| format!("{name} : {ty}, "));
    format!("{}⊢ {} : {}", String::from_iter(assumptions), node.term, node.ty).chars().count()
}

impl<'a> Layout<'a> {
    fn tree(
        &mut self,
        node: &'a Derivation,
        context: &Context,
        width: usize,
        height: usize,
    ) -> String {
        let (inner, own) = (node.inner_context(context), length(node, context));
        let height = height.saturating_sub(1 + own / WIDTH);
        let lengths = Vec::from_iter(node.premises.iter().map(|premise| length(premise, &inner)));
        // The premises share the width in proportion. The first give way, as the last goes on longest.
        let mut kept = 0;
        let needs = |kept: usize| lengths[kept..].iter().sum::<usize>() + GAP * (lengths.len() - 1);
        while kept < lengths.len() && (height == 0 || needs(kept) > width) {
            kept += 1;
        }
        let mut premises = Vec::new();
        for (index, premise) in node.premises.iter().enumerate() {
            if index < kept {
                self.names += 1;
                self.named.push_back((premise, inner.clone()));
                premises.push(format!("\\fmcderivation{{{}}}", self.names));
            } else {
                let spare = (width - needs(kept)) / (lengths.len() - kept);
                premises.push(self.tree(premise, &inner, lengths[index] + spare, height));
            }
        }

        let assumptions = visible(context).into_iter();
        let assumptions =
            assumptions.map(|(x, ty)| format!("{} : {}", latex::name(x), latex::ty(ty)));
        let context = Vec::from_iter(assumptions).join(",\\allowbreak\n  ");
        let (term, ty) = (latex::term(&node.term), latex::ty(&node.ty));
        let judgement = format!("\\fmcjudge{{{context}}}\n  {{{term}}}\n  {{{ty}}}");
        let conclusion = if own > WIDTH { format!("\\fmclong{{{judgement}}}") } else { judgement };
        format!(
            "\\fmcinfer{{{}}}{{{}}}\n  {{{conclusion}}}",
            node.rule,
            premises.join("\\fmcand\n  ")
        )
    }
}
