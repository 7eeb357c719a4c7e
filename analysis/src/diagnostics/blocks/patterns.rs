//! Constructors and patterns: their fields, and their spelling.

use fmc_calculus::term::Choice;
use fmc_syntax::flat::{self, View};
use rowan::TextSize;
use rustc_hash::FxHashSet;

use super::arms::Case;
use super::calls::Argument;
use super::checker::{Checker, Function};
use super::constructors::nearest;
use super::effects::{Action, Catcher, Key};
use super::graph::{Fact, Node, Origin, Part};
use super::walk::{Want, label};
use super::{Fix, Warning, counted};
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::lower;

/// A named constructor as it is written, in a value or in a pattern.
#[derive(Clone)]
pub(super) struct Shape {
    pub label: Choice,
    pub origin: Origin,
    pub whole: Node,
    pub fields: Vec<Argument>,
    pub is_pattern: bool,
}

pub(super) struct Pattern {
    /// A name or `_` has none.
    pub label: Option<Choice>,
    pub origin: Origin,
    pub value: Node,
    pub fields: Vec<Pattern>,
}

impl Checker<'_> {
    pub fn construct(&mut self, name: &flat::Choice, args: Option<flat::Args>, at: Origin) -> Node {
        let (fields, whole) = (self.arguments(args), self.graph.fresh());
        let Some(label) = name.value().map(Choice::from) else { return whole };
        self.graph.add(whole, Fact::Made(label.clone(), fields.len()), at);
        let mut shape = Shape { label, origin: at, whole, fields, is_pattern: false };
        self.check_field_sorts(&mut shape);
        for (index, &(field, _)) in shape.fields.iter().enumerate() {
            let part = Part::Field(shape.label.clone(), shape.fields.len(), index);
            self.graph.attach(whole, part, field);
        }
        if let [variant] = self.constructors(at.item).variants(&shape.label) {
            for (declared, &(field, _)) in variant.fields.iter().zip(&shape.fields) {
                let label = declared.labels.as_ref().and_then(|labels| labels.first());
                label.inspect(|&label| self.graph.add(field, Fact::Stored(label.clone()), at));
            }
        }
        self.shapes.extend(matches!(shape.label, Choice::Named(_)).then_some(shape));
        whole
    }

    pub fn declare_local(&mut self, local: &flat::Let) {
        let value = self.expr(&local.value(), Want::Value);
        local.name().inspect(|name| self.locals.bind(name.text().into(), value));
        if let Some(pattern) = local.pattern() {
            let (pattern, case) = (
                self.pattern(&pattern, value, None),
                self.open_case(self.at(local.syntax()), None),
            );
            self.cases[case].patterns.push(pattern);
        }
    }

    fn open_case(&mut self, origin: Origin, end: Option<TextSize>) -> usize {
        let Function { context, case: outer, effect, .. } = self.function;
        self.cases.push(Case { origin, end, patterns: Vec::new(), context, outer, effect });
        self.cases.len() - 1
    }

    /// Binds the names of a pattern that `value` meets. The whole pattern of an arm comes with its body.
    fn pattern(
        &mut self,
        written: &flat::Pattern,
        value: Node,
        body: Option<&flat::Expr>,
    ) -> Pattern {
        let Some(head) = written.label() else {
            written.name().inspect(|name| self.locals.bind(name.text().into(), value));
            return Pattern {
                label: None,
                origin: self.at(written.syntax()),
                value,
                fields: Vec::new(),
            };
        };
        let origin = self.origin(written.syntax().text_range(), head.syntax().text_range());
        let (label, count) = (label(&head), written.fields().count());
        let field = |(index, pattern): (usize, flat::Pattern)| {
            let field = self.graph.part(value, Part::Field(label.clone(), count, index));
            fmc_calculus::deep(|| self.pattern(&pattern, field, None))
        };
        let fields = Vec::from_iter(written.fields().enumerate().map(field));
        if !fields.is_empty() || !body.is_some_and(|body| self.may_take_from_stack(body)) {
            self.graph.add(value, Fact::Matched(label.clone(), fields.len()), origin);
            let fields = fields.iter().map(|field| (field.value, field.origin.range)).collect();
            let label = label.clone();
            self.shapes.push(Shape { label, origin, whole: value, fields, is_pattern: true });
        }
        Pattern { label: Some(label), origin, value, fields }
    }

    pub fn case_of(&mut self, case: &flat::Match, want: Want) -> Node {
        let (context, outer, arms) =
            (self.function.context, self.function.case, Vec::from_iter(case.arms()));
        // Flat arms are cases in a row, after the expression that they examine.
        let is_flat = arms.iter().all(|arm| lower::is_flat(arm.pattern()));
        let mut later = Vec::new();
        for catcher in [Catcher::LaterArm, Catcher::Arm] {
            self.function.context = context;
            for arm in arms.iter().rev() {
                later.extend((catcher == Catcher::LaterArm).then_some(self.function.context));
                let Some(head) = arm.pattern().label().filter(|_| is_flat) else { continue };
                let (key, at) = (Key::Choice(label(&head)), self.at(head.syntax()));
                self.enter(key, Action::Capture(catcher), at);
            }
        }
        let (examined, value) = (self.expr(&case.scrutinee(), Want::Value), self.graph.fresh());
        self.function.context = context;
        let end = arms.last().map(|arm| arm.syntax().text_range().end());
        let index = self.open_case(self.at(case.syntax()), end);
        self.function.case = Some(index);
        for (arm, later) in arms.iter().zip(later.into_iter().rev()) {
            let depth = self.locals.depth();
            let pattern = self.pattern(&arm.pattern(), examined, Some(&arm.body()));
            self.cases[index].patterns.push(pattern);
            self.function.context = later;
            let given = self.expr(&arm.body(), want);
            self.graph.unify(value, given);
            self.locals.truncate(depth);
        }
        (self.function.context, self.function.case) = (context, outer);
        value
    }

    /// Compares each constructor with its declaration.
    pub fn check_shapes(&mut self) {
        let mut compared =
            FxHashSet::with_capacity_and_hasher(self.shapes.len(), Default::default());
        for mut shape in std::mem::take(&mut self.shapes) {
            let Shape { label, origin, .. } = &shape;
            let variants = self.constructors(origin.item).variants(label);
            let count = shape.fields.len();
            match (variants, variants.iter().find(|variant| variant.fields.len() == count)) {
                ([], _) if shape.is_pattern => {}
                ([], _) => self.check_spelling(&shape),
                ([declared, ..], None) => {
                    let has = counted(declared.fields.len(), "field");
                    let message = format!(
                        "`{label}` has {has}, but {}",
                        written_with(count, shape.is_pattern)
                    );
                    let help =
                        format!("in `{}` it is `{}`", declared.alias, declared.written(label));
                    let warning = Warning::new(Code::FieldCount, origin.head, message, help);
                    self.warn(origin.item, warning.about(label));
                }
                (_, Some(declared)) => {
                    for (field, &(value, _)) in declared.fields.iter().zip(&shape.fields) {
                        if let Some(labels) = &field.labels
                            && compared.insert((self.graph.find(value), labels.as_ptr()))
                        {
                            self.check_among(value, labels);
                        }
                    }
                    self.check_field_sorts(&mut shape);
                }
            }
        }
    }

    /// A constructor that is not declared, among values or patterns that are.
    fn check_spelling(&mut self, Shape { label, origin, whole, .. }: &Shape) {
        let (declared, facts) = (self.constructors(origin.item), self.graph.facts(*whole));
        if facts.iter().any(|(fact, _)| matches!(fact, Fact::Matched(it, _) if it == label)) {
            return;
        }
        let neighbours = facts.iter().filter_map(|(fact, _)| match fact {
            Fact::Made(other, _) | Fact::Matched(other, _) => Some(other),
            Fact::Declared(labels) => labels.first(),
            _ => None,
        });
        let variants = neighbours.flat_map(|other| declared.variants(other));
        let variants = variants.take_while(|variant| self.graph.spend(variant.siblings.len()));
        if let Some(meant) = nearest(label, variants.flat_map(|it| it.siblings.iter())).cloned() {
            self.misspelt(label, *origin, &meant);
        }
    }

    /// Looks for slips in what is written for a field whose type has these constructors.
    fn check_among(&mut self, value: Node, labels: &[Choice]) {
        let slips = self.graph.facts(value).iter().filter_map(|(fact, origin)| match fact {
            Fact::Made(label, _)
                if origin.is_written() && !self.constructors(origin.item).is_declared(label) =>
            {
                Some((label.clone(), *origin, nearest(label, labels)?))
            }
            _ => None,
        });
        for (label, origin, meant) in Vec::from_iter(slips) {
            self.misspelt(&label, origin, meant);
        }
    }

    pub fn misspelt(&mut self, written: &Choice, origin: Origin, meant: &Choice) {
        let (message, help) = match self.constructors(origin.item).variants(meant) {
            [variant, ..] => (
                format!("`{}` has no constructor `{written}`", variant.alias),
                format!("did you mean `{meant}`?"),
            ),
            [] => (
                format!(
                    "`{written}` is written here, but `{meant}` where the value is made or used"
                ),
                format!("did you mean `{meant}`? If these are two constructors, each needs an arm"),
            ),
        };
        let edit = TextEdit::replace(origin.head, meant.to_string());
        let fix = Fix::Edit(format!("Change to `{meant}`"), vec![edit]);
        let warning = Warning::new(Code::UnknownConstructor, origin.head, message, help);
        self.misspellings.insert(written.clone());
        self.warn(origin.item, warning.about(written).about(meant).with_fix(fix));
    }

    /// Compares the values of a class with its patterns, where nothing declares their constructor.
    pub fn check_fields(&mut self, class: Node) {
        let facts = self.graph.facts(class);
        if !facts.iter().any(|(fact, _)| matches!(fact, Fact::Made(..))) {
            return;
        }
        let mut found = Vec::new();
        for (pattern, matched) in facts {
            let Fact::Matched(label @ Choice::Named(_), named) = pattern else { continue };
            let is_declared = |item| self.constructors(item).is_declared(label);
            if is_declared(matched.item) || matched.owner.is_some_and(is_declared) {
                continue;
            }
            for (value, made) in self.graph.facts(class) {
                if let Fact::Made(other, has) = value
                    && (other == label && has != named && !made.is_same_call(*matched))
                {
                    found.push((label.clone(), (*has, *made), (*named, *matched)));
                }
            }
        }
        for (label, made, matched) in found {
            let is_pattern = matched.1.is_written();
            let ((count, here), (other, there)) =
                if is_pattern { (matched, made) } else { (made, matched) };
            let (verb, says) = if is_pattern {
                ("made", "it is made here")
            } else {
                ("matched", "it is matched here")
            };
            let place =
                there.owner.map(|it| format!(" in {}", self.name_of(it))).unwrap_or_default();
            let own = match here.is_written() {
                true => written_with(count, is_pattern),
                false => format!("{} gives it {count}", self.quote(here)),
            };
            let message =
                format!("`{label}` is {verb}{place} with {}, but {own}", counted(other, "field"));
            let help = "a pattern names each field of its constructor; `_` discards one";
            let warning = Warning::new(Code::FieldCount, here.head, message, help);
            self.warn(here.item, warning.about(&label).see(there, says));
        }
    }
}

fn written_with(count: usize, is_pattern: bool) -> String {
    let count = if count == 0 { "none".into() } else { count.to_string() };
    if is_pattern { format!("this pattern has {count}") } else { format!("is given {count} here") }
}
