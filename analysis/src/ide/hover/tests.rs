use expect_test::{Expect, expect};

use crate::tests::fixture::Fixture;

#[track_caller]
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    expected.assert_eq(&fixture.analysis().hover(fixture.file, fixture.offset()).unwrap().markdown);
}

/// The code block, and the text that it is about.
#[track_caller]
fn head(text: &str) -> (String, String) {
    let fixture = Fixture::new(text);
    let analysis = fixture.analysis();
    let hover = analysis.hover(fixture.file, fixture.offset()).unwrap();
    let code = hover.markdown.strip_prefix("```fmc\n").unwrap().split("\n```").next().unwrap();
    (code.into(), analysis.text(fixture.file)[hover.range].into())
}

fn last_line(text: &str) -> String {
    let fixture = Fixture::new(text);
    let hover = fixture.analysis().hover(fixture.file, fixture.offset()).unwrap();
    hover.plain.lines().last().unwrap().into()
}

#[test]
fn a_stream_is_described_wherever_it_is_named() {
    let declared = "-- Fair.\nstream coin : Bool\n";
    for user in ["f = $0coin<_>", "f = { $0coin }", "f : $0coin(..) => ε"] {
        assert_eq!(
            head(&format!("{declared}{user}")),
            ("stream coin : Bool".into(), "coin".into())
        );
    }
    let plain = last_line(&declared.replace("coin", "$0coin"));
    assert_eq!(plain, "- `True`");
    assert_eq!(head(&format!("{declared}f = coin<$0b>.b")).0, "b : Bool");
}

