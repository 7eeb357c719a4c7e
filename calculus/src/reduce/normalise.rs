//! Bounded reduction of the leftmost outermost redex, one named step at a time.
//!
//! The head of a term is reduced before the terms it pushes, which it may yet discard.

use super::definitions::Reachable;
use super::zipper::{Child, Zipper};
use super::{Rule, Scope, Step, contract};
use crate::term::{Kind, Name, Site, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Strategy {
    /// In every context.
    Full,
    /// Only where the machine would be: after pushes, before cases, and in awaited operands.
    WeakHead,
    /// In every context, by the affine rules alone.
    Affine,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Limits {
    /// The most steps to take.
    pub fuel: u64,
    /// The most subterms that a step may grow the term to.
    pub size: usize,
    /// The most times, in all, to unroll a loop or to unfold a recursive definition.
    pub unroll: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: 1_000_000, size: 1_000_000, unroll: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Stop {
    /// The strategy has no step left, but for unrolling beyond the limit.
    Normal,
    OutOfFuel,
    TooLarge,
    Cancelled,
}

/// A reduction in progress. As an iterator, it takes a step and names it.
#[doc(hidden)]
pub struct Reduction<'a> {
    scope: &'a dyn Scope,
    reachable: Reachable,
    strategy: Strategy,
    /// What is left of the limits.
    limits: Limits,
    zipper: Zipper,
    size: usize,
    site: Site,
    held_back: bool,
    stop: Option<Stop>,
}

impl<'a> Reduction<'a> {
    /// Starts to reduce `term`, whose free names stand for what `scope` says.
    pub fn new(term: &Term, scope: &'a dyn Scope, strategy: Strategy, limits: Limits) -> Self {
        Reduction {
            scope,
            reachable: Reachable::from(term, scope),
            strategy,
            limits,
            zipper: Zipper::new(term.clone()),
            size: term.size(),
            site: Site::NONE,
            held_back: false,
            stop: None,
        }
    }

    /// The term as it is now.
    pub fn term(&self) -> Term {
        self.zipper.term()
    }

    /// How many subterms that has.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Where the redex of the latest step was written.
    pub fn site(&self) -> Site {
        self.site
    }

    /// Whether a loop or a recursive definition was left alone because of [`Limits::unroll`].
    pub fn held_back(&self) -> bool {
        self.held_back
    }

    /// Takes all remaining steps, asking `cancelled` after each, and tells why they end.
    pub fn finish(&mut self, cancelled: &mut dyn FnMut() -> bool) -> Stop {
        while self.next().is_some() {
            if cancelled() {
                return Stop::Cancelled;
            }
        }
        self.stop.expect("the steps have ended")
    }

    fn advance(&mut self) -> Result<Step, Stop> {
        loop {
            let focus = self.zipper.focus.clone();
            if Rule::of(&focus).is_some_and(|rule| self.allows(rule)) {
                let (rule, reduct) = contract(&focus).expect("it is a redex");
                self.limits.unroll -= u64::from(rule == Rule::Unroll);
                return self.replace(Step::Rule(rule), reduct, &[]);
            }
            match focus.kind() {
                Kind::Push(..) => self.zipper.down(Child::AfterPush { settled: false }),
                Kind::Case(..) | Kind::Finally(..) => self.zipper.down(Child::BeforeCase),
                Kind::Pop(..) | Kind::Loop(..) if self.strategy != Strategy::WeakHead => {
                    self.zipper.focus =
                        focus.rename_apart(|x| self.reachable.mentioned.contains(x));
                    self.zipper.down(Child::Last);
                }
                Kind::Var(name)
                    if self.strategy != Strategy::Affine && !self.zipper.binds(name) =>
                {
                    if let Some(step) = self.at_name(name)? {
                        return Ok(step);
                    }
                }
                _ => self.leave()?,
            }
        }
    }

    fn allows(&mut self, rule: Rule) -> bool {
        match self.strategy {
            Strategy::Affine => rule.is_affine(),
            Strategy::Full | Strategy::WeakHead => rule != Rule::Unroll || self.may_unroll(),
        }
    }

    fn may_unroll(&mut self) -> bool {
        self.held_back |= self.limits.unroll == 0;
        self.limits.unroll > 0
    }

    /// Unfolds or folds the free name in focus, or else moves on.
    fn at_name(&mut self, name: &Name) -> Result<Option<Step>, Stop> {
        let operands =
            self.scope.operator(name).filter(|it| it.arity() == 2).and_then(|_| self.operands());
        let values = || {
            let [(_, right), (_, left)] = operands.as_ref()?;
            Some([left.as_choice()?, right.as_choice()?])
        };
        let pushes = operands.as_ref().map(|[(right, _), (left, _)]| [*right, *left]);
        match (Step::at_name(name, self.scope, values), pushes) {
            (Some((step @ Step::Fold(_), result)), Some(pushes)) => {
                return self.replace(step, result, &pushes).map(Some);
            }
            (Some((step, body)), _) => {
                let recursive = self.reachable.recursive.contains(name);
                if !recursive || self.may_unroll() {
                    self.limits.unroll -= u64::from(recursive);
                    return self.replace(step, body, &[]).map(Some);
                }
            }
            // An operator waits for its operands to be reduced, the left one first.
            (None, Some([right, left])) => {
                let waits = |&at: &usize| {
                    self.zipper.frames[at].child == Child::AfterPush { settled: false }
                };
                if let Some(at) = [left, right].into_iter().find(waits) {
                    while self.zipper.frames.len() > at {
                        self.zipper.up();
                    }
                    self.zipper.down(Child::Operand);
                    return Ok(None);
                }
            }
            (None, None) => {}
        }
        self.leave().map(|()| None)
    }

    /// The top two terms on the main stack at the focus, each with the index of its push's frame.
    fn operands(&self) -> Option<[(usize, Term); 2]> {
        let frames = self.zipper.frames.iter().enumerate().rev();
        let mut pushed =
            frames.take_while(|(_, frame)| is_head(frame.child)).filter_map(|(at, frame)| {
                match frame.parent.kind() {
                    Kind::Push(n, a, _) if a.is_main() => Some((at, n.clone())),
                    _ => None,
                }
            });
        Some([pushed.next()?, pushed.next()?])
    }

    /// Takes a step: `reduct` replaces the focus, and the frames of `consumed` operands go.
    fn replace(&mut self, step: Step, reduct: Term, consumed: &[usize]) -> Result<Step, Stop> {
        let removed = self.zipper.focus.size() + 2 * consumed.len();
        let size = self.size.saturating_sub(removed).saturating_add(reduct.size());
        self.limits.fuel = self.limits.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        if size > self.limits.size.max(self.size) {
            return Err(Stop::TooLarge);
        }
        (self.size, self.site) = (size, self.zipper.focus.site());
        self.zipper.focus = reduct;
        for &at in consumed {
            self.zipper.frames.remove(at);
        }
        // A rule looks one level down, so only the parent can have become a redex.
        if self.zipper.frames.last().is_some_and(|frame| is_head(frame.child)) {
            self.zipper.up();
        }
        Ok(step)
    }

    /// Leaves a focus that has no step, for the next subterm that may have one.
    fn leave(&mut self) -> Result<(), Stop> {
        let everywhere = self.strategy != Strategy::WeakHead;
        let next = loop {
            match self.zipper.up().ok_or(Stop::Normal)? {
                Child::Operand => break Child::AfterPush { settled: true },
                Child::AfterPush { settled: false } if everywhere => break Child::Argument,
                Child::BeforeCase if everywhere => break Child::Last,
                _ => {}
            }
        };
        self.zipper.down(next);
        Ok(())
    }
}

fn is_head(child: Child) -> bool {
    matches!(child, Child::AfterPush { .. } | Child::BeforeCase)
}

impl Iterator for Reduction<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.stop.is_some() {
            return None;
        }
        self.advance().inspect_err(|&stop| self.stop = Some(stop)).ok()
    }
}
