//! `fmc test` and `fmc equal`, and what other commands make of claims.

use serde_json::{Value, json};

use crate::support::{Folder, Output, fmc};

#[test]
fn each_claim_gets_a_result_and_a_failure_stops_none() {
    let text = "#run [1].answer = [2]\n#type [x].[x]\n\n#run [1].dup = [1].[1]";
    let output = fmc(&["test", "--format", "json", "-e", text]);
    let results: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(output.status, 1);
    assert_eq!((&results[0]["status"], &results[2]["line"]), (&json!("fail"), &json!(4)));
    let message = "x : t ⊢ [x].[x] : ε => t t";
    assert_eq!(
        results[1],
        json!({ "file": "<term>", "line": 2, "claim": "#type [x].[x]", "status": "pass", "message": message })
    );
    assert_eq!(
        fmc(&["test", "-e", "#run [1].dup"]).success(),
        "pass  <term>:1  #run [1].dup\n      the final state is `[1].[1]`\n1 claim: 1 passed, 0 failed\n"
    );
}

#[test]
fn a_run_ignores_claims_and_a_check_does_not() {
    let text = "[1].print\n#run [1] = [2]\n#type nowhere : (";
    assert_eq!(fmc(&["run", "-e", text]).success(), "1\n");
    let output = fmc(&["check", "-e", "#run [1] = [2]"]);
    assert_eq!(output.status, 1);
    assert!(
        output
            .stdout
            .starts_with("error[claim]: this claim fails: the final state is `[1]`, not `[2]`"),
        "{output:?}"
    );
    assert_eq!(fmc(&["type", "-e", "f = [1]\n#run f = [1]"]).success(), "f : ε => Int\n");
}

#[test]
fn a_misspelt_claim_is_not_passed_over() {
    let output = fmc(&["test", "-e", "#rnu [1] = [2]\n#run [1] = [1]"]);
    assert!(output.status == 1 && output.stderr.contains("#rnu"), "{output:?}");
}

#[test]
fn the_claims_of_an_import_are_not_decided() {
    let folder = Folder::with(&[("a.fmc", "import \"b.fmc\""), ("b.fmc", "f = (\n#run [1] = [2]")]);
    let output = Output::of(folder.command(&["check", "a.fmc"]), b"");
    assert!(output.stdout.contains("[syntax]") && !output.stdout.contains("[claim]"), "{output:?}");
}

#[test]
fn a_claim_is_formatted() {
    let text = "#type  x:t,y : u|-[x].[y]:ε=>t u\n#equal m;n  =m\n#type ⊢ True:Bool\n";
    let tidy = "#type x : t, y : u |- [x].[y] : ε => t u\n#equal m ; n = m\n#type ⊢ True : Bool\n";
    assert_eq!(fmc(&["fmt", "-e", text]).success(), tidy);
}

#[test]
fn equal_starts_with_its_verdict() {
    for (left, right, status, start) in [
        ("a<x>.[x]a.k", "k", 0, "equal by reduction and eta"),
        ("{ c := 1; !c }", "{ c := 1; 1 }", 0, "equal by reduction alone"),
        ("M ; N", "M", 0, "equal by reduction alone\n  capitals are choices"),
        ("swap", "*", 3, "different"),
        ("[x].[0].+", "[x]", 4, "unknown"),
        ("?", "*", 4, "unknown"),
    ] {
        let output = fmc(&["equal", left, right]);
        assert!(output.status == status && output.stdout.starts_with(start), "{left}: {output:?}");
    }
    let broken = fmc(&["equal", "[1", "k"]);
    assert!(broken.status == 1 && broken.stderr.starts_with("error[syntax]"), "{broken:?}");
    let missing = fmc(&["equal", "k", "k", "--file", "nowhere.fmc"]);
    assert!(missing.status == 2 && missing.stderr.contains("nowhere.fmc"), "{missing:?}");
    let tour = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/laws.fmc");
    assert_eq!(fmc(&["equal", "get", "a<x>.[x]a.[x]", "--file", tour]).status, 0);
}

#[test]
fn the_claims_of_the_examples_hold() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples");
    let output = fmc(&["test", examples]);
    assert!(output.status == 0 && output.stdout.contains("laws.fmc"), "{}", output.stdout);
}
