//! A program that may run, and the ways to run it.

use fmc_calculus::machine::{Cause, Failure, Memory, Program, State, Streams, Transition, printed};
use fmc_calculus::reduce::{self, Reduction, Strategy};
use fmc_calculus::term::{Choice, Kind, Site, Term};
use rowan::{TextRange, TextSize};

use super::{Linked, check};
use crate::base::FileId;
use crate::base::diagnostic::Diagnostic;
use crate::db::{Snapshot, Source};
use crate::lower::{Form, SourceMap};

/// The most characters of one term that an editor is given.
pub const LONGEST_LINE: usize = 100_000;

/// It holds nothing of the database, so a run may go on while the text is edited.
pub struct Runner {
    pub linked: Linked,
    pub(super) entry: Term,
    /// What to call the entry in a sentence.
    pub(super) subject: String,
    /// By `Site::item`.
    pub(super) items: Vec<Placed>,
    /// Those of the file that was asked for.
    pub warnings: Vec<Diagnostic>,
}

/// Where a linked item is written.
pub(super) struct Placed {
    pub file: FileId,
    pub start: TextSize,
    pub map: SourceMap,
}

/// Where a subterm is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Located {
    pub file: FileId,
    pub range: TextRange,
    /// Its own tokens.
    pub head: TextRange,
    /// The block form or sugar that made it.
    pub form: Option<Form>,
}

/// A final state.
#[derive(Clone, Debug)]
pub struct Ending {
    /// The term that rebuilds it.
    pub state: Term,
    pub choice: Choice,
}

/// The exit status of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fine = 0,
    /// It ended on a choice other than `*`.
    Choice = 3,
    /// The machine failed, or fuel or memory ran out.
    Failed = 4,
}

impl Ending {
    pub(super) fn new((memory, choice): (Memory, Choice)) -> Ending {
        Ending { state: memory.readback(Term::choice(choice.clone())), choice }
    }

    pub fn of(state: &State) -> Option<Ending> {
        state.exit().map(|choice| Ending { state: state.readback(), choice: choice.clone() })
    }

    /// The last line of a run's output. A plain `*` needs none.
    pub fn shown(&self) -> Option<&Term> {
        Some(&self.state).filter(|state| !state.is_skip())
    }

    pub fn status(&self) -> Status {
        if self.choice == Choice::Skip { Status::Fine } else { Status::Choice }
    }
}

/// The line that an editor shows for a push to `out`.
pub fn printed_line(term: &Term) -> String {
    match term.kind() {
        Kind::Choice(_) => format!("{}\n", printed(term)),
        _ => term.abridged(LONGEST_LINE) + "\n",
    }
}

impl Runner {
    /// `linked` has an entry, and comes from this snapshot.
    pub(super) fn new(snapshot: &Snapshot, linked: Linked, warnings: Vec<Diagnostic>) -> Runner {
        let placed = |item| Placed {
            file: snapshot.item_file(item),
            start: snapshot.item_range(item).start(),
            map: Source::of(snapshot.db(), item).map,
        };
        let entry = linked.program.entry.clone().expect("it has an entry");
        let subject = check::subject(snapshot, linked.item(entry.site()).expect("it is linked"));
        let items = linked.items().map(placed).collect();
        Runner { linked, entry, subject, items, warnings }
    }

    pub fn program(&self) -> &Program {
        &self.linked.program
    }

    pub fn entry(&self) -> &Term {
        &self.entry
    }

    /// `None` for a term that the machine made.
    pub fn locate(&self, site: Site) -> Option<Located> {
        let Placed { file, start, map } = self.items.get(site.item as usize)?;
        let (range, head) = (map.range(site) + *start, map.head(site) + *start);
        Some(Located { file: *file, range, head, form: map.form(site) })
    }

    /// Runs on the compiling machine. `cancelled` is asked every few milliseconds.
    pub fn run(
        &self,
        streams: &mut dyn Streams,
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<Ending, Failure> {
        let limits = fmc_vm::Limits::default();
        fmc_vm::run(self.program(), &self.entry, streams, limits, cancelled).map(Ending::new)
    }

    /// Runs on the paper's machine, for at most `fuel` transitions. `visit` gets each state, with
    /// the number of transitions and the last of them, and tells whether to go on.
    pub fn trace(
        &self,
        streams: &mut dyn Streams,
        fuel: Option<u64>,
        visit: &mut dyn FnMut(u64, Option<Transition>, &State) -> bool,
    ) -> Result<Ending, Failure> {
        let mut state = State::new(self.entry.clone());
        let (mut steps, mut latest) = (0, None);
        // The latest written subterm, and the latest from which the run left one of the user's items.
        let (mut site, mut call) = (state.term.site(), None);
        loop {
            if !visit(steps, latest, &state) {
                return Err(Cause::Cancelled.at(site));
            }
            if let Some(ending) = Ending::of(&state) {
                return Ok(ending);
            }
            let next = state.term.site();
            if self.linked.item(next).is_some() {
                if next.item != site.item && self.items[site.item as usize].file != FileId::PRELUDE
                {
                    call = Some(site);
                }
                site = next;
            }
            if fuel == Some(steps) {
                return Err(Failure { cause: Cause::OutOfFuel, site, call });
            }
            let step = state.step(self.program(), streams);
            latest = step.map_err(|failure| Failure { call, ..failure })?;
            steps += 1;
        }
    }

    pub fn reduction(&self, strategy: Strategy, limits: reduce::Limits) -> Reduction<'_> {
        Reduction::new(&self.entry, self.program(), strategy, limits)
    }
}
