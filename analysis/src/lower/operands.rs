//! The forms of a block that evaluate operands from left to right: calls, constructors, operators.

use fmc_calculus::term::{Choice, Kind, Location, Name, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, View};
use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use super::{Form, Lowering, Origin, Role, choice, range_of};

/// Names for generated pops that have written code in their scope. The item has none of them.
pub(super) struct Temporaries {
    /// Its names that start as these do.
    written: FxHashSet<Name>,
    names: Vec<Name>,
    tried: usize,
}

impl Temporaries {
    fn new(tree: &flat::Tree) -> Temporaries {
        let names = tree.tokens().map(|token| token.text());
        let written = names.filter(|name| name.starts_with(['x', 'y', 'z'])).map(Name::new);
        Temporaries { written: written.collect(), names: Vec::with_capacity(8), tried: 0 }
    }

    fn get(&mut self, index: usize) -> Name {
        while self.names.len() <= index {
            let name = match ["x", "y", "z"].get(self.tried) {
                Some(name) => Name::new_inline(name),
                None => format_smolstr!("x{}", self.tried - 2),
            };
            self.tried += 1;
            self.names.extend((!self.written.contains(&name)).then_some(name));
        }
        self.names[index].clone()
    }
}

impl Lowering<'_> {
    /// Forms within each other share these names, since none uses those of another.
    pub(super) fn temporary(&mut self, index: usize) -> Name {
        self.temporaries.get_or_insert_with(|| Temporaries::new(self.tree)).get(index)
    }

    pub(super) fn arguments(&mut self, args: Option<&flat::Args>) -> Vec<Term> {
        args.iter().flat_map(|args| args.values()).map(|value| self.expr(&value)).collect()
    }

    /// `a ; b ; last`. No operand is on the stack while a later one may exit with a choice.
    pub(super) fn apply(&mut self, mut operands: Vec<Term>, last: Term, origin: Origin) -> Term {
        match last.kind() {
            Kind::Var(name) if !self.is_local(name) => {}
            _ => self.arities.arguments.push((last.site(), operands.len())),
        }
        let risky = (1..operands.len()).rfind(|&index| self.can_throw(&operands[index]));
        if let Some(risky) = risky {
            let later = operands.split_off(risky + 1);
            let skip = self.skip(origin);
            let pushed_back = self.push_temporaries((0..=risky).rev(), skip, origin);
            operands =
                [self.name_each(operands, pushed_back, origin)].into_iter().chain(later).collect();
        }
        let evaluated = operands.into_iter().reduce(|earlier, operand| {
            let range = self.range(&earlier).cover(self.range(&operand));
            self.then(earlier, operand, Origin { range, ..origin })
        });
        match evaluated {
            Some(evaluated) => self.then(evaluated, last, origin),
            None => last,
        }
    }

    /// `a ; <x>.(b ; <y>.body)`
    fn name_each(&mut self, operands: Vec<Term>, body: Term, origin: Origin) -> Term {
        operands.into_iter().enumerate().rfold(body, |body, (index, operand)| {
            let name = self.temporary(index);
            self.with_value(operand, name, body, origin)
        })
    }

    /// Puts a push of each temporary before `rest`, so the last one given is pushed first.
    fn push_temporaries(
        &mut self,
        indices: impl Iterator<Item = usize>,
        rest: Term,
        origin: Origin,
    ) -> Term {
        indices.fold(rest, |rest, index| {
            let name = self.temporary(index);
            self.push_name(name, Location::MAIN, rest, origin)
        })
    }

    pub(super) fn call(&mut self, call: &flat::Call) -> Term {
        let (callee, args) = (call.callee(), call.args());
        let origin = Origin::glue(Form::Call, range_of(call)).head(range_of(&callee));
        let operands = self.arguments(Some(&args));
        let callee = callee.name();
        let name = self.written(Kind::Var(callee.clone()), origin);
        self.count_arguments(name.site(), callee, Some(&args));
        let term = self.apply(operands, name, origin);
        self.map.mark_all(args.syntax(), &term);
        term
    }

    /// `e ; <x>.(a ; b ; x)`, for each list of arguments.
    pub(super) fn applications(&mut self, applied: &flat::Apply) -> Term {
        let mut called = range_of(&applied.function());
        let mut term = self.expr(&applied.function());
        for args in applied.args() {
            let origin = Origin::glue(Form::Apply, called.cover(range_of(&args))).head(called);
            let (operands, name) = (self.arguments(Some(&args)), self.temporary(0));
            let run = self.node(Kind::Var(name.clone()), origin.part(called, Role::Glue));
            let call = self.apply(operands, run, origin);
            term = self.with_value(term, name, call, origin);
            self.map.mark_all(args.syntax(), &term);
            self.map.add_expression(origin.range, &term);
            called = origin.range;
        }
        term
    }

    pub(super) fn construct(&mut self, construct: &flat::Construct) -> Term {
        let (label, args) = (construct.choice(), construct.args());
        let origin = Origin::glue(Form::Construct, range_of(construct)).head(range_of(&label));
        let operands = self.arguments(Some(&args));
        let label =
            self.written(label.value().map(choice).map_or(Kind::Hole, Kind::Choice), origin);
        let value = self.push_temporaries(0..operands.len(), label, origin);
        let pushed = self.push(value, origin);
        let term = self.name_each(operands, pushed, origin);
        self.map.mark_all(args.syntax(), &term);
        term
    }

    pub(super) fn binary(&mut self, binary: &flat::Binary) -> Term {
        let mut operands = binary.operands();
        let Some(first) = operands.next() else { return self.broken(range_of(binary)) };
        let mut term = self.expr(&first);
        for (sign, operand) in binary.syntax().tokens().zip(operands) {
            let right = self.expr(&operand);
            let range = range_of(&first).cover(range_of(&operand));
            let origin = |form| Origin::glue(form, range).head(sign.text_range());
            term = match (sign.kind(), self.operator(sign.kind())) {
                (SyntaxKind::AndKw, _) => {
                    let no = self.constant(Choice::FALSE, origin(Form::And));
                    self.conditional(term, right, no, origin(Form::And))
                }
                (SyntaxKind::OrKw, _) => {
                    let yes = self.constant(Choice::TRUE, origin(Form::Or));
                    self.conditional(term, yes, right, origin(Form::Or))
                }
                (_, name) => {
                    let operator = match name {
                        Some(name) => self.written(Kind::Var(name), origin(Form::Operator)),
                        None => self.broken(sign.text_range()),
                    };
                    self.apply(vec![term, right], operator, origin(Form::Operator))
                }
            };
            self.map.mark(sign.text_range(), &term);
            self.map.add_expression(range, &term);
        }
        term
    }

    pub(super) fn unary(&mut self, unary: &flat::Unary) -> Term {
        let operand = self.expr(&unary.operand());
        if unary.operator().is_some_and(|sign| sign.kind() == SyntaxKind::NotKw) {
            let origin = Origin::keyword(Form::Not, unary);
            let (no, yes) =
                (self.constant(Choice::FALSE, origin), self.constant(Choice::TRUE, origin));
            return self.conditional(operand, no, yes, origin);
        }
        let origin = Origin::keyword(Form::Operator, unary);
        let zero = self.constant(Choice::Int(0), origin.part(origin.head, Role::Glue));
        let minus = self.node(Kind::Var("-".into()), origin.part(origin.head, Role::Written));
        self.apply(vec![zero, operand], minus, origin)
    }
}
