//! The operators: those on the paper's bounded integers, and a few for text and input.

use std::borrow::Cow;
use std::fmt;

use super::{Choice, Location, Term};
use crate::types::{Arrow, Label, Memory, Type};

/// In a term, an operator is a free variable with the operator's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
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
    /// `++`
    Join,
    /// `≡`, which the prelude calls `equals`.
    SameText,
    /// `⊣`, which the prelude calls `atEnd`.
    AtEnd,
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
    Joining,
    TextComparison,
    /// It has no operands, and asks the streams.
    Question,
}

const fn row(operator: Operator, name: &'static str, class: Class, meaning: &'static str) -> Row {
    Row { operator, name, class, meaning }
}

const COMPARES: &str = "Compares two integers. The top one is the right operand.";

/// The table of primitives, in the order of the variants.
#[rustfmt::skip]
const TABLE: [Row; 14] = [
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
    row(Join, "++", Class::Joining, "Joins two values, each a text or an integer, into a text. The top one comes last."),
    row(SameText, "≡", Class::TextComparison, "Whether two texts are the same. The prelude calls it `equals`."),
    row(AtEnd, "⊣", Class::Question, "Whether `in` has run out. The prelude calls it `atEnd`."),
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

    /// The most bytes that `++` puts in a text.
    #[doc(hidden)]
    pub const MAX_TEXT: usize = 1 << 20;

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
        // Most names are none, which their first byte tells.
        const STARTS: [bool; 256] = {
            let (mut starts, mut index) = ([false; 256], 0);
            while index < TABLE.len() {
                starts[TABLE[index].name.as_bytes()[0] as usize] = true;
                index += 1;
            }
            starts
        };
        if name == Multiply.sign() {
            return Some(Multiply);
        }
        let first = name.bytes().next().filter(|&first| STARTS[usize::from(first)])?;
        let row = TABLE.iter().find(|row| row.name.as_bytes()[0] == first && row.name == name)?;
        Some(row.operator)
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
        matches!(self.row().class, Class::Comparison | Class::TextComparison | Class::Question)
    }

    /// How many operands it pops.
    #[doc(hidden)]
    pub fn arity(self) -> usize {
        if self.operands().is_empty() { 0 } else { 2 }
    }

    /// What an operand may end with, sorted.
    #[doc(hidden)]
    pub fn operands(self) -> &'static [Label] {
        match self.row().class {
            Class::Arithmetic | Class::Division | Class::Comparison => &[Label::AnyInt],
            Class::Joining => &[Label::AnyInt, Label::AnyText],
            Class::TextComparison => &[Label::AnyText],
            Class::Question => &[],
        }
    }

    /// What its result may end with, sorted.
    #[doc(hidden)]
    pub fn results(self) -> &'static [Label] {
        static BOOLEANS: [Label; 2] = [Label::FALSE, Label::TRUE];
        match self.row().class {
            Class::Arithmetic | Class::Division => &[Label::AnyInt],
            Class::Joining => &[Label::AnyText],
            Class::Comparison | Class::TextComparison | Class::Question => &BOOLEANS,
        }
    }

    /// Whether its operands are integers and nothing else, so that [`Operator::compute`] applies.
    #[doc(hidden)]
    pub fn is_on_integers(self) -> bool {
        self.operands() == [Label::AnyInt]
    }

    /// Whether an operand may end with this choice.
    #[doc(hidden)]
    pub fn accepts(self, choice: &Choice) -> bool {
        Label::family_of(choice).is_some_and(|family| self.operands().contains(&family))
    }

    /// Its operands, in words.
    #[doc(hidden)]
    pub fn needs(self) -> &'static str {
        match self.row().class {
            Class::Joining => "texts or integers",
            Class::TextComparison => "texts",
            _ => "integers",
        }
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
        let on_main = |cells: Vec<Type>| Memory {
            stacks: (!cells.is_empty()).then_some((Location::MAIN, cells)).into_iter().collect(),
            ..Memory::default()
        };
        let value = |labels: &[Label]| match labels {
            [Label::AnyInt] => Type::INT,
            _ if labels.iter().all(Label::is_bool) => Type::BOOL,
            _ => Arrow::constants(labels.iter().cloned()).into(),
        };
        let (input, result) =
            (on_main(vec![value(self.operands()); self.arity()]), value(self.results()));
        let mut arrow = Arrow { input, ..Arrow::default() };
        arrow.exits.insert(Label::SKIP, on_main(vec![result]));
        if self.divides() && may_fail {
            arrow.exits.insert(Label::Choice(Choice::DIV_ZERO), Memory::default());
        }
        arrow.into()
    }

    /// The result, with 1 and 0 for `True` and `False`, or `None` for a division by zero and
    /// for an operator that is not on integers.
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
            Join | SameText | AtEnd => return None,
        })
    }

    /// What `[left].[right].op` does: `[result].*`, or `DivZero`. The top of the stack is `right`.
    /// An operator that does not take integers stays as it is.
    pub fn apply(self, left: i64, right: i64) -> Term {
        let push = |number, rest| Term::push(Term::int(number), Location::MAIN, rest);
        let applied = self.apply_to(&Choice::Int(left), &Choice::Int(right));
        applied.unwrap_or_else(|| push(left, push(right, Term::var(self.name()))))
    }

    /// [`Operator::apply`] for any operands, unless [`Operator::result`] has none for another reason
    /// than a division by zero.
    #[doc(hidden)]
    pub fn apply_to(self, left: &Choice, right: &Choice) -> Option<Term> {
        match (left, right) {
            (Choice::Int(_), &Choice::Int(divisor)) if self.fails_on(divisor) => {
                Some(Term::choice(Choice::DIV_ZERO))
            }
            _ => self.result(left, right).map(Term::giving),
        }
    }

    /// The value that it pushes. There is none for operands that it does not accept, a division by
    /// zero, or a text longer than [`Operator::MAX_TEXT`].
    #[doc(hidden)]
    pub fn result(self, left: &Choice, right: &Choice) -> Option<Choice> {
        match (self, left, right) {
            (Join, ..) => {
                let (left, right) = (characters(left)?, characters(right)?);
                let fits = left.len() + right.len() <= Operator::MAX_TEXT;
                fits.then(|| Choice::Text([left, right].concat().into()))
            }
            (SameText, Choice::Text(left), Choice::Text(right)) => {
                Some(Choice::from(left == right))
            }
            (_, &Choice::Int(left), &Choice::Int(right)) => {
                let number = self.compute(left, right)?;
                Some(if self.compares() { Choice::from(number != 0) } else { Choice::Int(number) })
            }
            _ => None,
        }
    }
}

/// What `++` takes from an operand.
fn characters(choice: &Choice) -> Option<Cow<'_, str>> {
    match choice {
        Choice::Text(text) => Some(Cow::Borrowed(text)),
        Choice::Int(number) => Some(number.to_string().into()),
        Choice::Skip | Choice::Named(_) => None,
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
