use std::fmt::Write;
use std::path::Path;

use expect_test::{Expect, expect};
use fmc_calculus::term::Site;
use rowan::TextRange;

use super::fixture::Fixture;
use crate::Analysis;
use crate::base::FileId;
use crate::db::{Host, MAX_FILE_SIZE, Namespace};
use crate::diagnostics::unbound::declares;
use crate::resolve::{aliases, group, is_recursive, signature};

/// The diagnostics that need no types, each with the text that it marks.
fn report(analysis: &Analysis, file: FileId) -> String {
    let mut report = String::new();
    for each in analysis.name_diagnostics(file) {
        let marked = &analysis.text(file)[each.range];
        writeln!(report, "{} «{marked}» {}", each.code.name(), each.message).unwrap();
        each.help.iter().for_each(|help| writeln!(report, "  help: {help}").unwrap());
        for related in each.related {
            let (name, text) = (analysis.file_name(related.file), analysis.text(related.file));
            writeln!(report, "  {name} «{}» {}", &text[related.range], related.message).unwrap();
        }
    }
    report
}

fn check(fixture: &str, expect: Expect) {
    let fixture = Fixture::new(fixture);
    expect.assert_eq(&report(&fixture.analysis(), fixture.file));
}

#[test]
fn the_prelude_is_sound() {
    let analysis = Host::default().analysis();
    assert_eq!(analysis.diagnostics(FileId::PRELUDE), []);
    for name in "dup drop swap over run not and or print read sample flip".split(' ') {
        assert!(declares(&analysis, FileId::PRELUDE, Namespace::Terms, name), "{name}");
    }
}

