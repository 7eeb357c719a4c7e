//! What can be folded: items, brackets and arms that span lines, runs of comments, and imports.

use fmc_syntax::SyntaxKind as K;
use rowan::{TextRange, TextSize};

use crate::base::FileId;
use crate::db::{Db, Head, ItemId, Snapshot};

/// It spans two lines or more, and no other fold starts on its first line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

pub(crate) fn folding_ranges(snapshot: &Snapshot, file: FileId) -> Vec<Fold> {
    let is_import = |item: &ItemId| matches!(item.head(snapshot.db()), Head::Import(_));
    let code = |&item: &ItemId| snapshot.place(item, snapshot.code_range(item)).range;
    let mut found = Vec::new();
    for run in snapshot.items(file).chunk_by(|one, other| is_import(one) && is_import(other)) {
        if let [first, .., last] = run {
            found.push(Fold { range: code(first).cover(code(last)), kind: FoldKind::Imports });
        }
        for &item in run {
            let placed =
                |fold: &Fold| Fold { range: snapshot.place(item, fold.range).range, ..*fold };
            found.extend(folds(snapshot.db(), item).iter().map(placed));
        }
    }
    found.sort_by_key(|fold| fold.range.start());
    found
}

#[salsa::tracked(returns(deref))]
fn folds(db: &dyn Db, item: ItemId) -> Box<[Fold]> {
    let text = item.text(db);
    let breaks =
        text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    let breaks: Vec<_> = breaks.map(|(at, _)| TextSize::new(at as u32)).collect();
    let line = |offset: TextSize| breaks.partition_point(|&end| end < offset);

    let mut found: Vec<Fold> = Vec::new();
    let (mut comments, mut code_end) = (Vec::<TextRange>::new(), None);
    for element in fmc_syntax::parse_item(text).syntax().descendants_with_tokens() {
        let range = element.text_range();
        match element.kind() {
            K::Comment if code_end.is_some_and(|end| line(end) == line(range.start())) => {}
            K::Comment => match comments.last_mut() {
                Some(run) if line(run.end()) + 1 == line(range.start()) => *run = run.cover(range),
                _ => comments.push(range),
            },
            K::Whitespace => {}
            K::Definition
            | K::Bare
            | K::Claim
            | K::Signature
            | K::Alias
            | K::Stream
            | K::Paren
            | K::Push
            | K::Case
            | K::Block
            | K::Match
            | K::Clause
            | K::Arm
            | K::Args
            | K::Quote
            | K::ParenType => {
                found.push(Fold { range, kind: FoldKind::Code });
            }
            _ if element.as_token().is_some() => code_end = Some(range.end()),
            _ => {}
        }
    }
    found.extend(comments.into_iter().map(|range| Fold { range, kind: FoldKind::Comment }));
    found.retain(|fold| line(fold.range.start()) < line(fold.range.end()));
    found.sort_by_key(|fold| fold.range.start());
    found.dedup_by_key(|fold| line(fold.range.start()));
    found.into()
}

#[cfg(test)]
mod tests {
    use super::FoldKind::*;
    use crate::tests::fixture::Fixture;

    #[test]
    fn only_what_spans_lines_is_folded() {
        let text = "import \"a\"\nimport \"b\"\n\n-- One.\n-- Two.\nf = { -- not\n  -- these\n  \
                    if a then {\n    b\n  }\n}\n-- Alone.\ng = (a)\nh = a\n  ; E -> [b\n    .c\n";
        for text in [text.to_owned(), text.replace('\n', "\r\n")] {
            let fixture = Fixture::new(&text);
            let folds = fixture.analysis().folding_ranges(fixture.file);
            let line = |offset: rowan::TextSize| text[..offset.into()].matches('\n').count() + 1;
            let lines = folds.iter().map(|f| (line(f.range.start()), line(f.range.end()), f.kind));
            let expected = [
                (1, 2, Imports),
                (4, 5, Comment),
                (6, 11, Code),
                (8, 10, Code),
                (14, 16, Code),
                (15, 16, Code),
            ];
            assert_eq!(Vec::from_iter(lines), expected);
        }
    }
}
