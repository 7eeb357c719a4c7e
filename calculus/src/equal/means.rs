//! Whether the paper's own equations are enough to show two terms equal.

use std::collections::BTreeMap;

use smol_str::format_smolstr;

use super::Means;
use crate::deep;
use crate::machine::Program;
use crate::reduce::{Limits, Reduction, Stop, Strategy};
use crate::term::{Kind, Location, Term};

const LIMITS: Limits = Limits { fuel: 20_000, size: super::run::MAX_SIZE, unroll: 0 };
/// How often each side may unroll a loop on its way to meet the other.
const MAX_UNROLLS: u64 = 3;

/// Spends at most `max_work` steps and subterms on normal forms.
pub(super) fn by_reduction(
    program: &Program,
    left: &Term,
    right: &Term,
    max_work: usize,
    poll: &dyn Fn(),
) -> Option<Means> {
    if left.alpha_eq(right) {
        return Some(Means::Reduction);
    }
    let mut search = Search { program, poll, names: 0, work: 0, max_work };
    let [lefts, rights] = [left, right].map(|term| {
        let normal = (0..=MAX_UNROLLS).map_while(|unroll| search.normal(term, unroll));
        let mut forms = Vec::from_iter(normal);
        forms.dedup_by(|one, other| one.alpha_eq(other));
        forms
    });
    let pairs = || lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
    if pairs().any(|(left, right)| left.alpha_eq(right)) {
        return Some(Means::Reduction);
    }
    pairs().any(|(left, right)| search.eta_equal(left, right) == Some(true)).then_some(Means::Eta)
}

struct Search<'a> {
    program: &'a Program,
    poll: &'a dyn Fn(),
    names: usize,
    work: usize,
    max_work: usize,
}

impl Search<'_> {
    fn normal(&mut self, term: &Term, unroll: u64) -> Option<Term> {
        self.work += term.size();
        let limits = Limits { unroll, ..LIMITS };
        let mut reduction = Reduction::new(term, self.program, Strategy::Full, limits);
        let stop = reduction.finish(&mut || {
            (self.poll)();
            self.work += 1;
            self.work > self.max_work
        });
        (stop == Stop::Normal && self.work <= self.max_work).then(|| reduction.term())
    }

    /// By eta, two terms are equal if they are after the same fresh variables are pushed before them.
    /// Given as many as either pops, a normal form becomes pushes and then a term that starts with
    /// neither a push nor a pop.
    fn eta_equal(&mut self, left: &Term, right: &Term) -> Option<bool> {
        if left.alpha_eq(right) {
            return Some(true);
        }
        let mut wanted = pops(left);
        for (a, count) in pops(right) {
            wanted.entry(a).and_modify(|most| *most = count.max(*most)).or_insert(count);
        }
        let (mut left, mut right) = (left.clone(), right.clone());
        for a in wanted.into_iter().flat_map(|(a, count)| std::iter::repeat_n(a, count)) {
            self.names += 1;
            let value = Term::var(format_smolstr!("#{}", self.names));
            left = Term::push(value.clone(), a.clone(), left);
            right = Term::push(value, a, right);
        }
        let (left, right) = (self.normal(&left, 0)?, self.normal(&right, 0)?);
        let ((pushed, left), (others, right)) = (pushes(&left), pushes(&right));
        let same_form = match (left.kind(), right.kind()) {
            (Kind::Case(_, i, _), Kind::Case(_, j, _)) | (Kind::Loop(_, i), Kind::Loop(_, j)) => {
                i == j
            }
            (Kind::Finally(..), Kind::Finally(..)) => true,
            _ => left.children().next().is_none() && left.alpha_eq(right),
        };
        if !same_form || !pushed.iter().map(|it| it.0).eq(others.iter().map(|it| it.0)) {
            return Some(false);
        }
        let values = pushed.iter().zip(&others).map(|(one, other)| (one.1, other.1));
        for (one, other) in values.chain(left.children().zip(right.children())) {
            if !deep(|| self.eta_equal(one, other))? {
                return Some(false);
            }
        }
        Some(true)
    }
}

/// How many values the pops at the start of a term take from each location.
fn pops(mut term: &Term) -> BTreeMap<Location, usize> {
    let mut counts = BTreeMap::new();
    while let Kind::Pop(a, _, rest) = term.kind() {
        *counts.entry(a.clone()).or_default() += 1;
        term = rest;
    }
    counts
}

/// The pushes at the start of a term, by location, and what follows them.
fn pushes(mut term: &Term) -> (Vec<(&Location, &Term)>, &Term) {
    let mut found = Vec::new();
    while let Kind::Push(value, a, rest) = term.kind() {
        found.push((a, value));
        term = rest;
    }
    found.sort_by_key(|push| push.0);
    (found, term)
}
