//! The choices that each definition may exit with, typed or not.
//!
//! In `b ; <x>.x ; True -> f ; False -> n` the case for `False` still waits while `f` runs. The
//! call is a tail call only if `f` cannot exit with `False`.

use std::collections::VecDeque;

use fmc_calculus::deep;
use fmc_calculus::machine::Program;
use fmc_calculus::term::{Choice, Kind, Name, Operator, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A longer list is cut in the direction of more exits, which is safe.
const MOST_LISTED: usize = 32;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Exits {
    /// Whether `listed` has the choices that are left out.
    all_but: bool,
    listed: Vec<Choice>,
}

impl Exits {
    pub const ANY: Exits = Exits { all_but: true, listed: Vec::new() };

    fn only(listed: &[Choice]) -> Exits {
        Exits { all_but: false, listed: listed.to_vec() }
    }

    pub fn contains(&self, choice: &Choice) -> bool {
        self.listed.contains(choice) != self.all_but
    }

    fn without(mut self, choice: &Choice) -> Exits {
        if !self.all_but {
            self.listed.retain(|other| other != choice);
        } else if self.contains(choice) && self.listed.len() < MOST_LISTED {
            self.listed.push(choice.clone());
        }
        self
    }

    fn union(mut self, mut other: Exits) -> Exits {
        if self.all_but {
            self.listed.retain(|choice| !other.contains(choice));
        } else if other.all_but {
            return other.union(self);
        } else {
            other.listed.retain(|choice| !self.contains(choice));
            self.listed.append(&mut other.listed);
        }
        if self.listed.len() > MOST_LISTED { Exits::ANY } else { self }
    }
}

/// The exits of every definition that `entry` can reach.
pub fn of_definitions<'a>(program: &'a Program, entry: &'a Term) -> FxHashMap<&'a Name, Exits> {
    let mut search = Search::new(program);
    entry.free_variables().for_each(|name| search.discover(name));
    let mut queued: FxHashSet<_> = search.queue.iter().copied().collect();
    while let Some(name) = search.queue.pop_front() {
        queued.remove(name);
        let before = search.exits[name].clone();
        let after = before.clone().union(search.of(&program.definitions[name]));
        if after != before {
            search.exits.insert(name, after);
            let callers = search.callers.get(name).into_iter().flatten();
            search.queue.extend(callers.filter(|caller| queued.insert(caller)));
        }
    }
    search.exits
}

struct Search<'a> {
    program: &'a Program,
    exits: FxHashMap<&'a Name, Exits>,
    callers: FxHashMap<&'a Name, Vec<&'a Name>>,
    /// Definitions whose exits may have grown, callees first.
    queue: VecDeque<&'a Name>,
    /// How many pops in scope bind each name.
    bound: FxHashMap<&'a Name, usize>,
}

impl<'a> Search<'a> {
    fn new(program: &'a Program) -> Self {
        let (exits, callers, queue, bound) = Default::default();
        Search { program, exits, callers, queue, bound }
    }

    fn discover(&mut self, name: &'a Name) {
        if let Some(body) = self.program.definitions.get(name)
            && self.exits.insert(name, Exits::default()).is_none()
        {
            for callee in body.free_variables() {
                self.callers.entry(callee).or_default().push(name);
                deep(|| self.discover(callee));
            }
            self.queue.push_back(name);
        }
    }

    fn of(&mut self, term: &'a Term) -> Exits {
        deep(|| match term.kind() {
            Kind::Choice(i) => Exits::only(std::slice::from_ref(i)),
            Kind::Push(_, _, m) | Kind::Pop(_, None, m) => self.of(m),
            Kind::Pop(_, Some(x), m) => {
                *self.bound.entry(x).or_default() += 1;
                let exits = self.of(m);
                *self.bound.entry(x).or_default() -= 1;
                exits
            }
            Kind::Case(m, i, n) => {
                let tests = *i == Choice::Skip && runs_top(n) && self.ends_in_comparison(m);
                let arm =
                    if tests { Exits::only(&[Choice::TRUE, Choice::FALSE]) } else { self.of(n) };
                self.of(m).without(i).union(arm)
            }
            Kind::Finally(m, n) => self.of(m).union(self.of(n).without(&Choice::Skip)),
            Kind::Loop(m, i) => self.of(m).without(i),
            Kind::Var(x) if self.binds(x) => Exits::ANY,
            Kind::Var(name) => match (self.exits.get(name), Operator::named(name)) {
                (Some(exits), _) => exits.clone(),
                (_, Some(operator)) if operator.divides() => {
                    Exits::only(&[Choice::Skip, Choice::DIV_ZERO])
                }
                _ => Exits::only(&[Choice::Skip]),
            },
            Kind::Hole => Exits::default(),
        })
    }

    fn binds(&self, name: &Name) -> bool {
        self.bound.get(name).is_some_and(|&pops| pops > 0)
    }

    /// Whether `term` leaves `True` or `False` on top whenever it exits with `*`.
    fn ends_in_comparison(&self, mut term: &Term) -> bool {
        while let Kind::Push(_, _, last) | Kind::Case(_, Choice::Skip, last) = term.kind() {
            term = last;
        }
        matches!(term.kind(), Kind::Var(name) if !self.binds(name)
            && !self.exits.contains_key(name)
            && Operator::named(name).is_some_and(Operator::compares))
    }
}

/// Whether the term is `<x>.x`.
fn runs_top(term: &Term) -> bool {
    matches!(term.kind(), Kind::Pop(a, Some(x), m)
        if a.is_main() && matches!(m.kind(), Kind::Var(y) if x == y))
}
