//! The core term that a selection stands for: a subterm, or a run of steps that is not one.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Term};
use rowan::TextRange;

use super::concrete::{Shape, Written};
use super::context::Context;
use crate::ide::actions::steps::distance::with_last;

pub(crate) struct Selection<'a> {
    pub term: Term,
    pub range: TextRange,
    /// The smallest subterm that holds it.
    pub within: &'a Written,
    pub part: Part<'a>,
}

pub(crate) enum Part<'a> {
    Whole,
    /// The first steps of a chain, before these.
    Before(&'a Term),
    /// The last steps of a `;` sequence, from the arm of this case on.
    After(&'a Term),
}

impl<'a> Selection<'a> {
    pub fn whole(within: &'a Written) -> Selection<'a> {
        Selection { term: within.term.clone(), range: within.range, within, part: Part::Whole }
    }

    /// What is selected, give or take a `.` or `;` at either end.
    pub fn exact(cx: &Context<'a>) -> Option<Selection<'a>> {
        let range = without_separators(cx);
        let covers = |it: &&&Written| it.shape != Shape::Header && it.outer.contains_range(range);
        let around = cx.nearby.iter().filter(covers).filter(|_| !range.is_empty());
        let within = *around.min_by_key(|it| it.outer.len())?;
        if range == within.range || range == within.outer {
            return Some(Selection { range, ..Selection::whole(within) });
        }
        let (term, part) = match within.shape {
            Shape::Case { dotted: false } => last_steps(cx, within, range),
            _ => first_steps(cx, within, range),
        }?;
        Some(Selection { term, range, within, part })
    }

    /// The subterm `within`, with `new` for the selected part.
    pub fn fill(&self, new: Term) -> Term {
        match self.part {
            Part::Whole => new,
            Part::Before(rest) => append(&new, rest),
            Part::After(case) => with_last(case, new),
        }
    }
}

pub(crate) fn without_separators(cx: &Context) -> TextRange {
    let is_separator = |c: char| c == '.' || c == ';' || c.is_whitespace();
    let rest = cx.text[cx.range].trim_start_matches(is_separator);
    let start = cx.range.end() - rowan::TextSize::of(rest);
    TextRange::at(start, rowan::TextSize::of(rest.trim_end_matches(is_separator)))
}

fn first_steps<'a>(
    cx: &Context<'a>,
    chain: &'a Written,
    range: TextRange,
) -> Option<(Term, Part<'a>)> {
    let (mut steps, mut rest) = (Vec::new(), chain);
    loop {
        let end = match rest.shape {
            Shape::Push { end } | Shape::Pop { end } => end,
            Shape::Case { dotted: true } => cx.concrete.children(rest)[0].outer.end(),
            _ => return None,
        };
        steps.push(&rest.term);
        rest = cx.concrete.children(rest)[1];
        if end == range.end() && chain.range.start() == range.start() {
            break;
        } else if end > range.end() || rest.is_enclosed() {
            return None;
        }
    }
    let binds =
        |step: &&Term| matches!(step.kind(), Kind::Pop(_, Some(x), _) if rest.term.has_free(x));
    if steps.iter().any(binds) {
        return None;
    }
    let end = match steps.pop()? {
        call if matches!(call.kind(), Kind::Case(..)) => call.children().next()?.clone(),
        step => with_last(step, Term::skip()),
    };
    Some((steps.iter().rfold(end, |rest, step| with_last(step, rest)), Part::Before(&rest.term)))
}

fn last_steps<'a>(
    cx: &Context<'a>,
    seq: &'a Written,
    range: TextRange,
) -> Option<(Term, Part<'a>)> {
    let (mut cases, mut first) = (Vec::new(), seq);
    loop {
        let (Shape::Case { dotted: false }, Kind::Case(_, Choice::Skip, _)) =
            (first.shape, first.term.kind())
        else {
            return None;
        };
        let [before, arm] = cx.concrete.children(first);
        if arm.outer.start() == range.start() && seq.range.end() == range.end() {
            let steps = cases.iter().rfold(arm.term.clone(), |steps, (site, arm): &(_, &Term)| {
                Term::new(Kind::Case(steps, Choice::Skip, (*arm).clone()), *site)
            });
            return Some((steps, Part::After(&first.term)));
        } else if arm.outer.start() < range.start() || before.is_enclosed() {
            return None;
        }
        cases.push((first.term.site(), &arm.term));
        first = before;
    }
}

/// `first ; rest`, as one chain where `first` is one.
pub(crate) fn append(first: &Term, rest: &Term) -> Term {
    match first.kind() {
        _ if first.is_skip() => rest.clone(),
        Kind::Push(..) | Kind::Pop(..) | Kind::Case(_, Choice::Skip, _) => {
            let first = first.rename_apart(|name| rest.has_free(name));
            let last = first.children().next_back().unwrap_or(&first);
            with_last(&first, deep(|| append(last, rest)))
        }
        _ => first.clone().then(rest.clone()),
    }
}
