//! `fmc run`.

pub(super) mod streams;
mod trace;

use clap::Args;
use fmc_calculus::machine::{Cause, Failure, State, StreamError};
use fmc_calculus::term::{Choice, Term};

use self::streams::{Output, Standard};
use self::trace::Table;
use super::input::Input;
use super::program::Loaded;
use super::sources::Origin;
use super::{Outcome, Status, terminal, usage};

/// How many transitions of the plain machine output may wait for.
const FLUSH_EVERY: u64 = 1 << 12;

/// Run the entry: `main`, or else the last bare term
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  fmc run game.fmc
  echo 3 4 | fmc run -e '{ print read * read }'
  fmc run --trace -e '[7].[2].-'"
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
    /// Make the stream `rnd` repeatable
    #[arg(long, value_name = "N", value_parser = usage::count)]
    seed: Option<u64>,
    /// Print each state of the machine
    #[arg(long)]
    trace: bool,
}

impl Run {
    pub fn run(self) -> Outcome {
        let loaded = match Loaded::from_input(&self.input, !self.unchecked)? {
            Ok(loaded) => loaded,
            Err(status) => return Ok(status),
        };
        let output = Output::new();
        let mut streams = Standard::new(&output, self.seed);
        let end = if self.trace || self.fuel.is_some() {
            self.plainly(&loaded, &mut streams, &output)
        } else {
            let (program, limits) = (&loaded.linked.program, fmc_vm::Limits::default());
            fmc_vm::run(program, &loaded.entry, &mut streams, limits, &mut || !output.flush())
                .map(|(memory, choice)| (memory.readback(Term::choice(choice.clone())), choice))
        };
        let end = end.and_then(|end| match streams::printable(&end.0) {
            Ok(()) => Ok(end),
            Err(error) => Err(Cause::Stream(error).at(loaded.entry.site())),
        });
        if let Ok((state, _)) = &end
            && !state.is_skip()
        {
            output.line(state);
        }
        output.finish()?;
        Ok(match end {
            Ok((_, Choice::Skip)) => Status::Fine,
            Ok(_) => Status::Choice,
            // Nobody reads the output any more.
            Err(Failure {
                cause: Cause::Cancelled | Cause::Stream(StreamError::Closed), ..
            }) => Status::Fine,
            Err(failure) => {
                let help = self.help(&failure.cause, &loaded);
                terminal::eprint_styled(&loaded.report(&failure, help.as_deref()));
                Status::Failed
            }
        })
    }

    /// Runs the reference machine, whose transitions can be shown and counted.
    fn plainly(
        &self,
        loaded: &Loaded,
        streams: &mut Standard,
        output: &Output,
    ) -> Result<(Term, Choice), Failure> {
        let (program, mut state) = (&loaded.linked.program, State::new(loaded.entry.clone()));
        let table = self.trace.then(|| Table::fitted(&state, loaded));
        table.iter().for_each(|table| _ = output.line(table.heading()));
        let (mut steps, mut latest) = (0, None);
        // The latest written subterm, and the latest from which the run left one of the user's items.
        let (mut site, mut call) = (state.term.site(), None);
        loop {
            let shown = table.iter().all(|table| output.line(table.row(steps, latest, &state)));
            if !shown || (steps % FLUSH_EVERY == 0 && !output.flush()) {
                return Err(Cause::Cancelled.at(site));
            }
            if let Some(choice) = state.exit() {
                return Ok((state.readback(), choice.clone()));
            }
            let written = state.term.site();
            if loaded.linked.item(written).is_some() {
                if written.item != site.item && !loaded.is_in_prelude(site) {
                    call = Some(site);
                }
                site = written;
            }
            if self.fuel == Some(steps) {
                return Err(Failure { cause: Cause::OutOfFuel, site, call });
            }
            latest = state.step(program, streams).map_err(|failure| Failure { call, ..failure })?;
            steps += 1;
        }
    }

    fn help(&self, cause: &Cause, loaded: &Loaded) -> Option<String> {
        let is_piped = loaded.sources.named[0].origin == Origin::StandardInput;
        Some(match cause {
            Cause::OutOfFuel => {
                let made = terminal::counted(self.fuel? as usize, "transition");
                format!("the machine was here after {made}; raise `--fuel`, or leave it out")
            }
            Cause::OutOfMemory(_) => {
                "look for a recursion or a pushing loop that never ends".into()
            }
            Cause::Stream(StreamError::EndOfInput) if is_piped => {
                "the program itself took all of standard input; put it in a file".into()
            }
            Cause::Stream(StreamError::EndOfInput | StreamError::NotAnInteger(_)) => {
                "`in` yields the integers on standard input, between spaces or line ends".into()
            }
            _ => return None,
        })
    }
}
