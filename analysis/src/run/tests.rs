use expect_test::expect;

use super::{Checks, Report, Runner};
use crate::tests::fixture::Fixture;

fn runner(text: &str) -> Result<Runner, String> {
    let fixture = Fixture::new(text);
    fixture.analysis().runner(fixture.file, None, Checks::Unchecked).map_err(|it| it.reason)
}

fn run(text: &str) -> Report {
    runner(text).unwrap().report_run(1_000_000, &[3, 4], &mut || false)
}

fn reduce(text: &str, unroll: u64) -> Report {
    runner(text).unwrap().report_reduction(unroll, &mut || false)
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
fn a_long_result_is_read_back_only_as_far_as_there_is_room() {
    let state = |text, subterms| {
        let (runner, limits) = (runner(text).unwrap(), Default::default());
        let streams = &mut fmc_calculus::machine::Captured::new([], 0);
        let (program, entry) = (runner.program(), runner.entry());
        let end = fmc_vm::run_abridged(program, entry, streams, limits, subterms, &mut || false);
        super::Ending::new(end.unwrap()).state.to_string()
    };
    let list = "f(n) = { if n == 0 then Nil else Cons(n, f(n - 1)) }\n{ f(1000) }";
    assert_eq!(state(list, 15), "[[[[…].[998].Cons].[999].Cons].[1000].Cons]");
    assert_eq!(state("[1].[2].[3].[4]", 2), "[1].[2].[…]");
}

#[test]
fn a_refusal_names_its_first_cause() {
    let reason = |text| runner(text).err().unwrap();
    assert_eq!(reason("f = [\nmain = [1]"), "`f` has a syntax error");
    let imported = "import \"a.fmc\"\n*\n--- a.fmc\nf = [";
    assert_eq!(reason(imported), "in `a.fmc`, `f` has a syntax error");
    assert!(reason("f = *").ends_with("has no entry: define `main`, or end it with a bare term"));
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
    let omega = runner("[<x>.[x].x].<x>.[x].x").unwrap();
    let mut steps = 0..1500;
    let report = omega.report_reduction(0, &mut || steps.next().is_none());
    assert_eq!(report.summary, "stopped after 1500 steps: it was cancelled");
    assert!(report.text.contains("→ 500 more") && report.text.lines().count() < 1010);
}
