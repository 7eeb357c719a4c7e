//! Core terms, and the pops and `Return` case that make a function.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Location, Term};
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use rowan::TextRange;

use super::control::RETURN;
use super::{Form, Lowering, Origin, Role, bound_name, choice, range_of};

/// A step of a chain that waits for the rest.
enum Step {
    Push(Term, Location),
    Pop(Location, Vec<SyntaxToken>),
    Atom(Term),
}

pub(super) fn location(token: Option<SyntaxToken>) -> Location {
    token.map_or(Location::MAIN, |token| Location::new(token.text()))
}

impl Lowering<'_> {
    pub(super) fn term(&mut self, term: &ast::Term) -> Term {
        let range = range_of(term);
        let leaf = match term {
            ast::Term::Seq(seq) => return deep(|| self.seq(seq)),
            ast::Term::Chain(chain) => return deep(|| self.chain(chain.steps(), range)),
            ast::Term::Push(_) | ast::Term::Pop(_) => {
                return deep(|| self.chain([term.clone()].into_iter(), range));
            }
            ast::Term::Loop(looped) => return self.repeats(looped),
            ast::Term::Paren(paren) => return deep(|| self.enclosed(paren.syntax(), paren.term())),
            ast::Term::Block(block) => {
                let term = self.block(block);
                self.function.returns |= self.exits(&term).choices.contains_key(&RETURN);
                return term;
            }
            ast::Term::Var(var) => {
                let name = var.name();
                let sign = if name == "mul" { var.syntax().first_token() } else { None };
                Some(Kind::Var(sign.and_then(|sign| self.operator(sign.kind())).unwrap_or(name)))
            }
            ast::Term::Choice(written) => written.value().map(choice).map(Kind::Choice),
            ast::Term::Hole(_) => Some(Kind::Hole),
            ast::Term::Error(_) => None,
        };
        let term = match leaf {
            Some(kind) => self.node(kind, Origin::core(range)),
            None => self.broken(range),
        };
        self.map.mark(range, &term);
        term
    }

    /// What the brackets of `node` hold.
    pub(super) fn enclosed(&mut self, node: &SyntaxNode, inner: Option<ast::Term>) -> Term {
        let term = match inner {
            Some(inner) => self.term(&inner),
            None => {
                let open = node.first_token().map_or(node.text_range(), |open| open.text_range());
                self.implicit(TextRange::empty(open.end()))
            }
        };
        if self.map.marks_tokens() {
            let brackets = ast::tokens(node).filter(|token| token.kind() != SyntaxKind::Location);
            brackets.for_each(|bracket| self.map.mark(bracket.text_range(), &term));
        }
        term
    }

    fn implicit(&mut self, range: TextRange) -> Term {
        self.node(Kind::Choice(Choice::Skip), Origin::core(range).role(Role::Implicit))
    }

    fn seq(&mut self, seq: &ast::Seq) -> Term {
        let first = seq.first();
        let mut term = self.term(&first);
        for case in seq.cases() {
            let (label, whole) = (case.label(), range_of(&case));
            let own = ast::tokens(case.syntax()).map(|token| token.text_range());
            let head = own.chain(label.as_ref().map(range_of)).reduce(TextRange::cover);
            let origin = Origin::core(range_of(&first).cover(whole)).head(head.unwrap_or(whole));
            let arm = self.term(&case.term());
            term = match &label {
                Some(label) => self.labelled(term, label, arm, origin),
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
        label: &ast::Label,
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

    fn repeats(&mut self, looped: &ast::Loop) -> Term {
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

    fn chain(&mut self, written: impl Iterator<Item = ast::Term>, whole: TextRange) -> Term {
        let steps: Vec<_> = written.map(|step| (self.step(&step), step)).collect();
        let mut rest: Option<Term> = None;
        for (step, written) in steps.into_iter().rev() {
            let head = range_of(&written);
            let origin = Origin::core(TextRange::new(head.start(), whole.end())).head(head);
            let needs_dot = self.map.marks_tokens() || matches!(step, Step::Atom(_));
            let dot = if rest.is_some() && needs_dot { dot_after(written.syntax()) } else { None };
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
                    for binder in binders.iter().rev() {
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

    fn step(&mut self, step: &ast::Term) -> Step {
        match step {
            ast::Term::Push(push) => {
                let argument = self.function(|cx| cx.enclosed(push.syntax(), push.argument()));
                Step::Push(argument, location(push.location()))
            }
            ast::Term::Pop(pop) => {
                let binders = pop.binders().inspect(|binder| self.bind(binder)).collect();
                Step::Pop(location(pop.location()), binders)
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

    /// Pops the parameters around `body`. The first is on top in a pattern, and else the last.
    pub(super) fn abstraction(
        &mut self,
        params: Option<ast::Params>,
        form: Form,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let mut binders = self.parameters(params.clone());
        if form == Form::Case {
            binders.reverse();
        }
        binders.iter().for_each(|binder| self.bind(binder));
        let mut term = body(self);
        for binder in &binders {
            term = self.pop_binder(binder, term, form);
        }
        if let Some(params) = params {
            self.map.mark_all(params.syntax(), &term);
        }
        term
    }

    /// `<binder>.body`, which ends the scope of a binder of a form.
    pub(super) fn pop_binder(&mut self, binder: &SyntaxToken, body: Term, form: Form) -> Term {
        self.unbind(binder);
        let head = binder.text_range();
        let origin =
            Origin::glue(form, head.cover(self.range(&body))).head(head).role(Role::Written);
        let pop = self.node(Kind::Pop(Location::MAIN, bound_name(binder), body), origin);
        self.map.mark(head, &pop);
        pop
    }
}

fn dot_after(step: &SyntaxNode) -> Option<TextRange> {
    let mut after = step.siblings_with_tokens(rowan::Direction::Next).skip(1);
    let next = after.find(|element| !element.kind().is_trivia())?;
    (next.kind() == SyntaxKind::Dot).then(|| next.text_range())
}