#[test]
fn unbound_names_get_advice() {
    check(
        "length = *\nf = <count>.[cuont].[count].lenght.pritn.zebra.true\ng : Itn => Int\nh = g",
        expect![[r#"
            unbound «cuont» `cuont` is not defined
              help: did you mean `count`?
            unbound «lenght» `lenght` is not defined
              help: did you mean `length`?
            unbound «pritn» `pritn` is not defined
              help: did you mean `print`?
            unbound «zebra» `zebra` is not defined
            unbound «true» `true` is not defined
              help: write `True`
            unbound «Itn» the type `Itn` is not defined
              help: did you mean `Int`?
            unbound «g» `g` has a signature but no definition
              help: add `g = …` to this file
            unbound «g» `g` is not defined
              help: it has a signature, but no line `g = …`
        "#]],
    );
}

#[test]
fn a_scope_that_has_ended_is_shown() {
    check(
        "f = <x>.[1] ; [x]\ng = (<y>.[y]).[y]\nh = <z> ; z\nk = { { let n = 1; n }; n }",
        expect![[r#"
            unbound «x» `x` is not in scope here: a `;` ended its scope
              help: `.` binds tighter than `;`, so write `<x>.(M ; N)`
              main.fmc «x» `x` is bound here
              main.fmc «;» its scope ends here
            unbound «y» `y` is not in scope here: its scope has ended
              help: bind `y` further out, around this use
              main.fmc «y» `y` is bound here
              main.fmc «)» its scope ends here
            unbound «z» `z` is not in scope here: a `;` ended its scope
              help: `.` binds tighter than `;`, so write `<z>.(M ; N)`
              main.fmc «z» `z` is bound here
              main.fmc «;» its scope ends here
            unbound «n» `n` is not in scope here: its scope has ended
              help: bind `n` further out, around this use
              main.fmc «n» `n` is bound here
              main.fmc «}» its scope ends here
        "#]],
    );
}

#[test]
fn duplicates_point_at_the_first() {
    check(
        "f : =>\nf : =>\nf = *\nf = *\ntype A = =>\ntype A = =>\ntype Int = =>\ng(x, x) = { x }",
        expect![[r#"
            duplicate «f» `f` already has a signature
              main.fmc «f» the first one, which counts
            duplicate «f» `f` is already defined
              main.fmc «f» the first one, which counts
            duplicate «A» the type `A` is already defined
              main.fmc «A» the first one, which counts
            duplicate «Int» `Int` is a built-in type
              help: use another name
            duplicate «x» `x` is in this list twice
              help: give one of them another name
        "#]],
    );
}

#[test]
fn streams_and_unused_names() {
    check(
        "f = [1]in.[1]rnd.out<x>.[x]out\ng = <a>.<_b>.<_>\nh = { out := 1; let n = 2; !in }",
        expect![[r#"
            stream «[1]in» `in` is an input stream, so nothing can be pushed to it
              help: `in<x>` reads from it, and `[x]out` prints
            stream «[1]rnd» `rnd` is an input stream, so nothing can be pushed to it
              help: `rnd<x>` reads from it, and `[x]out` prints
            stream «out<x>» `out` is the output stream, so nothing can be popped from it
              help: `[x]out` prints, and `in<x>` reads
            unused «a» `a` is never used
              help: write `_` to discard the value, or `_a` to keep its name
            stream «out» `out` is the output stream, so nothing can be popped from it
              help: `[x]out` prints, and `in<x>` reads
            unused «n» `n` is never used
              help: write `_` to discard the value, or `_n` to keep its name
            stream «!in» `in` is an input stream, so nothing can be pushed to it
              help: `in<x>` reads from it, and `[x]out` prints
        "#]],
    );
}

#[test]
fn faulty_aliases() {
    check(
        "type A = B\ntype B = A\ntype O(s, t) = => u.Some\ntype M = ..r => ..r\n\
         type N(t) = => N((t => t)).More\ntype V(t) = (t)\nf : O Int(t) => N(t)\nf = *",
        expect![[r#"
            infinite-type «A» this alias unfolds to itself, and never to a type with `=>`
              help: recursion goes inside a type: `type List(t) = ε => ε.Nil + List(t) t.Cons`
            infinite-type «B» this alias unfolds to itself, and never to a type with `=>`
              help: recursion goes inside a type: `type List(t) = ε => ε.Nil + List(t) t.Cons`
            unbound «u» `u` is not a parameter of this alias
              help: list it after the name of the alias: `type Name(u) = …`
            unbound «..r» an alias cannot have the memory variable `..r`
              help: its parameters stand for single types; write this type out in the signature
            unbound «..r» an alias cannot have the memory variable `..r`
              help: its parameters stand for single types; write this type out in the signature
            infinite-type «N((t => t))» the argument of `N` grows each time that it unfolds
              help: in a recursive use, pass the parameters on as they are
            syntax «V» this alias stands for a variable alone
              help: an alias names a type with `=>`, or another alias
            type-mismatch «O» `O` takes 2 arguments, but is given 0
              help: write `O(…, …)`
            type-mismatch «Int(t)» `Int` takes no arguments, but is given 1
              help: write `Int`
        "#]],
    );
}

#[test]
fn faulty_imports() {
    check(
        "import \"a.fmc\"\nimport \"sub/../b.fmc\"\nimport \"main.fmc\"\nmain = both.deep\n\
         --- a.fmc\nimport \"sub/c.fmc\"\nboth = *\n--- b.fmc\nboth = *\n\
         --- sub/c.fmc\nimport \"../main.fmc\"\ndeep = *\n",
        expect![[r#"
            import «"a.fmc"» imports form a cycle: `a.fmc` leads back to this file
              help: move what they share to a file of its own
              a.fmc «"sub/c.fmc"» `a.fmc` imports `c.fmc`
              c.fmc «"../main.fmc"» `c.fmc` imports `main.fmc`
            import «"main.fmc"» this file imports itself
              help: remove this line
            duplicate «both» `both` is imported from both `a.fmc` and `b.fmc`
              help: rename one of them, or define `both` in this file
              a.fmc «both» defined here
              b.fmc «both» defined here
            unbound «deep» `deep` is not defined
              help: it is in `c.fmc`; imports are not passed on, so import that here too
        "#]],
    );
    check(
        "import \"lists\"\nmain = length",
        expect![[r#"
        import «"lists"» cannot import `lists`: there is no such file
          help: it was looked for at `lists`; the path needs its `.fmc`
        unbound «length» `length` is not defined
          help: it may be in `lists`, which was not read
    "#]],
    );
}

#[test]
fn an_import_follows_its_file() {
    let Fixture { mut host, file, .. } = Fixture::new("import \"lib.fmc\"\nmain = one");
    let codes = |host: &Host| {
        Vec::from_iter(host.analysis().name_diagnostics(file).iter().map(|d| d.code.name()))
    };
    assert_eq!(codes(&host), ["import", "unbound"]);
    let library = host.file(Path::new("./lib.fmc"));
    host.set_text(library, "two = *");
    assert_eq!(codes(&host), ["unbound"]);
    host.edit(library, TextRange::up_to(3.into()), "one");
    assert_eq!(codes(&host), [""; 0]);
    host.remove(library);
    assert_eq!(host.wanted(), [library]);
    assert_eq!(codes(&host), ["import", "unbound"]);
}

#[test]
fn many_imports_resolve_like_few() {
    let imports: String = (0..40).map(|n| format!("import \"{n}.fmc\"\n")).collect();
    let files: String =
        (0..40).map(|n| format!("--- {n}.fmc\nf{n} = *\ng{} = *\n", n / 2)).collect();
    check(
        &format!("{imports}main = f0.f39.g7\n{files}"),
        expect![[r#"
        duplicate «g7» `g7` is imported from both `14.fmc` and `15.fmc`
          help: rename one of them, or define `g7` in this file
          14.fmc «g7» defined here
          15.fmc «g7» defined here
    "#]],
    );
}

#[test]
fn a_signature_cuts_a_group_but_not_its_recursion() {
    let fixture = Fixture::new("a = b\nb = a.c\nc = d\nd = c\ne = a\nd : =>");
    let analysis = fixture.analysis();
    let (db, items) = (analysis.db(), analysis.items(fixture.file));
    assert_eq!(group(db, items[1]), &items[..2]);
    assert_eq!(group(db, items[2]), [items[2]]);
    let recursive: Vec<_> = items[..5].iter().map(|&item| is_recursive(db, item)).collect();
    assert_eq!(recursive, [true, true, true, true, false]);
}

#[test]
fn a_signature_carries_aliases_that_its_file_cannot_name() {
    let fixture = Fixture::new(
        "import \"a.fmc\"\ntype T = => .Mine\nf : T Box => \nf = *\n\
         --- a.fmc\ntype T = => .Theirs\ntype Box = => T.Box\n",
    );
    let analysis = fixture.analysis();
    let signature = signature(analysis.db(), analysis.items(fixture.file)[3]).unwrap();
    assert_eq!(Vec::from_iter(signature.aliases.keys()), ["Box", "T", "T'"]);
    assert_eq!(crate::lower::mentioned(&signature.aliases["Box"].body), ["T'"]);
    let mut visible = aliases(analysis.db(), fixture.file).clone();
    visible.remove("Text").expect("the prelude has it");
    assert_eq!(visible, signature.aliases);
}

#[test]
fn linking_keeps_the_meaning_of_each_name() {
    let fixture = Fixture::new(
        "import \"a.fmc\"\nhelp = A\nmul = B\nunused = *\nmain = help.mul.f.hidden\n\
         --- a.fmc\nimport \"b.fmc\"\nhelp = C\nf = <help'>.help.help'.mul.hidden.dup\n\
         --- b.fmc\nhidden = D\n",
    );
    let analysis = fixture.analysis();
    let linked = analysis.program(fixture.file);
    let definitions = &linked.program.definitions;
    let mut lines: Vec<_> = definitions.iter().map(|(n, term)| format!("{n} = {term}\n")).collect();
    lines.sort();
    expect![[r#"
        dup = <x>.[x].[x]
        f = <help''>.help'.help''.mul.hidden'.dup
        help = A
        help' = C
        hidden' = D
        main = help.mul'.f.hidden
        mul' = B
    "#]]
    .assert_eq(&lines.concat());
    assert_eq!(linked.program.entry.as_ref(), definitions.get("main"));

    let site = definitions["help'"].site();
    let runner = analysis.runner(fixture.file, None, crate::run::Checks::Unchecked).unwrap();
    let located = runner.locate(site).unwrap();
    assert_eq!(&analysis.text(located.file)[located.range], "C");
    assert_eq!(linked.name(site).unwrap(), "help");
    assert_eq!(runner.locate(Site::NONE), None);
}

#[test]
fn a_long_chain_of_callees_needs_no_stack() {
    let mut text = String::new();
    for n in (1..5000).rev() {
        writeln!(text, "f{n} = f{}", n - 1).unwrap();
    }
    let run = move || {
        let fixture = Fixture::new(&format!("main = f4999\n{text}f0 = *\n"));
        assert_eq!(fixture.analysis().diagnostics(fixture.file), []);
        assert_eq!(fixture.analysis().program(fixture.file).program.definitions.len(), 5001);
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_file_for_cfmc_gets_one_error() {
    let fixture = Fixture::new("f = new.<x>\ng = [#a].<@b>\nh = f ; otherwise -> ]");
    let found = fixture.analysis().diagnostics(fixture.file);
    assert!(matches!(&found[..], [only] if only.message.contains("cFMC")), "{found:?}");
}

#[test]
fn a_file_past_the_size_limit_gets_one_diagnostic_until_it_shrinks() {
    let Fixture { mut host, file, .. } = Fixture::new("f = g\n");
    let codes = |host: &Host| {
        Vec::from_iter(host.analysis().diagnostics(file).iter().map(|d| d.code.name()))
    };
    assert_eq!(codes(&host), ["unbound"]);
    host.edit(file, TextRange::empty(6.into()), &" ".repeat(MAX_FILE_SIZE));
    assert_eq!(codes(&host), ["limit"]);
    host.edit(file, TextRange::new(6.into(), u32::MAX.into()), "g = h");
    assert_eq!(codes(&host), ["unbound"]);
}
