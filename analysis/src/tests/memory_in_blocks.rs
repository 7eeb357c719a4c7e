//! The memory that the live view shows at each column of each block form, against the machine.

use expect_test::expect;
use fmc_calculus::machine::{Captured, Memory, State};
use fmc_calculus::term::{Choice, Kind, Location, Site, Term};
use fmc_calculus::types::Type;
use rowan::TextSize;

use crate::ide::live_view::Point;
use crate::run::Checks;
use crate::tests::fixture::Fixture;
use crate::typing::typed::typed;

const DEFINITIONS: &str = "data List = Nil | Cons(Int, List)\nadd(a, b) = { a + b }\n";

/// The stacks other than streams, with `i` for an integer, `b` for a boolean and `v` for any other value.
fn sketch<'a>(stacks: impl Iterator<Item = (&'a Location, String)>) -> String {
    let mut stacks: Vec<_> =
        stacks.filter(|(a, held)| !a.is_stream() && !held.is_empty()).collect();
    stacks.sort();
    let stack = |(a, held): (&Location, String)| {
        if a.is_main() { held } else { format!("{}:{held}", a.name()) }
    };
    Vec::from_iter(stacks.into_iter().map(stack)).join(" ")
}

fn shown(point: &Point) -> String {
    let kind = |ty: &Type| match &*ty.element().to_string() {
        "Int" => 'i',
        "Bool" => 'b',
        _ => 'v',
    };
    let stacks = point.stacks.as_ref().expect("a run gets here").iter();
    sketch(stacks.map(|it| (&it.location, it.kept.iter().chain(&it.pushed).map(kind).collect())))
}

fn held(memory: &Memory) -> String {
    let kind = |term: &Term| match term.kind() {
        Kind::Choice(Choice::Int(_)) => 'i',
        Kind::Choice(choice) if [Choice::TRUE, Choice::FALSE].contains(choice) => 'b',
        _ => 'v',
    };
    let stack = |a| Vec::from_iter(memory.stack(a).map(kind)).into_iter().rev().collect();
    sketch(memory.locations().map(|a| (a, stack(a))))
}

/// The memory when a subterm starts, or else when it has ended: with `*`, if it does in some run.
fn on_machine(runs: &[Vec<State>], site: Site, has_ended: bool) -> Option<String> {
    let found = runs.iter().filter_map(|states| {
        let start = states.iter().position(|state| state.term.site() == site)?;
        let waiting = states[start].continuations.len();
        let is_end = |state: &&State| {
            matches!(state.term.kind(), Kind::Choice(_)) && state.continuations.len() <= waiting
        };
        states[start..].iter().find(|state| !has_ended || is_end(state))
    });
    found.min_by_key(|state| !state.term.is_skip()).map(|state| held(&state.memory))
}

/// The block with `«memory»` at each column where that changes. Some input must lead to each column.
fn walk(block: &str) -> String {
    let fixture = Fixture::new(&format!("{DEFINITIONS}{block}"));
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let runner = analysis.runner(file, None, Checks::All).expect(block);
    let run = |input| {
        let (mut state, mut streams) =
            (State::new(runner.entry().clone()), Captured::new([input; 9], 0));
        let mut states = vec![state.clone()];
        while state.step(runner.program(), &mut streams).unwrap().is_some() {
            states.push(state.clone());
        }
        states
    };
    let runs = [1, 0, 2].map(run);
    let item = *analysis.items(file).last().unwrap();
    let (mut marked, mut latest) = (String::new(), String::new());
    for (column, char) in block.char_indices() {
        let offset = TextSize::of(DEFINITIONS) + TextSize::of(&block[..column]);
        let context = format!("{}‸{}", &block[..column], &block[column..]);
        let memory = shown(&analysis.point(file, offset).unwrap());
        let on_machine = typed(&analysis, item, |typed| {
            let place = typed.place(offset - analysis.item_range(item).start());
            let site = place.next.or(place.step.map(|step| step.term)).unwrap().site();
            on_machine(&runs, site, place.next.is_none())
        });
        assert_eq!(Some(&memory), on_machine.flatten().as_ref(), "{context}");
        if memory != latest {
            marked += &format!("«{memory}»");
            latest = memory;
        }
        marked.push(char);
    }
    marked + "\n"
}

#[track_caller]
fn check(blocks: &[&str], expected: expect_test::Expect) {
    expected.assert_eq(&String::from_iter(blocks.iter().map(|block| walk(block))));
}

