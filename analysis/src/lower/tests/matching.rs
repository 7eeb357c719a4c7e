//! Random patterns against random values: the expansion must take the first arm that matches.

use fastrand::Rng;
use fmc_calculus::machine::{Captured, State};

use crate::base::diagnostic::Code;
use crate::tests::fixture::Fixture;

const DATA: &str = "data T = Leaf | Other | Number(Int) | One(T) | Two(T, T)\n";

/// A value, or a pattern. A name is `v` and `_` is `_`; neither has fields.
#[derive(Clone)]
struct Tree(String, Vec<Tree>);

impl Tree {
    fn random(rng: &mut Rng, depth: usize, is_pattern: bool) -> Tree {
        let leaf = |name: &str| Tree(name.into(), Vec::new());
        let field = |rng: &mut Rng| Tree::random(rng, depth - 1, is_pattern);
        match rng.u8(..if depth == 0 { 4 } else { 9 }) {
            0 | 1 if is_pattern && depth < 2 => leaf(["v", "_"][rng.usize(..2)]),
            0..3 => leaf(["Leaf", "Other"][rng.usize(..2)]),
            3 => Tree(
                "Number".into(),
                vec![leaf(["0", "1", "v"][rng.usize(..2 + usize::from(is_pattern))])],
            ),
            4 => Tree("One".into(), vec![field(rng)]),
            _ => Tree("Two".into(), vec![field(rng), field(rng)]),
        }
    }

    /// Numbers the names from `names` on.
    fn text(&self, names: &mut usize) -> String {
        let fields: Vec<_> = self.1.iter().map(|field| field.text(names)).collect();
        *names += usize::from(self.0 == "v");
        match self.0.as_str() {
            "v" => format!("v{names}"),
            head if fields.is_empty() => head.into(),
            head => format!("{head}({})", fields.join(", ")),
        }
    }

    fn matches(&self, value: &Tree, bound: &mut Vec<String>) -> bool {
        bound.extend((self.0 == "v").then(|| value.term()));
        ["v", "_"].contains(&self.0.as_str())
            || self.0 == value.0 && self.1.iter().zip(&value.1).all(|(p, v)| p.matches(v, bound))
    }

    /// As `print` shows a value.
    fn term(&self) -> String {
        self.1
            .iter()
            .rev()
            .map(|field| format!("[{}].", field.term()))
            .chain([self.0.clone()])
            .collect()
    }
}

#[test]
fn the_first_arm_that_matches_is_taken() {
    let (mut matched, mut unmatched, mut dead) = (0, 0, 0);
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let mut patterns: Vec<_> =
            (0..rng.usize(1..7)).map(|_| Tree::random(rng, 2, true)).collect();
        // This one is nested, so the arms are not cases in a row.
        patterns.push(Tree("One".into(), vec![Tree("Leaf".into(), Vec::new())]));
        patterns.extend(rng.bool().then(|| Tree("_".into(), Vec::new())));
        // Each arm throws a constructor, which no other arm may catch.
        let arm = |(index, pattern): (usize, &Tree)| {
            let mut names = 0;
            let pattern = pattern.text(&mut names);
            let prints: String = (1..=names).map(|name| format!("print v{name}; ")).collect();
            format!("  {pattern} -> {{ print {index}; {prints}throw Leaf }},\n")
        };
        let arms: String = patterns.iter().enumerate().map(arm).collect();
        let text = format!("{DATA}f(x) = {{ case x of {{\n{arms}}} }}\nmain = f");
        let fixture = Fixture::new(&text);
        let analysis = fixture.analysis();
        let program = analysis.program(fixture.file).program;
        let diagnostics = analysis.name_diagnostics(fixture.file);
        let never = diagnostics.iter().filter(|it| it.code == Code::Unreachable);
        let never: Vec<_> =
            never.map(|it| text[..it.range.start().into()].matches('\n').count() - 2).collect();
        dead += never.len();
        for _ in 0..20 {
            let value = Tree::random(rng, 2, false);
            let expected = patterns.iter().enumerate().find_map(|(index, pattern)| {
                let mut printed = vec![index.to_string()];
                pattern.matches(&value, &mut printed).then_some((index, printed))
            });
            let mut state = State::new(format!("[{}].f", value.term()).parse().unwrap());
            let mut streams = Captured::new([], 0);
            let exit = state.run(&program, &mut streams, 10_000).unwrap();
            let printed: Vec<_> = streams.output.iter().map(ToString::to_string).collect();
            let report = format!("{text}\non {}", value.term());
            let Some((index, expected)) = expected else {
                assert!(printed.is_empty(), "{report}");
                unmatched += 1;
                continue;
            };
            assert_eq!((printed, exit.to_string()), (expected, "Leaf".into()), "{report}");
            assert!(state.memory.is_empty() && !never.contains(&index), "{report}");
            matched += 1;
        }
    }
    assert!(matched > 1_000 && unmatched > 300 && dead > 20, "{matched} {unmatched} {dead}");
}

#[test]
fn a_tree_that_doubles_with_each_arm_is_one_limit_error() {
    let arm = |at: usize| {
        let field = |index: usize| if index % 30 == at { "true" } else { "_" };
        format!("P({}) -> 0, ", Vec::from_iter((0..60_usize).map(field)).join(", "))
    };
    let text = format!("{{ case e of {{ {}}} }}", String::from_iter((0..30).map(arm)));
    let errors = super::lower(&text).errors;
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.code)), [Code::Limit]);
}
