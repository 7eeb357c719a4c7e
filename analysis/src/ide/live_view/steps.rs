//! Every step that a term can take: the paper's rules, unfolding a name, and folding an operator.

use fmc_calculus::deep;
use fmc_calculus::reduce::{self, Rule, Step};
use fmc_calculus::term::{Kind, Name, Term};
use rustc_hash::FxHashMap;

use super::subject::{Subject, unwritten};

/// A step, with the subterms that it concerns as indices in [`Term::subterms`].
pub(super) struct Candidate {
    pub step: Step,
    /// The redex, the name or the operator.
    pub position: usize,
    /// For a fold, the pushes of its left and right operand.
    pub operands: Option<[Operand; 2]>,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub push: usize,
    value: i64,
}

/// All steps of `term`, outermost and leftmost first.
pub(super) fn candidates(subject: &Subject, term: &Term) -> Vec<Candidate> {
    let mut search = Search { subject, bound: FxHashMap::default(), next: 0, found: Vec::new() };
    search.visit(term, [None, None]);
    search.found
}

struct Search<'a> {
    subject: &'a Subject<'a>,
    /// How many pops around this place bind each name.
    bound: FxHashMap<&'a Name, usize>,
    next: usize,
    found: Vec<Candidate>,
}

impl<'a> Search<'a> {
    /// `top` has the integers that are known to be the top two of the main stack.
    fn visit(&mut self, term: &'a Term, top: [Option<Operand>; 2]) {
        let position = self.next;
        self.next += 1;
        if let Some(rule) = Rule::of(term) {
            self.found.push(Candidate { step: Step::Rule(rule), position, operands: None });
        }
        deep(|| match term.kind() {
            Kind::Var(name) if self.bound.get(name).is_none_or(|&count| count == 0) => {
                self.free_name(name, position, top);
            }
            Kind::Push(pushed, location, rest) => {
                self.visit(pushed, [None, None]);
                let operand = pushed.as_int().map(|value| Operand { push: position, value });
                self.visit(rest, if location.is_main() { [top[1], operand] } else { top });
            }
            Kind::Case(first, _, second) | Kind::Finally(first, second) => {
                self.visit(first, top);
                self.visit(second, [None, None]);
            }
            Kind::Pop(_, Some(name), body) => {
                *self.bound.entry(name).or_default() += 1;
                self.visit(body, [None, None]);
                *self.bound.entry(name).or_default() -= 1;
            }
            _ => term.children().for_each(|child| self.visit(child, [None, None])),
        });
    }

    fn free_name(&mut self, name: &Name, position: usize, top: [Option<Operand>; 2]) {
        let (step, operands) = match (self.subject.operator(name), top) {
            (Some(operator), [Some(left), Some(right)]) => {
                (Step::Fold(operator), Some([left, right]))
            }
            _ if self.subject.definition(name).is_some() => (Step::Unfold(name.clone()), None),
            _ => return,
        };
        self.found.push(Candidate { step, position, operands });
    }
}

impl Candidate {
    /// The whole of `term`, in which this was found, after the step.
    pub fn take(&self, subject: &Subject, term: &Term) -> Option<Term> {
        let position = self.position;
        Some(match &self.step {
            &Step::Rule(rule) => reduce::Redex { rule, position, site: term.site() }.contract(term),
            Step::Unfold(name) => {
                // By way of a name that nobody can write, so that substitution avoids capture.
                let body = unwritten(subject.definition(name)?);
                replace(term, position, &|_| Term::var("#")).substitute("#", &body)
            }
            Step::Fold(operator) => {
                let [left, right] = self.operands?;
                let rest = |push: &Term| push.children().next_back().unwrap_or(push).clone();
                // From the inside out, so that the positions that remain stay right.
                let term = replace(term, position, &|_| operator.apply(left.value, right.value));
                replace(&replace(&term, right.push, &rest), left.push, &rest)
            }
        })
    }
}

fn replace(term: &Term, position: usize, with: &dyn Fn(&Term) -> Term) -> Term {
    if position == 0 {
        return with(term);
    }
    let mut end = 1;
    term.map_children(|child| {
        let start = end;
        end += child.size();
        match (start..end).contains(&position) {
            true => deep(|| replace(child, position - start, with)),
            false => child.clone(),
        }
    })
}
