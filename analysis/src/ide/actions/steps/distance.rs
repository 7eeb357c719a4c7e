//! Beta at a distance: the paper's steps bring a push to the pop that takes it, and contract them.
//!
//! `[1]a.[2] ; a<x>.[x]` becomes `[2].[1]`, and `{ let x = 1; x + x }` becomes `{ 1 + 1 }`.

use fmc_calculus::reduce::{Rule, contract};
use fmc_calculus::term::{Kind, Location, Term};
use fmc_syntax::ast::{self, AstNode, Expr};

use super::rules::substitution;
use crate::ide::actions::edit::concrete::{Shape, Written};
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::print::identical;
use crate::ide::actions::edit::sugar::{term_of, value_of};
use crate::ide::actions::{Action, ActionKind};

const KIND: ActionKind = ActionKind::DistantBeta;

/// The most steps to spend on one push.
const MAX_STEPS: u32 = 200;
/// How far back from a pop to look for its push, in bytes and in pushes.
const LOOK_BACK: (u32, usize) = (2000, 8);

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    in_block(cx).or_else(|| in_core(cx))
}

/// A `let` of a constant or a local name is a push, and then a pop.
fn in_block(cx: &Context) -> Option<Action> {
    let local = cx.nodes().take(2).find_map(ast::Let::cast)?;
    let value = Some(local.value()).filter(|it| matches!(it, Expr::Choice(_) | Expr::Var(_)))?;
    let value = cx.concrete.get(value_of(term_of(cx.source, value.syntax())?)?)?;
    let pop = cx.concrete.at(cx.source.map.at(local.name()?.text_range().start())?)?;
    let Kind::Pop(_, name, rest) = pop.term.kind() else { return None };
    let rest = name.as_ref().map_or(rest.clone(), |name| rest.substitute(name, &value.term));
    // The pop stays for now, so that the block keeps its form.
    let block = cx.concrete.ancestors(pop).find(|it| it.is_written())?;
    let new = cx.concrete.with(block, pop, &with_last(&pop.term, rest));
    let edits = cx.patch(block, &new).and_then(|uses| {
        cx.checked(cx.remove_from_list(local.syntax()).into_iter().chain(uses).collect())
    });
    cx.action(KIND, title(cx, value, pop), edits)
}

fn title(cx: &Context, argument: &Written, pop: &Written) -> String {
    format!("Beta at a distance: {}", substitution(cx, argument, &pop.term))
}

fn in_core(cx: &Context) -> Option<Action> {
    let is_step = |it: &&&Written| matches!(it.shape, Shape::Push { .. } | Shape::Pop { .. });
    let at = |step: &Written| match step.shape {
        Shape::Push { end } | Shape::Pop { end } => cx.range.start() <= end,
        _ => false,
    };
    let mut steps = cx.nearby.iter().filter(is_step).filter(|step| at(step)).take(2);
    steps.find_map(|step| match step.term.kind() {
        Kind::Pop(location, ..) => pushes_before(cx, step, location)
            .into_iter()
            .find_map(|push| action(cx, push, Some(step))),
        _ => action(cx, step, None),
    })
}

fn pushes_before<'a>(cx: &Context<'a>, pop: &Written, on: &Location) -> Vec<&'a Written> {
    let end = pop.range.start();
    let start = u32::from(end).saturating_sub(LOOK_BACK.0);
    let mut pushes: Vec<_> = (cx.concrete.touched(rowan::TextRange::new(start.into(), end)))
        .filter(|it| it.is_core() && matches!(it.term.kind(), Kind::Push(_, a, _) if a == on))
        .collect();
    pushes.reverse();
    pushes.dedup_by_key(|push| push.term.site());
    pushes.truncate(LOOK_BACK.1);
    pushes
}

fn action(cx: &Context, push: &Written, wanted: Option<&Written>) -> Option<Action> {
    if Rule::of(&push.term) == Some(Rule::Beta) {
        return None;
    }
    let mut search = Search { cx, fuel: MAX_STEPS, pop: None };
    let (old, new) = search.outwards(push)?;
    let pop = cx.concrete.get(&search.pop?)?;
    if wanted.is_some_and(|wanted| !identical(&wanted.term, &pop.term)) {
        return None;
    }
    cx.replacement(KIND, title(cx, cx.concrete.children(push)[0], pop), old, &new)
}

