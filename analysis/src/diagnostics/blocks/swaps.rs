//! Arguments and fields of the wrong sort. Often two are swapped: both fit when they are exchanged.

use fmc_calculus::term::Choice;
use fmc_calculus::types::Type;
use rowan::TextRange;

use super::calls::Argument;
use super::checker::Checker;
use super::constructors::{Field, Variant};
use super::graph::{Fact, Node, Origin, Part};
use super::patterns::Shape;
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
            Fact::Matched(choice, _) | Fact::Stored(choice) => Sort::of_choice(choice),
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
        let (mut expected, facts) = (expected.peekable(), self.graph.facts(value));
        let found = || facts.iter().filter_map(|(fact, _)| Sort::shown(fact));
        let agree = |one: Sort, other: Sort| match (one, other) {
            (Sort::Data(one), Sort::Data(other)) => {
                one == other || self.constructors(at.item).may_be_siblings(one, other)
            }
            _ => std::mem::discriminant(&one) == std::mem::discriminant(&other),
        };
        found().next().is_some()
            && expected.peek().is_some()
            && !expected.any(|sort| {
                self.graph.spend(facts.len()) && found().any(|other| agree(sort, other))
            })
    }

    fn demands(&self, value: Node) -> impl Iterator<Item = Sort<'_>> {
        self.graph.facts(value).iter().filter_map(|(fact, _)| Sort::demanded(fact))
    }

    fn noun(&self, sort: Sort, at: Origin) -> String {
        match sort {
            Sort::Int => "an integer".into(),
            Sort::Text => "a text".into(),
            Sort::Function => "a function".into(),
            Sort::Data(label) => match self.constructors(at.item).variants(label) {
                [Variant { alias, .. }, ..] if alias.starts_with(['A', 'E', 'I', 'O']) => {
                    format!("an `{alias}`")
                }
                [Variant { alias, .. }, ..] => format!("a `{alias}`"),
                [] => format!("data such as `{label}`"),
            },
        }
    }

    /// Warns of a value that is not of the sort that its place takes.
    fn wrong_sort(&mut self, (value, range): Argument, expected: String, at: Origin) {
        let mut facts = self.graph.facts(value).iter();
        let Some(found) = facts.find_map(|(fact, _)| Sort::shown(fact)) else { return };
        let message =
            format!("{} takes {expected}, but this is {}", self.quote(at), self.noun(found, at));
        let help = "a function, a constructor and an integer are all terms, so the slip may only show \
                    where the value is run";
        self.warn(at.item, Warning::mismatch(range, message, help));
    }

    /// Mends what it warns of, so that nothing more follows from the slip.
    pub fn check_arguments(&mut self, parameters: &[Node], given: &mut [Argument], at: Origin) {
        let misfits = |value: usize, place: usize| {
            self.misfits(given[value].0, self.demands(parameters[place]), at)
        };
        if !(0..given.len()).any(|place| misfits(place, place)) {
            return;
        }
        let takes = |place: usize| {
            let noun = self.noun(self.demands(parameters[place]).next()?, at);
            Some(format!("{noun} as argument {}", place + 1))
        };
        let Some((one, other)) = mending_swap(given.len(), misfits) else {
            // Inference says well enough that an operator takes integers.
            let is_run =
                |place: usize| self.demands(parameters[place]).any(|it| !matches!(it, Sort::Int));
            let wrong = (0..given.len()).filter(|&place| is_run(place) && misfits(place, place));
            for (place, takes) in Vec::from_iter(wrong.filter_map(|it| Some((it, takes(it)?)))) {
                self.wrong_sort(given[place], takes, at);
                given[place].0 = self.graph.fresh();
            }
            return;
        };
        let takes = Vec::from_iter([one, other].into_iter().filter_map(takes)).join(", and ");
        let message = format!("the arguments of {} are swapped: it takes {takes}", self.quote(at));
        let help = format!("exchange arguments {} and {}", one + 1, other + 1);
        let warning = Warning::new(Code::SwappedArguments, at.head, message, help);
        let fix = self.exchange("arguments", at, given[one].1, given[other].1);
        self.warn(at.item, warning.with_fix(fix));
        given.swap(one, other);
    }

    /// Whether a `fun` that is written as the argument for `callback` has its parameters in order.
    pub fn check_parameters(&mut self, fun: Node, callback: Node, at: Origin) -> bool {
        let Some((head, names)) = self.funs.get(&fun).filter(|it| it.1.len() > 1).cloned() else {
            return true;
        };
        let mut parameters = |function| {
            let parts = (0..names.len()).map(|index| Part::Parameter(names.len(), index));
            Vec::from_iter(parts.map(|part| self.graph.part(function, part)))
        };
        let (named, passed) = (parameters(fun), parameters(callback));
        let misfits = |value: usize, place: usize| {
            self.misfits(passed[value], self.demands(named[place]), at)
        };
        let Some((one, other)) = mending_swap(names.len(), misfits) else { return true };
        let passes = |place: usize| {
            let mut facts = self.graph.facts(passed[place]).iter();
            let noun = self.noun(facts.find_map(|(fact, _)| Sort::shown(fact))?, at);
            Some(format!("{noun} for `{}`", self.text(at.item, names[place])))
        };
        let passes = Vec::from_iter([one, other].into_iter().filter_map(passes)).join(", and ");
        let message =
            format!("the parameters of this `fun` are swapped: {} passes {passes}", self.quote(at));
        let help = format!("exchange parameters {} and {}", one + 1, other + 1);
        let warning = Warning::new(Code::SwappedArguments, head, message, help);
        let fix = self.exchange("parameters", at, names[one], names[other]);
        self.warn(at.item, warning.with_fix(fix));
        false
    }

    /// Mends what it warns of, so that nothing more follows from the slip.
    pub fn check_field_sorts(&mut self, shape: &mut Shape) {
        let Shape { label, origin, whole, fields, is_pattern } = shape;
        if fields.is_empty() {
            return;
        }
        let [variant] = self.constructors(origin.item).variants(label) else { return };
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
        if declared.len() != fields.len() || !(0..fields.len()).any(|place| misfits(place, place)) {
            return;
        }
        let Some((one, other)) = mending_swap(fields.len(), misfits) else {
            let wrong = (0..fields.len()).filter(|&place| !*is_pattern && misfits(place, place));
            for place in Vec::from_iter(wrong) {
                let Some(sort) = Sort::declared(&declared[place]) else { continue };
                let takes = format!("{} as field {}", self.noun(sort, *origin), place + 1);
                self.wrong_sort(fields[place], takes, *origin);
                fields[place].0 = self.graph.fresh();
            }
            return;
        };
        let message = format!(
            "the fields of `{label}` are swapped: in `{alias}` it is `{}`",
            variant.written(label)
        );
        let help = format!(
            "exchange fields {} and {}; `data` lists them in this order, and `type` in reverse",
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
