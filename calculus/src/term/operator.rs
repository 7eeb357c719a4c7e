//! The operators on the paper's bounded integers.

use std::fmt;

use super::{Choice, Location, Term};
use crate::types::{Arrow, Label, Memory, Type};

/// In a term, an operator is a free variable with the operator's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

use Operator::*;

/// All that the tools know of an operator, other than how to compute it.
struct Row {
    operator: Operator,
    name: &'static str,
    class: Class,
    meaning: &'static str,
}

#[derive(Clone, Copy)]
enum Class {
    Arithmetic,
    Division,
    Comparison,
}

const fn row(operator: Operator, name: &'static str, class: Class, meaning: &'static str) -> Row {
    Row { operator, name, class, meaning }
}

const COMPARES: &str = "Compares two integers. The top one is the right operand.";

/// The table of primitives, in the order of the variants.
#[rustfmt::skip]
const TABLE: [Row; 11] = [
    row(Add, "+", Class::Arithmetic, "Adds two integers, and wraps at 64 bits."),
    row(Subtract, "-", Class::Arithmetic, "Subtracts the top integer from the one under it, and wraps at 64 bits."),
    row(Multiply, "mul", Class::Arithmetic, "Multiplies two integers, and wraps at 64 bits."),
    row(Divide, "/", Class::Division, "Divides by the top integer, toward zero."),
    row(Remainder, "%", Class::Division, "The remainder on dividing by the top integer, toward zero."),
    row(Less, "<", Class::Comparison, COMPARES),
    row(LessOrEqual, "<=", Class::Comparison, COMPARES),
    row(Greater, ">", Class::Comparison, COMPARES),
    row(GreaterOrEqual, ">=", Class::Comparison, COMPARES),
    row(Equal, "==", Class::Comparison, COMPARES),
    row(NotEqual, "!=", Class::Comparison, COMPARES),
];

impl Operator {
    /// Every operator.
    #[doc(hidden)]
    pub const ALL: [Operator; TABLE.len()] = {
        let (mut all, mut index) = ([Add; TABLE.len()], 0);
        while index < all.len() {
            assert!(TABLE[index].operator as usize == index, "the table is in order");
            all[index] = TABLE[index].operator;
            index += 1;
        }
        all
    };

    #[inline(always)]
    fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    /// The variable that stands for it.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// A name that nothing can bind. A pop or a definition can hide `mul`, but not `×`.
    #[doc(hidden)]
    pub fn sign(self) -> &'static str {
        if self == Multiply { "×" } else { self.name() }
    }

    /// Whether its name is a word, which a pop or a definition can hide.
    #[doc(hidden)]
    pub fn can_be_hidden(self) -> bool {
        self.sign() != self.name()
    }

    /// The operator that a free variable stands for, unless a definition has that name.
    pub fn named(name: &str) -> Option<Operator> {
        Operator::ALL
            .into_iter()
            .find(|operator| operator.name() == name || operator.sign() == name)
    }

    /// One sentence on what it does.
    #[doc(hidden)]
    pub fn meaning(self) -> &'static str {
        self.row().meaning
    }

    /// Whether it pushes `True` or `False`, and not an integer.
    #[doc(hidden)]
    #[inline(always)]
    pub fn compares(self) -> bool {
        matches!(self.row().class, Class::Comparison)
    }

    /// Whether it has the exit `DivZero`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn divides(self) -> bool {
        matches!(self.row().class, Class::Division)
    }

    /// Whether it exits with `DivZero` on this right operand.
    #[doc(hidden)]
    #[inline(always)]
    pub fn fails_on(self, right: i64) -> bool {
        self.divides() && right == 0
    }

    /// Its type. A division lacks the exit `DivZero` unless it `may_fail`, which inference decides
    /// from the type of the divisor.
    #[doc(hidden)]
    pub fn ty(self, may_fail: bool) -> Type {
        let on_main =
            |cells| Memory { stacks: [(Location::MAIN, cells)].into(), ..Memory::default() };
        let result = if self.compares() { Type::BOOL } else { Type::INT };
        let mut arrow = Arrow { input: on_main(vec![Type::INT; 2]), ..Arrow::default() };
        arrow.exits.insert(Label::SKIP, on_main(vec![result]));
        if self.divides() && may_fail {
            arrow.exits.insert(Label::Choice(Choice::DIV_ZERO), Memory::default());
        }
        arrow.into()
    }

    /// The result, with 1 and 0 for `True` and `False`, or `None` for a division by zero.
    #[doc(hidden)]
    #[inline(always)]
    pub fn compute(self, left: i64, right: i64) -> Option<i64> {
        Some(match self {
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide | Remainder if self.fails_on(right) => return None,
            Divide => left.wrapping_div(right),
            Remainder => left.wrapping_rem(right),
            Less => (left < right).into(),
            LessOrEqual => (left <= right).into(),
            Greater => (left > right).into(),
            GreaterOrEqual => (left >= right).into(),
            Equal => (left == right).into(),
            NotEqual => (left != right).into(),
        })
    }

    /// What `[left].[right].op` does: `[result].*`, or `DivZero`. The top of the stack is `right`.
    pub fn apply(self, left: i64, right: i64) -> Term {
        let result = match self.compute(left, right) {
            None => return Term::choice(Choice::DIV_ZERO),
            Some(0) if self.compares() => Choice::FALSE,
            Some(_) if self.compares() => Choice::TRUE,
            Some(number) => Choice::Int(number),
        };
        Term::push(Term::choice(result), Location::MAIN, Term::skip())
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
