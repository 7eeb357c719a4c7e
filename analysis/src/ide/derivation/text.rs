//! A derivation as lines of text: the conclusion first, and the premises of each step under it.

use super::Step;

/// Lines are not indented past this, or a long chain of steps would be mostly margin.
const MAX_MARGIN: usize = 240;

pub(super) fn tree(root: &Step) -> String {
    let (mut text, mut pending) = (String::new(), vec![(root, String::new(), "", "")]);
    while let Some((step, margin, branch, under)) = pending.pop() {
        let assumptions = step.context.iter().map(|(name, ty)| format!("{name} : {ty}"));
        let context = Vec::from_iter(assumptions).join(", ");
        let gap = if context.is_empty() { "" } else { " " };
        let Step { rule, term, ty, premises, .. } = step;
        text += &format!("{margin}{branch}{rule}  {context}{gap}⊢ {term} : {ty}\n");

        let margin = if margin.len() < MAX_MARGIN { margin + under } else { margin };
        for (index, premise) in premises.iter().enumerate().rev() {
            let (branch, under) =
                if index + 1 == premises.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
            pending.push((premise, margin.clone(), branch, under));
        }
    }
    text
}
