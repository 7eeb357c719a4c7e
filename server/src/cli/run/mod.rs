//! `fmc run`.

mod all;
pub(super) mod streams;

use std::cell::RefCell;

use clap::{ArgGroup, Args};
use fmc_analysis::TextRange;
use fmc_analysis::run::{self, Checks, Ending, Located, Refusal, Rows, Runner, Table};
use fmc_calculus::machine::{Cause, Failure, StreamError};
use fmc_protocol::text::{Place, Unit};

use self::streams::{Output, Standard};
use super::input::Input;
use super::sources::{Origin, Sources};
use super::trace::{Figure, Format, Recording};
use super::{Fatal, Outcome, Status, snippet, terminal, usage};

/// How many transitions of the plain machine output may wait for.
const FLUSH_EVERY: u64 = 1 << 12;
/// The characters for a piece of the source in a trace.
const PIECE: u32 = 20;

/// Run the entry: `main`, or else the last bare term
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  fmc run game.fmc
  echo 3 4 | fmc run -e '{ print read * read }'
  fmc run --trace -e '[7].[2].-'
  fmc run --all -e '{ print flip and flip }'",
    group = ArgGroup::new("shown").args(["trace", "all"])
)]
pub struct Run {
    #[command(flatten)]
    input: Input,
    /// Run in spite of type errors and unbound names
    #[arg(long)]
    unchecked: bool,
    /// Stop after this many transitions. Counting them makes the run slower
    #[arg(long, value_name = "N", value_parser = usage::count)]
    fuel: Option<u64>,
    /// Make `rnd` and the declared streams repeatable
    #[arg(long, value_name = "N", value_parser = usage::count)]
    seed: Option<u64>,
    /// Print each state of the machine
    #[arg(long)]
    trace: bool,
    /// Follow every draw, and print each outcome with its exact probability
    #[arg(long, conflicts_with = "seed")]
    all: bool,
    /// With --all, the most draws to follow in one run [default: 100]
    #[arg(long, value_name = "N", value_parser = usage::count, requires = "all", conflicts_with = "trace")]
    depth: Option<u64>,
    /// How to write the trace or the outcomes
    #[arg(long, value_enum, default_value = "text", requires = "shown")]
    format: Format,
}

impl Run {
    pub fn run(self) -> Outcome {
        if self.all && self.format == Format::Latex {
            return Err(Fatal("`--all` writes `text` or `json`; `latex` is for `--trace`".into()));
        }
        let checks = if self.unchecked { Checks::Unchecked } else { Checks::All };
        let (sources, runner) = &match program(&self.input, checks)? {
            Ok(program) => program,
            Err(status) => return Ok(status),
        };
        for warning in &runner.warnings {
            terminal::eprint_styled(&snippet::render(sources, sources.named[0].file, warning));
        }
        let output = Output::new();
        let mut streams = Standard::new(&output, self.seed);
        if self.all {
            return self.follow_all(sources, runner, &mut streams, &output);
        }
        let end = if let Some(mut figure) = Figure::start(self.format, &output) {
            let end = self.draw(&mut figure, runner, &mut streams, &output);
            if !figure.finish() {
                return Ok(Status::Failed);
            }
            end
        } else if self.trace || self.fuel.is_some() {
            self.plainly(sources, runner, &mut streams, &output)
        } else {
            runner.run(&mut streams, &mut || !output.flush())
        };
        let end = end.and_then(|ending| match streams::printable(&ending.state) {
            Ok(()) => Ok(ending),
            Err(error) => Err(Cause::Stream(error).at(runner.entry().site())),
        });
        // A figure ends with the final state already.
        let ending = end.as_ref().ok().filter(|_| self.format == Format::Text);
        if let Some(state) = ending.and_then(Ending::shown) {
            output.line(state);
        }
        output.finish()?;
        Ok(match end {
            Ok(ending) if ending.status() == run::Status::Fine => Status::Fine,
            Ok(_) => Status::Choice,
            // Nobody reads the output any more.
            Err(Failure {
                cause: Cause::Cancelled | Cause::Stream(StreamError::Closed), ..
            }) => Status::Fine,
            Err(failure) => {
                let (file, mut error) = runner.diagnose(&failure);
                error.help = self.help(&failure.cause, sources).or(error.help);
                terminal::eprint_styled(&snippet::render(sources, file, &error));
                Status::Failed
            }
        })
    }

