//! Help, wrong usage and shell completions.

use crate::support::fmc;

#[test]
fn help_has_examples_and_exit_statuses() {
    let help = fmc(&["--help"]).success();
    assert!(help.contains("fmc check .") && help.contains("Exit status:"), "{help}");
    assert!(fmc(&["check", "--help"]).success().contains("Examples:"));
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
