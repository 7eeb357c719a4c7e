//! Core terms, and the pops and `Return` case that make a function.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Location, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, Element, View};
use rowan::TextRange;
use smallvec::SmallVec;

use super::control::RETURN;
use super::{Form, Lowering, Origin, Role, bound_name, choice, range_of};

/// A step of a chain that waits for the rest.
enum Step<'t> {
    Push(Term, Location),
    Pop(Location, SmallVec<[Element<'t>; 1]>),
    Atom(Term),
}

impl Lowering<'_> {
    pub(super) fn term(&mut self, term: &flat::Term) -> Term {
        let range = range_of(term);
        let leaf = match term {
            flat::Term::Seq(seq) => return deep(|| self.seq(seq)),
            flat::Term::Chain(chain) => {
                return deep(|| self.chain(chain.syntax().children(), range));
            }
            flat::Term::Push(_) | flat::Term::Pop(_) => {
                return deep(|| self.chain([term.syntax()].into_iter(), range));
            }
            flat::Term::Loop(looped) => return self.repeats(looped),
            flat::Term::Paren(paren) => {
                return deep(|| self.enclosed(paren.syntax(), paren.term()));
            }
            flat::Term::Block(block) => {
                let term = self.block(block);
                self.function.returns |= self.exits(&term).choices.contains_key(&RETURN);
                return term;
            }
            flat::Term::Var(var) => {
                let sign = var.syntax().first_token().and_then(|sign| self.operator(sign.kind()));
                Some(Kind::Var(sign.unwrap_or_else(|| var.name())))
            }
            flat::Term::Choice(written) => written.value().map(choice).map(Kind::Choice),
            flat::Term::Hole(_) => Some(Kind::Hole),
            flat::Term::Error(_) => None,
        };
        let term = match leaf {
            Some(kind) => self.node(kind, Origin::core(range)),
            None => self.broken(range),
        };
        self.map.mark(range, &term);
        term
    }

    /// What the brackets of `node` hold.
    pub(super) fn enclosed(&mut self, node: Element, inner: Option<flat::Term>) -> Term {
        let term = match inner {
            Some(inner) => self.term(&inner),
            None => {
                let open = node.first_token().map_or(node.text_range(), |open| open.text_range());
                self.implicit(TextRange::empty(open.end()))
            }
        };
        if self.map.marks_tokens() {
            let brackets = node.tokens().filter(|token| token.kind() != SyntaxKind::Location);
            brackets.for_each(|bracket| self.map.mark(bracket.text_range(), &term));
        }
        term
    }

    fn implicit(&mut self, range: TextRange) -> Term {
        self.node(Kind::Choice(Choice::Skip), Origin::core(range).role(Role::Implicit))
    }

    fn seq(&mut self, seq: &flat::Seq) -> Term {
        let first = seq.first();
        let mut term = self.term(&first);
        for case in seq.cases() {
            let (label, whole) = (case.label(), range_of(&case));
            let own = case.syntax().tokens().map(|token| token.text_range());
            let head = own.chain(label.as_ref().map(range_of)).reduce(TextRange::cover);
            let origin = Origin::core(range_of(&first).cover(whole)).head(head.unwrap_or(whole));
            let arm = self.term(&case.term());
            term = match &label {
                Some(label) => self.labelled(term, label, arm, origin),
                None if case.finally().is_some() => self.node(Kind::Finally(term, arm), origin),
                None => self.node(Kind::Case(term, Choice::Skip, arm), origin),
            };
            self.map.mark_all(case.syntax(), &term);
        }
        term
    }

    /// `term ; label -> arm`, or `term ; ? ; arm` if the label is broken.
    pub(super) fn labelled(
        &mut self,
        term: Term,
        label: &flat::Label,
        arm: Term,
        origin: Origin,
    ) -> Term {
        let case = match label.value() {
            Some(value) => Kind::Case(term, choice(value), arm),
            None => Kind::Case(self.then_broken(term, range_of(label)), Choice::Skip, arm),
        };
        let case = self.node(case, origin);
        self.map.mark(range_of(label), &case);
        case
    }

    fn then_broken(&mut self, term: Term, range: TextRange) -> Term {
        let origin = Origin::core(self.range(&term).cover(range)).head(range).role(Role::Glue);
        let hole = self.broken(range);
        self.node(Kind::Case(term, Choice::Skip, hole), origin)
    }

    fn repeats(&mut self, looped: &flat::Loop) -> Term {
        let body = looped.body();
        let mut term = self.term(&body);
        for repeat in looped.repeats() {
            let head = range_of(&repeat);
            let origin = Origin::core(range_of(&body).cover(head)).head(head);
            term = match repeat.label().value() {
                Some(value) => self.node(Kind::Loop(term, choice(value)), origin),
                None => self.then_broken(term, head),
            };
            self.map.mark(head, &term);
        }
        term
    }

    fn chain<'t>(&mut self, parts: impl Iterator<Item = Element<'t>>, whole: TextRange) -> Term {
        // Each with the dot after it.
        let mut steps = Vec::with_capacity(parts.size_hint().0.div_ceil(2));
        for part in parts {
            if let Some(written) = flat::Term::cast(part) {
                steps.push((self.step(&written), written, None));
            } else if let Some((_, _, dot)) = steps.last_mut() {
                *dot = Some(part.text_range());
            }
        }
        let mut rest: Option<Term> = None;
        for (step, written, dot) in steps.into_iter().rev() {
            let head = range_of(&written);
            let origin = Origin::core(TextRange::new(head.start(), whole.end())).head(head);
            let or_skip = |cx: &mut Self, rest: Option<Term>| {
                rest.unwrap_or_else(|| cx.implicit(TextRange::empty(head.end())))
            };
            let term = match (step, rest) {
                (Step::Atom(atom), None) => atom,
                (Step::Atom(atom), Some(rest)) => self
                    .node(Kind::Case(atom, Choice::Skip, rest), origin.head(dot.unwrap_or(head))),
                (Step::Push(argument, location), rest) => {
                    let body = or_skip(self, rest);
                    let push = self.node(Kind::Push(argument, location, body), origin);
                    self.map.mark_all(written.syntax(), &push);
                    push
                }
                (Step::Pop(location, binders), rest) => {
                    let mut term = or_skip(self, rest);
                    if binders.is_empty() {
                        let hole = self.broken(head);
                        term = self
                            .node(Kind::Case(hole, Choice::Skip, term), origin.role(Role::Glue));
                    }
                    for &binder in binders.iter().rev() {
                        self.unbind(binder);
                        term = self
                            .node(Kind::Pop(location.clone(), bound_name(binder), term), origin);
                    }
                    self.map.mark_all(written.syntax(), &term);
                    term
                }
            };
            self.map.mark(dot.unwrap_or_default(), &term);
            rest = Some(term);
        }
        rest.unwrap_or_else(|| self.broken(whole))
    }

    fn step<'t>(&mut self, step: &flat::Term<'t>) -> Step<'t> {
        match step {
            flat::Term::Push(push) => {
                let argument = self.function(|cx| cx.enclosed(push.syntax(), push.argument()));
                Step::Push(argument, self.location(push.location()))
            }
            flat::Term::Pop(pop) => {
                let binders = pop.binders().inspect(|&binder| self.bind(binder)).collect();
                Step::Pop(self.location(pop.location()), binders)
            }
            atom => Step::Atom(self.term(atom)),
        }
    }

    /// A body that runs apart from what is around it, and catches its own `return`.
    pub(super) fn function(&mut self, body: impl FnOnce(&mut Self) -> Term) -> Term {
        let around = std::mem::take(&mut self.function);
        let term = body(self);
        if !std::mem::replace(&mut self.function, around).returns {
            return term;
        }
        let origin = Origin::glue(Form::Return, self.range(&term));
        self.absorb(term, RETURN, origin)
    }

    /// Pops the parameters around `body`. The last is on top.
    pub(super) fn abstraction(
        &mut self,
        params: Option<flat::Params>,
        form: Form,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let binders = self.parameters(params);
        let term = self.binding(&binders, form, body);
        if let Some(params) = params {
            self.map.mark_all(params.syntax(), &term);
        }
        term
    }

    /// Pops `binders` around `body`, the last one first.
    pub(super) fn binding(
        &mut self,
        binders: &[Element],
        form: Form,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        binders.iter().for_each(|&binder| self.bind(binder));
        let body = body(self);
        binders.iter().fold(body, |term, &binder| self.pop_binder(binder, term, form))
    }

    /// `<binder>.body`, which ends the scope of a binder of a form.
    pub(super) fn pop_binder(&mut self, binder: Element, body: Term, form: Form) -> Term {
        self.unbind(binder);
        let head = binder.text_range();
        let origin =
            Origin::glue(form, head.cover(self.range(&body))).head(head).role(Role::Written);
        let pop = self.node(Kind::Pop(Location::MAIN, bound_name(binder), body), origin);
        self.map.mark(head, &pop);
        pop
    }
}
