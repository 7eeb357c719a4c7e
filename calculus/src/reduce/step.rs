//! Every step that a term can take: the rules, unfolding a definition, and folding an operator.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Rule, contract};
use crate::deep;
use crate::machine::Program;
use crate::term::{Choice, Kind, Name, Operator, Site, Term};

/// What one step of reduction does. It displays as `beta`, `unfold dup` or `fold +`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// A redex became its reduct.
    Rule(Rule),
    /// A definition's name became its term.
    Unfold(Name),
    /// An operator and two integers became its result.
    #[doc(hidden)]
    Fold(Operator),
}

impl Step {
    /// The name of its rule, or `unfold` or `fold`.
    #[doc(hidden)]
    pub fn name(&self) -> &'static str {
        match self {
            Step::Rule(rule) => rule.name(),
            Step::Unfold(_) => "unfold",
            Step::Fold(_) => "fold",
        }
    }

    /// The step at a free variable, and what the variable becomes. `operands` gives the top two of
    /// the main stack, with the top last, if they are choices. A fold takes their pushes away.
    #[doc(hidden)]
    pub fn at_name<'a>(
        name: &Name,
        scope: &dyn Scope,
        operands: impl FnOnce() -> Option<[&'a Choice; 2]>,
    ) -> Option<(Step, Term)> {
        if let Some(body) = scope.definition(name) {
            return Some((Step::Unfold(name.clone()), body));
        }
        let operator = scope.operator(name)?;
        let [left, right] = operands()?;
        Some((Step::Fold(operator), operator.apply_to(left, right)?))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Rule(rule) => rule.fmt(f),
            Step::Unfold(name) => f.pad(&format!("{} {name}", self.name())),
            Step::Fold(operator) => f.pad(&format!("{} {operator}", self.name())),
        }
    }
}

/// What the free variables of a term stand for. One that stands for nothing takes no step.
#[doc(hidden)]
pub trait Scope {
    /// The term that `name` unfolds to.
    fn definition(&self, name: &Name) -> Option<Term>;
    /// The operator that `name` folds by, if it has no definition.
    fn operator(&self, name: &Name) -> Option<Operator>;
}

impl Scope for Program {
    fn definition(&self, name: &Name) -> Option<Term> {
        self.definitions.get(name).cloned()
    }

    fn operator(&self, name: &Name) -> Option<Operator> {
        Operator::named(name)
    }
}

/// The paper's calculus, in which a free variable is just that.
pub(super) struct Empty;

impl Scope for Empty {
    fn definition(&self, _: &Name) -> Option<Term> {
        None
    }

    fn operator(&self, _: &Name) -> Option<Operator> {
        None
    }
}

/// A place in a term at which it can take a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Redex {
    /// The step that it takes.
    pub step: Step,
    /// The index in [`Term::subterms`] of the subterm that the step replaces.
    pub position: usize,
    #[doc(hidden)]
    pub site: Site,
    /// For a fold, the positions of the pushes of its left and right operand.
    #[doc(hidden)]
    pub operands: Option<[usize; 2]>,
    /// What a name becomes. A rule's reduct is found only when it is needed.
    replacement: Option<Term>,
}

/// Every redex of the rules in a term, outermost and leftmost first.
pub fn redexes(term: &Term) -> impl Iterator<Item = Redex> + use<> {
    steps(term, &Empty).into_iter()
}

/// The [`redexes`] of a term, and among them each name that `scope` lets unfold or fold.
#[doc(hidden)]
pub fn steps(term: &Term, scope: &dyn Scope) -> Vec<Redex> {
    let mut search = Search { scope, bound: FxHashMap::default(), next: 0, found: Vec::new() };
    search.visit(term, UNKNOWN);
    search.found
}

/// The top two of the main stack where they are known to be choices, each with its push's position.
type Top<'a> = [Option<(usize, &'a Choice)>; 2];

const UNKNOWN: Top = [None, None];

struct Search<'a> {
    scope: &'a dyn Scope,
    /// How many pops around this place bind each name.
    bound: FxHashMap<&'a Name, usize>,
    next: usize,
    found: Vec<Redex>,
}

impl<'a> Search<'a> {
    fn visit(&mut self, term: &'a Term, top: Top<'a>) {
        let (position, site) = (self.next, term.site());
        self.next += 1;
        if let Some(step) = Rule::of(term).map(Step::Rule) {
            self.found.push(Redex { step, position, site, operands: None, replacement: None });
        }
        deep(|| match term.kind() {
            Kind::Var(name) if self.bound.get(name).is_none_or(|&pops| pops == 0) => {
                let pushed = top[0].zip(top[1]);
                let values = || pushed.map(|(left, right)| [left.1, right.1]);
                let Some((step, term)) = Step::at_name(name, self.scope, values) else { return };
                let taken = pushed.filter(|_| matches!(step, Step::Fold(_)));
                let operands = taken.map(|(left, right)| [left.0, right.0]);
                self.found.push(Redex { step, position, site, operands, replacement: Some(term) });
            }
            Kind::Push(pushed, location, rest) => {
                self.visit(pushed, UNKNOWN);
                let operand = pushed.as_choice().map(|value| (position, value));
                self.visit(rest, if location.is_main() { [top[1], operand] } else { top });
            }
            Kind::Case(first, _, second) | Kind::Finally(first, second) => {
                self.visit(first, top);
                self.visit(second, UNKNOWN);
            }
            Kind::Pop(_, Some(name), body) => {
                *self.bound.entry(name).or_default() += 1;
                self.visit(body, UNKNOWN);
                *self.bound.entry(name).or_default() -= 1;
            }
            _ => term.children().for_each(|child| self.visit(child, UNKNOWN)),
        });
    }
}

impl Redex {
    /// The whole of `term`, in which this redex was found, after this one step.
    pub fn contract(&self, term: &Term) -> Term {
        let Some(replacement) = &self.replacement else {
            let reduct = |redex: &Term| contract(redex).map_or_else(|| redex.clone(), |it| it.1);
            return replace(term, self.position, &reduct);
        };
        // By way of a name that nobody can write, so that substitution avoids capture.
        let marked = replace(term, self.position, &|_| Term::var("#"));
        let rest = |push: &Term| push.children().next_back().unwrap_or(push).clone();
        // From the inside out, so that the positions that remain stay right.
        let pushes = self.operands.into_iter().flatten().rev();
        pushes.fold(marked, |term, push| replace(&term, push, &rest)).substitute("#", replacement)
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
