//! Every feature at every place of random programs, whole and broken.

use fastrand::Rng;
use fmc_syntax::random;
use rowan::{TextRange, TextSize};

use super::fixture::Fixture;
use crate::ide::HintKinds;
use crate::ide::draft::Draft;

#[test]
fn every_answer_lies_in_its_text_and_hides_the_placeholder() {
    let rng = &mut Rng::with_seed(1);
    let kinds = HintKinds { definitions: true, names: true, memory: true };
    let (mut suggested, mut helped, mut hinted) = (0, 0, 0);
    for round in 0..40 {
        let program =
            std::iter::repeat_with(|| random::program(rng)).find(|text| text.len() < 120).unwrap();
        let program = format!("h(x, y) = {{ h(h(x, y), h(y, h(x, x))) }}\n{program}");
        let text = if round % 2 == 0 {
            random::garble(rng, &program)
        } else {
            random::scatter(rng, &program)
        };
        let mut fixture = Fixture::new("");
        fixture.host.set_text(fixture.file, &text);
        let (analysis, file, end) = (fixture.analysis(), fixture.file, TextSize::of(&text));
        let all = analysis.inlay_hints(file, TextRange::up_to(end), kinds);
        hinted += all.len();
        for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at) && rng.u8(..24) == 0) {
            let at = TextSize::new(at as u32);
            let found = analysis.completions(file, at);
            if !found.items.is_empty() {
                assert!(found.range.contains_inclusive(at) && !text[found.range].contains('\n'));
                suggested += 1;
            }
            let help = analysis.signature_help(file, at);
            helped += usize::from(help.is_some());
            assert!(!Draft::is_placeholder(&format!("{found:?} {help:?}")), "{text:?} at {at:?}");
            let later = all.iter().filter(|hint| hint.offset >= at).map(|hint| hint.offset);
            let asked = analysis.inlay_hints(file, TextRange::new(at, end), kinds);
            assert!(later.eq(asked.iter().map(|hint| hint.offset)), "{text:?} from {at:?}");
        }
    }
    assert!(suggested > 50 && helped > 5 && hinted > 20, "{suggested} {helped} {hinted}");
}
