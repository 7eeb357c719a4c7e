//! Arguments and fields in the wrong order: one of two does not fit, and both do when exchanged.

use fmc_calculus::term::Choice;
use fmc_calculus::types::Type;
use rowan::TextRange;

use super::calls::Argument;
use super::constructors::{Field, Variant, constructors};
use super::graph::{Fact, Node, Origin};
use super::patterns::Shape;
use super::walk::Checker;
use super::{Fix, Warning};
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;

/// Each pair is tried, so longer lists are not looked at.
const MAX_LENGTH: usize = 16;

/// What a value is, as far as its outermost layer.
#[derive(Clone, Copy)]
enum Sort<'a> {
    Int,
    Text,
    Function,
    Data(&'a Choice),
}

impl<'a> Sort<'a> {
    fn of_choice(choice: &'a Choice) -> Option<Self> {
        match choice {
            Choice::Skip => None,
            Choice::Int(_) => Some(Sort::Int),
            Choice::Text(_) => Some(Sort::Text),
            Choice::Named(_) => Some(Sort::Data(choice)),
        }
    }

    /// What a use demands of a value.
    fn demanded(fact: &'a Fact) -> Option<Self> {
        match fact {
            Fact::Operand => Some(Sort::Int),
            Fact::Called(_) => Some(Sort::Function),
            Fact::Matched(choice, _) => Sort::of_choice(choice),
            Fact::Declared(labels) => Sort::of_choice(labels.first()?),
            _ => None,
        }
    }

    fn shown(fact: &'a Fact) -> Option<Self> {
        match fact {
            Fact::Int => Some(Sort::Int),
            Fact::Fun(_) => Some(Sort::Function),
            Fact::Made(choice, _) => Sort::of_choice(choice),
            _ => Sort::demanded(fact),
        }
    }

    fn declared(field: &'a Field) -> Option<Self> {
        match &field.labels {
            Some(labels) => Sort::of_choice(labels.first()?),
            None => (field.ty == Type::INT).then_some(Sort::Int),
        }
    }
}

/// Two places to exchange, if that mends all that `misfits(value, place)` finds.
fn mending_swap(length: usize, misfits: impl Fn(usize, usize) -> bool) -> Option<(usize, usize)> {
    if !(2..=MAX_LENGTH).contains(&length) {
        return None;
    }
    let wrong = Vec::from_iter((0..length).filter(|&at| misfits(at, at)));
    let first = *wrong.first()?;
    let mends = |&other: &usize| {
        wrong.iter().all(|&at| at == first || at == other)
            && !misfits(first, other)
            && !misfits(other, first)
    };
    // Of several, the nearest is the likeliest.
    let other = (0..length).filter(mends).min_by_key(|other| other.abs_diff(first))?;
    Some((first.min(other), first.max(other)))
}

impl Checker<'_> {
    /// Whether something is known of a value, and none of it is what is expected.
    fn misfits<'a>(
        &self,
        value: Node,
        expected: impl Iterator<Item = Sort<'a>>,
        at: Origin,
    ) -> bool {
        let mut expected = expected.peekable();
        let found = || self.graph.facts(value).iter().filter_map(|(fact, _)| Sort::shown(fact));
        let agree = |one: Sort, other: Sort| match (one, other) {
            (Sort::Data(one), Sort::Data(other)) => {
                one == other || constructors(self.db, at.item).may_be_siblings(one, other)
            }
            _ => std::mem::discriminant(&one) == std::mem::discriminant(&other),
        };
        expected.peek().is_some()
            && found().next().is_some()
            && !expected.any(|sort| found().any(|other| agree(sort, other)))
    }

    /// Also exchanges them, so that nothing more follows from the slip.
    pub fn check_argument_order(
        &mut self,
        parameters: &[Node],
        given: &mut [Argument],
        at: Origin,
    ) {
        let misfits = |value: usize, place: usize| {
            let facts = self.graph.facts(parameters[place]).iter();
            self.misfits(given[value].0, facts.filter_map(|(fact, _)| Sort::demanded(fact)), at)
        };
        let Some((one, other)) = mending_swap(given.len(), misfits) else { return };
        let takes = |place: usize| {
            let mut facts = self.graph.facts(parameters[place]).iter();
            let noun = match facts.find_map(|(fact, _)| Sort::demanded(fact))? {
                Sort::Int => "an integer".into(),
                Sort::Text => "a text".into(),
                Sort::Function => "a function".into(),
                Sort::Data(label) => match constructors(self.db, at.item).variants(label) {
                    [variant, ..] => format!("a `{}`", variant.alias),
                    [] => format!("data such as `{label}`"),
                },
            };
            Some(format!("{noun} as argument {}", place + 1))
        };
        let takes = Vec::from_iter([one, other].into_iter().filter_map(takes)).join(", and ");
        let message = format!("the arguments of {} are swapped: it takes {takes}", self.quote(at));
        let help = format!("exchange arguments {} and {}", one + 1, other + 1);
        let warning = Warning::new(Code::SwappedArguments, at.head, message, help);
        let fix = self.exchange("arguments", at, given[one].1, given[other].1);
        self.warn(at.item, warning.with_fix(fix));
        given.swap(one, other);
    }

    /// Also exchanges them.
    pub fn check_field_order(&mut self, shape: &mut Shape) {
        let Shape { label, origin, whole, fields, .. } = shape;
        if fields.len() < 2 {
            return;
        }
        let [variant] = constructors(self.db, origin.item).variants(label) else { return };
        let Variant { alias, fields: declared, .. } = variant;
        let is_whole = |value: usize| self.graph.find(fields[value].0) == self.graph.find(*whole);
        let recurs = |field: &Field| matches!(&field.ty, Type::Alias(name, _) if name == alias);
        let misfits = |value: usize, place: usize| match declared[place].ty {
            // No type holds itself as a parameter.
            Type::Var(_) => is_whole(value),
            _ if recurs(&declared[place]) && is_whole(value) => false,
            _ => {
                self.misfits(fields[value].0, Sort::declared(&declared[place]).into_iter(), *origin)
            }
        };
        let swap = (declared.len() == fields.len()).then(|| mending_swap(fields.len(), misfits));
        let Some((one, other)) = swap.flatten() else { return };
        let message = format!(
            "the fields of `{label}` are swapped: in `{alias}` it is `{}`",
            variant.written(label)
        );
        let help = format!(
            "exchange fields {} and {}. A `type` lists them from last to first, as they are pushed",
            one + 1,
            other + 1
        );
        let warning = Warning::new(Code::SwappedFields, origin.head, message, help);
        let fix = self.exchange("fields", *origin, fields[one].1, fields[other].1);
        self.warn(origin.item, warning.with_fix(fix));
        fields.swap(one, other);
    }

    fn exchange(&self, noun: &str, at: Origin, one: TextRange, other: TextRange) -> Fix {
        let edit = |(to, from)| TextEdit::replace(to, self.text(at.item, from));
        Fix::Edit(format!("Exchange the two {noun}"), [(one, other), (other, one)].map(edit).into())
    }
}
