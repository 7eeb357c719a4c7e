//! The forms of a block that branch, loop or jump.

use fmc_calculus::term::{Choice, Kind, Location, Name, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, View};

use super::block::X;
use super::{Form, Lowering, Origin, Role, choice, range_of};
use crate::base::diagnostic::Code;

const BREAK: Choice = Choice::Named(Name::new_inline("Break"));
const CONTINUE: Choice = Choice::Named(Name::new_inline("Continue"));
pub(super) const RETURN: Choice = Choice::Named(Name::new_inline("Return"));

impl Lowering<'_> {
    /// `before ; <x>.x`, where `before` ends with the expression at `tested`.
    pub(super) fn test(&mut self, before: Term, tested: rowan::TextRange, origin: Origin) -> Term {
        let test = origin.part(tested, Role::Test);
        let x = self.node(Kind::Var(X), test);
        let run = self.node(Kind::Pop(Location::MAIN, Some(X), x), test);
        self.then(before, run, origin)
    }

    /// `condition ; <x>.x ; True -> yes`
    fn guard(&mut self, condition: Term, yes: Term, origin: Origin) -> Term {
        let tested = self.range(&condition);
        let test = self.test(condition, tested, origin);
        self.node(Kind::Case(test, Choice::TRUE, yes), origin.role(Role::Then))
    }

    /// `condition ; <x>.x ; True -> yes ; False -> no`
    pub(super) fn conditional(
        &mut self,
        condition: Term,
        yes: Term,
        no: Term,
        origin: Origin,
    ) -> Term {
        let guarded = self.guard(condition, yes, origin);
        self.node(Kind::Case(guarded, Choice::FALSE, no), origin.role(Role::Else))
    }

    pub(super) fn branches(&mut self, written: &flat::If) -> Term {
        let branches: Vec<_> = written
            .branches()
            .map(|branch| (self.expr(&branch.condition()), self.expr(&branch.body()), branch))
            .collect();
        let mut otherwise = written.otherwise().map(|otherwise| self.expr(&otherwise));
        for (condition, body, branch) in branches.into_iter().rev() {
            let mut origin = Origin::keyword(Form::If, &branch);
            origin.range = rowan::TextRange::new(origin.range.start(), range_of(written).end());
            self.warn_of_capture(
                &body,
                |choice| *choice == Choice::FALSE,
                "this `if` takes it for its condition",
            );
            let no =
                otherwise.unwrap_or_else(|| self.skip(origin.part(origin.head, Role::Implicit)));
            let term = self.conditional(condition, body, no, origin);
            self.map.mark_all(branch.syntax(), &term);
            otherwise = Some(term);
        }
        otherwise.unwrap_or_else(|| self.broken(range_of(written)))
    }

    /// Warns of each choice that leaves `arm` only to run into a case that was meant for a value.
    pub(super) fn warn_of_capture(
        &mut self,
        arm: &Term,
        is_caught: impl Fn(&Choice) -> bool,
        fate: &str,
    ) {
        let raised = self.exits(arm).all().filter(|(choice, _)| is_caught(choice));
        for (choice, site) in Vec::from_iter(raised.map(|(choice, site)| (choice.clone(), site))) {
            let (message, help) = match choice {
                Choice::Skip => {
                    (format!("this ends with `*`, and {fate}"), "put the arm for `*` first")
                }
                _ => (
                    format!("this throws `{choice}`, but {fate}"),
                    "values and exceptions are both choices: give the exception a name of its own",
                ),
            };
            self.report(Code::CapturedChoice, self.map.head(site), message, help);
        }
    }

    fn arm(&mut self, before: Term, arm: &flat::Arm, body: Term, origin: Origin) -> Term {
        let label = arm.label();
        let case =
            self.labelled(before, &label, body, origin.head(range_of(&label)).role(Role::Written));
        self.map.mark_all(arm.syntax(), &case);
        case
    }

    pub(super) fn try_catch(&mut self, handled: &flat::Try) -> Term {
        let origin = Origin::keyword(Form::Try, handled);
        let mut term = self.expr(&handled.body());
        for arm in handled.arms() {
            let body = self.abstraction(arm.params(), Form::Try, |cx| cx.expr(&arm.body()));
            term = self.arm(term, &arm, body, origin);
        }
        if let Some(clause) = handled.finally() {
            let cleanup = self.expr(&clause.body());
            let origin = origin.head(Origin::keyword(Form::Try, &clause).head).role(Role::Written);
            term = self.node(Kind::Finally(term, cleanup), origin);
            self.map.mark_all(clause.syntax(), &term);
        }
        term
    }

    pub(super) fn throw(&mut self, throw: &flat::Throw) -> Term {
        let (label, args) = (throw.label(), throw.args());
        let origin = Origin::glue(Form::Throw, range_of(throw)).head(range_of(&label));
        let operands = self.arguments(args.as_ref());
        let raised = match label.value() {
            Some(value) => {
                let head = Origin::keyword(Form::Throw, throw).head.cover(origin.head);
                self.node(Kind::Choice(choice(value)), origin.part(head, Role::Written))
            }
            None => self.broken(origin.head),
        };
        self.map.mark(origin.head, &raised);
        let term = self.apply(operands, raised, origin);
        args.inspect(|args| self.map.mark_all(args.syntax(), &term));
        term
    }

    pub(super) fn jump(&mut self, jump: &flat::Jump) -> Term {
        let (form, choice) = match jump.keyword().map(|keyword| keyword.kind()) {
            Some(SyntaxKind::BreakKw) => (Form::Break, BREAK),
            Some(SyntaxKind::ContinueKw) => (Form::Continue, CONTINUE),
            _ => (Form::Return, RETURN),
        };
        let origin = Origin::keyword(form, jump);
        if form != Form::Return && !self.function.in_loop {
            let help = format!(
                "it must be in a `while` or `do` of the same function; `throw {choice}` raises the choice"
            );
            self.report(
                Code::Syntax,
                origin.head,
                format!("{} outside a loop", form.noun()),
                &help,
            );
            return self.broken(origin.range);
        }
        let value = jump.value().map(|value| self.expr(&value));
        let raised = self.node(Kind::Choice(choice), origin.part(origin.head, Role::Written));
        self.apply(value.into_iter().collect(), raised, origin)
    }

    pub(super) fn fun(&mut self, fun: &flat::Fun) -> Term {
        let function = self.abstraction(fun.params(), Form::Fun, |cx| {
            cx.function(|cx| {
                let body = cx.expr(&fun.body());
                cx.function.returns = cx.exits(&body).choices.contains_key(&RETURN);
                body
            })
        });
        self.push(function, Origin::keyword(Form::Fun, fun))
    }

    /// `(b ; <x>.x ; True -> m)^* ; False -> *`
    pub(super) fn while_do(&mut self, looped: &flat::While) -> Term {
        let origin = Origin::keyword(Form::While, looped);
        let (condition, body) = self.in_loop(&looped.condition(), &looped.body());
        let round = self.guard(condition, body, origin);
        let round = self.absorb_if_used(round, CONTINUE, origin);
        self.repeat(round, Choice::Skip, origin)
    }

    /// `(m ; b ; <x>.x)^True ; False -> *`
    pub(super) fn do_while(&mut self, looped: &flat::DoWhile) -> Term {
        let origin = Origin::keyword(Form::DoWhile, looped);
        let (body, condition) = self.in_loop(&looped.body(), &looped.condition());
        let restarts = self.exits(&condition).choices.contains_key(&CONTINUE);
        let body = self.absorb_if_used(body, CONTINUE, origin);
        let both = self.then(body, condition, origin);
        let mut round = self.test(both, range_of(&looped.condition()), origin);
        if restarts {
            let again = self.node(Kind::Choice(Choice::TRUE), origin);
            round = self.node(Kind::Case(round, CONTINUE, again), origin);
        }
        self.repeat(round, Choice::TRUE, origin)
    }

    fn in_loop(&mut self, first: &flat::Expr, second: &flat::Expr) -> (Term, Term) {
        let around = std::mem::replace(&mut self.function.in_loop, true);
        let terms = (self.expr(first), self.expr(second));
        self.function.in_loop = around;
        terms
    }

    fn repeat(&mut self, round: Term, on: Choice, origin: Origin) -> Term {
        let looped = self.node(Kind::Loop(round, on), origin.role(Role::Written));
        let ended = self.absorb(looped, Choice::FALSE, origin.role(Role::Else));
        self.absorb_if_used(ended, BREAK, origin)
    }

    fn absorb_if_used(&mut self, term: Term, choice: Choice, origin: Origin) -> Term {
        let is_used = self.exits(&term).choices.contains_key(&choice);
        if is_used { self.absorb(term, choice, origin) } else { term }
    }
}
