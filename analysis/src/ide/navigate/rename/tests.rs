use crate::base::FileRange;
use crate::tests::fixture::Fixture;

/// The marked words are those that get the new name.
#[track_caller]
fn check(new: &str, marked: &str) {
    crate::tests::expected_ranges::check(marked, |analysis, file, offset| {
        let prepared = analysis.prepare_rename(file, offset).unwrap();
        assert!(prepared.contains_inclusive(offset));
        let mut places = Vec::new();
        for (file, edits) in analysis.rename(file, offset, new).unwrap() {
            assert!(edits.is_sorted_by_key(|edit| edit.range.start()));
            assert!(edits.iter().all(|edit| edit.text == new));
            places.extend(edits.iter().map(|edit| FileRange { file, range: edit.range }));
        }
        places
    });
}

#[track_caller]
fn refused(new: &str, fixture: &str, reason: &str) {
    let fixture = Fixture::new(fixture);
    assert_eq!(fixture.analysis().rename(fixture.file, fixture.offset(), new), Err(reason.into()));
}

#[test]
fn names_are_renamed_in_their_scope() {
    check("y", "f = <«$0x»>.[«x»].(<x>.x) ; <y>.y");
    check("total", "f(«n») = { let m = «n$0»; `[«n»]` + m } -- n");
    check("g", "«f» : =>\n«f» = «$0f»\n--- a.fmc\nimport \"main.fmc\"\nh = { «f» } ; <f>.f");
    check("dup", "«$0f» = *\nmain = «f»");
    check("g", "«$0f» = *\n--- a.fmc\nimport \"main.fmc\"\ng = g");
    check("x", "f = <«$0y»>.[«y»] ; if");
}

#[test]
fn locations_choices_and_types_are_renamed_across_files() {
    check("d", "import \"a.fmc\"\nf = [c]«$0c»\n--- a.fmc\ng : «c»(t) =>\ng = { !«c» }");
    check("j", "f = { var «$0i» = 0; «i» := 1 }\ng = { var i = 0; !i }");
    check(
        "Bad",
        "import \"a.fmc\"\nf = g ; «$0E» -> *\n--- a.fmc\ntype E = => .«E»\ng = { throw «E» }",
    );
    check("Bag", "import \"a.fmc\"\nf : «$0Box» => .Box\n--- a.fmc\ntype «Box» = => «Box»");
    check("u", "f : «$0t» => «t»\ng : u => t");
    check("Stop", "f = («$0Break»)^* ; «Break» -> *");
}

#[test]
fn a_stream_is_renamed_with_its_draws() {
    check(
        "bit",
        "import \"a.fmc\"\nf : «c»(..) => Bool\nf = { «$0c» }\ng(c) = { c; `«c»<_>` }\n\
         --- a.fmc\nstream «c» : Bool",
    );
    let mixed = "`flip` is already defined, and blocks would mix the two";
    refused("flip", "stream $0c : Bool\nf = { flip }", mixed);
    refused("c", "stream c : Bool\n$0f = *\ng = { c }", "`c` is a stream");
    refused("c", "stream c : Bool\nf = [1]$0a", "`c` is already in use on line 1 of `main.fmc`");
    refused(
        "c",
        "stream c : Bool\nf($0x) = { c }",
        "this would capture the `c` on line 2 of `main.fmc`",
    );
}

#[test]
fn a_file_with_errors_gets_right_edits_or_a_refusal() {
    check("g", "«$0f» = [(\nmain = «f».[«f»");
    refused(
        "g",
        "$0f = *\nmain = [1] f [2]",
        "the `f` on line 2 of `main.fmc` is in a syntax error; mend that first",
    );
}

#[test]
fn capture_is_refused() {
    let capture = "this would capture the `y` on line 2 of `main.fmc`";
    refused("y", "f = <y>.<$0x>.\n  [y].x", capture);
    refused("y", "y = *\r\nf = <$0x>.y.x", capture);
    let captured =
        "the `x` on line 2 of `main.fmc` would be captured by the `y` on line 1 of `main.fmc`";
    refused("y", "f = <$0x>.<y>.\n  x", captured);
    refused("y", "f(y) = {\n  x }\n$0x = *", captured);
    refused("dup", "$0f = *\nmain = dup", "this would capture the `dup` on line 2 of `main.fmc`");
    refused(
        "mul",
        "$0f = *\n--- a.fmc\nimport \"main.fmc\"\ng = mul",
        "this would capture the `mul` on line 2 of `a.fmc`",
    );
}

