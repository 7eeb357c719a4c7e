use expect_test::expect;

use crate::support::{Output, fmc};

fn reduce(flags: &[&str], source: &str) -> Output {
    fmc(&[&["reduce", "-e", source], flags].concat())
}

#[test]
fn gives_the_normal_form() {
    let factorial = "f(n) = { if n == 0 then 1 else n * f(n - 1) }\n{ f(5) }";
    for (flags, source, normal) in [
        (&[][..], "[y].<x>.<y>.[x].[y]", "<y'>.[y].[y']"),
        (&[], "[1].[2].swap.-", "[1]"),
        (&[], "main = <x>.[x].x", "<x>.[x].x"),
        (&[], "{ a := 2; !a + 1 }", "a<_>.[2]a.[3]"),
        (&[], "<z>.[1].<x>.[[x].<y>.y]", "<z>.[1]"),
        (&["--weak-head"], "[1].<x>.[[x].<y>.y]", "[[1].<y>.y]"),
        (&[], "m^I", "m^I"),
        (&["--unroll", "1"], "m^I", "m ; I -> m^I"),
        (&[], factorial, "[5].f"),
        (&["--unroll", "6"], factorial, "[120]"),
    ] {
        let output = reduce(flags, source);
        assert_eq!((output.status, output.stdout), (0, format!("{normal}\n")), "{source}");
    }
}

#[test]
fn a_note_explains_a_result_that_may_surprise() {
    let capitals = "note: capitals are choices, so `N` ends the term; for any term, write `n`\n";
    let held =
        "note: a loop or a recursive call was not unrolled; `--unroll N` does that N times\n";
    for (source, normal, note) in [
        ("N ; M", "N", capitals),
        ("[N].<x>.x", "N", capitals),
        ("J^I", "J^I", held),
        ("N ; N -> m", "m", ""),
        ("None ; m", "None", ""),
        ("J ; I -> m", "J", ""),
    ] {
        let expected = Output { status: 0, stdout: format!("{normal}\n"), stderr: note.into() };
        assert_eq!(reduce(&[], source), expected);
    }
}

#[test]
fn names_each_rule() {
    let source = "[1]a.[2].a<x>.[x] ; + ; dup ; E -> f";
    expect![[r#"
                       [1]a.[2].a<x>.[x] ; + ; dup ; E -> f
        associate      [1]a.[2].a<x>.[x] ; +.dup ; E -> f
        prefix (push)  [1]a.([2].a<x>.[x] ; +.dup) ; E -> f
        prefix (push)  [1]a.([2].a<x>.[x] ; +.dup ; E -> f)
        prefix (push)  [1]a.([2].(a<x>.[x] ; +.dup) ; E -> f)
        prefix (push)  [1]a.[2].(a<x>.[x] ; +.dup ; E -> f)
        prefix (pop)   [1]a.[2].(a<x>.([x] ; +.dup) ; E -> f)
        prefix (pop)   [1]a.[2].a<x>.([x] ; +.dup ; E -> f)
        passage        [1]a.a<x>.[2].([x] ; +.dup ; E -> f)
        beta           [2].([1] ; +.dup ; E -> f)
        prefix (push)  [2].([1].(* ; +.dup) ; E -> f)
        prefix (push)  [2].[1].(* ; +.dup ; E -> f)
        select         [2].[1].(+ ; dup ; E -> f)
        fold +         [3] ; dup ; E -> f
        prefix (push)  [3].(* ; dup) ; E -> f
        prefix (push)  [3].(* ; dup ; E -> f)
        select         [3].(dup ; E -> f)
        unfold dup     [3].(<x>.[x].[x] ; E -> f)
        prefix (pop)   [3].<x>.([x].[x] ; E -> f)
        beta           [3].[3] ; E -> f
        prefix (push)  [3].([3] ; E -> f)
        prefix (push)  [3].[3].(* ; E -> f)
        reject         [3].[3]
    "#]]
    .assert_eq(&reduce(&["--trace"], source).success());
}

#[test]
fn says_why_it_stops() {
    let endless = reduce(&["--fuel", "10"], "[<x>.[x].x].<x>.[x].x");
    assert_eq!((endless.status, &*endless.stdout), (4, "[<x>.[x].x].<x>.[x].x\n"));
    assert!(endless.stderr.contains("the fuel ran out after 10 steps"), "{}", endless.stderr);

    let doubling = reduce(&[], &format!("[y].{}*", "<x>.[[x].x].".repeat(40)));
    assert_eq!((doubling.status, &*doubling.stdout), (4, ""));
    assert!(doubling.stderr.contains("grew past 1000000 subterms"), "{}", doubling.stderr);

    assert_eq!(reduce(&[], "[1").status, 1);
    assert_eq!(reduce(&["--unroll", "many"], "*").status, 2);
}
