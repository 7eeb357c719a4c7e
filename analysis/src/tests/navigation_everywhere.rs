//! Every feature at every place of random programs, whole and broken.

use fastrand::Rng;
use fmc_syntax::random;
use rowan::{TextRange, TextSize};

use super::fixture::Fixture;
use crate::Analysis;
use crate::base::FileId;
use crate::base::edit::apply;
use crate::ide::actions::ActionKind;

fn cursors(text: &str) -> impl Iterator<Item = TextSize> {
    text.char_indices().map(|(at, _)| at).chain([text.len()]).map(|at| TextSize::new(at as u32))
}

fn short_program(rng: &mut Rng) -> String {
    std::iter::repeat_with(|| random::program(rng)).find(|text| text.len() < 200).unwrap()
}

#[test]
fn every_answer_lies_in_its_text() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..40 {
        let program = short_program(rng);
        let text = random::garble(rng, &program);
        let mut fixture = Fixture::new("");
        fixture.host.set_text(fixture.file, &text);
        let (analysis, file) = (fixture.analysis(), fixture.file);
        let slice = |file, range: TextRange| &analysis.text(file)[range];
        for token in analysis.semantic_tokens(file, None) {
            assert!(!slice(file, token.range).contains(['\n', '\r']), "{text:?}");
        }
        for fold in analysis.folding_ranges(file) {
            assert!(slice(file, fold.range).contains(['\n', '\r']), "{text:?}");
        }
        for symbol in analysis.document_symbols(file) {
            assert!(symbol.range.contains_range(symbol.name_range) && !symbol.name.is_empty());
        }
        for at in cursors(&text) {
            let places = [analysis.definition(file, at), analysis.references(file, at, true)];
            for place in places.concat() {
                assert!(!slice(place.file, place.range).is_empty(), "{text:?} at {at:?}");
            }
            for each in analysis.highlights(file, at) {
                assert!(!slice(file, each.range).is_empty(), "{text:?} at {at:?}");
            }
            let ranges = analysis.selection_ranges(file, at);
            assert!(ranges.is_sorted_by(|inner, outer| outer.contains_range(*inner)), "{text:?}");
            assert!(ranges[0].contains_inclusive(at), "{text:?} at {at:?}");
            for fix in analysis.actions(file, TextRange::empty(at), &[ActionKind::QuickFix]) {
                assert_ne!(fixture.after(&fix), text);
            }
        }
    }
}

fn terms(analysis: &Analysis, file: FileId) -> Vec<fmc_calculus::term::Term> {
    analysis.items(file).iter().filter_map(|&item| analysis.source(item).term().cloned()).collect()
}

#[test]
fn a_popped_name_is_renamed_to_an_equal_term_or_not_at_all() {
    let rng = &mut Rng::with_seed(2);
    let (mut renamed, mut refused) = (0, 0);
    for _ in 0..150 {
        let text = short_program(rng);
        let fixture = Fixture::new(&text);
        let (analysis, file) = (fixture.analysis(), fixture.file);
        let tokens = analysis.semantic_tokens(file, None).into_iter();
        for local in
            tokens.filter(|token| token.kind == crate::ide::semantic_tokens::TokenKind::Local)
        {
            let new = rng.choice(["x", "y", "f", "mul", "if", "fresh"]).unwrap();
            let Ok(changes) = analysis.rename(file, local.range.start(), new) else {
                assert_ne!(new, "fresh", "{text}");
                refused += 1;
                continue;
            };
            let Some((_, edits)) = changes.first() else { continue };
            let after = Fixture::new(&apply(&text, edits));
            let pairs =
                terms(&analysis, file).into_iter().zip(terms(&after.analysis(), after.file));
            // Under a `mul` of its own, a block's `*` has another name.
            let times = fmc_calculus::term::Term::var("×");
            for (old, new) in pairs {
                let [old, new] = [old, new].map(|term| term.substitute("mul", &times));
                assert!(old.alpha_eq(&new), "{text}\n{edits:?}");
            }
            renamed += 1;
        }
    }
    assert!(renamed > 50 && refused > 10, "{renamed} {refused}");
}