#[test]
fn a_definition() {
    check(
        "-- Reads `c`.\n$0get = <d>.c<x>.[x]c.[x].[d]./",
        expect![[r#"
        ```fmc
        get : Int c(Int) => c(Int) Int.* + c(Int).DivZero
        ```

        Reads `c`.

        **Takes**
        - main stack: `Int`
        - `c`: `Int`

        **Exits**
        - `*` leaves `c(Int) Int`, and goes to the caller
        - `DivZero` leaves `c(Int)`, and goes to the caller

        **Terminates**, given inputs that do: it is typed, with no loop or recursion."#]],
    );
}

#[test]
fn a_call_says_where_each_exit_goes() {
    check(
        "-- Halves.\nf = <x>.[x].[x].[2].%.[0].==.run ; True -> [2]./ ; False -> Odd\n\
         main = [True]c.[4].$0f.print\n  ; Odd -> drop",
        expect![[r#"
            ```fmc
            f : Int => Int.* + Int.Odd
            ```

            Halves.

            **Memory here**
            - main stack: `Int`
            - `c`: `Bool`

            **Exits**
            - `*` leaves `Int`, and goes on to `print` on line 3
            - `Odd` leaves `Int`, and is caught by `; Odd ->` on line 4

            **Terminates**, given inputs that do: it is typed, with no loop or recursion."#]],
    );
    check(
        "f = [1].$0dup",
        expect![[r#"
        ```fmc
        dup : t => t t
        ```

        As used here: `Int => Int Int`

        Copies the top of the stack.

        **Memory here**
        - main stack: `Int`

        **Exits**
        - `*` leaves `Int Int`, and ends `f`

        **Terminates**, given inputs that do: it is typed, with no loop or recursion."#]],
    );
}

#[test]
fn a_block_is_described_in_its_own_words() {
    check(
        "f(n) = { var c = 0; try c := 1 $0/ n catch DivZero {} }",
        expect![[r#"
        ```fmc
        / : Int Int => Int.* + ε.DivZero
        ```

        Divides by the top integer, toward zero.

        **Memory here** (top last)
        - main stack: `Int Int`
        - `c`: `Int`

        **Exits**
        - `*` leaves `Int`, and goes on in the assignment on line 1
        - `DivZero` leaves nothing, and is caught by the `catch` on line 1"#]],
    );
    check(
        "f = { while true do $0break }",
        expect![[r#"
        ```fmc
        ε => ε.Break
        ```

        **Memory here**: empty

        **Exits**
        - `Break` leaves nothing, and is caught by the loop on line 1"#]],
    );
}

#[test]
fn each_token_stands_for_a_subterm() {
    for (text, code, about) in [
        ("f = <$0x>.[x].[1].+", "x : Int", "x"),
        ("f = <x>.[$0x].[1].+", "x : Int", "x"),
        ("f = $0<x>.[x].[1].+", "Int => Int", "<x>.[x].[1].+"),
        ("f = $0(<x>.x) ; True -> [1] ; False -> [2]", "Bool => ε.False + ε.True", "(<x>.x)"),
        (
            "f = <x>.x $0; True -> [1] ; False -> E",
            "Bool => Int.* + ε.False",
            "<x>.x ; True -> [1]",
        ),
        (
            "f = <x>.x ; True -> [1] ; False $0-> E",
            "Bool => Int.* + ε.E",
            "<x>.x ; True -> [1] ; False -> E",
        ),
        ("f = $0[[1].+]a", "Int => Int", "[[1].+]"),
        ("f = [1].$0E", "ε => ε.E", "E"),
        ("f = A$0^A", "ε => 0", "A^A"),
        ("f = [1].[2].$0/", "/ : Int Int => Int", "/"),
        ("f = $0/", "/ : Int Int => Int.* + ε.DivZero", "/"),
        ("f = dup$0", "dup : t => t t", "dup"),
        ("f $0= dup", "f : t => t t", "="),
        ("f : Int $0=> Int\nf = *", "f : Int => Int", "=>"),
        ("type P(t) = ε => t t\nf : $0P(t) => t t\nf = run", "type P(t) = ε => t t", "P"),
        ("f($0n) = { if n < 1 then 2 else n }", "n : Int", "n"),
        (
            "f(n) = { $0if n < 1 then true else false }",
            "ε => Bool",
            "if n < 1 then true else false",
        ),
        ("f = <x>.[$0x].[1].+ ; <y", "x : Int", "x"),
        ("$0f = ([1])^*", "f : ?", "f"),
    ] {
        assert_eq!(head(text), (code.into(), about.into()), "{text}");
    }
}

#[test]
fn a_long_sum_has_one_exit_a_line() {
    let text = "$0f = <x>.(x ; A -> [1].[2].TheFirstLongChoice ; B -> [1].TheSecondLongChoice)";
    expect![[r#"
        f : (ε => ε.A + ε.B)
          => Int Int.TheFirstLongChoice
           + Int.TheSecondLongChoice"#]]
    .assert_eq(&head(text).0);
}

#[test]
fn termination_is_claimed_only_under_the_theorem() {
    let list = "type L = ε => ε.Nil + L.Cons\n";
    assert!(last_line("g = dup.+\n$0f = [g].run").starts_with("Terminates"));
    for (text, why) in [
        ("$0f = A^B", "it has a loop."),
        ("g = A^B\nh : ε => ε.A\nh = g\n$0f = h", "it uses `g`, which has a loop."),
        ("$0f = g\ng : ε => ε\ng = f", "it is recursive."),
        ("$0f = [g]\ng = g", "it uses `g`, which is recursive."),
        (&format!("{list}f : L => ε\n$0f = <_>"), "it relies on the recursive alias `L`."),
        ("$0f = g\ng : ε => ε\ng = ?", "it uses `g`, which has a hole."),
        ("$0f = g\ng : ε => ε\ng = [1]", "it uses `g`, which has errors."),
        ("$0f = [<x>.[x].x].<x>.[x].x", "it has errors."),
    ] {
        assert_eq!(last_line(text), format!("Termination is not guaranteed: {why}"), "{text}");
    }
}

#[test]
fn comments_and_quoted_choices_stay_text() {
    check(
        "-- # <b>a</b> [x](y) *z* ``` \\\n-- 1. ![i](u) &amp;\n--\n-- ```\n$0f = \"``` *a* <i>\"",
        expect![[r#"
            ````fmc
            f : ε => ε."``` *a* <i>"
            ````

            \# \<b\>a\</b\> \[x\](y) \*z\* \`\`\` \\
            1\. !\[i\](u) \&amp;

            \`\`\`

            **Takes** nothing

            **Exits**
            - ```` "``` *a* <i>" ```` leaves nothing, and goes to the caller

            **Terminates**, given inputs that do: it is typed, with no loop or recursion."#]],
    );
}

#[test]
fn every_token_has_a_type_and_white_space_none() {
    let text = include_str!("../../resolve/prelude.fmc").to_owned()
        + "type O(t) = ε => ε.None + t.Some\n\
           f(o, n) = { var c = 0; while !c < n do { c := !c + 1; if not (n == 2) then continue };\n\
             let g = fun(x) -x; case o of { None -> return g(read), Some(y) -> `[y]` } }";
    let fixture = Fixture::new(&text);
    let (analysis, mut offset) = (fixture.analysis(), 0);
    for (kind, token) in fmc_syntax::lex(&text) {
        let inside = offset + u32::from(kind.is_trivia());
        let hover = analysis.hover(fixture.file, inside.into());
        if !kind.is_trivia() {
            let hover = hover.unwrap_or_else(|| panic!("no hover at {}", &text[offset as usize..]));
            assert!(hover.markdown.starts_with("```fmc\n") && !hover.markdown.contains('?'));
            assert!(hover.range.contains(offset.into()));
        } else if token.len() > 1 {
            assert_eq!(hover, None);
        }
        offset += token.len() as u32;
    }
}

/// The paragraph of a hover that starts with these words, or nothing.
fn paragraph(text: &str, start: &str) -> String {
    let fixture = Fixture::new(text);
    let hover = fixture.analysis().hover(fixture.file, fixture.offset()).unwrap();
    hover.plain.lines().find(|line| line.starts_with(start)).unwrap_or_default().into()
}

#[test]
fn a_definition_with_parameters_is_also_shown_in_call_order() {
    let order = |text| paragraph(text, "In call order");
    let pick = "In call order: `pick(b: Bool, n: Int, x: t) => t.* + Int.Err`";
    assert_eq!(order("$0pick(b, n, x) = { if b then x else throw Err(n + 1) }"), pick);
    assert_eq!(
        order("pick(b, n, x) = { if b then x else throw Err(n + 1) }\nf = { $0pick(true, 1, 2) }"),
        pick
    );
    assert_eq!(order("$0copy = <x>.[x].[x]"), "");
}

#[test]
fn a_definition_says_what_it_accepts_beyond_its_type() {
    let more = |text: &str| {
        paragraph(text, "It accepts more").replace("It accepts more than this type says: ", "")
    };
    assert_eq!(more("$0twice(f, x) = { f(f(x)) }"), "`f` may also use cells, print or throw.");
    assert_eq!(
        more("$0compose(f, g) = { fun(x) f(g(x)) }"),
        "`f` and `g` may also use cells, print or throw."
    );
    assert_eq!(more("$0log(f) = { print 1; f() }"), "`f` may also use cells, print or throw.");
    // A memory variable already allows cells and printing.
    assert_eq!(more("$0call = <f>.f"), "`f` may also throw.");
    // A signature is all that callers get, and it binds what is passed to it.
    let pure = "pure : (Int => Int) => Int\npure(f) = { f(1) }\n";
    assert_eq!(more(&pure.replace("pure(", "$0pure(")), "");
    assert_eq!(
        more(&format!("{pure}$0both(f, g) = {{ pure(f) + g(2) }}")),
        "`g` may also use cells, print or throw."
    );
    assert_eq!(more("$0next(n) = { n + 1 }"), "");
}

#[test]
fn termination_needs_a_type_without_the_empty_sum() {
    let refusal = "Termination is not guaranteed: it has `0` in its type, which stands for a term \
                   that never ends.";
    assert_eq!(last_line("it : (ε => 0) => 0\n$0it = <x>.x"), refusal);
    assert_eq!(last_line("type Never = ε => 0\nit : Never => Int\n$0it = <x>.x"), refusal);
}

#[test]
fn the_types_inside_a_block_agree_with_the_one_that_is_shown() {
    let program = "s(f, g, x) = { let h = f(x); h(g(x)) }";
    assert_eq!(head(&format!("$0{program}")).0, "s : t (t => u) (t => (u => v)) => v");
    assert_eq!(head(&program.replace("let h", "let $0h")).0, "h : u => v");
    assert_eq!(head(&program.replace(" g,", " $0g,")).0, "g : t => u");
}
