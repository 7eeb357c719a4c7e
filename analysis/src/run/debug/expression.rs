//! Block expressions at a configuration of a run: in conditions, messages, watches and the console.
//!
//! An expression runs on a copy of the memory and of the streams, so it cannot change the run.

use fmc_calculus::machine::{Failure, Memory, State};
use fmc_calculus::term::{Choice, Kind, Location, Name, Operator, Site, Term};
use rustc_hash::FxHashSet;

use super::configuration::Recorded;
use super::{Configuration, Debugger, Scope, Subject};
use crate::base::diagnostic::Severity;
use crate::db::{Namespace, Source};
use crate::lower::SourceMap;
use crate::resolve::{self, Target};
use crate::run::failure::sentence;
use crate::run::link::in_item;
use crate::typing::Tree;

/// The most transitions of one expression.
const FUEL: usize = 1_000_000;
/// The most terms that are kept of those that it prints.
const MOST_PRINTED: usize = 100;
/// The `Site::item` of its subterms, which is that of no linked item.
const ITEM: u32 = Site::NONE.item - 1;

pub(super) struct Expression {
    term: Term,
    map: SourceMap,
    /// The locals that it uses.
    locals: Vec<Name>,
    /// Its other free names, each with the variable that stands for it in the linked program.
    globals: Vec<(Name, Term)>,
}

/// How an expression ended.
pub struct Outcome {
    /// What it left on the main stack, bottom first.
    pub values: Vec<Term>,
    pub choice: Choice,
    pub printed: Vec<Term>,
    /// Whether it would have changed a location other than the main stack.
    pub assigns: bool,
}

impl Debugger {
    /// Evaluates in the scope of a frame, by its index.
    pub fn evaluate(&self, text: &str, frame: usize) -> Result<Outcome, String> {
        let (site, scope) = self
            .frames(frame)
            .next()
            .map(|it| it.site)
            .zip(self.now().scopes().nth(frame))
            .ok_or("there is no such frame")?;
        self.subject.evaluate(&self.subject.compile(text, site)?, self.now(), scope, &mut 0)
    }
}

impl Subject {
    /// The names that the written pops around a site bind.
    pub(super) fn names_at(&self, site: Site) -> FxHashSet<Name> {
        let Some(item) = self.terms.get(&site.item) else { return FxHashSet::default() };
        let bound = |term: &Term| match term.kind() {
            Kind::Pop(_, name, _) if !self.stops.is_generated(term.site()) => name.clone(),
            _ => None,
        };
        Tree::new(item).ancestors(site).skip(1).filter_map(bound).collect()
    }

    /// Reads an expression as if it were written at `site`.
    pub(super) fn compile(&self, text: &str, site: Site) -> Result<Expression, String> {
        let (db, linked) = (self.snapshot.db(), &self.runner.linked);
        let item = linked.item(site).or(linked.items().next()).expect("there is an entry");
        let mut in_scope = self.names_at(site);
        let mut locals: Vec<_> =
            fmc_syntax::lex(text).filter_map(|(_, word)| in_scope.take(word)).collect();

        // A block pushes a local and runs a definition, so the locals become its parameters.
        let head =
            if locals.is_empty() { "it".into() } else { format!("it({})", locals.join(", ")) };
        let open = format!("{head} = {{ {text}");
        let source = Source::with_text(db, item, &format!("{open}\n}}"));
        if let Some(error) = source.errors.iter().find(|error| error.severity == Severity::Error) {
            let is_at_end = usize::from(error.range.start()) >= open.len();
            return Err(if is_at_end {
                format!("`{text}` is not complete")
            } else {
                error.message.clone()
            });
        }
        let body = locals.iter().fold(source.term(), |term, _| term?.children().next());
        let term = in_item(body.ok_or(format!("`{text}` is not an expression"))?, ITEM);
        locals.retain(|name| term.has_free(name));

        let global = |name: &Name| {
            let meaning = match resolve::lookup(db, item.file(db), Namespace::Terms, name) {
                Target::Definition(definition) => linked.names.get(&definition).cloned(),
                // Another file of the program may define this name.
                Target::Operator => Operator::named(name).map(|operator| operator.sign().into()),
                Target::Unbound => None,
                Target::Ambiguous(_) => return Err(format!("several imports define `{name}`")),
            };
            match meaning {
                Some(meaning) => Ok((name.clone(), Term::var(meaning))),
                None if self.locations.contains(&Location::new(name)) => {
                    Err(format!("`{name}` is a cell: write `!{name}` for its value"))
                }
                None => Err(format!("`{name}` is not defined here")),
            }
        };
        let free = term.free_variables().filter(|name| !locals.contains(name));
        let globals = free.map(global).collect::<Result<_, _>>()?;
        if let Some(name) = self.unknown_cell(&term) {
            return Err(match self.names_at(site).contains(name) {
                true => format!("`{name}` is not a cell: write it without `!`"),
                false => format!("the program has no cell `{name}`"),
            });
        }
        Ok(Expression { term, map: source.map, locals, globals })
    }

