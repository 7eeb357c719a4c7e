//! `fmc derive` and `fmc check --certify`.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::fmc;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples");

#[test]
fn expansion_and_inclusion_stand_only_where_they_change_the_type() {
    let term = "<b>.(b ; True -> [1] ; False -> [2])";
    expect![[r#"
        pop  ⊢ <b>.(b ; True -> [1] ; False -> [2]) : Bool => Int
        └ case  b : Bool ⊢ b ; True -> [1] ; False -> [2] : ε => Int
          ├ case  b : Bool ⊢ b ; True -> [1] : ε => Int.* + ε.False
          │ ├ incl  b : Bool ⊢ b : ε => Int.* + ε.False + ε.True
          │ │ └ var  b : Bool ⊢ b : Bool
          │ └ push  b : Bool ⊢ [1] : ε => Int.* + ε.False
          │   ├ incl  b : Bool ⊢ 1 : Int
          │   │ └ chc  b : Bool ⊢ 1 : ε => ε.1
          │   └ incl  b : Bool ⊢ * : Int => Int.* + ε.False
          │     └ exp  b : Bool ⊢ * : Int => Int
          │       └ chc  b : Bool ⊢ * : ε => ε
          └ push  b : Bool ⊢ [2] : ε => Int
            ├ incl  b : Bool ⊢ 2 : Int
            │ └ chc  b : Bool ⊢ 2 : ε => ε.2
            └ exp  b : Bool ⊢ * : Int => Int
              └ chc  b : Bool ⊢ * : ε => ε
    "#]]
    .assert_eq(&fmc(&["derive", "--paper", "-e", term]).success());
}

#[test]
fn a_node_in_json() {
    let output = fmc(&["derive", "--format", "json", "--type", "(ε => t) => t", "-e", "<x>.x"]);
    let run = json!({
        "rule": "var", "context": [{ "name": "x", "type": "ε => t" }], "term": "x", "type": "ε => t", "premises": []
    });
    assert_eq!(
        serde_json::from_str::<Value>(&output.success()).unwrap(),
        json!({ "rule": "pop", "context": [], "term": "<x>.x", "type": "(ε => t) => t", "premises": [run] })
    );
}

#[test]
fn an_open_term_has_a_context() {
    assert_eq!(fmc(&["derive", "-e", "x : t |- x : t"]).success(), "var  x : t ⊢ x : t\n");
    assert!(fmc(&["derive", "-e", "[x]"]).success().starts_with("push  x : t ⊢ [x] : ε => t\n"));
    assert!(
        fmc(&["derive", "-e", "x : Int |- [x]"])
            .success()
            .starts_with("push  x : Int ⊢ [x] : ε => Int\n")
    );
}

#[test]
fn a_draw_binds_a_name_of_the_streams_type() {
    let source = "stream die : ε => ε.1 + ε.2\nroll = (die<x>.x)^1";
    let folder = crate::support::Folder::with(&[("a.fmc", source)]);
    let shown = folder.fmc(&["derive", "a.fmc", "roll"]).success().to_owned();
    assert!(shown.contains("stream  ") && shown.contains("x : ε => ε.1 + ε.2 ⊢ x"), "{shown}");
}

#[test]
fn says_why_there_is_none() {
    for (arguments, cause) in [
        (
            &["--paper", "-e", "[1].[2].+"][..],
            "it needs expanded arguments, at `+`; primitives, at `+`",
        ),
        (&["--paper", "-e", "([1]out)^*"], "uncounted streams"),
        (&["--paper", "-e", "* ; finally *"], "`finally`"),
        (&["-e", "([1])^*"], "has no derivation"),
        (&["-e", "?"], "hole"),
        (&["--type", "ε => Bool", "-e", "[1]"], "but the given type says `Bool`"),
        (&["--type", "ε => t", "-e", "[x]"], "need a context"),
        (&["-e", "[x] : ("], "it does not parse"),
        (&["-e", &format!("{}*", "[*].".repeat(5_000))], "more than 3000000 values and names"),
        (&[&format!("{EXAMPLES}/laws.fmc"), "nothing"], "`nothing` is not defined"),
    ] {
        let output = fmc(&[&["derive"], arguments].concat());
        assert!(output.status == 1 && output.stderr.contains(cause), "{arguments:?}: {output:?}");
    }
}

#[test]
fn the_examples_and_the_prelude_are_certified() {
    let prelude = concat!(env!("CARGO_MANIFEST_DIR"), "/../analysis/src/resolve/prelude.fmc");
    let output = fmc(&["check", "--certify", EXAMPLES, prelude]);
    // Two examples have an error on purpose, so the status says nothing.
    let mut failures = output
        .stderr
        .lines()
        .filter(|line| line.contains("no derivation") || line.contains("to derive"));
    assert!(
        failures.all(|line| line.contains("sheet.fmc") && line.ends_with("a hole")),
        "{}",
        output.stderr
    );
    let count =
        output.stderr.split("accepted ").nth(1).and_then(|it| it.split(' ').next()?.parse().ok());
    assert!(count > Some(150), "{}", output.stderr);

    let hole = fmc(&["check", "--certify", "-e", "f = ?"]);
    assert!(
        hole.status == 1 && hole.stderr.contains("`f` has no derivation: it has a hole"),
        "{hole:?}"
    );
}
