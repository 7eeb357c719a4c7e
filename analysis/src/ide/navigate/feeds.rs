//! Which pushes feed a pop.
//!
//! The term is run on stacks of which only the top is known, and where a value is the set of steps
//! that may have pushed it. Callees are run in place, while the fuel lasts. Running an unknown value
//! or repeating a loop forgets everything.

use std::collections::{BTreeMap, VecDeque};

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Location, Operator, Site, Term};
use rustc_hash::FxHashMap;

use crate::db::{Db, ItemId, body};
use crate::lower::variables;
use crate::resolve::{Target, target};

/// How many subterms of callees are run.
const FUEL: usize = 20_000;
/// How deep a stack is known, and how many pushes a value is traced to.
const MEMORY: usize = 64;

/// The steps of `item` whose value the pop at `pop` takes. None, if that is not known.
pub(super) fn feeds(db: &dyn Db, item: ItemId, pop: Site) -> Vec<Site> {
    let mut run = Run { db, pop, found: Vec::new(), fuel: FUEL, active: Vec::new() };
    run.definition(item, None, Memory::default());
    run.found
}

#[derive(Clone)]
struct Value {
    pushes: Vec<Site>,
    /// What running it can end with, if it does nothing else.
    choices: Option<Vec<Choice>>,
}

/// The top of each stack, with the top first.
type Memory = FxHashMap<Location, VecDeque<Value>>;

fn join(mut one: Memory, other: Memory) -> Memory {
    for (location, stack) in &mut one {
        let others = other.get(location);
        stack.truncate(others.map_or(0, VecDeque::len));
        for (value, other) in stack.iter_mut().zip(others.into_iter().flatten()) {
            value.pushes.extend(&other.pushes);
            value.pushes.sort_unstable();
            value.pushes.dedup();
            value.pushes.truncate(MEMORY);
            value.choices.take_if(|choices| Some(&*choices) != other.choices.as_ref());
        }
    }
    one
}

fn push(memory: &mut Memory, location: &Location, value: Value) {
    let stack = memory.entry(location.clone()).or_default();
    stack.push_front(value);
    stack.truncate(MEMORY);
}

fn pop(memory: &mut Memory, location: &Location) -> Option<Value> {
    memory.get_mut(location)?.pop_front()
}

#[derive(Default)]
struct Exits {
    /// `None` for a choice that cannot occur.
    listed: BTreeMap<Choice, Option<Memory>>,
    /// Whether any other choice can occur, on an unknown memory.
    others: bool,
}

impl Exits {
    const UNKNOWN: Exits = Exits { listed: BTreeMap::new(), others: true };

    fn of(choices: &[Choice], memory: Memory) -> Exits {
        let memories = std::iter::repeat_n(Some(memory), choices.len());
        Exits { listed: choices.iter().cloned().zip(memories).collect(), others: false }
    }

    fn take(&mut self, choice: &Choice) -> Option<Memory> {
        let listed = self.listed.insert(choice.clone(), None);
        listed.unwrap_or_else(|| self.others.then(Memory::default))
    }

    fn merge(mut self, other: Exits) -> Exits {
        if other.others {
            self.listed.retain(|choice, _| other.listed.contains_key(choice));
        }
        for (choice, memory) in other.listed {
            let joined = self.take(&choice).into_iter().chain(memory).reduce(join);
            self.listed.insert(choice, joined);
        }
        Exits { others: self.others || other.others, ..self }
    }
}

struct Run<'db> {
    db: &'db dyn Db,
    pop: Site,
    found: Vec<Site>,
    fuel: usize,
    active: Vec<ItemId>,
}

/// One run of a definition.
struct Frame {
    item: ItemId,
    /// The call, in the item that was asked about, that led here.
    call: Option<Site>,
    binders: FxHashMap<Site, Site>,
    popped: FxHashMap<Site, Value>,
}

