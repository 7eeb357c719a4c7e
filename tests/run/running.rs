use expect_test::expect;

use crate::support::{Folder, Output, fmc, fmc_with_input};

/// Runs on the fast machine, and checks that the plain one, which `--fuel` chooses, does the same.
#[track_caller]
pub fn run_with(flags: &[&str], source: &str, input: &str) -> Output {
    let run =
        |fuel: &[&str]| fmc_with_input(&[&["run", "-e", source], flags, fuel].concat(), input);
    let output = run(&[]);
    assert_eq!(output, run(&["--fuel", "10000000"]));
    output.after_warnings()
}

#[test]
fn prints_the_final_state_unless_it_is_skip() {
    for (source, status, printed) in [
        ("*", 0, ""),
        ("[7].[2].-", 0, "[5]\n"),
        ("[3].[7]a.Err", 3, "[7]a.[3].Err\n"),
        ("[1].[0]./", 3, "DivZero\n"),
        ("[5].<x>.[<y>.[x].[y].dup]", 0, "[<y>.[5].[y].dup]\n"),
        ("{ print \"a b\"; print Cons(1, Nil); \"c\" }", 0, "a b\n[Nil].[1].Cons\n[\"c\"]\n"),
        ("{ 9223372036854775807 + 1 }", 0, "[-9223372036854775808]\n"),
        ("[1]\nmain = [2]\n[3]", 0, "[2]\n"),
    ] {
        let expected = Output { status, stdout: printed.into(), stderr: String::new() };
        assert_eq!(run_with(&[], source, ""), expected, "{source}");
    }
}

#[test]
fn runs_blocks() {
    let source = "\
fib(n) = { if n < 2 then n else fib(n - 1) + fib(n - 2) }
root(n) = { var i = 0; while true do { if !i * !i >= n then return !i; i := !i + 1 } ; 0 }
main = {
  var odd = 0;
  var i = 0;
  while !i < 10 do { i := !i + 1; if !i % 2 == 0 then continue; odd := !odd + !i };
  print !odd;
  print fib(15);
  print root(50);
  print try 1 + 4 / (!i - 10) catch DivZero -1
}";
    assert_eq!(run_with(&["--unchecked"], source, "").success(), "25\n610\n8\n-1\n");
}

#[test]
fn runs_across_imports() {
    let folder = Folder::with(&[
        ("lib/twice.fmc", "step = [2].mul\ntwice = step ; step\nbroken = a<x>"),
        ("main.fmc", "import \"lib/twice.fmc\"\nstep = [1].+\nmain = [3].step.twice.print"),
        ("fails.fmc", "import \"lib/twice.fmc\"\nmain = broken"),
    ]);
    assert_eq!(folder.fmc(&["run", "main.fmc"]).success(), "16\n");
    assert!(folder.fmc(&["run", "--unchecked", "fails.fmc"]).stderr.contains("twice.fmc:3:10"));
    assert_eq!(folder.fmc(&["run", "main.fmc", "fails.fmc"]).status, 2);
    assert_eq!(folder.fmc(&["run", "missing.fmc"]).status, 2);
}

#[test]
fn errors_in_the_source_stop_the_run() {
    for (flags, source, message) in [
        (&[][..], "[1].print.nope", "`--unchecked` runs it anyway"),
        (&["--unchecked"], "[1].print.(", "error[syntax]"),
        (&[], "f = [1]", "`<term>` has no entry"),
    ] {
        let output = run_with(flags, source, "");
        assert_eq!((output.status, &*output.stdout), (1, ""));
        assert!(output.stderr.contains(message), "{}", output.stderr);
    }
}

#[test]
fn warnings_go_to_standard_error_and_the_run_goes_on() {
    for flags in [&[][..], &["--unchecked"]] {
        let output = fmc(&[&["run", "-e", "[1].print ; Err -> *"], flags].concat());
        assert_eq!((output.status, &*output.stdout), (0, "1\n"));
        assert!(output.stderr.starts_with("warning[unreachable]"), "{}", output.stderr);
    }
    // An unused name is only a hint.
    assert_eq!(fmc(&["run", "-e", "[1].<x>"]).success(), "");
}

