//! The commands for claims, derivations, distributions and traces: a usual job for each, and one past its limit.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use super::{figure, header, median, row};

const RUNS: usize = 3;

/// `f40` is 2⁴⁰ steps when it is written out.
fn doubling() -> String {
    let lines = (0..40).map(|n| format!("f{} = f{n}.f{n}\n", n + 1));
    format!("f0 = [1].<_>\n{}", String::from_iter(lines))
}

pub fn run(sh: &Shell, fmc: &Path) -> Result<()> {
    let folder = sh.create_temp_dir()?;
    let large = folder.path().join("doubling.fmc");
    sh.write_file(&large, doubling())?;
    let large = &*large.to_string_lossy();
    let sum = "{ var n = 100; var sum = 0; while !n > 0 do { sum := !sum + !n; n := !n - 1 } }";
    let tosses = |each| {
        format!(
            "{{ var heads = 0; var n = 40; while !n > 0 do {{ {each}; n := !n - 1 }}; !heads }}"
        )
    };
    let counting = |step| format!("[0].(<n>.[n].[{step}].+)^*");

    // A label, the usual job, and the other with words from its refusal.
    let rows: &[(&str, &[&str], &[&str], &str)] = &[
        (
            "`test`: the paper's claims",
            &["test", "examples/paper"],
            &["test", "-e", "#reduce [<x>.[x].x].<x>.[x].x"],
            "within the fuel",
        ),
        (
            "`equal`: a law of loops",
            &["equal", "(m ; n)^* ; E -> p", "m ; (n ; m)^* ; E -> p"],
            &["equal", &counting(1), &counting(2)],
            "unknown",
        ),
        (
            "`derive`: the eight queens",
            &["derive", "examples/queens.fmc", "main"],
            &["derive", large, "f40"],
            "written out",
        ),
        (
            "`check --certify`: a parser",
            &["check", "--certify", "examples/parser.fmc"],
            &["check", "--certify", large],
            "written out",
        ),
        (
            "`run --all`: heads in 40 tosses",
            &["run", "--all", "-e", &tosses("if flip then heads := !heads + 1")],
            &["run", "--all", "-e", &tosses("print flip")],
            "follow fewer draws",
        ),
        (
            "`run --trace`, JSON: 100 rounds",
            &["run", "--trace", "--format", "json", "-e", sum],
            &["run", "--trace", "--format", "json", "-e", "*^*"],
            "MiB",
        ),
        (
            "`reduce --trace`, LaTeX: 10 rounds",
            &["reduce", "--trace", "--format", "latex", "--unroll", "10", "-e", sum],
            &["reduce", "--trace", "--format", "latex", "-e", "[<x>.[x].x].<x>.[x].x"],
            "MiB",
        ),
    ];
    header("Commands, ms", &["usual", "to refuse"]);
    for &(label, usual, excessive, words) in rows {
        let times = [timed(sh, fmc, usual, None)?, timed(sh, fmc, excessive, Some(words))?];
        row(label, times.map(Some).map(figure));
    }
    Ok(())
}

/// The median time of a command that must succeed, or else must fail with the words of `refusal`.
fn timed(sh: &Shell, fmc: &Path, arguments: &[&str], refusal: Option<&str>) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        let output = cmd!(sh, "{fmc} {arguments...}").ignore_status().output()?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
        let said = if output.stderr.is_empty() { &output.stdout } else { &output.stderr };
        let (said, has_passed) = (String::from_utf8_lossy(said), output.status.success());
        let is_expected = refusal.map_or(has_passed, |words| !has_passed && said.contains(words));
        ensure!(is_expected, "`fmc {}` said: {said:.500}", arguments.join(" "));
    }
    Ok(median(times))
}