impl Run<'_> {
    fn definition(&mut self, item: ItemId, call: Option<Site>, memory: Memory) -> Exits {
        let Some(term) = body(self.db, item).term() else { return Exits::UNKNOWN };
        let cost = if call.is_some() { term.size() + self.active.len() } else { 0 };
        if cost > self.fuel || self.active.contains(&item) {
            return Exits::UNKNOWN;
        }
        self.fuel -= cost;
        let binders = variables(term).filter_map(|v| Some((v.term.site(), v.binder?.site())));
        let mut frame = Frame { item, call, binders: binders.collect(), popped: <_>::default() };
        self.active.push(item);
        let exits = self.term(term, &mut frame, memory);
        self.active.pop();
        exits
    }

    fn term(&mut self, term: &Term, frame: &mut Frame, mut memory: Memory) -> Exits {
        let pushes = vec![frame.call.unwrap_or(term.site())];
        let value_of = |frame: &Frame, term: &Term| {
            frame.popped.get(frame.binders.get(&term.site())?).cloned()
        };
        deep(|| match term.kind() {
            Kind::Choice(choice) => Exits::of(std::slice::from_ref(choice), memory),
            Kind::Hole => Exits::UNKNOWN,
            Kind::Push(pushed, location, next) => {
                let value = match (value_of(frame, pushed), pushed.kind()) {
                    // A callee that only moves a value is not where it comes from.
                    (Some(value), _) if frame.call.is_some() => value,
                    (Some(value), _) => Value { pushes, ..value },
                    (_, Kind::Choice(i)) => Value { pushes, choices: Some(vec![i.clone()]) },
                    _ => {
                        self.term(pushed, frame, Memory::default());
                        Value { pushes, choices: None }
                    }
                };
                push(&mut memory, location, value);
                self.term(next, frame, memory)
            }
            Kind::Pop(location, _, next) => {
                if let Some(value) = pop(&mut memory, location) {
                    if frame.call.is_none() && term.site() == self.pop {
                        self.found.clone_from(&value.pushes);
                    }
                    frame.popped.insert(term.site(), value);
                }
                self.term(next, frame, memory)
            }
            Kind::Case(first, choice, arm) => {
                let mut exits = self.term(first, frame, memory);
                let start = exits.take(choice);
                let is_reached = start.is_some();
                let after = self.term(arm, frame, start.unwrap_or_default());
                if is_reached { exits.merge(after) } else { exits }
            }
            Kind::Finally(first, cleanup) => {
                let mut exits = self.term(first, frame, memory);
                let start = exits.take(&Choice::Skip).unwrap_or_default();
                // The cleanup is followed for `*` alone.
                exits.listed.values_mut().flatten().for_each(Memory::clear);
                exits.merge(self.term(cleanup, frame, start))
            }
            Kind::Loop(first, choice) => {
                let mut exits = self.term(first, frame, Memory::default());
                exits.take(choice);
                exits
            }
            Kind::Var(_) if frame.binders.contains_key(&term.site()) => {
                let choices = value_of(frame, term).and_then(|value| value.choices);
                choices.map_or(Exits::UNKNOWN, |choices| Exits::of(&choices, memory))
            }
            Kind::Var(name) => match (target(self.db, frame.item, name), Operator::named(name)) {
                (&Target::Definition(callee), _) => {
                    self.definition(callee, Some(pushes[0]), memory)
                }
                (Target::Operator, Some(operator)) => {
                    (0..operator.arity()).for_each(|_| _ = pop(&mut memory, &Location::MAIN));
                    let failure = operator.divides().then(|| memory.clone());
                    let choices = operator.compares().then(|| vec![Choice::TRUE, Choice::FALSE]);
                    push(&mut memory, &Location::MAIN, Value { pushes, choices });
                    let listed = [(Choice::Skip, Some(memory)), (Choice::DIV_ZERO, failure)];
                    Exits { listed: listed.into(), others: false }
                }
                _ => Exits::UNKNOWN,
            },
        })
    }
}
