//! The actions offered across a term are exactly its one-step reducts.

use fmc_calculus::reduce::{Rule, Step, redexes};
use fmc_calculus::term::Term;
use fmc_calculus::term::random::Generator;
use rowan::{TextRange, TextSize};

use super::comments;
use super::random::{Gaps, spell};
use crate::ide::actions::{Action, ActionKind};
use crate::tests::fixture::Fixture;

const BEFORE: &str = "g = *\n";
const AFTER: &str = "\nh = *\n";

/// The distinct steps that are offered at the start of some token, and the text after each.
fn offered(text: &str) -> Vec<(Action, String)> {
    let fixture = Fixture::new(text);
    let (analysis, kinds) = (fixture.analysis(), Rule::ALL.map(ActionKind::Rule));
    let (mut all, mut at) = (Vec::new(), TextSize::new(0));
    for (kind, token) in fmc_syntax::lex(text) {
        if !kind.is_trivia() {
            let mut actions = analysis.actions(fixture.file, TextRange::empty(at), &kinds);
            actions.retain(|action| !all.contains(action));
            all.extend(actions);
        }
        at += TextSize::of(token);
    }
    all.into_iter().map(|action| (action.clone(), fixture.after(&action))).collect()
}

/// The term of the one item between the first and the last.
fn middle(text: &str) -> Term {
    let items = fmc_syntax::split(text);
    assert_eq!(items.len(), 3, "{text}");
    let source = crate::lower::item(&text[items[1]]);
    assert_eq!(source.errors, [], "{text}");
    source.item.term().unwrap().clone()
}

fn check_seeds(seeds: std::ops::Range<u64>, gaps: Gaps) {
    let mut seen = std::collections::BTreeSet::new();
    for seed in seeds {
        let mut generator = Generator::new(seed).with_finally().open();
        generator.operators = seed % 4 == 0;
        let term = generator.term(3 + seed as usize % 12);
        let newline = ["\n", "\r\n", "\r"][seed as usize % 3];
        let [before, after] = [BEFORE, AFTER].map(|text| text.replace('\n', newline));
        // A name that is free in the term is that of its definition too.
        let head = ["", "f = "][seed as usize % 2];
        let text = format!("{before}{head}{}{after}", spell(&term, seed, gaps, newline));
        assert!(middle(&text).alpha_eq(&term), "{text}");

        let mut expected: Vec<_> = redexes(&term)
            .filter_map(|it| match it.step {
                Step::Rule(rule) => Some((rule, it.contract(&term))),
                _ => None,
            })
            .collect();
        seen.extend(expected.iter().map(|&(rule, _)| rule));
        let mut found = Vec::new();
        for (action, new) in offered(&text) {
            let report = format!("seed {seed}, {}:\n{text}\n{new}", action.title);
            assert_eq!(comments(&new), comments(&text), "{report}");
            assert!(new.starts_with(&before) && new.ends_with(&after), "{report}");
            assert!(!new.replace(newline, "").contains(['\n', '\r']), "{report}");
            let reduct = middle(&new);
            let is_it = |(rule, it): &(Rule, Term)| {
                ActionKind::Rule(*rule) == action.kind && it.alpha_eq(&reduct)
            };
            assert!(expected.iter().any(is_it), "not a reduct: {report}");
            found.push((action.kind, reduct));
        }
        expected.retain(|(rule, it)| {
            !found.iter().any(|(k, t)| *k == ActionKind::Rule(*rule) && t.alpha_eq(it))
        });
        let missing: Vec<_> = expected.iter().map(|(rule, it)| format!("{rule}: {it}")).collect();
        assert!(missing.is_empty(), "seed {seed} lacks {missing:?}:\n{text}");
    }
    assert_eq!(seen.len(), Rule::ALL.len());
}

#[test]
fn in_any_spelling() {
    check_seeds(0..150, Gaps::Plain);
}

#[test]
fn in_any_layout() {
    check_seeds(1000..1120, Gaps::Random);
}

#[test]
fn with_a_comment_in_every_gap() {
    check_seeds(2000..2100, Gaps::Comments);
}