    /// A location that a term pops, which neither the run nor a `var` of the term can have filled.
    fn unknown_cell<'t>(&self, term: &'t Term) -> Option<&'t str> {
        let mut own = FxHashSet::default();
        term.subterms().find_map(|part| match part.kind() {
            Kind::Push(_, a, _) => {
                own.insert(a);
                None
            }
            Kind::Pop(a, ..)
                if !a.is_stream() && !own.contains(a) && !self.locations.contains(a) =>
            {
                Some(a.name())
            }
            _ => None,
        })
    }

    /// Adds the transitions that it takes to `work`.
    pub(super) fn evaluate(
        &self,
        expression: &Expression,
        configuration: &Configuration,
        scope: &Scope,
        work: &mut usize,
    ) -> Result<Outcome, String> {
        let known = if expression.locals.is_empty() { Vec::new() } else { self.locals(scope) };
        let local = |name: &Name| {
            let lost = || {
                format!("`{name}` is not kept here: a function keeps only the names that it uses")
            };
            known.iter().find(|(it, _)| it == name).ok_or_else(lost)
        };
        let locals = expression.locals.iter().map(local).collect::<Result<Vec<_>, _>>()?;
        let all = locals.into_iter().chain(&expression.globals);
        let values: Vec<_> = all.map(|(name, value)| (name.as_str(), value)).collect();

        let (before, mut position) = (&configuration.state.memory, configuration.streams.clone());
        let mut state =
            State { memory: before.clone(), ..State::new(expression.term.substitute_all(&values)) };
        let (mut streams, mut printed) = (Recorded::new(&self.input, &mut position), Vec::new());
        // A core term may take values from the main stack. Those below this depth were left alone.
        let mut untouched = before.depth(&Location::MAIN);
        for _ in 0..FUEL {
            if let Some(choice) = state.exit() {
                let count = state.memory.depth(&Location::MAIN) - untouched;
                let mut values: Vec<_> =
                    state.memory.stack(&Location::MAIN).take(count).cloned().collect();
                values.reverse();
                let assigns = differs_off_main(before, &state.memory);
                return Ok(Outcome { values, choice: choice.clone(), printed, assigns });
            }
            *work += 1;
            let step = state.step(self.runner.program(), &mut streams);
            step.map_err(|failure| self.explain(expression, &failure))?;
            printed.extend(streams.printed.take().filter(|_| printed.len() < MOST_PRINTED));
            untouched = untouched.min(state.memory.depth(&Location::MAIN));
        }
        Err(format!("it does not end within {FUEL} transitions"))
    }

    fn explain(&self, expression: &Expression, failure: &Failure) -> String {
        match self.runner.linked.name(failure.site) {
            Some(name) => format!("in `{name}`, {}", self.runner.explain(failure)),
            None if failure.site.item == ITEM => {
                sentence(&failure.cause, expression.map.form(failure.site))
            }
            None => self.runner.explain(failure),
        }
    }

    pub(super) fn truth(&self, outcome: &Outcome) -> Result<bool, String> {
        match (&outcome.choice, outcome.values.last().map(Term::kind)) {
            (Choice::Skip, Some(Kind::Choice(value))) if *value == Choice::TRUE => Ok(true),
            (Choice::Skip, Some(Kind::Choice(value))) if *value == Choice::FALSE => Ok(false),
            (Choice::Skip, Some(_)) => {
                Err(format!("it gives `{}`, and not `true` or `false`", self.describe(outcome)))
            }
            (Choice::Skip, None) => Err("it gives no value".into()),
            _ => Err(format!("it {}", self.describe(outcome))),
        }
    }
}

fn differs_off_main(one: &Memory, other: &Memory) -> bool {
    let mut named = one.locations().chain(other.locations()).filter(|a| !a.is_main());
    named.any(|a| one.depth(a) != other.depth(a) || one.stack(a).next() != other.stack(a).next())
}
