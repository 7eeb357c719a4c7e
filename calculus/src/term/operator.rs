//! The operators on the paper's bounded integers.

use std::fmt;

use super::{Choice, Location, Term};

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

impl Operator {
    pub const ALL: [Operator; 11] = [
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
    ];

    pub fn name(self) -> &'static str {
        match self {
            Add => "+",
            Subtract => "-",
            Multiply => "mul",
            Divide => "/",
            Remainder => "%",
            Less => "<",
            LessOrEqual => "<=",
            Greater => ">",
            GreaterOrEqual => ">=",
            Equal => "==",
            NotEqual => "!=",
        }
    }

    /// `×` is a second name of `mul`, for where a pop or a definition hides the first.
    pub fn named(name: &str) -> Option<Operator> {
        let name = if name == "×" { "mul" } else { name };
        Operator::ALL.into_iter().find(|operator| operator.name() == name)
    }

    /// Whether it pushes `True` or `False`, and not an integer.
    pub fn compares(self) -> bool {
        !matches!(self, Add | Subtract | Multiply | Divide | Remainder)
    }

    /// Whether it exits with `DivZero` when the right operand is 0.
    pub fn divides(self) -> bool {
        matches!(self, Divide | Remainder)
    }

    /// The result, with 1 and 0 for `True` and `False`, or `None` for a division by zero.
    #[inline(always)]
    pub fn compute(self, left: i64, right: i64) -> Option<i64> {
        Some(match self {
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide | Remainder if right == 0 => return None,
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
