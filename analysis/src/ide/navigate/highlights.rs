//! The occurrences of a word in its own file; and on a pop, the pushes that feed it.

use fmc_calculus::term::{Kind, Term};
use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};

use super::feeds::feeds;
use super::occurrence::{Meaning, Role};
use super::search::{self, Hit, own_cell, place_of, search_items, word_at};
use crate::base::FileId;
use crate::db::{ItemId, Snapshot, token_after};

/// This is asked at each move of the cursor, so only so many items on each side of it are parsed.
const NEAR: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: TextRange,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Text,
    Read,
    Write,
}

pub(crate) fn highlights(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Vec<Highlight> {
    let Some((item, cursor)) = search::cursor(snapshot, file, offset) else { return Vec::new() };
    // Between `a` and `<x>`, the cursor is on the pop.
    let word = word_at(snapshot, file, offset).filter(|word| {
        let next = token_after(&snapshot.source(item).parse.syntax(), cursor);
        !(matches!(word.at.meaning, Meaning::Location(..))
            && next.is_some_and(|token| token.kind() == SyntaxKind::Less))
    });
    let hits = word.as_ref().map(|word| near(snapshot, word)).unwrap_or_default();
    let mut found = Vec::from_iter(hits.iter().map(|hit| {
        let access = match hit.at.role {
            Role::Declaration | Role::Source => Access::Write,
            Role::Use | Role::Sink => Access::Read,
            Role::Signature => Access::Text,
        };
        Highlight { range: place_of(snapshot, hit).range, access }
    }));
    // On a location, every push to it is shown already.
    if !word.is_some_and(|word| matches!(word.at.meaning, Meaning::Location(..))) {
        let shown = pop_and_pushes(snapshot, item, cursor).unwrap_or_default().into_iter();
        let skipped = usize::from(!found.is_empty());
        found.extend(shown.skip(skipped).map(|range| Highlight {
            range: snapshot.place(item, range).range,
            access: Access::Text,
        }));
    }
    found.sort_by_key(|each| each.range.start());
    found.dedup_by_key(|each| each.range);
    found
}

fn near(snapshot: &Snapshot, word: &Hit) -> Vec<Hit> {
    let items = snapshot.items(snapshot.item_file(word.item));
    let (above, below) = items.split_at(items.iter().position(|&i| i == word.item).unwrap_or(0));
    let may_hold = |item: &&ItemId| search::may_hold(snapshot, **item, word);
    let above = above.iter().rev().filter(may_hold).take(NEAR);
    let below = below.iter().filter(may_hold).take(NEAR);
    own_cell(word, search_items(snapshot, word, above.chain(below).copied()))
}

/// The pop at a cursor and then the steps that feed it, if any are known.
fn pop_and_pushes(snapshot: &Snapshot, item: ItemId, cursor: TextSize) -> Option<Vec<TextRange>> {
    let source = snapshot.source(item);
    let root = source.parse.syntax();
    let sides = [Some(cursor), cursor.checked_sub(1.into())].into_iter().flatten();
    let token = sides.filter_map(|side| token_after(&root, side)).find(|token| {
        token.kind() == SyntaxKind::Binder
            || token
                .parent()
                .is_some_and(|node| matches!(node.kind(), SyntaxKind::Pop | SyntaxKind::Deref))
    })?;
    let is_here = |term: &&Term| {
        matches!(term.kind(), Kind::Pop(..))
            && source.map.head(term.site()).contains_range(token.text_range())
            && (token.kind() != SyntaxKind::Binder || source.binder(term) == Some(token.clone()))
    };
    let pop = source.term()?.subterms().find(is_here)?.site();
    let pushes = feeds(snapshot.db(), item, pop);
    let sites = (!pushes.is_empty()).then_some([pop].into_iter().chain(pushes))?;
    Some(sites.map(|site| source.map.head(site)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::FileRange;
    use crate::tests::fixture::Fixture;

    #[track_caller]
    fn check(marked: &str) {
        crate::tests::expected_ranges::check(marked, |analysis, file, offset| {
            let found = analysis.highlights(file, offset).into_iter();
            found.map(|each| FileRange { file, range: each.range }).collect()
        });
    }

    #[test]
    fn a_word_is_shown_throughout_its_file_only() {
        check("«f» = «$0f»\ng = { «f» }\n--- a.fmc\nimport \"main.fmc\"\nh = f");
        check("f = «$0Err» ; «Err» -> [(\ng = { throw «Err» }");
        check("f = <«x»>.[«x$0»]\ng = <x>.x");
    }

    #[test]
    fn pushes_write_and_pops_read() {
        let fixture = Fixture::new("f = [1]$0c.c<_>\ng = { c := !c }");
        let found = fixture.analysis().highlights(fixture.file, fixture.offset());
        let accesses: Vec<_> = found.iter().map(|each| each.access).collect();
        assert_eq!(accesses, [Access::Write, Access::Read, Access::Write, Access::Read]);
    }

    #[test]
    fn a_pop_shows_the_push_that_feeds_it() {
        check("f = «[1]».[2]a.[3].<_> ; <«$0x»>.«x»");
        check("f = [1].«[2]a».«a<_$0>»");
        check("f = «[1]a».[2]a.a<_>.«a$0<_>»");
        check("f = { var c = 0; «c» := 1; print «$0!c» }");
        check("f = [«[1]».«$0<_>»]");
        check("f = [1].[2].«+».«$0<_>»");
        check("f = { let «$0x» = «1»; «x» }");
    }

    #[test]
    fn the_push_is_followed_through_calls_and_branches() {
        check("f = «[1]».[2].swap.«$0<_>»");
        check("import \"a.fmc\"\nf = «one».«$0<_>»\n--- a.fmc\none = [1]");
        check("f = < ; <b>.b ; True -> «[1]» ; False -> «[2]» ; «$0<_>»");
        check("f = «[0]a» ; < ; <b>.b ; True -> «a<_$0>»");
    }

    #[test]
    fn an_unknown_push_is_not_guessed() {
        check("f = <g>.[1].g.$0<_>");
        check("f = [1].($0<_>.[2])^*");
        check("f = [1].f.$0<_>");
    }
}
