//! The states of a run as a table.

use fmc_calculus::machine::{Captured, Memory, State, Transition};
use unicode_width::UnicodeWidthStr;

use super::{Located, Runner};

#[derive(Clone, Copy)]
pub enum Rows {
    /// Cut to fit a screen, however large the state.
    Short,
    /// Cut only where values that share their parts would fill a disk.
    Whole,
}

impl Rows {
    /// The characters for a term, and about as many for the memory and for the continuations.
    fn cell(self) -> usize {
        match self {
            Rows::Short => 60,
            Rows::Whole => 1_000_000,
        }
    }

    /// The characters for one term on a stack or in a continuation.
    fn item(self) -> usize {
        match self {
            Rows::Short => 32,
            Rows::Whole => self.cell(),
        }
    }
}

/// A longer cell pushes the rest of its row aside, and does not widen its column.
const MAX_WIDTH: usize = 130;
/// How many states the widths are fitted to.
const PREVIEW: usize = 500;

/// Words for where a subterm is written.
type Source<'a> = &'a dyn Fn(Located) -> String;

pub struct Table<'a> {
    runner: &'a Runner,
    /// Without it, there is no column for the source.
    source: Option<Source<'a>>,
    rows: Rows,
    widths: Vec<usize>,
}

impl<'a> Table<'a> {
    /// Rows are printed as the run goes, so the widths come from a trial on made-up input.
    pub fn fitted(runner: &'a Runner, source: Option<Source<'a>>, rows: Rows) -> Table<'a> {
        let mut table = Table { runner, source, rows, widths: Vec::new() };
        table.widths = table.titles().iter().map(String::len).collect();
        let mut state = State::new(runner.entry.clone());
        let mut streams = Captured::new([1000; PREVIEW], 0);
        for _ in 0..PREVIEW {
            let cells = table.cells(&state);
            for (cell, width) in cells.iter().zip(&mut table.widths) {
                *width = cell.width().min(MAX_WIDTH).max(*width);
            }
            if cells.iter().any(|cell| cell.len() > 100 * MAX_WIDTH) {
                break;
            }
            let Ok(Some(_)) = state.step(runner.program(), &mut streams) else { break };
        }
        table
    }

    pub fn heading(&self) -> String {
        self.line("step", "by", self.titles())
    }

    /// The state after `steps` transitions, of which `latest` was the last.
    pub fn row(&self, steps: u64, latest: Option<Transition>, state: &State) -> String {
        self.line(&steps.to_string(), latest.map_or("", Transition::name), self.cells(state))
    }

    fn line(&self, step: &str, by: &str, cells: Vec<String>) -> String {
        let mut line = format!("{step:>4}  {by:7}");
        for (cell, width) in cells.iter().zip(&self.widths) {
            line += &format!(" │ {cell}{}", " ".repeat(width.saturating_sub(cell.width())));
        }
        line.trim_end().into()
    }

    fn titles(&self) -> Vec<String> {
        let titles = ["source", "memory", "term", "continuations"].map(String::from);
        titles[usize::from(self.source.is_none())..].into()
    }

    fn cells(&self, state: &State) -> Vec<String> {
        let (cell, item) = (self.rows.cell(), self.rows.item());
        let waiting = state.continuations.iter().map(|next| format!("({})", next.abridged(item)));
        let cells = [
            memory(&state.memory, cell, item),
            state.term.abridged(cell),
            fitting(waiting, cell).join(" "),
        ];
        // What the machine makes is written nowhere.
        let written = |source| self.runner.locate(state.term.site()).map(source);
        let source = self.source.map(|source| written(source).unwrap_or_default());
        let cells = cells.map(|cell| if cell.is_empty() { "ε".into() } else { cell });
        source.into_iter().chain(cells).collect()
    }
}

/// The pushes that rebuild the top of each stack.
fn memory(memory: &Memory, cell: usize, item: usize) -> String {
    let room = cell / memory.locations().take(cell).count().max(1);
    let stacks = memory.locations().map(|a| {
        let pushes = memory.stack(a).map(|term| format!("[{}]{}", term.abridged(item), a.name()));
        let mut pushes = fitting(pushes, room);
        pushes.reverse();
        pushes.join(".")
    });
    fitting(stacks, 2 * cell).join(".")
}

/// The first item and as many more as fit, then `…` if any are left.
fn fitting(items: impl Iterator<Item = String>, room: usize) -> Vec<String> {
    let (mut kept, mut used) = (Vec::new(), 0);
    for item in items {
        used += item.width() + 1;
        if used > room && !kept.is_empty() {
            kept.push("…".into());
            break;
        }
        kept.push(item);
    }
    kept
}