#[test]
fn a_clash_is_refused() {
    refused("g", "$0f = *\ng = *", "`g` is already defined on line 2 of `main.fmc`");
    refused("B", "type $0A = =>\ntype B = =>", "`B` is already defined on line 2 of `main.fmc`");
    refused(
        "g",
        "import \"a.fmc\"\nimport \"b.fmc\"\nmain = $0f\n--- a.fmc\nf = *\n--- b.fmc\ng = *",
        "`g` is already defined on line 1 of `b.fmc`",
    );
    refused(
        "g",
        "import \"a.fmc\"\nimport \"b.fmc\"\nmain = f\n--- a.fmc\n$0f = *\n--- b.fmc\nf = *",
        "`f` on line 3 of `main.fmc` may mean this one or another",
    );
    refused("b", "f = [1]$0a\ng = b<_>", "`b` is already in use on line 2 of `main.fmc`");
    refused("B", "f = $0A\ng = B", "`B` is already in use on line 2 of `main.fmc`");
    refused("u", "f : $0t u => t", "`u` is already in use on line 1 of `main.fmc`");
}

#[test]
fn the_new_name_must_fit() {
    let lower = "must be one word that starts with a lower-case letter or `_`";
    refused("X", "f = <$0x>.x", &format!("the new name `X` {lower}"));
    refused("a b", "$0f = *", &format!("the new name `a b` {lower}"));
    refused("e", "f = $0E", "the new name `e` must be one word that starts with a capital letter");
    refused("out", "f = [1]$0a", "the new name `out` is a stream");
    refused("True", "f = $0E", "the new name `True` is built in");
    let keyword = |new: &str| format!("`{new}` would be read as a keyword on line 1 of `main.fmc`");
    refused("while", "f($0x) = { x }", &keyword("while"));
    refused("true", "f($0x) = { x }", &keyword("true"));
    refused("import", "$0f = *", &keyword("import"));
    refused("ε", "f : $0t => t", &keyword("ε"));
}

#[test]
fn what_is_built_in_keeps_its_name() {
    for (fixture, reason) in [
        ("f = $0dup", "`dup` is in the prelude"),
        ("f = $0+", "`+` is built in"),
        ("f = $0g", "`g` is not defined"),
        ("f = [1]$0out", "`out` is a stream"),
        ("f = $0True", "`True` is built in"),
        ("f = $05", "`5` is a literal"),
        ("f : $0Int =>", "`Int` is built in"),
        ("f = { while true do $0break }", "`break` is a keyword"),
    ] {
        refused("x", fixture, &format!("{reason}, so it cannot be renamed"));
    }
    refused("x", "f = [$0]", "there is no name here to rename");
    refused(
        "Stop",
        "f = $0Break\ng = { while true do break }",
        "`break` on line 2 of `main.fmc` raises `Break`, so it keeps its name",
    );
}

#[test]
fn the_entry_stays_the_entry() {
    let term = "the term on line 2 of `main.fmc`";
    let taken = format!("`main` is the entry, so it would run in place of {term}");
    refused("main", "$0helper = [1]\nhelper.print", &taken);
    let given_up = format!("`main` is the entry, so {term} would run in its place");
    refused("start", "$0main = [1].print\n[2].print", &given_up);
    check("main", "«$0start» = [1].print\n-- No bare term.\n");
    check("main", "f = <«$0x»>.[«x»]\n[1].f");
}

#[test]
fn a_word_that_means_more_in_some_place_is_refused() {
    refused("Int", "f = $0E", "the new name `Int` stands for every integer in a type");
    let keyword = "`import` would be read as a keyword on line 1 of `main.fmc`";
    refused("import", "f = <$0x>.(\nx\n)", keyword);
}