    /// Runs the reference machine, whose transitions can be shown and counted.
    fn plainly(
        &self,
        sources: &Sources,
        runner: &Runner,
        streams: &mut Standard,
        output: &Output,
    ) -> Result<Ending, Failure> {
        // A core term on one line is its own source, which then gets no column.
        let needs_column = |file| sources.analysis().text(file).trim().contains(['\n', '\r', '{']);
        let source: &dyn Fn(Located) -> String = &|place| written(sources, place);
        let source = needs_column(sources.named[0].file).then_some(source);
        let rows = if output.is_terminal { Rows::Short } else { Rows::Whole };
        let table = self.trace.then(|| Table::fitted(runner, source, rows));
        table.iter().for_each(|table| _ = output.line(table.heading()));
        runner.trace(streams, self.fuel, &mut |steps, latest, state| {
            let is_shown = table.iter().all(|table| output.line(table.row(steps, latest, state)));
            is_shown && (steps % FLUSH_EVERY != 0 || output.flush())
        })
    }

    /// The same, with each state as a row of a figure.
    fn draw(
        &self,
        figure: &mut Figure,
        runner: &Runner,
        input: &mut Standard,
        output: &Output,
    ) -> Result<Ending, Failure> {
        let (printed, mut error) = (RefCell::default(), None);
        let mut streams = Recording { input, printed: &printed };
        let end = runner.trace(&mut streams, self.fuel, &mut |steps, latest, state| {
            let is_shown = figure.state(steps, latest, state, &printed.take());
            is_shown.map_err(|it| error = Some(it)) == Ok(true)
                && (steps % FLUSH_EVERY != 0 || output.flush())
        });
        end.map_err(|failure| match error {
            Some(error) => Failure { cause: Cause::Stream(error), ..failure },
            None => failure,
        })
    }

    fn help(&self, cause: &Cause, sources: &Sources) -> Option<String> {
        let is_piped = sources.named[0].origin == Origin::StandardInput;
        Some(match cause {
            Cause::OutOfFuel => {
                let made = terminal::counted(self.fuel? as usize, "transition");
                format!("the machine was here after {made}; raise `--fuel`, or leave it out")
            }
            Cause::Stream(StreamError::EndOfInput) if is_piped => {
                "the program itself took all of standard input; put it in a file".into()
            }
            Cause::Stream(StreamError::EndOfInput | StreamError::NotAnInteger(_)) => {
                "`in` yields the integers on standard input, between spaces, commas or line ends"
                    .into()
            }
            _ => return None,
        })
    }
}

/// Where a subterm is written, and how that starts.
fn written(sources: &Sources, Located { file, range, .. }: Located) -> String {
    let text = sources.text(file);
    let Place { line, column } = text.place(range.start(), Unit::Char);
    let end = text.offset(Place { line, column: column + PIECE }, Unit::Char).min(range.end());
    let piece = text.slice(TextRange::new(range.start(), end));
    let more = if end < range.end() { "…" } else { "" };
    let name = (file != sources.named[0].file).then(|| format!("{}:", sources.name(file)));
    let name = name.unwrap_or_default();
    terminal::printable(&format!("{name}{}:{} {piece}{more}", line + 1, column + 1))
}

/// The one program to run or reduce. If there is none, says why, and gives the status.
pub(super) fn program(
    input: &Input,
    checks: Checks,
) -> Result<Result<(Sources, Runner), Status>, Fatal> {
    let sources = input.read();
    match (sources.status(false), sources.named.len()) {
        (Status::Fine, 1) => {}
        (Status::Fine, count) => {
            let advice = "name the one with the entry, and let it `import` the others";
            return Err(Fatal(format!("{count} sources were given: {advice}")));
        }
        (status, _) => return Ok(Err(status)),
    }
    match sources.analysis().runner(sources.named[0].file, None, checks) {
        Ok(runner) => Ok(Ok((sources, runner))),
        Err(Refusal { reason, errors, could_run }) => {
            if !snippet::eprint_all(&sources, &errors) {
                terminal::error(&reason);
            } else if could_run {
                terminal::eprint_styled("Nothing was run. `--unchecked` runs it anyway.\n");
            }
            Ok(Err(Status::Errors))
        }
    }
}
