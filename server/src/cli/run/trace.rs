//! The states of a run as a table. A row has a bounded length, however large its state.

use fmc_calculus::machine::{Captured, Memory, Program, State, Transition};
use unicode_width::UnicodeWidthStr;

/// The characters for a term, and about as many for the memory and for the continuations.
const CELL: usize = 60;
/// The characters for one term on a stack or in a continuation.
const ITEM: usize = 32;
/// How many states the widths are fitted to.
const PREVIEW: usize = 500;

const TITLES: [&str; 3] = ["memory", "term", "continuations"];

pub struct Table {
    widths: [usize; 2],
}

impl Table {
    /// Rows are printed as the run goes, so the widths come from a trial on made-up input.
    pub fn fitted(start: &State, program: &Program) -> Table {
        let (mut state, mut streams) = (start.clone(), Captured::new([1000; PREVIEW], 0));
        let mut widths = [TITLES[0].len(), TITLES[1].len()];
        for _ in 0..PREVIEW {
            let cells = cells(&state);
            widths = [0, 1].map(|column| widths[column].max(cells[column].width()));
            let Ok(Some(_)) = state.step(program, &mut streams) else { break };
        }
        Table { widths }
    }

    pub fn heading(&self) -> String {
        self.line("step", "by", TITLES.map(String::from))
    }

    /// The state after `steps` transitions, of which `latest` was the last.
    pub fn row(&self, steps: u64, latest: Option<Transition>, state: &State) -> String {
        self.line(&steps.to_string(), latest.map_or("", Transition::name), cells(state))
    }

    fn line(&self, step: &str, by: &str, cells: [String; 3]) -> String {
        let [memory, term] = [0, 1].map(|column| {
            let padding = self.widths[column].saturating_sub(cells[column].width());
            format!("{}{:padding$}", cells[column], "")
        });
        format!("{step:>4}  {by:7} │ {memory} │ {term} │ {}", cells[2])
    }
}

fn cells(state: &State) -> [String; 3] {
    let waiting = state.continuations.iter().map(|next| format!("({})", next.abridged(ITEM)));
    let cells =
        [memory(&state.memory), state.term.abridged(CELL), fitting(waiting, CELL).join(" ")];
    cells.map(|cell| if cell.is_empty() { "ε".into() } else { cell })
}

/// The pushes that rebuild the top of each stack.
fn memory(memory: &Memory) -> String {
    let room = CELL / memory.locations().take(CELL).count().max(1);
    let stacks = memory.locations().map(|a| {
        let pushes = memory.stack(a).map(|term| format!("[{}]{}", term.abridged(ITEM), a.name()));
        let mut pushes = fitting(pushes, room);
        pushes.reverse();
        pushes.join(".")
    });
    fitting(stacks, 2 * CELL).join(".")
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
