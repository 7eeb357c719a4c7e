//! What an editor shows of a definition: one readable type, and the types inside it to match.
//!
//! A term has many types and no principal one, so this module picks an instance of what the solver
//! knows. It is the only part of inference that guesses, and no verdict depends on it.
//!
//! 1. `simple` reads the term as ML would, which is most often what its author means.
//! 2. `guess` fills in the types of given values from their uses, by one of several strategies.
//! 3. `search` tries those strategies, and `check` has the solver confirm each result.
//! 4. `shown` chooses between the two, and falls back on words.

mod check;
mod choices;
mod effects;
mod frames;
mod guess;
mod search;
mod shown;
mod simple;

use fmc_calculus::term::{Choice, Location, Site, Term};
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Type};

use self::check::Checker;
use self::frames::Frames;
use self::guess::{Guesser, Strategy};
use self::shown::Solution;
use crate::group::Group;
use crate::read::{Names, Reader, Widen};
use crate::solver::{Action, HandlerId, Id, Mem, Records, Solver, Ty, Walk};
use crate::{Definition, Meeting, Scheme};

pub use self::effects::{Effect, further_effects};
pub use self::shown::{Condition, Shown};
pub use self::simple::{Calls, SimpleType};

/// A definition with the types inside it.
/// Only `Callee::Member(0)`, the definition itself, may be among its callees.
pub struct Typing<'a> {
    definition: Definition<'a>,
    scope: &'a Aliases,
    solver: Solver<'a>,
    roots: Vec<Ty>,
    records: Records,
    strategy: Strategy,
    names: Names,
    shown: Shown,
}

/// The memory at some point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State(Mem);

/// A choice, a variable or an operator ends with a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrival {
    pub site: Site,
    pub label: Label,
    pub state: State,
    /// The case or loop that it goes to, unless it leaves the definition or the pushed term.
    pub caught: Option<Meeting>,
}

impl<'a> Typing<'a> {
    /// For a core term, when nothing is known of its callees but their schemes.
    pub fn new(definition: Definition<'a>, scope: &'a Aliases, poll: &'a dyn Fn()) -> Self {
        let callees = Vec::from_iter(definition.callees.iter().map(|(name, _)| (name, None)));
        let simple = SimpleType::of(definition.term, Calls::default(), &callees, scope);
        Typing::with_simple_type(definition, simple.as_ref(), scope, poll)
    }

    /// It shows what [`Shown::of`] does.
    pub fn with_simple_type(
        definition: Definition<'a>,
        simple: Option<&SimpleType>,
        scope: &'a Aliases,
        poll: &'a dyn Fn(),
    ) -> Self {
        let (shown, solution) = shown::with_subterms(Checker { definition, scope, poll }, simple);
        Typing::of_solution(definition, scope, shown, solution)
    }

    /// Only for asking where choices go. Unless there is a hole, or a given value is run or divided
    /// by, no guess can change that, so none is made and no type is shown.
    pub fn for_choices(definition: Definition<'a>, scope: &'a Aliases, poll: &'a dyn Fn()) -> Self {
        if definition.signature.is_none() && !definition.schemes().any(Scheme::is_vague) {
            let mut solved = Group::new(&[definition], scope, poll).solve(true);
            if solved.holds() && solved.solver.holes.is_empty() {
                let kept = solved.solver.reach(&solved.roots, &[]).kept;
                let action = |id| solved.solver.applies[id].action;
                if kept.into_iter().all(|id| matches!(action(id), Action::Flow | Action::Touch)) {
                    let (strategy, names) = (Strategy::ONE_VALUE, Names::widening(Widen::Nowhere));
                    let solution = Solution { solved, strategy, names };
                    return Typing::of_solution(definition, scope, Shown::Broken, solution);
                }
            }
        }
        Typing::with_simple_type(definition, None, scope, poll)
    }

    fn of_solution(
        definition: Definition<'a>,
        scope: &'a Aliases,
        shown: Shown,
        Solution { solved, strategy, names }: Solution<'a>,
    ) -> Self {
        let (mut solver, roots) = (solved.solver, solved.roots);
        let records = solver.records.take().map(|records| *records).unwrap_or_default();
        Typing { definition, scope, solver, roots, records, strategy, names, shown }
    }

    pub fn shown(&self) -> &Shown {
        &self.shown
    }

