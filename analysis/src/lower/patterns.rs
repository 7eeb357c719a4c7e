//! `case`, and a `let` with a pattern. Constructors with names for fields are the paper's cases in
//! a row. Any other patterns need a tree of cases, which [`super::matching`] builds.

use fmc_calculus::term::{Choice, Kind, Location, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, Element, Pattern, View};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::matching::Matching;
use super::{Form, Lowering, Origin, Role, choice, range_of};
use crate::base::diagnostic::Code;

/// Whether it is a label whose fields are all names or `_`.
pub(crate) fn is_flat(pattern: Pattern) -> bool {
    pattern.label().is_some() && pattern.fields().all(|field| field.label().is_none())
}

/// A pattern and all those in it, in the order they are written.
fn parts(pattern: Pattern<'_>) -> impl Iterator<Item = Pattern<'_>> {
    let mut pending = SmallVec::<[_; 8]>::from_slice(&[pattern]);
    std::iter::from_fn(move || {
        let (next, start) = (pending.pop()?, pending.len());
        pending.extend(next.fields());
        pending[start..].reverse();
        Some(next)
    })
}

/// The names that a pattern binds, in the order they are written.
pub(super) fn binders(pattern: Pattern<'_>) -> Vec<Element<'_>> {
    let names = parts(pattern).filter_map(|part| part.name());
    names.filter(|name| name.kind() == SyntaxKind::Binder).collect()
}

/// What a flat pattern pops, `_` included.
fn fields(pattern: Pattern<'_>) -> Vec<Element<'_>> {
    pattern.fields().filter_map(|field| field.name()).collect()
}

impl Lowering<'_> {
    pub(super) fn case_of(&mut self, case: &flat::Match) -> Term {
        let origin = Origin::keyword(Form::Case, case);
        let (value, examined) = (self.expr(&case.scrutinee()), range_of(&case.scrutinee()));
        let patterns: Vec<_> = case.arms().map(|arm| arm.pattern()).collect();
        if patterns.iter().all(|&pattern| is_flat(pattern)) {
            let test = self.test(value, examined, origin);
            return self.arms_in_a_row(test, case, origin);
        }
        let bodies = case.arms().map(|arm| self.arm_body(&arm, binders(arm.pattern()))).collect();
        let arms = self.matched(&patterns, bodies, examined, origin);
        case.arms().for_each(|arm| self.map.mark_all(arm.syntax(), &arms));
        let name = self.temporary(0);
        self.with_value(value, name, arms, origin)
    }

    /// `term ; None -> m ; Cons -> <h>.<t>.n`
    fn arms_in_a_row(&mut self, mut term: Term, case: &flat::Match, origin: Origin) -> Term {
        let arms: Vec<_> =
            case.arms().filter_map(|arm| Some((arm, arm.pattern().label()?))).collect();
        let choices = arms.iter().map(|(_, label)| label.value().map(choice));
        let last: FxHashMap<_, _> =
            choices.enumerate().filter_map(|(at, label)| Some((label?, at))).collect();
        let mut seen = FxHashSet::default();
        for (index, (arm, label)) in arms.into_iter().enumerate() {
            let body = self.arm_body(&arm, fields(arm.pattern()));
            let is_later = |choice: &Choice| last.get(choice).is_some_and(|&at| at > index);
            self.warn_of_capture(&body, is_later, "a later arm of this `case` catches it");
            let is_repeated = label.value().is_some_and(|value| !seen.insert(choice(value)));
            if is_repeated {
                self.never_matches(arm.pattern(), None);
            }
            let role = if is_repeated { Role::Glue } else { Role::Written };
            term = self.labelled(term, &label, body, origin.head(range_of(&label)).role(role));
            self.map.mark_all(arm.syntax(), &term);
        }
        term
    }

    /// `<h>.<t>.body`, with the first name on top.
    fn arm_body(&mut self, arm: &flat::Clause, mut names: Vec<Element>) -> Term {
        self.check_distinct(&names);
        names.reverse();
        let term = self.binding(&names, Form::Case, |cx| cx.expr(&arm.body()));
        if self.map.marks_tokens() {
            parts(arm.pattern()).for_each(|part| self.map.mark_all(part.syntax(), &term));
        }
        term
    }

    /// `tree ; Arm'1 -> body ; …`, for a value in the first temporary.
    fn matched(
        &mut self,
        patterns: &[Pattern],
        bodies: Vec<Term>,
        examined: TextRange,
        origin: Origin,
    ) -> Term {
        let mut matching = Matching::new(self, patterns, examined, origin);
        let mut term = matching.whole();
        let labels: Vec<_> = (0..patterns.len()).map(|arm| matching.arm_label(arm)).collect();
        let is_reached = matching.is_reached;
        let catch_all = patterns.iter().position(|pattern| pattern.name().is_some());
        for (arm, (label, body)) in labels.into_iter().zip(bodies).enumerate() {
            if !is_reached[arm] {
                let earlier = catch_all.filter(|&at| at < arm).and_then(|at| patterns[at].name());
                self.never_matches(patterns[arm], earlier);
            }
            let origin = Origin { form: Some(Form::Pattern), ..origin };
            term = self.node(Kind::Case(term, label, body), origin.head(range_of(&patterns[arm])));
            parts(patterns[arm])
                .filter_map(|part| part.label())
                .for_each(|it| self.map.mark(range_of(&it), &term));
        }
        term
    }

    /// `catch_all` is an earlier arm that is just a name or `_`.
    fn never_matches(&mut self, pattern: Pattern, catch_all: Option<Element>) {
        let help = match catch_all.map(Element::text) {
            Some("_") => "the arm for `_` takes every value, so it belongs last".into(),
            Some(name) => format!(
                "`{name}` is a name, so its arm takes every value; a constructor starts with a capital letter"
            ),
            None => "remove it, or move it above them".into(),
        };
        let message = "this arm never matches: the arms above it take all its values";
        self.report(Code::Unreachable, range_of(&pattern), message, &help);
    }

    /// `before ; <x>.(x ; Pair -> <a>.<b>.rest)`. The names of the pattern are in scope until here.
    pub(super) fn declare_pattern(
        &mut self,
        before: Term,
        pattern: Pattern,
        rest: Term,
        origin: Origin,
    ) -> Term {
        let origin = Origin { form: Some(Form::Pattern), ..origin };
        let label = pattern.label().filter(|_| is_flat(pattern));
        let names = if label.is_some() { fields(pattern) } else { binders(pattern) };
        self.check_distinct(&names);
        let body =
            names.into_iter().rfold(rest, |rest, name| self.pop_binder(name, rest, Form::Pattern));
        parts(pattern).for_each(|part| self.map.mark_all(part.syntax(), &body));
        let name = self.temporary(0);
        let matched = match label {
            Some(label) => {
                let run =
                    self.node(Kind::Var(name.clone()), origin.part(range_of(&pattern), Role::Test));
                self.labelled(run, &label, body, origin.head(range_of(&label)).role(Role::Written))
            }
            None => self.matched(&[pattern], vec![body], range_of(&pattern), origin),
        };
        let origin = Origin { form: Some(Form::Let), ..origin };
        let pop =
            self.node(Kind::Pop(Location::MAIN, Some(name), matched), origin.role(Role::Value));
        self.then(before, pop, origin)
    }

    /// Enough primes that no choice in the item has as many.
    pub(super) fn primes(&mut self) -> String {
        let names = fmc_syntax::lex(self.tree.text).filter(|(kind, _)| *kind == SyntaxKind::Upper);
        let longest = || names.map(|(_, name)| name.matches('\'').count()).max().unwrap_or(0);
        "'".repeat(*self.primes.get_or_insert_with(longest) + 1)
    }
}