struct Search<'a> {
    cx: &'a Context<'a>,
    fuel: u32,
    /// The pop that took the push.
    pop: Option<Term>,
}

impl<'a> Search<'a> {
    /// Moves the cases around `push` under it, one by one, until it finds its pop. Gives the subterm
    /// that this changes, and what that becomes.
    fn outwards(&mut self, push: &'a Written) -> Option<(&'a Written, Term)> {
        // The push is `depth` last children down from `new`.
        let (mut old, mut new, mut depth) = (push, push.term.clone(), 0);
        loop {
            if let Some(reduct) = self.down(&new, depth, &mut Search::meet) {
                return Some((old, reduct));
            }
            loop {
                self.fuel = self.fuel.checked_sub(1)?;
                let parent = self.cx.concrete.parent(old).filter(|parent| parent.is_core())?;
                let is_last = identical(last(&parent.term)?, &old.term);
                (new, old) = (self.cx.concrete.with(parent, old, &new), parent);
                match parent.term.kind() {
                    Kind::Loop(..) => return None,
                    _ if is_last => depth += 1,
                    Kind::Case(..) => break,
                    _ => return None,
                }
            }
            new = self.sink(&new, depth)?;
        }
    }

    fn step(&mut self, redex: &Term) -> Option<(Rule, Term)> {
        self.fuel = self.fuel.checked_sub(1)?;
        let inner = match redex.kind() {
            Kind::Push(_, _, inner) | Kind::Case(inner, ..) => inner,
            _ => return None,
        };
        contract(redex).filter(|_| self.cx.is_core(redex) && self.cx.is_core(inner))
    }

    /// Changes the subterm that is `depth` last children down.
    fn down(
        &mut self,
        term: &Term,
        depth: u32,
        change: &mut dyn FnMut(&mut Self, &Term) -> Option<Term>,
    ) -> Option<Term> {
        match depth {
            0 => change(self, term),
            _ => Some(with_last(term, self.down(last(term)?, depth - 1, change)?)),
        }
    }

    /// Moves a case down past `depth` constructs and then the push.
    fn sink(&mut self, case: &Term, depth: u32) -> Option<Term> {
        let (_, reduct) = self.step(case)?;
        match depth {
            0 => Some(reduct),
            _ => self.down(&reduct, 1, &mut |this, case| this.sink(case, depth - 1)),
        }
    }

    /// Contracts a push with its pop, which is somewhere after it.
    fn meet(&mut self, push: &Term) -> Option<Term> {
        let pop = self.pop_first(last(push)?)?;
        match self.step(&with_last(push, pop.clone()))? {
            (Rule::Beta, reduct) => {
                self.pop = Some(pop);
                Some(reduct)
            }
            (_, reduct) => self.down(&reduct, 1, &mut Search::meet),
        }
    }

    /// Reduces a term until it starts with a pop, with no beta step.
    fn pop_first(&mut self, term: &Term) -> Option<Term> {
        let term = self.expose(term)?;
        match term.kind() {
            Kind::Pop(..) => Some(term),
            Kind::Push(_, _, rest) => {
                self.fuel = self.fuel.checked_sub(1)?;
                let pop = self.pop_first(rest)?;
                let (rule, reduct) = self.step(&with_last(&term, pop))?;
                (rule == Rule::Passage).then_some(reduct)
            }
            _ => None,
        }
    }

    /// Reduces a term until it is no case.
    fn expose(&mut self, term: &Term) -> Option<Term> {
        let Kind::Case(first, choice, arm) = term.kind() else { return Some(term.clone()) };
        self.fuel = self.fuel.checked_sub(1)?;
        let case = Kind::Case(self.expose(first)?, choice.clone(), arm.clone());
        let (_, reduct) = self.step(&Term::new(case, term.site()))?;
        self.expose(&reduct)
    }
}

fn last(term: &Term) -> Option<&Term> {
    term.children().next_back()
}

pub(crate) fn with_last(term: &Term, new: Term) -> Term {
    let mut left = term.children().count();
    term.map_children(|child| {
        left -= 1;
        if left == 0 { &new } else { child }.clone()
    })
}
