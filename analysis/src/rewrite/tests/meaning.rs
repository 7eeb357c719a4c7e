//! Every rewrite keeps the type and what the machine does, and none harms the text.

use std::collections::BTreeSet;

use fastrand::Rng;
use fmc_calculus::machine::{Captured, State};
use fmc_calculus::term::random::Generator;
use fmc_calculus::term::{Choice, Term};
use rowan::{TextRange, TextSize};

use super::comments;
use super::random::{Gaps, spell};
use crate::db::fixture::Fixture;
use crate::diagnostic::{Code, Severity};
use crate::edit::{Action, apply};

const SEEDS: u64 = 40;

const LIBRARY: &str = "--- lib.fmc
one = [1]
two = one.one.+
minus(x, y) = { x - y }
half(x) = { if x % 2 == 0 then x / 2 else throw Err }
early(x) = { if x < 2 then return 0; x }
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

fn fill(rng: &mut Rng, template: &str, depth: usize, text: &mut String) {
    let mut pieces = template.split('§');
    text.extend(pieces.next());
    for piece in pieces {
        let (sort, after) = piece.split_at(1);
        let (options, leaves) = match sort {
            "V" => (VALUES, 7),
            "U" => (UNITS, 3),
            "E" => (EXPRESSIONS, 6),
            _ => (STATEMENTS, 3),
        };
        let range = if depth == 0 { 0..leaves } else { leaves - 1..options.len() };
        let option = options[rng.usize(range)];
        fill(rng, option, depth.saturating_sub(1), text);
        text.push_str(after);
    }
}

/// The distinct actions at some cursors and selections.
fn actions(rng: &mut Rng, fixture: &Fixture, tries: usize) -> Vec<Action> {
    let analysis = fixture.analysis();
    let mut ends = vec![TextSize::new(0)];
    for (_, token) in fmc_syntax::lex(analysis.text(fixture.file)) {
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
    let mut all = Vec::new();
    for _ in 0..tries {
        let at = rng.usize(..ends.len());
        let range = match rng.u8(..4) {
            0 => nodes[rng.usize(..nodes.len())],
            1 => {
                let at = rng.usize(..nodes.len());
                nodes[at].cover(nodes[(at + rng.usize(..6)).min(nodes.len() - 1)])
            }
            _ => TextRange::empty(ends[at]),
        };
        for action in analysis.rewrites(fixture.file, range) {
            if !all.contains(&action) {
                all.push(action);
            }
        }
    }
    all
}

fn errors(fixture: &Fixture) -> Vec<Code> {
    let all = fixture.analysis().diagnostics(fixture.file).into_iter();
    all.filter(|it| it.severity == Severity::Error).map(|it| it.code).collect()
}

/// How a run ends, what it prints, and what it leaves. A rewrite may have reduced those terms, so each
/// is known by how it ends in turn.
fn outcome(fixture: &Fixture, fuel: u64) -> Option<String> {
    let program = fixture.analysis().program(fixture.file).program;
    let mut streams = Captured::new(1..100, 0);
    let mut state = State::new(program.entry.clone()?);
    let exit: Choice = state.run(&program, &mut streams, fuel).ok()?;
    let value = |term: &Term| {
        let exit = State::new(term.clone()).run(&program, &mut Captured::new([], 0), fuel);
        exit.map_or("?".into(), |choice| choice.to_string())
    };
    let mut outcome = format!("{exit} {:?}", streams.output.iter().map(value).collect::<Vec<_>>());
    for location in state.memory.locations() {
        let stack: Vec<_> = state.memory.stack(location).map(value).collect();
        outcome += &format!(" {location:?}{stack:?}");
    }
    Some(outcome)
}

/// Checks the actions of a file that is `text` and then `rest`, and gives their kinds.
fn check_meaning(rng: &mut Rng, text: &str, rest: &str, tries: usize) -> Vec<&'static str> {
    let fixture = Fixture::new(&format!("{text}{rest}"));
    let expected = outcome(&fixture, 2000);
    let is_sound = errors(&fixture).is_empty();
    let actions = actions(rng, &fixture, tries);
    for action in &actions {
        let new = apply(text, &action.edits);
        let report = format!("{}:\n{text}\n{new}", action.title);
        assert_eq!(comments(&new), comments(text), "{report}");
        let after = Fixture::new(&format!("{new}{rest}"));
        if is_sound {
            assert_eq!(errors(&after), [], "{report}");
        }
        if expected.is_some() {
            assert_eq!(outcome(&after, 20_000), expected, "{report}");
        }
    }
    let kinds = actions.iter().map(|action| action.kind);
    kinds.filter(|_| expected.is_some()).collect()
}

#[test]
fn in_programs_with_blocks_and_imports() {
    let values = VALUES.iter().map(|value| value.to_string());
    let roots: Vec<_> = values.chain(UNITS.iter().map(|unit| format!("{unit} ; §V"))).collect();
    let mut kinds = BTreeSet::new();
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let mut text = String::new();
        let root = &roots[seed as usize % roots.len()];
        fill(&mut rng, &format!("f(x, y) = {root}\n"), seed as usize / roots.len() % 3, &mut text);
        if seed % 2 == 0 {
            text = fmc_syntax::random::scatter(&mut rng, &text);
        }
        let text = format!("import \"lib.fmc\"\n{text}");
        kinds.extend(check_meaning(&mut rng, &(text + "[5].[2].f\n"), LIBRARY, 12));
    }
    let wanted = "beta distant-beta fold roll eta-contract simplify normalise inline extract";
    for kind in wanted.split(' ') {
        assert!(kinds.iter().any(|it| it.split('.').any(|part| part == kind)), "no {kind}");
    }
}

#[test]
fn in_closed_terms() {
    let mut checked = 0;
    for seed in 0..SEEDS {
        let mut generator = Generator::new(seed);
        generator.operators = seed % 2 == 0;
        let term = generator.term(4 + seed as usize % 12);
        let text = format!("f = {}\n[1].[2].[3]a.[4]b.f\n", spell(&term, seed, Gaps::Random, "\n"));
        checked += check_meaning(&mut generator.rng, &text, "", 8).len();
    }
    assert!(checked > SEEDS as usize, "{checked}");
}

#[test]
fn in_any_text() {
    let mut checked = 0;
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let program = fmc_syntax::random::program(&mut rng);
        let mut text = fmc_syntax::random::scatter(&mut rng, &program);
        if seed % 2 == 0 {
            text.remove(text.floor_char_boundary(rng.usize(..text.len())));
        }
        let count =
            |fixture: &Fixture| errors(fixture).iter().filter(|&&it| it == Code::Syntax).count();
        let fixture = Fixture::new(&text);
        for action in actions(&mut rng, &fixture, 8) {
            let new = apply(&text, &action.edits);
            let report = format!("{}:\n{text}\n{new}", action.title);
            assert_eq!(comments(&new), comments(&text), "{report}");
            assert!(count(&Fixture::new(&new)) <= count(&fixture), "{report}");
            checked += 1;
        }
    }
    assert!(checked > 0);
}
