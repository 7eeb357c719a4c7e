//! The command line: one file for each command, and what they share.

mod check;
mod derive;
mod equal;
mod expand;
mod explain;
mod fmt;
mod input;
mod json;
mod reduce;
mod run;
mod snippet;
mod sources;
mod terminal;
mod test;
mod trace;
mod types;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  fmc check .                  Check every .fmc file under this folder
  fmc type -e '<x>.[x].[x]'    Print the type of a term
  fmc run game.fmc             Run a program
  fmc reduce --trace -e '[[1]].<f>.(f ; f)'
                               Show each step to the normal form

Exit status:
  0  fine
  1  errors in the source
  2  wrong usage, or a file that cannot be read or written
  3  the run ended on a choice other than *
  4  the machine failed, or fuel ran out";

/// Check, type, run and reduce programs of the Functional Machine Calculus
#[derive(Parser)]
#[command(name = "fmc", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Type(types::Type),
    Run(run::Run),
    Reduce(reduce::Reduce),
    Test(test::Test),
    Equal(equal::Equal),
    Derive(derive::Derive),
    Expand(expand::Expand),
    #[command(alias = "format")]
    Fmt(fmt::Fmt),
    Explain(explain::Explain),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    #[command(after_help = "Examples:
  fmc lsp    The command to give your editor for .fmc files; it is not run by hand")]
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
        /// Changes nothing: the server ends when its input does
        #[arg(long = "clientProcessId", hide = true)]
        client: Option<u32>,
    },
    /// Serve a debugger by the Debug Adapter Protocol, on standard input and output
    #[command(after_help = r#"Examples:
  fmc dap    The command to give your editor's debugger; it is not run by hand

It is launched with settings such as these, of which only `program` is needed:
  { "program": "game.fmc", "stopOnEntry": true, "input": "50 25", "seed": 1, "unchecked": false }"#)]
    Dap,
    /// Print a script that lets a shell complete fmc's arguments
    #[command(after_help = "Examples:
  fmc completions bash > ~/.local/share/bash-completion/completions/fmc
  fmc completions fish > ~/.config/fish/completions/fmc.fish
  fmc completions zsh > ~/.zfunc/_fmc")]
    Completions {
        /// The shell that is to read the script
        shell: Shell,
    },
}

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    Errors = 1,
    Usage = 2,
    /// The run ended on a choice other than `*`.
    Choice = 3,
    /// The machine failed, or fuel ran out.
    Failed = 4,
}

/// Why a command cannot go on. It is printed as an error, and the status is [`Status::Usage`].
pub struct Fatal(pub String);

pub type Outcome = Result<Status, Fatal>;

pub fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| usage::with_tip(error).exit());
    if matches!(arguments.command, Command::Lsp { .. } | Command::Dap) {
        terminal::prompt("This command is for an editor to start, and waits for its messages.");
    }
    let outcome = match arguments.command {
        Command::Check(check) => check.run(),
        Command::Type(types) => types.run(),
        Command::Expand(expand) => expand.run(),
        Command::Test(test) => test.run(),
        Command::Equal(equal) => equal.run(),
        Command::Derive(derive) => derive.run(),
        Command::Explain(explain) => explain.run(),
        Command::Fmt(fmt) => fmt.run(),
        Command::Run(run) => run.run(),
        Command::Reduce(reduce) => reduce.run(),
        Command::Lsp { .. } => return crate::lsp::serve(),
        Command::Dap => return crate::dap::serve(),
        Command::Completions { shell } => completions(shell),
    };
    let status = outcome.unwrap_or_else(|Fatal(message)| {
        terminal::error(&message);
        Status::Usage
    });
    ExitCode::from(status as u8)
}

fn completions(shell: Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fmc", &mut script);
    terminal::print(script)?;
    Ok(Status::Fine)
}
