//! The debugger, without its protocol: the reference machine, run forward and back to the places
//! where a person wants to look.

mod breakpoints;
mod configuration;
mod expression;
mod history;
mod show;
mod steps;
mod stops;

use std::collections::BTreeSet;

use fmc_calculus::term::{Kind, Location, Name, Site, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use self::breakpoints::Armed;
use self::configuration::Input;
use self::history::History;
use super::check::with_imports;
use super::link::link_with;
use super::{Linked, Runner};
use crate::base::FileId;
use crate::db::{Head, Snapshot};

pub use self::breakpoints::{Breakpoint, Breakpoints, HitCondition, Trigger};
pub use self::configuration::{Configuration, Scope};
pub use self::expression::Outcome;
pub use self::show::Frame;
pub use self::steps::{Goal, Halt, Output, SLICE};
pub use self::stops::{Stop, Stops};

/// It keeps a snapshot, to read expressions in. So its host must not write while it lives.
pub struct Debugger {
    subject: Subject,
    history: History,
    breakpoints: Armed,
}

/// What stays the same through a run, but that input may be added.
struct Subject {
    snapshot: Snapshot,
    /// It has every definition of the program's files, since an expression may call any.
    runner: Runner,
    /// The term of each item, by `Site::item`.
    terms: FxHashMap<u32, Term>,
    /// Each subterm as it is written, before any substitution.
    written: FxHashMap<Site, Term>,
    stops: Stops,
    /// The main stack, and the other locations that the run can push to or pop, by name.
    locations: Vec<Location>,
    input: Input,
}

/// A debugger at the start of a program of this snapshot, if that has an entry.
pub(crate) fn debugger(
    snapshot: &Snapshot,
    linked: &Linked,
    input: Vec<i64>,
    seed: u64,
) -> Option<Debugger> {
    let entry = linked.items().next()?;
    let files = with_imports(snapshot, snapshot.item_file(entry)).into_iter();
    let items = files.chain([FileId::PRELUDE]).flat_map(|file| snapshot.items(file));
    let definitions = items.filter(|item| matches!(item.head(snapshot.db()), Head::Definition(_)));
    let linked = link_with(snapshot, entry, &Vec::from_iter(definitions.copied()));
    let runner = Runner::new(snapshot, linked, Vec::new());

    let all = runner.program().definitions.values().chain([&runner.entry]);
    let terms: FxHashMap<_, _> = all.map(|term| (term.site().item, term.clone())).collect();
    let subterms = terms.values().flat_map(Term::subterms);
    let written = subterms.map(|term| (term.site(), term.clone())).collect();
    let reached = (0..runner.linked.reached as u32).filter_map(|item| terms.get(&item));
    let (stops, locations) = (Stops::new(snapshot, &runner, reached.clone()), locations(reached));
    let history = History::new(Configuration::new(runner.entry.clone(), seed));
    let input = Input { was_given: !input.is_empty(), numbers: input, has_ended: false.into() };
    let snapshot = snapshot.clone();
    let subject = Subject { snapshot, runner, terms, written, stops, locations, input };
    Some(Debugger { subject, history, breakpoints: Armed::default() })
}

fn locations<'a>(terms: impl Iterator<Item = &'a Term>) -> Vec<Location> {
    let used = terms.flat_map(Term::subterms).filter_map(|term| match term.kind() {
        Kind::Push(_, a, _) | Kind::Pop(a, ..) => Some(a.clone()),
        _ => None,
    });
    let held = used.filter(|a| !a.is_stream() || *a == Location::IN).chain([Location::MAIN]);
    held.collect::<BTreeSet<_>>().into_iter().collect()
}

impl Debugger {
    pub fn now(&self) -> &Configuration {
        &self.history.now
    }

    pub fn runner(&self) -> &Runner {
        &self.subject.runner
    }

    pub fn stops(&self) -> &Stops {
        &self.subject.stops
    }

    /// The main stack, and the other locations that the run can push to or pop, by name.
    pub fn locations(&self) -> &[Location] {
        &self.subject.locations
    }

    /// What `in` has still to yield.
    fn unread(&self) -> &[i64] {
        &self.subject.input.numbers[self.now().streams.read..]
    }

    /// Whether more can be added for `in`.
    pub fn takes_input(&self) -> bool {
        !self.subject.input.has_ended.get()
    }

    pub fn add_input(&mut self, input: &[i64]) -> Result<(), String> {
        // A replay must find the end where the run did.
        self.takes_input()
            .then(|| self.subject.input.numbers.extend(input))
            .ok_or("the input has ended".into())
    }

    pub fn end_input(&mut self) {
        self.subject.input.has_ended.set(true);
    }

    pub fn depth(&self, location: &Location) -> usize {
        match *location == Location::IN {
            true => self.unread().len(),
            false => self.now().state.memory.depth(location),
        }
    }

    /// The terms at a location, top first.
    pub fn stack<'a>(&'a self, location: &'a Location) -> impl Iterator<Item = Term> + 'a {
        let unread = self.unread().iter().filter(move |_| *location == Location::IN);
        let stacked = self.now().state.memory.stack(location).cloned();
        unread.map(|&number| Term::int(number)).chain(stacked)
    }

    /// The names in a scope with their values, outermost first, without those that blocks add.
    pub fn locals(&self, scope: &Scope) -> Vec<(Name, Term)> {
        self.subject.locals(scope)
    }

    /// The value of the nearest local of this name: in a frame, or else in those that wait for it.
    /// While the term that a name stands for is running, that name is one too.
    pub fn nearest_local(&self, name: &str, frame: usize) -> Option<Term> {
        /// Nobody expects a hover to look further.
        const FRAMES: usize = 100;
        let is_name = |site| {
            let is_written = !self.stops().is_generated(site);
            let kind = self.subject.written.get(&site).map(Term::kind);
            is_written && matches!(kind, Some(Kind::Var(it)) if it == name)
        };
        self.now().scopes().skip(frame).take(FRAMES).find_map(|scope| {
            let own = self.locals(scope).into_iter().find(|(it, _)| it == name);
            let is_running = |site| is_name(site) && self.subject.names_at(site).contains(name);
            let running = || scope.call.is_some_and(is_running).then(|| scope.entered.clone());
            own.map(|(_, value)| value).or_else(running)
        })
    }
}

impl Subject {
    fn locals(&self, scope: &Scope) -> Vec<(Name, Term)> {
        let captured = self.captured(&scope.entered);
        let mut seen = FxHashSet::default();
        let all = scope.popped.iter().chain(captured.iter().rev());
        let shown = all.filter(|it| !self.stops.is_generated(it.site) && seen.insert(&it.name));
        let mut locals: Vec<_> = shown.map(|it| (it.name.clone(), it.value.clone())).collect();
        locals.reverse();
        locals
    }
}

#[cfg(test)]
mod tests;
