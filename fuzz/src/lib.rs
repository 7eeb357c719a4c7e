//! What must hold of any text. Each function panics where it does not.

mod checker;
mod syntax;
#[cfg(test)]
mod tests;

pub use checker::checker;
pub use syntax::{formatter, parser};

use std::hash::{DefaultHasher, Hash, Hasher};

use fmc_analysis::{TextRange, TextSize};

/// Places in a text. They depend on the text alone, so that an input always does the same.
fn places(text: &str) -> impl FnMut() -> TextRange {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let mut rng = fastrand::Rng::with_seed(hasher.finish());
    move || {
        let start = rng.usize(..=text.len());
        let end = start + if rng.bool() { 0 } else { rng.usize(..24) };
        let [start, end] =
            [start, end].map(|at| TextSize::new(text.floor_char_boundary(at) as u32));
        TextRange::new(start, end)
    }
}

fn assert_within(text: &str, range: TextRange) {
    assert!(
        text.get(std::ops::Range::<usize>::from(range)).is_some(),
        "{range:?} is not in the text"
    );
}
