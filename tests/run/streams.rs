use std::io::{BufRead, BufReader, Write};

use expect_test::expect;

use super::running::run_with;
use crate::support::{Folder, Output, fmc_with_input};

#[test]
fn reads_integers_between_any_white_space() {
    let source = "{ print read + read; print read }";
    assert_eq!(run_with(&[], source, "\u{feff} 3\r\n\r\n\t+4 −5").success(), "7\n-5\n");
}

#[test]
fn commas_and_semicolons_separate_unless_they_may_group_digits() {
    let source = "{ print read; print read }";
    for input in ["1, 200, 3", "1; 200", "1;200", "1,\n200,\n"] {
        assert_eq!(run_with(&[], source, input).success(), "1\n200\n", "{input}");
    }
    let grouped = run_with(&[], source, "7 1,200");
    assert_eq!((grouped.status, &*grouped.stdout), (4, "7\n"));
    let advice = "the input `1,200` is ambiguous: write `1200` for one integer, or `1, 200` for 2";
    assert!(grouped.stderr.contains(advice), "{}", grouped.stderr);
}

#[test]
fn bad_input_fails_at_the_read() {
    let outputs = [
        run_with(&[], "{ print read; print read }", "1"),
        run_with(&[], "read.print", "1.5\u{1b}"),
        run_with(&[], "in<x>", &"9".repeat(1000)),
        fmc_with_input(&["run", "-"], "in<x>"),
    ];
    assert!(outputs.iter().all(|output| output.status == 4));
    expect![[r#"
        1
        error[stream]: the input has run out
         --> <term>:1:21
          |
        1 | { print read; print read }
          |                     ^^^^
          |
          = help: `in` yields the integers on standard input, between spaces, commas or line ends

        error[stream]: the input `1.5\u{1b}` is not a 64-bit integer
          --> <term>:1:1
           |
         1 | read.print
           | ^^^^
           |
          ::: <prelude>:41:8
           |
        41 | read = in<x>.[x]
           |        ----- in the prelude, here
           |
           = help: `in` yields the integers on standard input, between spaces, commas or line ends

        error[stream]: the input `9999999999999999999999999999999999999999999999999999999999999999…` is not a 64-bit integer
         --> <term>:1:1
          |
        1 | in<x>
          | ^^^^^
          |
          = help: `in` yields the integers on standard input, between spaces, commas or line ends

        error[stream]: the input has run out
         --> <stdin>:1:1
          |
        1 | in<x>
          | ^^^^^
          |
          = help: the program itself took all of standard input; put it in a file

    "#]].assert_eq(&outputs.map(|output| output.stdout + &output.stderr).concat());
}

#[test]
fn a_seed_repeats_the_samples() {
    let samples = |seed| run_with(&["--seed", seed], "sample.print.sample.print", "").success();
    assert_eq!(samples("1"), samples("1"));
    assert_ne!(samples("1"), samples("2"));
    assert!(samples("3").lines().all(|line| line.parse::<i32>().is_ok_and(|sample| sample >= 0)));
}

#[test]
fn output_is_out_before_a_wait_or_a_long_computation() {
    let source = "{ print \"number?\"; print read + 1; while true do {} }";
    let folder = Folder::with(&[]);
    let mut child = folder.command(&["run", "--unchecked", "-e", source]).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let prompt = lines.next();
    child.stdin.as_mut().unwrap().write_all(b"41\n").unwrap();
    let answer = lines.next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!([prompt, answer].map(|line| line.unwrap().unwrap()), ["number?", "42"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[]);
    for arguments in [
        &["run", "-e", "([1]out)^*"][..],
        &["run", "--trace", "-e", "*^*"],
        &["reduce", "--trace", "--fuel", "99999999999", "-e", "[<x>.[x].x].<x>.[x].x"],
    ] {
        let mut child = folder.command(arguments).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let output = child.wait_with_output().unwrap();
        let (status, stderr) =
            (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap());
        Output { status, stdout: String::new(), stderr }.after_warnings().success();
    }
}
