use expect_test::expect;

use super::{Job, Report};
use crate::tests::fixture::Fixture;

fn job(text: &str) -> Result<Job, String> {
    let fixture = Fixture::new(text);
    fixture.analysis().job(fixture.file, None)
}

fn run(text: &str) -> Report {
    job(text).unwrap().run(1_000_000, &[3, 4], &mut || false)
}

fn reduce(text: &str, unroll: u64) -> Report {
    job(text).unwrap().reduce(unroll, &mut || false)
}

#[test]
fn the_entry_and_what_needs_no_input_can_be_run() {
    let fixture = Fixture::new(
        "type Option(t) = () => ().None + t.Some\ntype Step(t) = t => t\n\
         two = [2]\ninc = [1].+\nid = <x>.[x]\ncell = [1].a<_>\nown = [1]a.a<_>\n\
         asks = read\nechoes = (read.print)^*\nrolls = sample.print\nthrows = Oops\n\
         none : Option(Int)\nnone = None\nyes : Bool\nyes = True\nskip : Step(Int)\nskip = *\n\
         main = read\nwrong = [True].inc\nbroken = [\ntwo = [3]\nlast = two.inc",
    );
    let found = fixture.analysis().runnables(fixture.file);
    let names: Vec<_> = found.iter().flat_map(|it| it.name.as_deref()).collect();
    assert_eq!(names, ["two", "own", "rolls", "throws", "none", "yes", "main", "last"]);
}

#[test]
fn a_run_tells_what_it_printed_and_how_it_ended() {
    assert_eq!(run("*").summary, "ended as *");
    assert_eq!(run("read.print.[\"a b\"].print").summary, "printed 3, a b");
    let report = run("[1].print.[7]a.[3].Err");
    assert_eq!(report.summary, "printed 1 and ended as [7]a.[3].Err");
    assert_eq!(report.text, "1\n[7]a.[3].Err\n");
    assert!(!report.is_abridged && !report.has_failed);
}

#[test]
fn a_run_that_cannot_end_is_stopped_with_the_cause() {
    for (text, cause) in [
        ("f = f\nmain = f", "the fuel ran out (the setting `fmc.evaluate.fuel`"),
        ("read.read.read", "stopped in `read`: the input has run out"),
        ("([1234567].print)^*", "it prints more than 1 MiB"),
        ("<x>", "stopped: this pop finds the main stack empty"),
    ] {
        let report = run(text);
        assert!(report.has_failed && report.summary.contains(cause), "{}", report.summary);
        assert!(report.summary.len() < 200 && report.text.len() < 2 << 20);
    }
}

#[test]
fn a_result_of_exponential_size_is_cut() {
    let report = run(&format!("[1]{}", ".(<x>.[[x].[x]])".repeat(80)));
    assert!(report.is_abridged && report.text.ends_with("…\n"));
}

#[test]
fn only_a_syntax_error_in_what_is_called_prevents_a_job() {
    assert_eq!(job("f = [\nmain = f").err().unwrap(), "`f` has a syntax error");
    assert_eq!(run("f = [\nmain = [1]").summary, "ended as [1]");
    assert_eq!(job("f = *").err().unwrap(), "this file has no `main` and no bare term");
}

#[test]
fn a_reduction_names_each_rule() {
    let report = reduce("two = [2]\nmain = [1].<x>.[x].two.+", 0);
    expect![[r#"
        reduces to [3] in 5 steps
        Reduction of `main`

                         [1].<x>.[x].two.+
        → beta           [1].two.+
        → unfold two     [1].([2] ; +)
        → prefix (push)  [1].[2].(* ; +)
        → select         [1].[2].+
        → fold +         [3]

        After 5 steps, this is the normal form.
    "#]]
    .assert_eq(&format!("{}\n{}", report.summary, report.text));
}

#[test]
fn a_reduction_says_why_it_stops_short() {
    assert!(reduce("([1])^*", 0).text.contains("After 0 steps, only unrolling is left"));
    assert!(reduce("([1])^*", 1).text.contains("→ unroll"));
    let omega = job("[<x>.[x].x].<x>.[x].x").unwrap();
    let mut steps = 0..1500;
    let report = omega.reduce(0, &mut || steps.next().is_none());
    assert_eq!(report.summary, "stopped after 1500 steps: it was cancelled");
    assert!(report.text.contains("→ 500 more") && report.text.lines().count() < 1010);
}
