//! Help, wrong usage and shell completions.

use crate::support::{Folder, fmc};

#[test]
fn help_has_examples_and_exit_statuses() {
    let help = fmc(&["--help"]).success();
    assert!(help.contains("fmc check .") && help.contains("Exit status:"), "{help}");
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"completions"), "{commands:?}");
    for command in commands {
        let help = fmc(&[command, "--help"]).success();
        assert!(help.contains(&format!("Examples:\n  fmc {command}")), "{help}");
    }
    assert_eq!(fmc(&["--version"]).success(), concat!("fmc ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn wrong_usage_has_status_2() {
    for arguments in [&[][..], &["chek"], &["check"], &["check", "--format", "xml", "-e", "*"]] {
        let output = fmc(arguments);
        assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{arguments:?}");
        assert!(output.stderr.contains("--help"), "{}", output.stderr);
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(fmc(&["completions", shell]).success().contains("deny-warnings"), "{shell}");
    }
}

#[test]
fn a_slip_gets_advice() {
    let folder = Folder::with(&[("game.fmc", "*")]);
    for (arguments, advice) in [
        ("game.fmc", "`fmc run game.fmc`"),
        ("run", "name a file"),
        ("run game", "did you mean `game.fmc`?"),
        ("run game.fmc 3", "`echo 3 | fmc run FILE`"),
        ("reduce [1].<x>", "put `-e` before it"),
        ("run --fuel -1 game.fmc", "write a whole number"),
        ("reduce --unroll 1e3 game.fmc", "write a whole number"),
    ] {
        let output = folder.fmc(&arguments.split(' ').collect::<Vec<_>>());
        assert!(output.status == 2 && output.stderr.contains(advice), "{arguments}: {output:?}");
    }
}
