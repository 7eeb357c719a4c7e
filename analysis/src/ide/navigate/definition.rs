//! Go to definition. A choice is defined by the cases that can catch it, and a location by its `var`
//! or by the pushes that first fill it.

use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::choice_flow::catchers;
use super::occurrence::{Meaning, Role};
use super::search::{self, Hit, is_declaration, place_of, target_of, word_at};
use crate::base::{FileId, FileRange};
use crate::db::streams::streams;
use crate::db::{Head, ItemId, Snapshot, token_after};
use crate::resolve::Target;

pub(crate) fn definition(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Vec<FileRange> {
    let name = |&item: &ItemId| snapshot.place(item, snapshot.name_range(item));
    let Some(word) = word_at(snapshot, file, offset) else {
        return named_in_error(snapshot, file, offset).iter().map(name).collect();
    };
    let places = |hits: Vec<Hit>| hits.iter().map(|hit| place_of(snapshot, hit)).collect();
    match (&word.at.meaning, word.at.role) {
        (&Meaning::Local(binder) | &Meaning::Location(_, Some(binder)), _) => {
            vec![snapshot.place(word.item, binder)]
        }
        (Meaning::Global(..), _) => match target_of(snapshot, &word) {
            Target::Definition(item) => vec![name(&item)],
            Target::Ambiguous(items) => items.iter().map(name).collect(),
            Target::Operator | Target::Unbound => Vec::new(),
        },
        (Meaning::TypeVariable(_), _) => {
            places(search::search(snapshot, &word).drain(..1).collect())
        }
        (Meaning::Location(location, _), _)
            if let Some(stream) = streams(snapshot.db(), file).get(location.name()) =>
        {
            vec![name(&stream.item)]
        }
        (Meaning::Location(..), _) => {
            places(first_pushes(snapshot, search::search(snapshot, &word)))
        }
        (Meaning::Choice(_), Role::Sink) => vec![place_of(snapshot, &word)],
        (Meaning::Choice(_), role) => {
            let cases = if role == Role::Source { catchers(snapshot, &word) } else { Vec::new() };
            if !cases.is_empty() {
                return cases;
            }
            let mut hits = search::search(snapshot, &word);
            hits.retain(|hit| matches!(hit.item.head(snapshot.db()), Head::Alias(_)));
            places(hits)
        }
        (Meaning::Path, _) => match *word.item.head(snapshot.db()) {
            Head::Import(Some(file)) if snapshot.files().contains(&file) => {
                vec![FileRange { file, range: TextRange::default() }]
            }
            _ => Vec::new(),
        },
    }
}

/// The definition that a name spells in a piece that did not parse.
fn named_in_error(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<ItemId> {
    let (item, cursor) = search::cursor(snapshot, file, offset)?;
    let token = token_after(&snapshot.source(item).parse.syntax(), cursor)?;
    match crate::resolve::lookup(snapshot.db(), file, crate::db::Namespace::Terms, token.text()) {
        Target::Definition(item) if token.kind() == SyntaxKind::Name => Some(item),
        _ => None,
    }
}

/// The pushes that are the first use of a location in their item.
fn first_pushes(snapshot: &Snapshot, mut hits: Vec<Hit>) -> Vec<Hit> {
    let mut seen = FxHashSet::default();
    // `c := e` needs a value to be there already.
    let is_push = |hit: &Hit| {
        hit.at.role == Role::Source
            && hit.item.text(snapshot.db())[..hit.at.range.start().into()].ends_with(']')
    };
    hits.retain(|hit| seen.insert(hit.item) && (is_push(hit) || is_declaration(hit)));
    hits
}

#[cfg(test)]
mod tests {

    #[track_caller]
    fn check(marked: &str) {
        crate::tests::expected_ranges::check(marked, crate::Analysis::definition);
    }

    #[test]
    fn a_popped_name_goes_to_the_nearest_binder() {
        check("x = *\nf = <x>.<«x»>.[x$0]");
        check("«x» = *\nf = <x>.* ; $0x");
        check("f(«a», b) = { let c = b; $0a + c }");
        check("f(o) = { case o of { None -> 0, Cons(h, «t») -> `[$0t]` } }");
        check("f = { let «g» = fun(g) g; $0g(1) }");
    }

    #[test]
    fn a_definition_is_found_here_in_imports_and_in_the_prelude() {
        check("$0f : =>\n«f» = *");
        check("import \"a.fmc\"\nmain = { $0f(1) }\n--- a.fmc\n-- Doc.\n«f» = <_>");
        check("main = [1].d$0up -- prelude «dup»");
        check("import \"a.fmc\"\nimport \"b.fmc\"\n$0f\n--- a.fmc\n«f» = *\n--- b.fmc\n«f» = *");
        check("import \"$0a.fmc\"\n--- a.fmc\n«»f = *");
        check("main = [1].[2].$0+.nowhere");
    }

    #[test]
    fn a_stream_goes_to_its_declaration() {
        check("import \"a.fmc\"\nf = { $0coin }\n--- a.fmc\nstream «coin» : Bool");
        check("stream «coin» : Bool\ncoin = $0coin<_>");
    }

    #[test]
    fn errors_elsewhere_do_not_matter() {
        check("«f» = [(<\ng = [1]. ; ] $0f");
        check("g = <«x»>.([1 ; $0x");
    }

    #[test]
    fn types_go_to_their_declarations() {
        check("import \"a.fmc\"\nf : $0Box(t) =>\n--- a.fmc\ntype «Box»(t) = => t");
        check("type Box(«t») = => $0t");
        check("type Option(t) = => .None + t.«Some»\nf : => Int.$0Some\nf = [1].Some");
    }

    #[test]
    fn a_location_goes_to_where_it_is_first_filled() {
        check("bump = c<x>.[x]$0c\nmain = [0]«c».bump.[1]c");
        check("bump = { c := !$0c + 1 }\nmain = [0]«c».bump");
        check("f = { var c = 0; { var «c» = 1; !$0c }; !c }");
        check("f = { var «c» = 0; { var c = !$0c; 1 } }");
    }

    #[test]
    fn a_choice_goes_to_the_cases_that_can_catch_it() {
        check("f = ($0Err ; «Err» -> Err) ; Err -> *");
        check("f = $0Err\ng = f\nh = g ; «Err» -> *\nk = (f)^«Err»\nother = Err ; Err -> *");
        check("f = { throw $0Err }\n--- a.fmc\nimport \"main.fmc\"\ng = { try f catch «Err» 1 }");
        check("f = { try { var c = 0; throw $0Err } catch «Err» 1 }");
    }

    #[test]
    fn a_pushed_choice_is_caught_where_values_are_run() {
        check("f = [$0None] ; None -> *\ng(o) = { case o of { «None» -> 0 } }");
        check("f = [$0None].<o>.(o ; «None» -> *)\ng = <o>.(o ; None -> *)");
    }
}
