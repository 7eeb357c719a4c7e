//! Growing a selection, one subterm at a time.

use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};

use super::search;
use crate::base::FileId;
use crate::db::{Snapshot, token_after};

/// The ranges around a cursor, each inside the next. The last is the whole file.
pub(crate) fn selection_ranges(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    if let Some((item, cursor)) = search::cursor(snapshot, file, offset) {
        let root = snapshot.source(item).parse.syntax();
        let sides = [Some(cursor), cursor.checked_sub(1.into())].into_iter().flatten();
        let token = sides.filter_map(|side| token_after(&root, side)).min_by_key(|token| {
            (token.kind() == SyntaxKind::Whitespace, !token.text().contains(char::is_alphanumeric))
        });
        let mut inner = token.as_ref().map(|token| token.text_range()).unwrap_or_default();
        ranges.extend(token.iter().filter(|t| t.kind() != SyntaxKind::Whitespace).map(|_| inner));
        let is_code = token.as_ref().is_some_and(|token| !token.kind().is_trivia());
        for node in token.iter().flat_map(|token| token.parent_ancestors()) {
            let whole = node.text_range();
            // The tree is flat, but a chain nests to the right and cases nest to the left.
            match node.kind() {
                SyntaxKind::Root => break,
                SyntaxKind::Chain if is_code => ranges.push(inner.cover_offset(whole.end())),
                SyntaxKind::Seq if is_code => ranges.push(inner.cover_offset(whole.start())),
                _ => {}
            }
            ranges.push(whole);
            inner = whole;
        }
        ranges.iter_mut().for_each(|range| *range = snapshot.place(item, *range).range);
    }
    ranges.push(TextRange::up_to(TextSize::of(snapshot.text(file))));
    ranges.dedup();
    ranges
}

#[cfg(test)]
mod tests {
    use crate::tests::fixture::Fixture;

    #[track_caller]
    fn check(fixture: &str, expected: &[&str]) {
        let fixture = Fixture::new(fixture);
        let analysis = fixture.analysis();
        let ranges = analysis.selection_ranges(fixture.file, fixture.offset());
        let shown: Vec<_> =
            ranges.iter().map(|&range| &analysis.text(fixture.file)[range]).collect();
        assert_eq!(shown[..shown.len() - 1], *expected);
    }

    #[test]
    fn it_grows_by_the_subterms_of_the_paper() {
        let whole = "a ; E -> <x>.[x].b ; c";
        check(
            "g = *\nf = a ; E -> <x>.[x$0].b ; c\n",
            &[
                "x",
                "[x]",
                "[x].b",
                "<x>.[x].b",
                "; E -> <x>.[x].b",
                "a ; E -> <x>.[x].b",
                whole,
                &format!("f = {whole}"),
            ],
        );
    }

    #[test]
    fn blocks_and_broken_items() {
        check(
            "f = { 1 + $02 * 3 }\n",
            &["2", "2 * 3", "1 + 2 * 3", "{ 1 + 2 * 3 }", "f = { 1 + 2 * 3 }"],
        );
        check("f = [($0g\n", &["g", "(g", "[(g", "f = [(g"]);
        check("$0", &[]);
    }
}
