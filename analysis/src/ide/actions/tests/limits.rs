//! Long definitions get small edits, or the reason why they get none.

use super::check_refused;
use crate::tests::fixture::Fixture;

#[test]
fn a_long_definition_gets_few_and_small_edits() {
    for (step, joint) in [("[1].<x>", "."), ("[1]", " ; ")] {
        let half = format!("{step}{joint}").repeat(3000);
        let fixture = Fixture::new(&format!("f = {half}$0{half}*"));
        let analysis = fixture.analysis();
        let actions = super::offered(&fixture, fixture.range());
        assert!((1..10).contains(&actions.len()), "{}", actions.len());
        for edit in actions.iter().flat_map(|it| analysis.action_edits(fixture.file, it)).flatten()
        {
            assert!(edit.text.len() + usize::from(edit.range.len()) < 40);
        }
        let text = analysis.text(fixture.file);
        assert_ne!(fixture.after(&actions[0]), text);
    }
}

#[test]
fn a_rewrite_past_its_limit_says_so() {
    let (value, uses) = ("f.".repeat(1000), ".[x]".repeat(1000));
    let growth = "(too large: it would add over 256 KiB)";
    check_refused("beta", &format!("$0[{value}f].<x>{uses}"), growth);
    let comment = format!("-- {}\n", "long ".repeat(60_000));
    check_refused("inline", &format!("f = g {comment} .g\n$0f"), growth);
    check_refused("extract", &format!("f = $0g {comment} .g$0"), growth);

    let length = "(too large: the definition is over 32 KiB)";
    check_refused("beta", &format!("f = $0[1].<x>.{{ x }} {comment} .g"), length);
    check_refused("expand", &format!("f = $0{{ 1 }} {comment} .g"), length);

    let subterms = "(too large: it has over 10000 subterms)";
    for kind in ["simplify", "normalise"] {
        check_refused(kind, &format!("$0f = {}g", value.repeat(5)), subterms);
    }
}
