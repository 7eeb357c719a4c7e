//! Each slip gives one error, near it, that says what to do.

use expect_test::{Expect, expect};

use crate::{parse_item, split};

fn check(lines: &str, expected: Expect) {
    let mut shown = String::new();
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let errors = parse_item(line).errors;
        let [error] = &errors[..] else { panic!("{line}: {errors:?}") };
        let (before, after) =
            (&line[..error.range.start().into()], &line[error.range.end().into()..]);
        shown += &format!("{before}«{}»{after}\n    {}\n", &line[error.range], error.message);
        shown.extend(error.help.iter().map(|help| format!("    help: {help}\n")));
    }
    expected.assert_eq(&shown);
}

#[test]
fn slips_in_terms() {
    check(
        r#"
        f =
        f = [1].
        f = [1]..g
        f = [1.g
        f = [(1].g
        f = [1]).g
        f = <x.[x]
        f = a<
        f = <>.g
        f = <X>.g
        f = <x y>.g
        f = x>.g
        f = [1] a
        f = a <x>.x
        f = [1]A
        f = [1] [2]
        f = g(1)
        f = 1 + 2
        f = g ; err -> h
        f = g ; Err h
        f = g ; Err => h
        f = g ; Err ->
        f = g ; -> h
        f = g ; _ -> h
        f = g Err -> h
        f = g ;
        f = g^
        f = (g)^err
        f = [1]^*
        f = "abc
        f = "a\qb"
        f = 9223372036854775808
        f = 12ab
        f = \x.x
        f = g // why
        f = g # why
        f = if b then g
        F = g
        f := g
        f(x = x
        f(x y) = x
        f = <@a>.[#a]
        f = g ; otherwise -> h
        import lists
        "#,
        expect![[r#"
            f «=»
                expected a term after `=`
            f = [1]«.»
                expected a term after `.`
            f = [1]«..»g
                expected a term between these dots
            f = «[»1.g
                this `[` is never closed
                help: add a `]`
            f = [«(»1].g
                this `(` is never closed
                help: add a `)`
            f = [1]«)».g
                this `)` closes nothing
            f = <«x».[x]
                expected `>` after `x`
                help: a pop is written `<x>`, or `a<x>` for location `a`
            f = a«<»
                expected a name or `_` after `<`
                help: a pop is written `<x>`, or `a<x>` for location `a`
            f = «<»>.g
                expected a name or `_` after `<`
                help: a pop is written `<x>`, or `a<x>` for location `a`
            f = <«X»>.g
                expected a name, but `X` is a choice
                help: a name starts with a lower-case letter or `_`
            f = <x «y»>.g
                a pop binds one name
                help: pop twice: `<x>.<y>`
            f = «x»>.g
                this pop has no `<`
                help: a pop is written `<x>`, or `a<x>` for location `a`
            f = [1] «a»
                expected `.` or `;` before `a`
                help: steps are joined by `.`, and a location touches its bracket: `[x]a`, `a<x>`
            f = a «<»x>.x
                expected `.` or `;` before `<`
                help: steps are joined by `.`, and a location touches its bracket: `[x]a`, `a<x>`
            f = [1]«A»
                a location starts with a lower-case letter
            f = [1] «[»2]
                expected `.` or `;` before `[`
                help: steps are joined by `.`
            f = g«(»1)
                expected `.` or `;` before `(`
                help: push arguments first, `[x].f`, or call in a block: `{ f(x) }`
            f = 1 «+» 2
                expected `.` or `;` before `+`
                help: an operator follows its operands, `[1].[2].+`, except in a block: `{ 1 + 2 }`
            f = g ; «err» -> h
                `err` is in lower case, but a choice belongs here
                help: a choice starts with a capital letter: `Err`
            f = g ; «Err» h
                expected `->` after `Err`
                help: a case is written `M ; Choice -> N`
            f = g ; Err «=>» h
                expected `->` here
                help: a case is written `M ; Choice -> N`
            f = g ; Err «->»
                expected a term after `->`
            f = g «;» -> h
                expected a choice after `;`
                help: a choice is `*`, a capitalised name, an integer or text
            f = g ; «_» -> h
                there is no case for every choice
                help: give each choice a case of its own
            f = g «Err» -> h
                expected `;` before this case
                help: a case is written `M ; Choice -> N`
            f = g «;»
                expected a term after `;`
            f = g«^»
                expected a choice after `^`
                help: a choice is `*`, a capitalised name, an integer or text
            f = (g)^«err»
                `err` is in lower case, but a choice belongs here
                help: a choice starts with a capital letter: `Err`
            f = [1]«^»*
                only an atom can be repeated
                help: put the body in parentheses: `([1].f)^*`
            f = «"abc»
                this text has no closing `"` on its line
            f = «"a\qb"»
                unknown escape: text has `\"`, `\\`, `\n`, `\r`, `\t` and `\u{…}`
            f = «9223372036854775808»
                this integer does not fit in 64 bits
            f = «12ab»
                an integer is written with the digits 0 to 9 alone
            f = «\»x.x
                unexpected `\`
                help: an abstraction is written as a pop: `<x>.M`
            f = g «/»/ why
                expected `.` or `;` before `/`
                help: a comment starts with `--`
            f = g «#» why
                unexpected `#`
                help: a comment starts with `--`, and a claim with a word like `#type` or `#run`
            f = «if» b then g
                `if` is a keyword only in a block
                help: put the statements in braces: `{ … }`
            «F» = g
                `F` is a choice, so it cannot be defined
                help: start the name in lower case, or write `type` before an alias
            f «:=» g
                a definition is written with `=`
                help: `c := e` belongs in a block: `{ c := 1 }`
            f(«x» = x
                expected `,` or `)` after `x`
            f(«x» y) = x
                expected `,` after `x`
            f = <«@a»>.[#a]
                this is cFMC: `@a`, `#a`, `new` and `otherwise` are not part of this calculus
                help: locations are not values here, so name them directly (`[x]a`, `a<x>`), and give each case its choice (`M ; Err -> N`)
            f = g ; «otherwise» -> h
                this is cFMC: `@a`, `#a`, `new` and `otherwise` are not part of this calculus
                help: locations are not values here, so name them directly (`[x]a`, `a<x>`), and give each case its choice (`M ; Err -> N`)
            «import» lists
                expected a path in quotes after `import`
                help: an import is written `import "lists.fmc"`
        "#]],
    );
}

#[test]
fn slips_in_blocks() {
    check(
        "
        { 1 + }
        { 1; 2
        { print 1 print 2 }
        { let x 1; x }
        { let x = ; x }
        { let if = 1 }
        { var c := 1 }
        { c = 1 }
        { a < b < c }
        { a && b }
        { if b m }
        { if b { m } else { n } }
        { if b then m; else n }
        { while b { m } }
        { do m }
        { case e { A -> 1 } }
        { case e of { A -> 1; B -> 2 } }
        { case e of { some(x) -> 1 } }
        { case e of { Some(x) 1 } }
        { fun(Some(x)) 1 }
        { try m }
        { throw e }
        { f(1, 2; 3 }
        { fun x -> x }
        { [1].f }
        { `[1].f }
        { if !(a) then b }
        { c += 1; c++ }
        { if c = 1 then m }
        { for i in 1..n do m }
        { match e with { A -> 1 } }
        { if a then m elif b then n }
        { let x = 1 in x }
        { m // why }
        { 1.5 }
        { print(1, 2) }
        { f x }
        { fun f(x) x }
        ",
        expect![[r#"
            { 1 «+» }
                expected an expression after `+`
            «{» 1; 2
                this `{` is never closed
                help: add a `}`
            { print «1» print 2 }
                expected `;` after `1`
                help: statements are separated by `;`
            { let «x» 1; x }
                expected `=` after `x`
                help: write `let x = e`
            { let x «=» ; x }
                expected an expression after `=`
            { let «if» = 1 }
                `if` is a keyword in a block
                help: use another name
            { var c «:=» 1 }
                a declaration is written with `=`
                help: write `var c = e`
            { c «=» 1 }
                `=` does not assign
                help: assign with `c := …`, declare with `let` or `var`, compare with `==`
            { a < b «<» c }
                comparisons do not chain
                help: write `a < b and b < c`
            { a «&»& b }
                unexpected `&`
                help: write `and` or `or`
            { if «b» m }
                expected `then` after `b`
                help: write `if b then m else n`
            { if «b» { m } else { n } }
                expected `then` after `b`
                help: write `if b then m else n`
            { if b then m; «else» n }
                the `;` before this `else` ends the statement
                help: remove the `;`
            { while «b» { m } }
                expected `do` after `b`
                help: write `while b do m`
            { do «m» }
                expected `while` after `m`
                help: write `do m while b`
            { case «e» { A -> 1 } }
                expected `of` after `e`
                help: write `case e of { None -> m, Some(x) -> n }`
            { case e of { A -> «1»; B -> 2 } }
                expected `,` after `1`
                help: arms are separated by `,`; several statements go in braces
            { case e of { «some»(x) -> 1 } }
                `some` is in lower case, but a choice belongs here
                help: a choice starts with a capital letter: `Some`
            { case e of { Some(x«)» 1 } }
                expected `->` after `)`
                help: write `case e of { None -> m, Some(x) -> n }`
            { fun(«Some»(x)) 1 }
                a name belongs here, not a pattern
                help: give the value a name, and examine that with `case` or `let`
            { try «m» }
                expected `catch` after `m`
                help: write `try m catch E(x) n`, or `try m finally n`
            { throw «e» }
                `e` is in lower case, but a choice belongs here
                help: a choice starts with a capital letter: `E`
            { f«(»1, 2; 3 }
                this `(` is never closed
                help: add a `)`
            { «fun» x -> x }
                expected `(` after `fun`
                help: write `fun(x, y) e`
            { «[»1].f }
                unexpected `[` in a block
                help: a core term goes in backticks here
            { «`»[1].f }
                this backtick is never closed
                help: add a backtick
            { if «!»(a) then b }
                expected the name of a cell after `!`
                help: `!c` reads a cell; negation is `not`
            { c «+=» 1; c++ }
                `+=` does not assign
                help: write `c := !c + …`
            { if c «=» 1 then m }
                `=` only follows `let x` or `var c`
                help: compare with `==`, or assign with `:=`
            { «for» i in 1..n do m }
                there is no `for` in this language
                help: write `while b do m` or `do m while b`
            { «match» e with { A -> 1 } }
                there is no `match` in this language
                help: write `case e of { None -> m, Some(x) -> n }`
            { if a then m «elif» b then n }
                there is no `elif` in this language
                help: write `else if`
            { let x = 1 «in» x }
                there is no `in` in this language
                help: write `let x = e; rest`
            { m «/»/ why }
                unexpected `//`
                help: a comment starts with `--`, and `/` divides
            { 1«.»5 }
                there are no fractions
                help: all numbers are integers
            { print(1«,» 2) }
                unexpected `,`
                help: there are no tuples: use a constructor, as in `Pair(a, b)`, or two statements
            { «f» x }
                expected `;` after `f`
                help: a call is written `f(x)`, and statements are separated by `;`
            { «fun» f(x) x }
                expected `(` after `fun`
                help: a `fun` has no name: write `let f = fun(x, y) e`
        "#]],
    );
}

#[test]
fn slips_in_types() {
    check(
        "
        f :
        f : Int Int
        f : Int -> Int
        f : Int => Int => Int
        f : Int => Int +
        f : Int => Int.err
        f : Int, Int => Int
        f : a(Int => Int
        f : .. => Int
        f : Int => Int = g
        type option = Int
        type Colour = Red | Green
        type Option(t) ε => t.Some
        type
        ",
        expect![[r#"
            f «:»
                expected a type after `:`
                help: a type is written `inputs => outputs`, with `ε` or `()` for none
            f : Int «Int»
                expected `=>` after `Int`
                help: a type is written `inputs => outputs`, with `ε` or `()` for none
            f : Int «->» Int
                a type is written with `=>`
                help: a type is written `inputs => outputs`, with `ε` or `()` for none
            f : Int => Int «=>» Int
                a type has one `=>`
                help: a type on a stack goes in parentheses: `t => (u => v)`
            f : Int => Int «+»
                expected an exit after `+`
                help: an exit is a memory and a choice: `Int.Err`
            f : Int => Int.«err»
                `err` is in lower case, but a choice belongs here
                help: a choice starts with a capital letter: `Err`
            f : Int«,» Int => Int
                unexpected `,`
                help: values on a stack are separated by spaces
            f : a(Int «=>» Int
                unexpected `=>` in the stack of a location
                help: write `a((t => u))` for a function on `a`, or `t (u => v)` for two values
            f : «..» => Int
                expected a name after `..`
                help: a memory variable is written `..r`
            f : Int => Int «=» g
                a signature ends with its type
                help: put `name = M` on the next line
            type «option» = Int
                the name of a type starts with a capital letter
                help: an alias is written `type Name(t) = ε => t.Some`
            type Colour = Red «|» Green
                unexpected `|`
                help: write `data Option(t) = None | Some(t)`, or give each constructor an exit: `ε => ε.None + t.Some`
            type Option(t«)» ε => t.Some
                expected `=` after `)`
                help: an alias is written `type Name(t) = ε => t.Some`
            «type»
                expected the name of a type after `type`
                help: an alias is written `type Name(t) = ε => t.Some`
        "#]],
    );
}

#[test]
fn items_start_in_column_one() {
    let items =
        |text: &'static str| split(text).into_iter().map(|item| &text[item]).collect::<Vec<_>>();
    for expected in [
        &["f = [(\n", "g = 1\n", "\n-- doc\nh : (\n", "i(x) = {\n", "type A = (\n", "import \"a\""]
            [..],
        &["[1]\n", "[2].\nprint\n", "f = a\n; B -> c\n  .d\n", "g\n-- end"],
        &["f =\n[1]\n", "g = (\n[1]\n)\n", "h = \"(\" -- (\r", "[2]"],
        &["f : Int =>\nInt\n+ ε.Err\n", "f = g\n  h = 1"],
        &["f -- c\n  : Int => Int\n+ ε.Err\n", "g\n: ε => Int +\nε.Err\n", "h = [1]\n", "+"],
        &[""],
    ] {
        assert_eq!(items(expected.concat().leak()), expected);
    }
}
