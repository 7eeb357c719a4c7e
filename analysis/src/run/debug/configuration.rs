//! A state of the machine, with what substitution forgets: where in the source the run is, and
//! which names had which values.

use std::cell::Cell;

use fmc_calculus::machine::{
    Continuation, Failure, State, StreamError, Streams, Transition, sample,
};
use fmc_calculus::term::{Choice, Kind, Name, Site, Term};
use rpds::ListSync;

use super::Subject;

/// A clone takes constant time.
#[derive(Clone)]
pub struct Configuration {
    pub state: State,
    /// The written subterm that is to run. If that is a local name, the term is its value.
    pub here: Site,
    pub scope: Scope,
    /// The scope of each continuation.
    pub waiting: ListSync<Scope>,
    /// How many transitions led here, and the last of them.
    pub transitions: u64,
    pub latest: Option<Transition>,
    /// As `transitions`, but going from a name into its value counts too.
    pub(super) time: u64,
    /// Whether the run has just come to `here`.
    pub(super) arrived: bool,
    pub(super) streams: Position,
}

/// What has been given for `in`. It only grows, so a replay reads the same.
pub(super) struct Input {
    pub numbers: Vec<i64>,
    /// Whether the run started with some. Then `atEnd` need not ask whether more will come.
    pub was_given: bool,
    /// Whether no more can come: the user has said so, or `atEnd` has told the program so.
    pub has_ended: Cell<bool>,
}

/// How far a run has come in its streams.
#[derive(Clone)]
pub(super) struct Position {
    pub read: usize,
    rng: fastrand::Rng,
}

/// One run of a definition or of a pushed term.
#[derive(Clone)]
pub struct Scope {
    /// The term that it began with.
    pub(super) entered: Term,
    pub(super) call: Option<Site>,
    /// How many calls are around it, counting those that were tail calls.
    pub(super) depth: u64,
    /// Innermost first.
    pub(super) popped: ListSync<Local>,
}

pub(super) struct Local {
    pub name: Name,
    pub value: Term,
    /// That of its pop, or of a use if it was captured.
    pub site: Site,
}

impl Configuration {
    pub(super) fn new(entry: Term, seed: u64) -> Configuration {
        Configuration {
            here: entry.site(),
            state: State::new(entry.clone()),
            scope: Scope { entered: entry, call: None, depth: 0, popped: ListSync::new_sync() },
            waiting: ListSync::new_sync(),
            transitions: 0,
            latest: None,
            time: 0,
            arrived: true,
            streams: Position { read: 0, rng: fastrand::Rng::with_seed(seed) },
        }
    }

    /// The scope of the term, and then that of each continuation.
    pub fn scopes(&self) -> impl Iterator<Item = &Scope> {
        [&self.scope].into_iter().chain(&self.waiting)
    }

    /// Whether `here` is a name whose value is more than a choice, and is not yet entered.
    pub(super) fn is_entering(&self) -> bool {
        let term = &self.state.term;
        term.site() != self.here && !matches!(term.kind(), Kind::Choice(_))
    }

    /// The choice that has just become the term, and is not merely passing a continuation.
    pub(super) fn raised(&self) -> Option<&Choice> {
        match self.state.term.kind() {
            Kind::Choice(_) if self.latest == Some(Transition::Select) && !self.arrived => None,
            Kind::Choice(choice) if self.latest != Some(Transition::Reject) => Some(choice),
            _ => None,
        }
    }

    pub(super) fn blame(&self, failure: Failure) -> Failure {
        Failure { call: self.scope.call, ..failure }
    }

