//! The place of a cursor inside a block: after the last step that has run by there.
//!
//! The expansion of a block does not run in the order of its text: `print` is written before its
//! operand, and runs after it. But expressions do start and end in that order. So a cursor is right
//! after the expression that it ends, and else right before the next one to start.

use std::cmp::Reverse;

use fmc_calculus::term::{Choice, Kind, Site, Term};
use fmc_calculus::types::Label;
use fmc_syntax::{SyntaxKind as K, SyntaxToken};
use rowan::{TextRange, TextSize};

use super::Typed;
use super::place::{Place, Step};
use crate::db::token_after;
use crate::lower::Role;

/// The text and the term of an expression.
type Expression = (TextRange, Site);

impl<'a> Typed<'a> {
    /// `None` in a core term, even one that is quoted in a block.
    pub(super) fn place_in_block(&self, offset: TextSize) -> Option<Place<'a>> {
        // A cursor within a token is before it.
        let following = self.source.next_token(offset)?;
        let previous = self.code_before(&following)?;
        let (end, start) = (previous.text_range().end(), following.text_range().start());
        let is_around = |range: TextRange| range.start() < end && end < range.end();
        let mut nodes = previous.parent_ancestors().filter(|node| is_around(node.text_range()));
        if nodes.find(|node| matches!(node.kind(), K::Block | K::Quote))?.kind() == K::Quote {
            return None;
        }
        let all = self.source.map.expressions();
        let (earlier, later) = all.split_at(all.partition_point(|(range, _)| range.end() <= end));
        let &(around, around_site) = later.iter().find(|(range, _)| is_around(*range))?;

        // An arm is entered at its first token. The gap before that belongs to what came earlier.
        let mut opened =
            following.parent_ancestors().take_while(|it| it.text_range().start() == start);
        let arm = opened.find(|node| matches!(node.kind(), K::Arm | K::Clause | K::Finally));
        let enters_arm = arm
            .as_ref()
            .is_some_and(|arm| offset > start || offset == start && arm.kind() == K::Clause);
        let latest = self.latest(earlier).filter(|step| around.contains_range(step.range));
        if !enters_arm && latest.is_some_and(|step| step.range.end() == end) {
            return Some(self.between(latest, None));
        }

        let is_before_arm = previous.kind() == K::OfKw || arm.is_some() && !enters_arm;
        let is_before_function = previous.kind() == K::FunKw;
        let to_come = later.iter().take_while(|(range, _)| range.end() <= around.end());
        let to_come = to_come.filter(|(range, _)| range.start() >= start);
        // Of those that start together, the outermost comes last.
        let first = to_come.max_by_key(|(range, _)| Reverse(range.start()));
        let next = match first.filter(|_| !is_before_arm && !is_before_function) {
            Some(&(_, site)) => self.with_pops_to_come(site, offset)?,
            None if latest.is_some() => return Some(self.between(latest, None)),
            None => self.tree.get(around_site)?,
        };
        Some(self.between(self.ran_before(earlier, next.site()), Some(next)))
    }

    fn code_before(&self, token: &SyntaxToken) -> Option<SyntaxToken> {
        let root = self.source.parse.syntax();
        let before = |token: &SyntaxToken| {
            token_after(&root, token.text_range().start().checked_sub(1.into())?)
        };
        std::iter::successors(before(token), before).find(|token| !token.kind().is_trivia())
    }

    pub(super) fn whole(&self, (range, site): Expression) -> Option<Step<'a>> {
        let term = self.tree.get(site).filter(|_| !range.is_empty() && self.typing.is_run(site))?;
        Some(Step { term, range, is_whole: true })
    }

    /// The outermost of the expressions that end last, unless an inner one never returns to it.
    fn latest(&self, ended: &[Expression]) -> Option<Step<'a>> {
        let end = ended.last()?.0.end();
        let together = &ended[ended.partition_point(|(range, _)| range.end() < end)..];
        let mut steps = together.iter().filter_map(|&expression| self.whole(expression));
        let jumps =
            |step: &Step| !self.exits(step.term.site()).any(|exit| exit.label == Label::SKIP);
        steps.clone().find(jumps).or_else(|| steps.next_back())
    }

    /// The last of the `ended` expressions that runs on the way to a subterm.
    fn ran_before(&self, ended: &[Expression], site: Site) -> Option<Step<'a>> {
        let (mut limit, frame) = (TextSize::new(u32::MAX), self.frame(site));
        for step in ended.iter().rev().filter_map(|&expression| self.whole(expression)) {
            if step.range.end() > limit {
                continue;
            } else if self.frame(step.term.site()) != frame {
                return None;
            } else if !self.is_branch(step.term.site()) {
                return Some(step);
            }
            limit = step.range.start();
        }
        None
    }

    /// The function and the `finally` that a subterm is in. Each is typed on a memory of its own.
    fn frame(&self, site: Site) -> (Option<Site>, Option<Site>) {
        let cleans_up = |term: &&Term| matches!(term.kind(), Kind::Finally(_, cleanup) if self.tree.contains(cleanup.site(), site));
        (self.tree.owner(site), self.tree.ancestors(site).find(cleans_up).map(Term::site))
    }

    /// Whether a subterm is all of a `then`, an arm or a `catch`, and so runs in place of the next.
    fn is_branch(&self, site: Site) -> bool {
        let mut around = self.tree.ancestors(site).skip(1);
        match around.find(|term| !matches!(term.kind(), Kind::Pop(..))).map(Term::kind) {
            Some(Kind::Case(_, choice, arm)) => {
                *choice != Choice::Skip && self.tree.contains(arm.site(), site)
            }
            _ => false,
        }
    }

    /// The body of an arm or a function, from the first pop of a name that is after the cursor.
    fn with_pops_to_come(&self, body: Site, offset: TextSize) -> Option<&'a Term> {
        let map = &self.source.map;
        let is_name = |term: &&Term| {
            matches!(term.kind(), Kind::Pop(..)) && map.role(term.site()) == Role::Written
        };
        let names = self.tree.ancestors(body).skip(1).take_while(is_name);
        names.filter(|pop| map.head(pop.site()).end() > offset).last().or(self.tree.get(body))
    }
}
