//! Running `fmc` to its end.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

#[derive(Debug, PartialEq, Eq)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// The standard output of a command that must succeed and complain of nothing.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""), "{}", self.stdout);
        self.stdout
    }

    /// As if the source had no warnings, for a test of what comes after them.
    pub fn after_warnings(mut self) -> Output {
        while self.stderr.starts_with("warning[") {
            self.stderr = self.stderr.split_once("\n\n").unwrap().1.into();
        }
        self
    }
}

pub fn fmc(arguments: &[&str]) -> Output {
    fmc_with_input(arguments, "")
}

pub fn fmc_with_input(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    Output::of(command(arguments), input.as_ref())
}

/// The binary, whatever colours the user's environment asks for.
pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fmc"));
    // `cargo xtask test wasm` has the WebAssembly engine serve instead.
    if let (["lsp" | "dap", ..], Some(engine)) = (arguments, std::env::var_os("FMC_ENGINE")) {
        command = Command::new("node");
        command.arg(engine);
    }
    command.args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

impl Output {
    pub fn of(mut command: Command, input: &[u8]) -> Output {
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = thread::scope(|scope| {
            // The command need not read all of it.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        Output {
            status: output.status.code().expect("fmc was killed by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}