    fn read<T>(&mut self, what: impl FnOnce(&mut Reader) -> T) -> T {
        let mut reader = Reader::new(&mut self.solver, std::mem::take(&mut self.names), self.scope);
        let result = what(&mut reader);
        self.names = reader.names;
        result
    }

    /// The type of what a pop takes, or of a local variable, a hole or a pushed term.
    pub fn value(&mut self, site: Site) -> Option<Type> {
        let ty = *self.records.popped.get(&site).or(self.records.values.get(&site))?;
        Some(self.read(|reader| reader.value(ty)))
    }

    /// Whether a subterm is run where it stands, and not just pushed as a value.
    pub fn is_run(&self, site: Site) -> bool {
        self.records.places.contains_key(&site)
    }

    /// The type of a subterm as it is used here. `path` leads down to it from the whole term.
    pub fn subterm(&mut self, path: &[&'a Term]) -> Option<Arrow> {
        let site = path.last()?.site();
        let Some(&(memory, context)) = self.records.places.get(&site) else {
            let ty = *self.records.values.get(&site)?;
            return Some(self.read(|reader| reader.term(ty)));
        };
        let first = self.solver.applies.next_id();
        self.solver.limit_guessing();
        let own =
            Walk::subterm(&mut self.solver, &self.definition, &self.roots, &self.records, path)?;
        self.solver.apply(own, Action::Run(memory), context, site);
        self.solver.solve();
        let mut guesser = Guesser::new(&mut self.solver, &self.roots, self.strategy, self.scope);
        match self.strategy.frames {
            Frames::Variables => {
                let added = guesser.solver.applies.ids().skip(first.index());
                added.for_each(|id| guesser.name_unknown_frames(id));
            }
            _ => guesser.frame_rest(),
        }
        self.names.follow_links(&mut self.solver);
        (!self.solver.gave_up).then(|| self.read(|reader| reader.term(own)))
    }

    /// What a subterm starts on.
    pub fn before(&self, site: Site) -> Option<State> {
        self.records.places.get(&site).map(|place| State(place.0))
    }

    pub fn memory(&mut self, state: State) -> Memory {
        self.read(|reader| reader.memory(state.0))
    }

    /// How many cells at the bottom of a stack are the very same in both states.
    pub fn untouched(&mut self, one: State, other: State, location: &Location) -> usize {
        let solver = &mut self.solver;
        let Some(column) = solver.column(location) else { return 0 };
        let (mut one, mut other) = (solver.at(one.0, column), solver.at(other.0, column));
        loop {
            let heights = (solver.floor(one).0, solver.floor(other).0);
            if solver.find_stack(one) == solver.find_stack(other) {
                return heights.0;
            }
            let higher = if heights.0 > heights.1 { &mut one } else { &mut other };
            let Some((_, rest)) = solver.peek(*higher) else { return 0 };
            *higher = rest;
        }
    }

    fn meeting(&self, handler: Option<HandlerId>) -> Option<Meeting> {
        handler.map(|handler| self.solver.handlers[handler].meeting)
    }

    /// Every exit of every step, by site.
    pub fn arrivals(&self) -> impl Iterator<Item = Arrival> {
        self.records.arrivals.iter().map(|((site, label, target), &memory)| Arrival {
            site: *site,
            label: label.clone(),
            state: State(memory),
            caught: self.meeting(*target),
        })
    }

    /// Where an exit of a subterm can go, with `None` for out of the definition or pushed term.
    pub fn catchers(&self, site: Site, label: &Label) -> Vec<Option<Meeting>> {
        let Some(&(_, context)) = self.records.places.get(&site) else { return Vec::new() };
        self.solver.targets(context, label).into_iter().map(|target| self.meeting(target)).collect()
    }

    /// The cases and loops around a subterm, innermost first.
    pub fn waiting(&self, site: Site) -> impl Iterator<Item = (&Choice, Meeting)> {
        let context = self.records.places.get(&site).map(|place| place.1);
        let around = context.into_iter().flat_map(|context| self.solver.around(context));
        around.map(|id| (&self.solver.handlers[id].choice, self.solver.handlers[id].meeting))
    }

    /// The choices that a value can end with, each with the first place that raises it.
    pub fn origins(&mut self, site: Site) -> Vec<(Label, Site)> {
        let ty = self.records.values.get(&site).or(self.records.popped.get(&site));
        let Some(&ty) = ty else { return Vec::new() };
        let ty = self.solver.find(ty);
        self.solver.types[ty].exits.iter().map(|exit| (exit.label.clone(), exit.origin)).collect()
    }
}
