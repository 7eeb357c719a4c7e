//! The forms that branch, loop or jump, and operators. Each puts the cases of its expansion around
//! its parts, as frames.

use fmc_calculus::term::{Choice, Operator};
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{ChoiceValue, operator_name};
use fmc_syntax::flat::{self, Expr, View};

use super::checker::Checker;
use super::effects::{Action, Catcher, Key};
use super::graph::{Fact, Node, Origin, Part};
use super::walk::{Want, label};

const BOTH: &[Choice] = &[Choice::TRUE, Choice::FALSE];
const FALSE: &[Choice] = &[Choice::FALSE];

impl Checker<'_> {
    fn condition(&mut self, condition: &Expr, at: Origin) {
        let value = self.under(BOTH, at, condition, Want::Value);
        self.graph.add(value, Fact::Matched(Choice::TRUE, 0), at);
    }

    fn boolean(&mut self, origin: Origin) -> Node {
        let value = self.graph.with(Fact::Made(Choice::TRUE, 0), origin);
        self.graph.add(value, Fact::Made(Choice::FALSE, 0), origin);
        value
    }

    pub fn branches(&mut self, written: &flat::If, want: Want) -> Node {
        let (value, mut has_value) = (self.graph.fresh(), false);
        for branch in written.branches() {
            let at = self.at(branch.syntax());
            self.condition(&branch.condition(), at);
            let before = self.values + self.spreads;
            let given = self.under(FALSE, at, &branch.body(), want);
            has_value |= self.values + self.spreads > before;
            self.graph.unify(value, given);
        }
        match written.otherwise() {
            Some(otherwise) => {
                let given = self.expr(&otherwise, want);
                self.graph.unify(value, given);
            }
            // Inference says well enough that there is a value in one branch only.
            None if want == Want::Value && has_value => {}
            None => self.give(0, self.at(written.syntax()), want),
        }
        value
    }

    pub fn while_do(&mut self, looped: &flat::While, want: Want) -> Node {
        self.in_loop(self.at(looped.syntax()), &looped.condition(), &looped.body(), FALSE, want)
    }

    pub fn do_while(&mut self, looped: &flat::DoWhile, want: Want) -> Node {
        self.in_loop(self.at(looped.syntax()), &looped.condition(), &looped.body(), BOTH, want)
    }

    fn in_loop(
        &mut self,
        at: Origin,
        test: &Expr,
        body: &Expr,
        cases: &[Choice],
        want: Want,
    ) -> Node {
        let (context, breaks) = (self.function.context, self.frames.len());
        self.enter(Key::Choice(super::named("Break")), Action::Unused, at);
        self.enter(Key::Choice(super::named("Continue")), Action::Unused, at);
        self.condition(test, at);
        self.under(cases, at, body, Want::Nothing);
        self.function.context = context;
        let is_endless = constant(test).map(Choice::from) == Some(Choice::TRUE)
            && self.frames[breaks].action == Action::Unused;
        if !is_endless {
            self.give(0, at, want);
        }
        self.graph.fresh()
    }

    /// Expansion adds the case for a jump if its choice is written, and nothing else catches it.
    fn use_jump(&mut self, choice: &Choice) {
        let key = Key::Choice(choice.clone());
        let first = self.around(self.function.context).find(|(_, frame)| frame.key == key);
        if let Some((at, _)) = first.filter(|(_, frame)| frame.action == Action::Unused) {
            self.frames[at].action = Action::Capture(Catcher::Jump);
        }
    }

    pub fn jump(&mut self, jump: &flat::Jump) -> Node {
        let name = match jump.keyword().map(|keyword| keyword.kind()) {
            Some(SyntaxKind::BreakKw) => "Break",
            Some(SyntaxKind::ContinueKw) => "Continue",
            _ => "Return",
        };
        self.use_jump(&super::named(name));
        let values = self.values;
        match jump.value() {
            Some(value) => {
                let value = self.expr(&value, Want::Result);
                self.graph.unify(value, self.function.result);
            }
            None if name == "Return" => self.give(0, self.at(jump.syntax()), Want::Result),
            None => {}
        }
        self.values = values;
        self.graph.fresh()
    }

    pub fn throw(&mut self, throw: &flat::Throw) -> Node {
        let (choice, keyword) = (label(&throw.label()), self.at(throw.syntax()));
        let head = keyword.head.cover(throw.label().syntax().text_range());
        let (values, spreads) = (self.values, self.spreads);
        let carried = self.arguments(throw.args());
        self.values = values;
        let count = (self.spreads == spreads).then_some(carried.len());
        let effect =
            self.graph.with(Fact::Throws(choice.clone(), count), Origin { head, ..keyword });
        for (index, &(value, _)) in carried.iter().enumerate() {
            self.graph.attach(effect, Part::Field(choice.clone(), carried.len(), index), value);
        }
        if ["Break", "Continue", "Return"].map(super::named).contains(&choice) {
            self.use_jump(&choice);
        }
        self.perform(effect);
        self.graph.fresh()
    }

    pub fn try_catch(&mut self, handled: &flat::Try, want: Want) -> Node {
        let (context, arms) = (self.function.context, Vec::from_iter(handled.arms()));
        // The clauses are cases in a row: the first is innermost.
        let mut contexts = Vec::new();
        for arm in arms.iter().rev() {
            contexts.push(self.function.context);
            let (key, at) = (Key::Choice(label(&arm.label())), self.at(arm.label().syntax()));
            self.enter(key, Action::Capture(Catcher::LaterCatch), at);
        }
        self.function.context = context;
        let mut caught = Vec::new();
        for arm in arms.iter().rev() {
            let (values, at) = (self.graph.fresh(), self.at(arm.label().syntax()));
            let named = arm.params().map_or(0, |params| params.names().count());
            let is_counted = named > 0 || !self.may_take_from_stack(&arm.body());
            let action = Action::Catch(is_counted.then_some((named, values)));
            self.enter(Key::Choice(label(&arm.label())), action, at);
            caught.push((values, named));
        }
        let value = self.expr(&handled.body(), want);
        for (arm, (later, (values, named))) in
            arms.iter().zip(contexts.into_iter().zip(caught).rev())
        {
            let depth = self.locals.depth();
            for (index, name) in arm.params().iter().flat_map(flat::Params::names).enumerate() {
                let field = Part::Field(label(&arm.label()), named, index);
                self.locals.bind(name.text().into(), self.graph.part(values, field));
            }
            self.function.context = later;
            let given = self.expr(&arm.body(), want);
            self.graph.unify(value, given);
            self.locals.truncate(depth);
        }
        self.function.context = context;
        if let Some(clause) = handled.finally() {
            self.expr(&clause.body(), Want::Nothing);
        }
        value
    }

    /// Whether the body of an arm may be a core term that takes the values which the arm does not name.
    pub fn may_take_from_stack(&self, body: &Expr) -> bool {
        let first = std::iter::successors(Some(*body), |expr| match expr {
            Expr::Block(block) => block.statements().next(),
            _ => None,
        });
        match first.last() {
            Some(Expr::Var(var)) => self.locals.get(&var.name()).is_none(),
            first => matches!(first, Some(Expr::Quote(_) | Expr::Hole(_))),
        }
    }

    pub fn binary(&mut self, binary: &flat::Binary) -> Node {
        let (mut operands, mut signs) = (binary.operands(), binary.syntax().tokens().peekable());
        let (Some(first), Some(&sign)) = (operands.next(), signs.peek()) else {
            return self.graph.fresh();
        };
        if matches!(sign.kind(), SyntaxKind::AndKw | SyntaxKind::OrKw) {
            let (at, mut last) = (self.at(sign), first);
            for operand in operands {
                self.condition(&std::mem::replace(&mut last, operand), at);
            }
            let cases = if sign.kind() == SyntaxKind::AndKw { FALSE } else { &[] };
            let (value, boolean) = (self.under(cases, at, &last, Want::Value), self.boolean(at));
            self.graph.unify(value, boolean);
            return value;
        }
        let mut left = self.expr(&first, Want::Value);
        for (sign, operand) in signs.zip(operands) {
            let (right, at) = (self.expr(&operand, Want::Value), self.at(sign));
            let operator = operator_name(sign.kind()).and_then(Operator::named);
            let Some(operator) = operator.filter(|operator| operator.is_on_integers()) else {
                left = self.graph.fresh();
                continue;
            };
            self.graph.add(left, Fact::Operand, at);
            self.graph.add(right, Fact::Operand, at);
            let may_fail = match constant(&operand) {
                Some(ChoiceValue::Int(divisor)) => operator.fails_on(divisor),
                _ => operator.divides(),
            };
            if may_fail {
                let effect = self.graph.with(Fact::Throws(Choice::DIV_ZERO, Some(0)), at);
                self.perform(effect);
            }
            left = match operator.compares() {
                true => self.boolean(at),
                false => self.graph.with(Fact::Int, at),
            };
        }
        left
    }

    pub fn unary(&mut self, unary: &flat::Unary) -> Node {
        let at = self.at(unary.syntax());
        if unary.operator().is_some_and(|sign| sign.kind() == SyntaxKind::NotKw) {
            self.condition(&unary.operand(), at);
            return self.boolean(at);
        }
        let operand = self.expr(&unary.operand(), Want::Value);
        self.graph.add(operand, Fact::Operand, at);
        self.graph.with(Fact::Int, at)
    }
}

fn constant(expr: &Expr) -> Option<ChoiceValue> {
    if let Expr::Choice(constant) = expr { constant.value() } else { None }
}
