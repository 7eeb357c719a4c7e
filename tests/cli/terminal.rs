//! What a person at a terminal sees.

use std::fs::File;
use std::io::{Read, Write};

use rustix::pty::{self, OpenptFlags};

use crate::support::Folder;

/// All that a command writes to a terminal, on which Ctrl-D has been pressed.
fn on_terminal(arguments: &[&str]) -> String {
    let mut ours = File::from(pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap());
    pty::grantpt(&ours).and_then(|()| pty::unlockpt(&ours)).unwrap();
    let name = pty::ptsname(&ours, Vec::new()).unwrap().into_string().unwrap();
    let theirs = || File::options().read(true).write(true).open(&name).unwrap();
    let folder = Folder::with(&[]);
    let mut command = folder.command(arguments);
    command.env("TERM", "xterm").stdin(theirs()).stdout(theirs()).stderr(theirs());
    let mut child = command.spawn().unwrap();
    drop(command);
    ours.write_all(b"\x04").unwrap();
    let mut shown = Vec::new();
    // Linux reports the end of a terminal's output as an error.
    _ = ours.read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn no_command_lets_a_users_text_command_the_terminal() {
    let raws = ["\x1b[2J", "\u{9b}", "\u{202e}", "\x07"];
    let text = format!("[\"shown{0}\"].print.\"shown{0}\" -- {0}", raws.concat());
    for command in
        ["check", "type", "run", "run --trace", "reduce", "reduce --trace", "expand", "fmt"]
    {
        let wrong = if command == "check" { "nowhere." } else { "" };
        let source = format!("{wrong}{text}");
        let arguments: Vec<_> = command.split(' ').chain(["-e", &source]).collect();
        let shown = on_terminal(&arguments);
        assert!(shown.contains("shown"), "{command}: {shown:?}");
        assert!(raws.iter().all(|raw| !shown.contains(raw)), "{command}: {shown:?}");
    }
}

#[test]
fn a_check_has_colour_and_says_when_all_is_well() {
    assert!(on_terminal(&["check", "-e", "nowhere"]).contains("\x1b[1m"));
    assert!(on_terminal(&["check", "-e", "*"]).contains("Found no errors"));
}

#[test]
fn what_waits_for_input_says_so() {
    for arguments in [&["lsp"][..], &["dap"], &["check", "-"]] {
        assert!(on_terminal(arguments).contains("Ctrl-D"), "{arguments:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_run_quietly() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    use rustix::process::{Pid, Signal, kill_process};

    for flags in [&[][..], &["--fuel", "1_000_000_000_000"]] {
        // A test that runs in the background would hand down that it ignores the signal.
        let mut command = Command::new("env");
        command.args(["--default-signal=INT", env!("CARGO_BIN_EXE_fmc")]);
        command.args(["run", "-e", "[1].print.([1].[1].==.run)^True ; False -> *"]).args(flags);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(output.next().unwrap().unwrap(), "1");
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.signal(), ended.stderr), (Some(Signal::INT.as_raw()), vec![]));
    }
}

#[test]
fn a_row_of_a_trace_stays_short_as_the_state_grows() {
    let source = "f = <x>.[x]a.[[x].[x]].f ; *\n[1].f";
    let shown = on_terminal(&["run", "--unchecked", "--trace", "--fuel", "2000", "-e", source]);
    assert!(shown.lines().count() > 2000 && shown.contains('…'));
    assert!(shown.lines().all(|row| row.chars().count() < 250));
}
