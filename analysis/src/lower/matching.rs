//! Nested patterns and catch-alls, as a tree of plain cases.
//!
//! The tree only examines the value. It ends with the choice `Arm'n`, carrying what the pattern of
//! that arm binds, and the bodies of the arms wait outside it. So no case of the tree can catch
//! what an arm throws. A value that no pattern matches leaves as its own choice.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Location, Operator, Term};
use fmc_syntax::flat::{Element, Pattern};
use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::patterns::binders;
use super::{Form, Lowering, Origin, Role, choice, range_of};
use crate::base::diagnostic::Code;

/// Each catch-all is copied into the branches beside it, so a tree can be exponential.
const MAX_WORK: usize = 100_000;

/// The index of the temporary that holds a part of the value.
type Part = usize;

/// An arm that may still match.
#[derive(Clone)]
struct Row<'t> {
    arm: usize,
    /// The patterns that parts have yet to be tested against. Each has a label.
    tests: Vec<(Part, Choice, Pattern<'t>)>,
    bound: Vec<(Element<'t>, Part)>,
}

impl<'t> Row<'t> {
    fn add(&mut self, part: Part, pattern: Pattern<'t>) {
        match pattern.label().and_then(|label| label.value()) {
            Some(value) => self.tests.push((part, choice(value), pattern)),
            None => self.bound.extend(pattern.name().map(|name| (name, part))),
        }
    }
}

/// The arms that are left once a part has one of these constructors.
struct Branch<'t> {
    /// Each with its number of fields.
    constructors: Vec<(Choice, usize)>,
    /// The label, unless this branch is for the constructors that no pattern names.
    written: Option<TextRange>,
    /// How many of the fields get a temporary.
    fields: usize,
    rows: Vec<Row<'t>>,
}

impl Branch<'_> {
    fn is_leaf(&self) -> bool {
        self.rows[0].tests.is_empty()
    }
}

pub(super) struct Matching<'c, 'a, 't> {
    cx: &'c mut Lowering<'a>,
    patterns: &'c [Pattern<'t>],
    origin: Origin,
    /// The expression that is examined.
    examined: TextRange,
    /// Makes the labels of the tree differ from all that the item names.
    primes: String,
    /// Whether some value gets to each arm.
    pub is_reached: Vec<bool>,
    is_faulty: bool,
    work: usize,
}

