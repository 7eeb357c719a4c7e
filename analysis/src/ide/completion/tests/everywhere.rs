//! Each word of a valid program is suggested where it stands, however much is typed around it.

use fmc_syntax::{SyntaxKind as K, SyntaxToken};
use rowan::TextSize;

use crate::tests::fixture::Fixture;

const PROGRAM: &str = r#"
type Option(t) = ε => ε.None + t.Some
type Pair(t, u) = ε => u t.Pair
type Tree(t) = ε => ε.Leaf + Tree(t) t Tree(t).Node

data Shape(t) = Shape(t, Option(t)) | Dot | Group(Shape(Int), Bool)

known = [[1].Some].[None].[Leaf].[Node].[Pair].[Empty].[Done].[0]total.[0]seen

apply : (Int ..r => ..r Bool.* + ..r.Empty) total(Option(Int)) ..r => ..r out(..) Bool
apply = <step>.[1].step

first : Pair(t, Bool) in(..) => t.* + ε.Empty + ε.Int
first = <pair>.(pair ; Pair -> <left>.<_>.[left])

drain = (seen<next>.[next]out.[next]total.in<n>.rnd<m>.[n].[m].mul.print.Done)^Done ; Empty -> dup

size(tree, limit) = {
  var total = 0;
  let twice = fun(step, value) step(step(value));
  while not (!total > limit or false) and true do {
    total := !total + sample;
    if !total == read then break else if -limit < 0 then continue else print limit
  };
  do print `[limit].dup.mul` while !total < 3;
  try first(Pair(limit, true)) catch Empty return 0 catch Done throw Empty;
  case tree of { Leaf -> twice(fun(n) n, limit), Node(left, _, right) -> size(left, size(right, limit)) }
}

area(shape) = {
  let Pair(width, _) = Pair(Dot, Group(Dot, true));
  try case shape of { Shape(0, Some(side)) -> side, Group(Dot, _) -> 1, other -> area(other) }
  finally print width
}

tidy = [0]seen.(drain ; finally seen<_>)

bump(n) = { if n < 0 then seen := 0 else total := !seen }

[Leaf].[3].size.print

#run [1].dup = [1].[1]
#type [None].known : ε => Option(Int)
"#;

/// Whether the token refers to something, and does not make up a name.
fn is_known_word(token: &SyntaxToken) -> bool {
    let parents = Vec::from_iter(token.parent_ancestors().map(|node| node.kind()));
    let is_new = matches!(token.kind(), K::Binder | K::ItemName)
        || matches!(parents[0], K::Params | K::Cell)
        || parents[0] == K::Alias && token.kind() == K::TypeName;
    // So are the constructors of a `data`.
    let is_new = is_new || token.kind() == K::Upper && parents.contains(&K::Variant);
    token.text().starts_with(|c: char| c.is_ascii_alphabetic()) && !is_new
}

fn missing(program: &str) -> Vec<String> {
    let mut fixture = Fixture::new(program);
    let (analysis, file) = (fixture.analysis(), fixture.file);
    let mut words = Vec::new();
    for &item in analysis.items(file) {
        let (range, root) = (analysis.item_range(item), analysis.source(item).parse.syntax());
        assert_eq!(analysis.source(item).errors, []);
        let tokens = root.descendants_with_tokens().filter_map(|it| it.into_token());
        let place = |it: SyntaxToken| (it.kind(), it.text_range() + range.start(), range);
        words.extend(tokens.filter(is_known_word).map(place));
    }
    drop(analysis);

    let mut missing = Vec::new();
    for (kind, range, item) in words {
        let (word, before) = (&program[range], &program[..range.start().into()]);
        let (rest, later) = (&program[range.end().into()..], &program[item.end().into()..]);
        let (earlier, later) = (&before[item.start().into()..], format!("\n{later}"));
        // A variable, a location or a choice is made up where it is first written.
        let count = |text: &str| fmc_syntax::lex(text).filter(|(_, it)| *it == word).count();
        let is_made_up = match kind {
            K::TypeVar => count(earlier) == 0,
            _ => matches!(kind, K::Location | K::Upper) && count(before) == 0,
        };
        let states = [(&word[..1], rest), ("", &later)];
        for (typed, after) in states.into_iter().filter(|_| !is_made_up) {
            fixture.host.set_text(file, &[before, typed, after].concat());
            let found = fixture.analysis().completions(file, range.start() + TextSize::of(typed));
            if !found.items.iter().any(|it| it.filter == word) {
                let (line, after) = (before.rsplit('\n').next().unwrap(), after.lines().next());
                missing.push(format!("`{word}` in {line}{typed}$0{}", after.unwrap_or_default()));
            }
        }
    }
    missing
}

#[test]
fn every_word_is_suggested_where_it_stands() {
    let missing = missing(PROGRAM);
    assert!(missing.is_empty(), "{}", missing.join("\n"));
}

#[test]
fn a_field_of_a_pattern_is_a_new_name_unless_it_looks_like_a_value() {
    let labels = |field: &str| {
        let fixture =
            Fixture::new(&format!("g = Leaf\nf(p) = {{ case p of {{ Some({field}$0) -> 1 }} }}"));
        let found = fixture.analysis().completions(fixture.file, fixture.offset());
        Vec::from_iter(found.items.into_iter().map(|it| it.label)).join(" ")
    };
    assert_eq!([labels("t"), labels("tr"), labels("Lea")], ["", "true", "Leaf"]);
}
