//! Writing to standard output and standard error. A reader that has left is no error.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::{Group, Level, Renderer};
pub use fmc_protocol::snippet::{is_command, printable};

use super::Fatal;

/// Writes to standard output, byte for byte.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Fatal> {
    write(io::stdout().lock(), bytes.as_ref())
}

/// Writes lines of a user's text: exactly to a file or a pipe, and with escapes to a terminal.
pub fn print_source(text: &str) -> Result<(), Fatal> {
    if !io::stdout().is_terminal() {
        return print(text);
    }
    let shown = |line: &str| printable(&line.replace('\t', "    ")) + "\n";
    print(text.lines().flat_map(|line| line.split('\r')).map(shown).collect::<String>())
}

/// Writes to standard output, with colours only if it shows them.
pub fn print_styled(text: &str) -> Result<(), Fatal> {
    write(anstream::stdout().lock(), text.as_bytes())
}

/// Writes to standard error, with colours only if it shows them.
pub fn eprint_styled(text: &str) {
    // There is nowhere to report this failure.
    _ = write(anstream::stderr().lock(), text.as_bytes());
}

/// A line for a person, which a script is spared.
pub fn note(message: &str) {
    if io::stderr().is_terminal() {
        eprint_styled(&format!("{message}\n"));
    }
}

/// Says why nothing happens, if it is a person that standard input waits for.
pub fn prompt(message: &str) {
    if io::stdin().is_terminal() {
        let end = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };
        note(&format!("{message} End the input with {end}."));
    }
}

pub fn error(message: &str) {
    say(Level::ERROR, message);
}

pub fn warning(message: &str) {
    say(Level::WARNING, message);
}

pub fn help(message: &str) {
    say(Level::HELP, message);
}

/// What explains a result that may surprise. A script gets it too.
pub fn remark(message: &str) {
    say(Level::NOTE, message);
}

fn say(level: Level, message: &str) {
    let title = Group::with_title(level.primary_title(printable(message)));
    eprint_styled(&(Renderer::styled().render(&[title]) + "\n"));
}

fn write(mut stream: impl Write, bytes: &[u8]) -> Result<(), Fatal> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fatal(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// "1 error", "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