#[test]
fn a_failure_names_its_place() {
    let failures = ["main = [1].print.a<x>", "{ 1 + !c }", "[True].[1].+", "[1].swap", "[1].?"];
    let reports = failures.map(|source| {
        let output = run_with(&["--unchecked"], source, "");
        assert_eq!(output.status, 4);
        output.stdout + &output.stderr
    });
    expect![[r#"
        1
        error[empty-pop]: this pop finds the stack `a` empty
         --> <term>:1:18
          |
        1 | main = [1].print.a<x>
          |                  ^^^^

        error[empty-pop]: `c` is read before any `var c`
         --> <term>:1:7
          |
        1 | { 1 + !c }
          |       ^^

        error[type-mismatch]: `+` needs integers, but an operand gave `True`
         --> <term>:1:12
          |
        1 | [True].[1].+
          |            ^

        error[empty-pop]: this pop finds the main stack empty
          --> <term>:1:5
           |
         1 | [1].swap
           |     ^^^^
           |
          ::: <prelude>:13:12
           |
        13 | swap = <y>.<x>.[y].[x]
           |            --- in the prelude, here

        error[hole]: the run reached a hole
         --> <term>:1:5
          |
        1 | [1].?
          |     ^

    "#]]
    .assert_eq(&reports.concat());
}

#[test]
fn fuel_counts_transitions() {
    assert_eq!(fmc(&["run", "--fuel", "2", "-e", "[1].[2]"]).success(), "[1].[2]\n");
    let output = fmc(&["run", "--fuel", "1", "-e", "[1].[2]"]);
    assert_eq!(output.status, 4);
    expect![[r#"
        error[limit]: the fuel ran out
         --> <term>:1:5
          |
        1 | [1].[2]
          |     ^^^
          |
          = help: the machine was here after 1 transition; raise `--fuel`, or leave it out

    "#]]
    .assert_eq(&output.stderr);
    assert_eq!(fmc(&["run", "--fuel", "1000", "-e", "{ while true do {} }"]).status, 4);
}

#[test]
fn traces_each_state() {
    let output = fmc(&["run", "--trace", "-e", "[7]a.[2].(a<x>.[x].Err ; Ok -> * ; Err -> +)"]);
    expect![[r#"
        step  by      │ memory   │ term                                         │ continuations
           0          │ ε        │ [7]a.[2].(a<x>.[x].Err ; Ok -> * ; Err -> +) │ ε
           1  push    │ [7]a     │ [2].(a<x>.[x].Err ; Ok -> * ; Err -> +)      │ ε
           2  push    │ [7]a.[2] │ a<x>.[x].Err ; Ok -> * ; Err -> +            │ ε
           3  case    │ [7]a.[2] │ a<x>.[x].Err ; Ok -> *                       │ (Err -> +)
           4  case    │ [7]a.[2] │ a<x>.[x].Err                                 │ (Ok -> *) (Err -> +)
           5  pop     │ [2]      │ [7].Err                                      │ (Ok -> *) (Err -> +)
           6  push    │ [2].[7]  │ Err                                          │ (Ok -> *) (Err -> +)
           7  reject  │ [2].[7]  │ Err                                          │ (Err -> +)
           8  select  │ [2].[7]  │ +                                            │ ε
           9  operate │ ε        │ [9]                                          │ ε
          10  push    │ [9]      │ *                                            │ ε
        [9]
    "#]].assert_eq(&output.after_warnings().success());
}

#[test]
fn a_trace_points_at_blocks_and_other_files() {
    let output = fmc(&["run", "--trace", "-e", "main = {\n  var c = 1;\n  drop(!c)\n}"]);
    expect![[r#"
        step  by      │ source             │ memory   │ term                                                 │ continuations
           0          │ 2:3 var c = 1;…    │ ε        │ [1] ; <x>.[x]c.(c<x>.[x]c.[x] ; drop ; finally c<_>) │ ε
           1  case    │ 2:11 1             │ ε        │ [1]                                                  │ (* -> <x>.[x]c.(c<x>.[x]c.[x] ; drop ; finally c<_>))
           2  push    │ 2:11 1             │ [1]      │ *                                                    │ (* -> <x>.[x]c.(c<x>.[x]c.[x] ; drop ; finally c<_>))
           3  select  │ 2:3 var c = 1;…    │ [1]      │ <x>.[x]c.(c<x>.[x]c.[x] ; drop ; finally c<_>)       │ ε
           4  pop     │ 2:3 var c = 1;…    │ ε        │ [1]c.(c<x>.[x]c.[x] ; drop ; finally c<_>)           │ ε
           5  push    │ 2:3 var c = 1;…    │ [1]c     │ c<x>.[x]c.[x] ; drop ; finally c<_>                  │ ε
           6  case    │ 3:3 drop(!c)       │ [1]c     │ c<x>.[x]c.[x] ; drop                                 │ (finally c<_>)
           7  case    │ 3:8 !c             │ [1]c     │ c<x>.[x]c.[x]                                        │ (* -> drop) (finally c<_>)
           8  pop     │ 3:8 !c             │ ε        │ [1]c.[1]                                             │ (* -> drop) (finally c<_>)
           9  push    │ 3:8 !c             │ [1]c     │ [1]                                                  │ (* -> drop) (finally c<_>)
          10  push    │ 3:8 !c             │ [1]c.[1] │ *                                                    │ (* -> drop) (finally c<_>)
          11  select  │ 3:3 drop           │ [1]c.[1] │ drop                                                 │ (finally c<_>)
          12  unfold  │ <prelude>:10:8 <_> │ [1]c.[1] │ <_>                                                  │ (finally c<_>)
          13  pop     │ <prelude>:10:11    │ [1]c     │ *                                                    │ (finally c<_>)
          14  finally │ 2:3 var c = 1;…    │ [1]c     │ c<_>                                                 │ (* -> *)
          15  pop     │ 2:3 var c = 1;…    │ ε        │ *                                                    │ (* -> *)
          16  select  │ <prelude>:10:11    │ ε        │ *                                                    │ ε
    "#]].assert_eq(&output.success());
}

#[test]
fn a_trace_into_a_pipe_is_not_cut() {
    let source = "f = <x>.[x]a.[[x].[x]].f ; *\n[1].f";
    let output = fmc(&["run", "--unchecked", "--trace", "--fuel", "50", "-e", source]);
    assert_eq!((output.status, output.stdout.lines().count()), (4, 52));
    // The first two columns have the step and the start of its source.
    assert!(output.stdout.lines().all(|row| !row.split('│').skip(2).any(|it| it.contains('…'))));
    assert!(output.stdout.lines().any(|row| row.len() > 1000));
}

#[test]
fn deep_recursion_needs_no_native_stack() {
    let source = "sum(n) = { if n == 0 then 0 else n + sum(n - 1) }\n{ print sum(2000000) }";
    assert_eq!(fmc(&["run", "-e", source]).success(), "2000001000000\n");
}