#[test]
fn operators_calls_and_constructors() {
    let blocks = [
        "{ 1 + 2 }",
        "{ 10 - 2 * 3 - -read < 4 }",
        "{ read > 0 and not false or true }",
        "{ try 1 + 4 / read catch DivZero 0 }",
        "{ add(1, add(2, sample)) }",
        "{ Cons(1, Cons(2, Nil)) }",
        "{ print (1; 2) + `[3].<x>.[x]`; {} }",
        "{ print \"a\" ++ 1 }",
    ];
    check(
        &blocks,
        expect![[r#"
        { 1«i» + 2 }
        { 10«i» - 2«ii» * 3«i» - -«ii»read«i» < 4«b» }
        { read«i» > 0«b» and«» not false«b» or«» true«b» }
        { try 1«i» +«» 4«i» / read c«»atch DivZero 0«i» }
        { add(1«i»,«» add(2«i», sample«ii»)«i») }
        { Cons(1«i»,«» Cons(2«i»,«» Nil«v»)) }
        { print (1«i»; 2«ii») + `[3]«iii».<x>«ii».[x]«iii»`«i»; {} }
        { print "a"«v» ++ 1«» }
    "#]],
    );
}

#[test]
fn names_and_cells() {
    let blocks = [
        "{ let k = 1; let j = k + 1; print j }",
        "{ print 1; var c = true; c := not !c; !c }",
        "{ 1; var c = 2; var d = true; }",
        "{ var c = 1; { var c = true; print !c }; add(!c, 2) }",
        "{ let Cons(h, _) = Cons(1, Nil); h }",
    ];
    check(
        &blocks,
        expect![[r#"
        { let k = 1«i»;«» let j = k«i» + 1;«» print j }
        { print 1; var c = true«b»;«c:b» c := not !c; !c«b c:b» }
        { 1«i»; var c = 2«ii»;«i c:i» var d = true«ib c:i»;«i c:i d:b» }
        { var c = 1«i»;«c:i» { var c = true«b c:i»;«c:ib» print !c }«c:i»; add(!c«i c:i», 2«ii c:i»)«i c:i» }
        { let Cons(h, _) = Cons(1«i»,«» Nil«v»);«» h«i» }
    "#]],
    );
}

#[test]
fn branches_and_loops() {
    let blocks = [
        "{ var c = true; if read > 0 then c := false; !c }",
        "{ 1 + if read == 0 then 2 else if read == 1 then 3 else 4 }",
        "{ var i = 0; while !i < 2 do i := !i + 1; !i }",
        "{ var i = read; do { i := !i - 1; if !i == 0 then break else continue } while !i > 0 }",
        "{ if read > 0 then return 1; 2 }",
    ];
    check(
        &blocks,
        expect![[r#"
        { var c = true«b»;«c:b» if read«i c:b» > 0«b c:b» then«c:b» c := false; !c«b c:b» }
        { 1«i» +«» if read«i» == 0«b» then«» 2«i» else«» if read«i» == 1«b» then«» 3«i» else«» 4«i» }
        { var i = 0«i»;«i:i» while !i«i i:i» < 2«b i:i» do«i:i» i := !i«i i:i» + 1«i:i»; !i«i i:i» }
        { var i = read«i»;«i:i» do { i := !i«i i:i» - 1«i:i»; if !i«i i:i» == 0«b i:i» then«i:i» break else continue } while !i«i i:i» > 0«i:i» }
        { if read«i» > 0«b» then«» return 1«i»;«» 2«i» }
    "#]],
    );
}

#[test]
fn arms_and_exceptions() {
    let blocks = [
        "{ case if read > 0 then Cons(1, Nil) else Nil of { Cons(h, t) -> h, Nil -> 0, } }",
        "{ case read of { 0 -> 5, 1 -> 6, n -> n } }",
        "{ try if read > 0 then throw Big(1, true) else 2 catch Big(v, w) v }",
        "{ try { var c = 1; if read > 0 then throw E(2); !c } catch E(v) v }",
        "{ try { var c = 1; if read > 0 then throw E(2); add(!c, 1) } catch E(v) v }",
        "{ try if read > 0 then throw E catch E print 2 finally print not true }",
    ];
    check(
        &blocks,
        expect![[r#"
        { case if read«i» > 0«b» then«» Cons(1«i»,«» Nil«v») else«» Nil«v» of { «vi»Cons(h«v», t«») -> h«i», «»Nil -> 0«i», } }
        { case read«i» of { «»0 -> 5«i», «»1 -> 6«i», n«» -> n«i» } }
        { try if read«i» > 0«b» then«» throw Big(1«i», true«ib») else«» 2«i» c«ib»atch Big(v, w«») v«i» }
        { try { var c = 1«i»;«c:i» if read«i c:i» > 0«b c:i» then«c:i» throw E(2«i c:i»);«c:i» !c«i c:i» }«i» catch E(v«») v«i» }
        { try { var c = 1«i»;«c:i» if read«i c:i» > 0«b c:i» then«c:i» throw E(2«i c:i»);«c:i» add(!c«i c:i», 1«ii c:i»)«i c:i» }«i» catch E(v«») v«i» }
        { try if read«i» > 0«b» then«» throw E catch E print 2 finally print not true }
    "#]],
    );
}

#[test]
fn functions() {
    let blocks = [
        "{ let f = fun(x, y) x + y; f(1, 2) }",
        "{ let f = fun(x) { let z = 1; fun(y) x + y + z }; f(1)(2) }",
    ];
    check(
        &blocks,
        expect![[r#"
        { let f = fun(«ii»x, y«») x«i» + y«v»;«» f(1«i», 2«ii»)«i» }
        { let f = fun(«i»x«») { let z = 1«i»;«» fun(«i»y«») x«i» + y + z«v» };«» f(1«i»)«v»(«»2«i») }
    "#]],
    );
}