    /// Enters a value or makes a transition, and gives what that printed. The state is not final.
    pub(super) fn advance(&mut self, subject: &Subject) -> Result<Option<Term>, Failure> {
        if self.is_entering() {
            self.enter();
            self.time += 1;
            return Ok(None);
        }
        let before = self.state.term.clone();
        let top = self.state.continuations.first().map(Continuation::site);
        let on_top = match before.kind() {
            Kind::Pop(a, ..) => self.state.memory.stack(a).next().cloned(),
            _ => None,
        };
        let mut streams = Recorded::new(&subject.input, &mut self.streams);
        streams.taken = on_top;
        let step = self.state.step(subject.runner.program(), &mut streams);
        let Recorded { taken, printed, saw_end, .. } = streams;
        subject.input.has_ended.update(|has_ended| has_ended || saw_end);
        let transition = step.map_err(|failure| self.blame(failure))?.expect("it is not final");

        let resumes = matches!(before.kind(), Kind::Choice(_));
        if resumes && transition != Transition::Reject {
            self.scope = self.waiting.first().expect("each continuation has a scope").clone();
        }
        match self.state.continuations.len().cmp(&self.waiting.len()) {
            std::cmp::Ordering::Greater => self.waiting.push_front_mut(self.scope.clone()),
            std::cmp::Ordering::Less => _ = self.waiting.drop_first_mut(),
            std::cmp::Ordering::Equal => {}
        }
        let written = subject.written.get(&before.site());
        if let (Some(Kind::Pop(_, Some(x), _)), Some(value)) = (written.map(Term::kind), taken) {
            self.scope.popped.push_front_mut(Local { name: x.clone(), value, site: before.site() });
        }
        let mut children = written.into_iter().flat_map(Term::children).map(Term::site);
        let next = match transition {
            Transition::Push | Transition::Pop => children.next_back(),
            Transition::Case | Transition::Loop => children.next(),
            // The choice that waited for a `finally` goes on from where it was.
            Transition::Select if top.is_some_and(|top| subject.is_finally(top)) => None,
            Transition::Select | Transition::Finally => top.map(|top| subject.arm(top)),
            Transition::Operand | Transition::Operate => {
                self.here = top.filter(|_| resumes).unwrap_or(self.here);
                None
            }
            Transition::Reject | Transition::Unfold => None,
        };
        (self.here, self.arrived) = (next.unwrap_or(self.here), next.is_some());
        if transition == Transition::Unfold {
            self.enter();
        }
        self.latest = Some(transition);
        self.transitions += 1;
        self.time += 1;
        Ok(printed)
    }

    fn enter(&mut self) {
        let (entered, depth) = (self.state.term.clone(), self.scope.depth + 1);
        let call = Some(std::mem::replace(&mut self.here, entered.site()));
        self.scope = Scope { entered, call, depth, popped: ListSync::new_sync() };
        self.arrived = true;
    }
}

impl Subject {
    pub(super) fn arm(&self, continuation: Site) -> Site {
        match self.written.get(&continuation).map(Term::kind) {
            Some(Kind::Case(_, _, arm) | Kind::Finally(_, arm)) => arm.site(),
            _ => continuation,
        }
    }

    fn is_finally(&self, site: Site) -> bool {
        self.written.get(&site).is_some_and(|term| matches!(term.kind(), Kind::Finally(..)))
    }

    /// The local names of a pushed term, found by laying it over the term as it is written.
    pub(super) fn captured(&self, value: &Term) -> Vec<Local> {
        let Some(whole) = self.written.get(&value.site()) else { return Vec::new() };
        let find = |name: &Name| {
            let (mut written, mut value) = (whole, value);
            while !matches!(written.kind(), Kind::Var(_)) {
                let mut pairs = written.children().zip(value.children());
                (written, value) = pairs.find(|(child, _)| child.has_free(name))?;
            }
            // A definition or an operator is still in its place.
            let site = written.site();
            (value.site() != site).then(|| Local { name: name.clone(), value: value.clone(), site })
        };
        whole.free_variables().filter_map(find).collect()
    }
}

/// Streams whose position is part of the configuration, so that a replay reads the same.
pub(super) struct Recorded<'a> {
    input: &'a Input,
    position: &'a mut Position,
    /// What a pop took.
    taken: Option<Term>,
    pub printed: Option<Term>,
    /// Whether `atEnd` was true.
    saw_end: bool,
}

impl<'a> Recorded<'a> {
    pub fn new(input: &'a Input, position: &'a mut Position) -> Self {
        Recorded { input, position, taken: None, printed: None, saw_end: false }
    }
}

impl Streams for Recorded<'_> {
    fn read(&mut self) -> Result<i64, StreamError> {
        let &number = self.input.numbers.get(self.position.read).ok_or(StreamError::EndOfInput)?;
        self.position.read += 1;
        self.taken = Some(Term::int(number));
        Ok(number)
    }

    fn is_at_end(&mut self) -> Result<bool, StreamError> {
        if self.position.read < self.input.numbers.len() {
            return Ok(false);
        }
        self.saw_end = self.input.was_given || self.input.has_ended.get();
        // Only the user knows, so the run waits as it does to read.
        self.saw_end.then_some(true).ok_or(StreamError::EndOfInput)
    }

    fn sample(&mut self) -> i64 {
        let number = sample(&mut self.position.rng);
        self.taken = Some(Term::int(number));
        number
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        self.printed = Some(term.clone());
        Ok(())
    }
}
