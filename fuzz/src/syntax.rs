use fmc_analysis::base::edit::{TextEdit, apply};
use fmc_analysis::{TextSize, lower};
use fmc_syntax::{SyntaxKind, format, lex, parse_item, resplit, split};

use crate::assert_within;
use crate::places;

/// The trees print back every byte, and splitting around an edit agrees with splitting afresh.
pub fn parser(text: &str) {
    let (items, mut printed) = (split(text), String::new());
    for item in items.iter().map(|&range| &text[range]) {
        printed += &parse_item(item).syntax().to_string();
        lower::item(item).errors.iter().for_each(|error| assert_within(item, error.range));
    }
    assert_eq!(printed, text);

    let mut place = places(text);
    let (deleted, inserted) = (place(), &text[place()]);
    let edited = apply(text, &[TextEdit::replace(deleted, inserted)]);
    if !items.is_empty() {
        let change = resplit(&items, deleted, TextSize::of(inserted), &edited);
        let (before, after) = (&items[..change.replaced.start], &items[change.replaced.end..]);
        let after = after.iter().map(|&item| item + TextSize::of(inserted) - deleted.len());
        let mended = before.iter().copied().chain(change.items).chain(after);
        assert_eq!(Vec::from_iter(mended), split(&edited));
    }
}

/// Formatting keeps what each item means and every comment, and a second pass changes nothing.
pub fn formatter(text: &str) {
    let formatted = |text: &str| {
        let edits = format(text, None).into_iter().map(|(old, new)| TextEdit::replace(old, new));
        apply(text, &Vec::from_iter(edits))
    };
    let once = formatted(text);
    assert_eq!(meanings(text), meanings(&once), "it became {once:?}");
    assert_eq!(comments(text), comments(&once), "it became {once:?}");
    assert_eq!(formatted(&once), once);
}

fn meanings(text: &str) -> Vec<(lower::Item, usize)> {
    let items = split(text).into_iter().map(|item| lower::item(&text[item]));
    let items = items.map(|lowered| (lowered.item, lowered.errors.len()));
    items.filter(|meaning| *meaning != (lower::Item::Blank, 0)).collect()
}

fn comments(text: &str) -> Vec<&str> {
    let comments = lex(text).filter(|&(kind, _)| kind == SyntaxKind::Comment);
    comments.map(|(_, text)| text.trim_end()).collect()
}
