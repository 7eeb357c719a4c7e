//! Drawing from declared streams, once and in every way.

use expect_test::expect;
use serde_json::{Value, json};

use super::running::run_with;
use crate::support::fmc;

const DIE: &str = "stream die : ε => ε.1 + ε.2 + ε.3\n";

#[test]
fn both_machines_draw_evenly_and_alike_under_a_seed() {
    let source = format!("{DIE}{{ var n = 0; while !n < 900 do {{ print die; n := !n + 1 }} }}");
    let run = |flags: &[&str]| run_with(flags, &source, "").success().to_owned();
    let drawn = run(&["--seed", "1"]);
    assert_ne!(drawn, run(&["--seed", "2"]));
    for face in ['1', '2', '3'] {
        assert!((260..340).contains(&drawn.matches(face).count()), "{face}");
    }
}

#[test]
fn json_has_the_outcomes_and_a_note_tells_what_is_open() {
    let source = "{ print read; while flip do print 1 }";
    let output = run_with(&["--all", "--depth", "2", "--format", "json"], source, "7");
    assert_eq!(
        serde_json::from_str::<Value>(&output.stdout).unwrap(),
        json!([
            { "probability": "1/2", "output": ["7"], "state": "*" },
            { "probability": "1/4", "output": ["7", "1"], "state": "*" },
        ])
    );
    let note = "note: 1/4 is still open after 2 draws; `--depth` follows more\n";
    assert_eq!((output.status, &*output.stderr), (0, note));
}

#[test]
fn a_raw_sample_is_refused_where_it_is_asked_for() {
    let output = run_with(&["--all"], "flip.drop.sample.print", "");
    assert_eq!((output.status, &*output.stdout), (4, ""));
    expect![[r#"
        error[stream]: `rnd` has 2³¹ values, which are too many to follow
          --> <term>:1:11
           |
         1 | flip.drop.sample.print
           |           ^^^^^^
           |
          ::: <prelude>:48:10
           |
        48 | sample = rnd<x>.[x]
           |          ------ in the prelude, here
           |
           = help: use `flip`, or declare a stream of the values that you need, such as `stream die : ε => ε.1 + ε.2 + ε.3`

    "#]].assert_eq(&output.stderr);
}

#[test]
fn too_many_states_are_refused() {
    let values = Vec::from_iter((0..250).map(|n| format!("ε.{n}"))).join(" + ");
    let output =
        fmc(&["run", "--all", "-e", &format!("stream n : ε => {values}\nn<x>.n<y>.[x].[y]")]);
    assert_eq!(output.status, 4);
    assert!(output.stderr.contains("too many different states"), "{}", output.stderr);
}

#[test]
fn flags_that_do_not_go_together_are_wrong_usage() {
    for flags in ["--all --trace", "--all --seed 1", "--depth 1", "--all --format latex"] {
        let line = Vec::from_iter(["run", "-e", "*"].into_iter().chain(flags.split(' ')));
        assert_eq!(fmc(&line).status, 2, "{flags}");
    }
}
