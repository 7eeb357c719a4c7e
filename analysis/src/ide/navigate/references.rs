//! Find references. Those of a case are the places where its choice can come from.

use rowan::TextSize;

use super::choice_flow::raisers;
use super::occurrence::{Meaning, Role};
use super::search::{self, is_declaration, place_of, word_at};
use crate::base::{FileId, FileRange};
use crate::db::Snapshot;

pub(crate) fn references(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
    with_declaration: bool,
) -> Vec<FileRange> {
    let Some(word) = word_at(snapshot, file, offset) else { return Vec::new() };
    if let (Meaning::Choice(_), Role::Sink) = (&word.at.meaning, word.at.role) {
        let case = with_declaration.then(|| place_of(snapshot, &word));
        return raisers(snapshot, &word).into_iter().chain(case).collect();
    }
    let hits = search::search(snapshot, &word);
    let hits = hits.iter().filter(|hit| with_declaration || !is_declaration(hit));
    hits.map(|hit| place_of(snapshot, hit)).collect()
}

#[cfg(test)]
mod tests {
    #[track_caller]
    fn check(marked: &str) {
        crate::tests::expected_ranges::check(marked, |analysis, file, at| {
            analysis.references(file, at, false)
        });
    }

    #[test]
    fn a_name_is_followed_only_as_far_as_it_means_the_same() {
        check("f = <$0x>.[«x»].(<x>.x).«x» ; x");
        check("f(n$0) = { let n = «n» + 1; n }");
        check("«f» : =>\n$0f = «f»\ng = <f>.f ; { «f» } -- f\nh = [(«f»");
        check(
            "$0f = *\n--- a.fmc\nimport \"main.fmc\"\ng = «f»\n\
             --- b.fmc\nimport \"main.fmc\"\nf = f\n--- c.fmc\nimport \"a.fmc\"\ng = f\n",
        );
        check("f = «$0dup»\n--- a.fmc\ng = «dup»\n--- b.fmc\ndup = dup\n");
        check("f = «$0nowhere»\ng = «nowhere»");
        check("f = «$0+»\ng = { 1 «+» 2 }");
        check("$0mul = *\nf = ×.«mul»\ng = { 1 * 2 }");
    }

    #[test]
    fn the_declaration_is_listed_on_request() {
        crate::tests::expected_ranges::check("«f» = «$0f»", |analysis, file, at| {
            analysis.references(file, at, true)
        });
    }

    #[test]
    fn a_division_raises_only_where_its_type_says_so() {
        check("f(n) = { let d = 2; try n / d catch $0DivZero 0 }");
        check("f(n) = { let d = 0; try n «/» d catch $0DivZero 0 }");
        check("f(n, d) = { try n «%» d + n / 2 catch $0DivZero 0 }");
    }

    #[test]
    fn aliases_and_type_variables() {
        check("type $0L(t) = => «L»(t).L\nf : «L»(Int) => .L\nf = L");
        check("f : «$0t» u => «t»\ng : t => t");
    }

    #[test]
    fn a_location_is_shared_by_the_files_of_a_program() {
        check(
            "import \"a.fmc\"\nimport \"b.fmc\"\n--- a.fmc\nf : «c»(t) =>\nf = «$0c»<c>.[c]\n\
             --- b.fmc\ng = { «c» := !«c» }\n--- unrelated.fmc\nh = c<_>\n",
        );
    }

    #[test]
    fn cells_are_apart_unless_a_callee_can_reach_them() {
        check("f = { var $0i = 0; !«i» }\ng = { var i = 0; !i }");
        check("f = { var $0i = 0; !«i» }\ng = { var i = 0; !«i» + h }\nh = { !«i» }");
    }

    #[test]
    fn a_raised_choice_lists_every_spelling() {
        check("f = «$0True» ; «⊤» -> { «true» }\ng : => .«True»");
    }

    #[test]
    fn a_case_lists_where_its_choice_can_come_from() {
        check("f = «Err»\ng = f.(Err ; Err -> «Err»)\nh = g ; $0Err -> Err\nk = Err");
        check("import \"a.fmc\"\nmain = { try f catch $0E 1 }\n--- a.fmc\nf = { f; throw «E» }");
        check("f(n) = { try 4 «/» n catch $0DivZero 0 }");
        check("f = [2]./.[0].«%» ; { 4 / 2 } ; $0DivZero -> *");
        check("f = «<» ; <b>.b ; $0True -> <= ; <b>.b");
        check("f = [«Some»] ; [None]\ng = <o>.(o ; $0Some -> *)\nh = Some");
    }
}
