//! Random programs that mostly have a type, with blocks and an import, and the actions in them.

use std::collections::BTreeSet;

use fastrand::Rng;
use fmc_calculus::term::random::Generator;
use fmc_syntax::random::{fill, scatter};
use rowan::{TextRange, TextSize};

use super::offered;
use super::random::{Gaps, spell};
use crate::ide::actions::{Action, ActionKind};
use crate::tests::fixture::Fixture;

pub(super) const LIBRARY: &str = "--- lib.fmc
one = [1]
two = one.one.+
minus(x, y) = { x - y }
half(x) = { if x % 2 == 0 then x / 2 else throw Err }
early(x) = { if x < 2 then return 0; x }
type Option(t) = ε => ε.None + t.Some
find : Int => Option(Int)
find(x) = { if x < 0 then None else Some(x) }
twice = <f>.(f ; f)
";

// In these templates `§V` is a core term that pushes an integer, and `§U` one that leaves the stacks
// as they were. `§E` and `§S` are the same in a block. The first few of each hold nothing further.
const VALUES: &[&str] = &[
    "[3]",
    "[x]",
    "[y]",
    "two",
    "[7].[2].-",
    "[1].[0]./",
    "[x].[y].minus",
    "§V ; §V ; +",
    "§U ; §V",
    "§V ; <x>.(§V)",
    "[x].[y].<x>.<y>.(§V)",
    "[y]a.[x] ; a<x>.<one>.(§V)",
    "§V ; <z>.[z].dup.mul",
    "[§V].<f>.(f ; <y>.(f))",
    "(§V).half",
    "§V ; [[1].+].twice",
    "(True ; True -> (§V) ; False -> (§V))",
    "(§V ; Err -> [0])",
    "[x].[y]a.<z>.a<_>.[z]",
    "[y].[x] ; <z>.(<_> ; [z])",
    "(False ; True -> [1] ; False -> [2])",
    "[x].<z>.[z].dup.+",
    "[x]a.[y].<z>.a<_>.[z]",
    "(§V ; find ; <o>.o ; Some -> *)",
    "{ if x == 5 then §E else ? }",
    "{ let z = 4; case find(z) of { Some(x) -> §E } }",
    "{ §E }",
    "{ §S; §E }",
];
const UNITS: &[&str] = &[
    "*",
    "[x].print",
    "[y]out",
    "§V ; print",
    "§U ; §U",
    "(§V ; <_>.Done)^* ; Done -> *",
    "([x]out.False ; True -> ([x]out.False)^True ; False -> *)",
    "([x]out.Done ; finally [y]out ; Done -> *)",
    "(Done ; finally [y]out ; Done -> *)",
    "{ §S }",
];
const EXPRESSIONS: &[&str] = &[
    "x",
    "y",
    "4",
    "two",
    "(1 - 2)",
    "read",
    "§E + §E",
    "(§E) * (§E)",
    "minus(§E, §E)",
    "half(§E)",
    "early(§E)",
    "(§E) / y",
    "{ let x = §E; §E }",
    "{ let one = §E; §S; §E }",
    "{ var c = §E; c := §E; !c }",
    "(if x < y then §E else §E)",
    "(try §E catch Err §E)",
    "(case Some(§E) of { None -> 0, Some(y) -> §E })",
    "`§V`",
];
const STATEMENTS: &[&str] = &[
    "print x",
    "{}",
    "print y",
    "print §E",
    "{ §S; §S }",
    "while true do { §S; break }",
    "if §E == 0 then throw Err",
    "`§U`",
];

pub(super) fn pick(rng: &mut Rng, sort: &str, depth: usize) -> &'static str {
    let (options, leaves) = match sort {
        "V" => (VALUES, 7),
        "U" => (UNITS, 3),
        "E" => (EXPRESSIONS, 6),
        _ => (STATEMENTS, 3),
    };
    options[rng.usize(if depth == 0 { 0..leaves } else { leaves - 1..options.len() })]
}

/// How many seeds it takes for each template to be the outermost once.
pub(super) const ROUND: u64 = (VALUES.len() + UNITS.len()) as u64;

/// A file that defines and runs `f`. Each round of seeds nests deeper.
pub(super) fn program(seed: u64) -> (Rng, String) {
    let units = UNITS.iter().map(|unit| format!("{unit} ; §V"));
    let mut roots = VALUES.iter().map(|value| value.to_string()).chain(units).cycle();
    let template = format!("f(x, y) = {}\n", roots.nth(seed as usize).unwrap());
    let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
    fill(&mut rng, &template, (seed / ROUND % 3) as usize, pick, &mut text);
    if seed.is_multiple_of(2) {
        text = scatter(&mut rng, &text);
    }
    (rng, format!("import \"lib.fmc\"\n{text}[5].[2].f\n"))
}

/// The line that defines `f` as any closed term.
pub(super) fn closed(seed: u64, gaps: Gaps) -> (Rng, String) {
    let mut generator = Generator::new(seed);
    generator.operators = seed.is_multiple_of(2);
    let term = generator.term(4 + seed as usize % 12);
    (generator.rng, format!("f = {}\n", spell(&term, seed, gaps, "\n")))
}

#[track_caller]
pub(super) fn assert_every_kind(seen: &BTreeSet<ActionKind>) {
    let mut missing = ActionKind::all();
    // These programs have no mistakes and no claims.
    missing.retain(|kind| {
        ![ActionKind::QuickFix, ActionKind::Answer].contains(kind) && !seen.contains(kind)
    });
    assert!(missing.is_empty(), "never offered: {missing:?}");
}

/// The distinct actions at some cursors and selections.
pub(super) fn actions(rng: &mut Rng, fixture: &Fixture, tries: usize) -> Vec<Action> {
    let analysis = fixture.analysis();
    let mut ends = vec![TextSize::new(0)];
    // Some rewrites are offered on one token alone.
    let (mut ranges, mut rare) =
        (Vec::new(), vec!["f", "?", "case", "Err", "True", "^", "finally"]);
    for (_, token) in fmc_syntax::lex(analysis.text(fixture.file)) {
        if rare.extract_if(.., |word| *word == token).count() > 0 {
            ranges.push(TextRange::empty(ends[ends.len() - 1]));
        }
        ends.push(ends[ends.len() - 1] + TextSize::of(token));
    }
    let nodes: Vec<_> = (analysis.items(fixture.file).iter())
        .flat_map(|&item| {
            let start = analysis.item_range(item).start();
            analysis
                .source(item)
                .parse
                .syntax()
                .descendants()
                .map(move |it| it.text_range() + start)
        })
        .collect();
    for _ in 0..tries {
        let at = rng.usize(..ends.len());
        ranges.push(match rng.u8(..4) {
            0 => nodes[rng.usize(..nodes.len())],
            1 => {
                let at = rng.usize(..nodes.len());
                nodes[at].cover(nodes[(at + rng.usize(..6)).min(nodes.len() - 1)])
            }
            _ => TextRange::empty(ends[at]),
        });
    }
    let mut all = Vec::new();
    for range in ranges {
        for action in offered(fixture, range) {
            if action.refusal().is_none() && !all.contains(&action) {
                all.push(action);
            }
        }
    }
    all
}
