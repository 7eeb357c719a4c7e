//! The states of a run as a table. A row has a bounded length, however large its state.

use fmc_analysis::TextRange;
use fmc_analysis::run::Located;
use fmc_calculus::machine::{Captured, Memory, State, Transition};
use fmc_calculus::term::Site;
use unicode_width::UnicodeWidthStr;

use crate::cli::program::Loaded;
use crate::cli::terminal::printable;
use crate::text::{Place, Unit};

/// The characters for a term, and about as many for the memory and for the continuations.
const CELL: usize = 60;
/// The characters for one term on a stack or in a continuation.
const ITEM: usize = 32;
/// How many states the widths are fitted to.
const PREVIEW: usize = 500;
/// The characters for a piece of the source.
const PIECE: u32 = 20;

pub struct Table<'a> {
    loaded: &'a Loaded,
    /// A core term on one line is its own source, which then gets no column.
    shows_source: bool,
    widths: Vec<usize>,
}

impl<'a> Table<'a> {
    /// Rows are printed as the run goes, so the widths come from a trial on made-up input.
    pub fn fitted(start: &State, loaded: &'a Loaded) -> Table<'a> {
        let (analysis, file) = (loaded.sources.analysis(), loaded.sources.named[0].file);
        let shows_source = analysis.text(file).trim().contains(['\n', '\r', '{']);
        let mut table = Table { loaded, shows_source, widths: Vec::new() };
        table.widths = table.titles().iter().map(String::len).collect();
        let (mut state, mut streams) = (start.clone(), Captured::new([1000; PREVIEW], 0));
        for _ in 0..PREVIEW {
            for (cell, width) in table.cells(&state).iter().zip(&mut table.widths) {
                *width = cell.width().max(*width);
            }
            let Ok(Some(_)) = state.step(&loaded.linked.program, &mut streams) else { break };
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
        titles[usize::from(!self.shows_source)..].into()
    }

    fn cells(&self, state: &State) -> Vec<String> {
        let waiting = state.continuations.iter().map(|next| format!("({})", next.abridged(ITEM)));
        let cells =
            [memory(&state.memory), state.term.abridged(CELL), fitting(waiting, CELL).join(" ")];
        let source = self.shows_source.then(|| self.source(state.term.site()).unwrap_or_default());
        let cells = cells.map(|cell| if cell.is_empty() { "ε".into() } else { cell });
        source.into_iter().chain(cells).collect()
    }

    /// Where a subterm is written, and how that starts. What the machine makes is written nowhere.
    fn source(&self, site: Site) -> Option<String> {
        let (sources, Located { file, range, .. }) =
            (&self.loaded.sources, self.loaded.locate(site)?);
        let text = sources.text(file);
        let Place { line, column } = text.place(range.start(), Unit::Char);
        let end = text.offset(Place { line, column: column + PIECE }, Unit::Char).min(range.end());
        let piece = text.slice(TextRange::new(range.start(), end));
        let more = if end < range.end() { "…" } else { "" };
        let name = (file != sources.named[0].file).then(|| format!("{}:", sources.name(file)));
        let name = name.unwrap_or_default();
        Some(printable(&format!("{name}{}:{} {piece}{more}", line + 1, column + 1)))
    }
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