impl<'c, 'a, 't> Matching<'c, 'a, 't> {
    pub fn new(
        cx: &'c mut Lowering<'a>,
        patterns: &'c [Pattern<'t>],
        examined: TextRange,
        origin: Origin,
    ) -> Self {
        let (primes, is_reached) = (cx.primes(), vec![false; patterns.len()]);
        Matching { cx, patterns, origin, examined, primes, is_reached, is_faulty: false, work: 0 }
    }

    /// The choice that the tree ends with for an arm.
    pub fn arm_label(&self, arm: usize) -> Choice {
        self.label("Arm", arm)
    }

    fn label(&self, stem: &str, index: usize) -> Choice {
        Choice::Named(format!("{stem}{}{}", self.primes, index + 1).into())
    }

    /// The tree for a value in the first temporary.
    pub fn whole(&mut self) -> Term {
        let row = |(arm, &pattern): (usize, &Pattern<'t>)| {
            let mut row = Row { arm, tests: Vec::new(), bound: Vec::new() };
            row.add(0, pattern);
            row
        };
        let tree = self.tree(self.patterns.iter().enumerate().map(row).collect(), 1);
        if self.work > MAX_WORK {
            let help = "examine the value in several steps, with a `case` for each";
            self.fault(
                Code::Limit,
                self.origin.head,
                "these patterns need too many cases".into(),
                help,
            );
        }
        if self.is_faulty {
            self.is_reached.fill(true);
        }
        tree
    }

    /// One mistake shows in many branches, so only the first is reported.
    fn fault(&mut self, code: Code, range: TextRange, message: String, help: &str) {
        if !std::mem::replace(&mut self.is_faulty, true) {
            self.cx.report(code, range, message, help);
        }
    }

    /// Tests the part that the first row needs first. The temporaries from `free` on are unused.
    fn tree(&mut self, rows: Vec<Row<'t>>, free: Part) -> Term {
        if self.work > MAX_WORK {
            return self.cx.broken(self.origin.range);
        }
        let Some(&(part, _, pattern)) = rows[0].tests.first() else { return self.leaf(&rows[0]) };
        let (mut branches, others) = self.split(rows, part, free);
        let tested = match part {
            0 if self.origin.form == Some(Form::Case) => {
                self.origin.part(self.examined, Role::Test)
            }
            _ => Origin::glue(Form::Pattern, range_of(&pattern)).role(Role::Test),
        };
        let is_literal = |branch: &Branch| {
            matches!(branch.constructors[0], (Choice::Int(_) | Choice::Text(_), 0))
        };
        if !others.is_empty() && branches.iter().all(is_literal) {
            return deep(|| self.comparisons(part, branches, others, tested, free));
        }
        let mut is_known = true;
        if !others.is_empty() {
            let remaining = self.remaining(&branches, &others[0]);
            is_known = remaining.is_some();
            let rest = remaining.filter(|remaining| !remaining.is_empty());
            branches.extend(rest.map(|constructors| Branch {
                constructors,
                written: None,
                fields: 0,
                rows: others,
            }));
        }
        let run = match is_known {
            true => Kind::Var(self.cx.temporary(part)),
            false => return self.cx.broken(self.origin.range),
        };
        let run = self.cx.node(run, tested);
        deep(|| self.cases(run, branches, tested, free))
    }

    /// A branch for each label that `part` is tested for, and the rows that do not test it.
    fn split(
        &mut self,
        rows: Vec<Row<'t>>,
        part: Part,
        free: Part,
    ) -> (Vec<Branch<'t>>, Vec<Row<'t>>) {
        let (mut branches, mut others) = (Vec::<Branch>::new(), Vec::<Row>::new());
        let mut indices = FxHashMap::default();
        // Nothing after a row that has passed all its tests can be chosen.
        let add = |rows: &mut Vec<Row<'t>>, row: &Row<'t>, work: &mut usize| {
            if rows.last().is_none_or(|last| !last.tests.is_empty()) {
                *work += 1 + (row.tests.len() + row.bound.len()) / 8;
                rows.push(row.clone());
            }
        };
        for mut row in rows {
            if self.work > MAX_WORK && !branches.is_empty() {
                break;
            }
            let Some(at) = row.tests.iter().position(|test| test.0 == part) else {
                branches.iter_mut().for_each(|branch| add(&mut branch.rows, &row, &mut self.work));
                add(&mut others, &row, &mut self.work);
                continue;
            };
            let (_, label, pattern) = row.tests.remove(at);
            let fields = pattern.fields().count();
            let index = *indices.entry(label.clone()).or_insert_with(|| {
                self.work += others.len();
                let (constructors, written) =
                    (vec![(label.clone(), fields)], pattern.label().map(|it| range_of(&it)));
                branches.push(Branch { constructors, written, fields, rows: others.clone() });
                branches.len() - 1
            });
            let branch = &mut branches[index];
            if fields != branch.fields {
                let message = format!(
                    "`{label}` has {} in an earlier pattern, but {fields} here",
                    count(branch.fields)
                );
                self.fault(
                    Code::TypeMismatch,
                    range_of(&pattern),
                    message,
                    "write `_` for a field that is not needed",
                );
            }
            let fields = pattern.fields().take(branch.fields);
            fields.zip(free..).for_each(|(field, part)| row.add(part, field));
            add(&mut branch.rows, &row, &mut self.work);
        }
        (branches, others)
    }

    /// The constructors that no branch is for, if a declared type tells.
    fn remaining(&mut self, branches: &[Branch], catch_all: &Row) -> Option<Vec<(Choice, usize)>> {
        let given: Vec<_> = branches.iter().map(|branch| branch.constructors[0].clone()).collect();
        let remaining = self.cx.surroundings.other_constructors(&given);
        if remaining.is_none() {
            let mut names: Vec<_> =
                given.iter().take(6).map(|(label, _)| format!("`{label}`")).collect();
            names.extend((given.len() > 6).then(|| "…".into()));
            let message = format!(
                "this pattern takes the remaining constructors, but no type here has {}",
                names.join(", ")
            );
            let help = "declare them, as in `data Shape = Circle(Int) | Square(Int)`, or give each constructor an arm";
            self.fault(Code::Unbound, range_of(&self.patterns[catch_all.arm]), message, help);
        }
        self.work += remaining.as_ref().map_or(0, Vec::len);
        remaining
    }

    /// `x ; Nil -> … ; Cons -> <h>.<t>.…`
    fn cases(
        &mut self,
        mut term: Term,
        mut branches: Vec<Branch<'t>>,
        tested: Origin,
        free: Part,
    ) -> Term {
        // A further test may fail with the choice of a later case, so only the last holds its own.
        branches.sort_by_key(|branch| (!branch.is_leaf(), branch.constructors.len() == 1));
        let (last, mut deferred) = (branches.len() - 1, Vec::new());
        for (index, branch) in branches.into_iter().enumerate() {
            let is_inline = branch.is_leaf() || index == last && branch.constructors.len() == 1;
            for (label, fields) in &branch.constructors {
                let next = match is_inline {
                    true => self.tree(branch.rows.clone(), free + branch.fields),
                    false => self.jump(
                        self.label("Test", deferred.len()),
                        (free..free + branch.fields).map(Some),
                    ),
                };
                let arm = self.pops(free, branch.fields, *fields, next);
                let origin = Origin { form: tested.form, ..self.origin };
                let origin =
                    branch.written.map_or(origin, |head| origin.head(head).role(Role::Written));
                term = self.cx.node(Kind::Case(term, label.clone(), arm), origin);
                self.cx.map.mark(branch.written.unwrap_or_default(), &term);
            }
            deferred.extend((!is_inline).then_some(branch));
        }
        self.resume(term, deferred, free)
    }

    /// `[x].[0].== ; <x>.x ; True -> … ; False -> * ; …`, since no case can take all other integers or texts.
    fn comparisons(
        &mut self,
        part: Part,
        branches: Vec<Branch<'t>>,
        others: Vec<Row<'t>>,
        tested: Origin,
        free: Part,
    ) -> Term {
        let (origin, mut deferred, mut tests) = (self.origin, Vec::new(), Vec::new());
        for branch in branches {
            let literal = branch.constructors[0].0.clone();
            let is_text = matches!(literal, Choice::Text(_));
            let equality = if is_text { Operator::SameText } else { Operator::Equal };
            let at = Origin::glue(Form::Pattern, branch.written.unwrap_or(tested.range));
            let compare = self.cx.node(Kind::Var(equality.name().into()), at);
            let literal = self.cx.node(Kind::Choice(literal), at);
            let compare = self.cx.node(Kind::Push(literal, Location::MAIN, compare), origin);
            let name = self.cx.temporary(part);
            let compare = self.cx.push_name(name, Location::MAIN, compare, origin);
            let yes = match branch.is_leaf() {
                true => self.leaf(&branch.rows[0]),
                false => {
                    deferred.push(branch);
                    self.jump(self.label("Test", deferred.len() - 1), std::iter::empty())
                }
            };
            let no = self.cx.skip(origin);
            tests.push(self.cx.conditional(
                compare,
                yes,
                no,
                Origin { form: Some(Form::Pattern), ..origin },
            ));
        }
        tests.push(self.tree(others, free));
        let all = tests.into_iter().reduce(|earlier, next| self.cx.then(earlier, next, origin));
        self.resume(all.expect("the catch-all is there"), deferred, free)
    }

    /// Adds the cases for the branches that were left by a jump.
    fn resume(&mut self, mut term: Term, deferred: Vec<Branch<'t>>, free: Part) -> Term {
        for (index, branch) in deferred.into_iter().enumerate() {
            let next = self.tree(branch.rows, free + branch.fields);
            let arm = self.pops(free, branch.fields, branch.fields, next);
            term = self.cx.node(Kind::Case(term, self.label("Test", index), arm), self.origin);
        }
        term
    }

    fn leaf(&mut self, row: &Row<'t>) -> Term {
        self.is_reached[row.arm] = true;
        let parts: FxHashMap<_, _> =
            row.bound.iter().map(|(name, part)| (name.text_range(), *part)).collect();
        let names = binders(self.patterns[row.arm]);
        self.work += names.len();
        self.jump(
            self.arm_label(row.arm),
            names.iter().map(|name| parts.get(&name.text_range()).copied()),
        )
    }

    /// `[z].[y].label`, with the first part on top. A part is missing only after a fault.
    fn jump(&mut self, label: Choice, parts: impl Iterator<Item = Option<Part>>) -> Term {
        let origin = self.origin;
        parts.fold(self.cx.node(Kind::Choice(label), origin), |rest, part| {
            let value = match part.map(|part| self.cx.temporary(part)) {
                Some(name) => self.cx.node(Kind::Var(name), origin),
                None => self.cx.broken(origin.head),
            };
            self.cx.node(Kind::Push(value, Location::MAIN, rest), origin)
        })
    }

    /// Pops `fields` values, of which the first `named` go to the temporaries from `free` on.
    fn pops(&mut self, free: Part, named: usize, fields: usize, body: Term) -> Term {
        (0..fields).rfold(body, |body, field| {
            let name = (field < named).then(|| self.cx.temporary(free + field));
            self.cx.node(Kind::Pop(Location::MAIN, name, body), self.origin)
        })
    }
}

fn count(fields: usize) -> String {
    format!("{fields} field{}", if fields == 1 { "" } else { "s" })
}
