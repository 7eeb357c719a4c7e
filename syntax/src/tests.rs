//! What holds of the tree for any text.

use fastrand::Rng;
use rowan::{TextRange, TextSize};

use crate::random::{boundary, garble, noise};
use crate::{ErrorKind, MAX_NESTING, parse_item, resplit, split};

pub(crate) const PROGRAM: &str = r#"import "lists.fmc"  -- relative to this file
type Option(t) = ε => ε.None + t.Some
type List(t) = ε => ε.Nil + List(t) t.Cons

-- Zero where there is nothing.
orZero : Option(Int) => Int
orZero = <o>.(o ; None -> [0] ; Some -> <n>.[n])

run : (..r => ..s) ..r => ..s
log : t a(Int Int) in(..) => out(..) a(t).* + ().Int + Int."text" + ε.-1
never : () => 0
#type x : t, f : t => u |- [x].f : ε => u
#equal m ; E -> E = { 1 }
sum(n) = { if n == 0 then 0 else if n < 0 then -n else n + sum(n - 1) }
count = (a<x>.[x]a.[x].[5].< ; <b>.b ; True -> a<_>.[-1]a.?)^* ; False -> []
pasted = ⟨x⟩.([x].[2].× ; ⊤ → ⋆ ; ⊥ → (−)∗)
all(l, _) = {
  var c = 0; let f = fun(x, y) x * (y - 1) % 2;
  while not (!c >= 9) and true or false do { c := !c + read; if sample == 1 then break };
  do continue while false;
  try case l of { Nil -> throw Empty, Cons(h, t) -> return Cons(f(h, 1), t) } catch E(x) print "a\n";
  `[1].[2].+`
}
[[4].Some].orZero.sum.print
"#;

#[test]
fn every_form_parses() {
    let items = split(PROGRAM);
    assert_eq!(items.len(), 15);
    for range in items {
        assert_eq!(parse_item(&PROGRAM[range]).errors, [], "{}", &PROGRAM[range]);
    }
}

#[test]
fn any_text_prints_back() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let text = garble(&mut rng, PROGRAM);
        let mut printed = String::new();
        for range in split(&text) {
            let parse = parse_item(&text[range]);
            printed += &parse.syntax().to_string();
            for error in &parse.errors {
                assert!(text[range].get(std::ops::Range::<usize>::from(error.range)).is_some());
            }
        }
        assert_eq!(printed, text);
    }
}

#[test]
fn splitting_around_an_edit_agrees_with_splitting_afresh() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..2000 {
        let mut text = garble(&mut rng, PROGRAM);
        let old = split(&text);
        let start = boundary(&mut rng, &text);
        let end = text.floor_char_boundary(start + rng.usize(..30));
        let length = rng.usize(..4);
        let inserted = noise(&mut rng, length);
        text.replace_range(start..end, &inserted);
        let deleted = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
        let change = resplit(&old, deleted, TextSize::of(&inserted), &text);
        let moved = old[change.replaced.end..].iter();
        let moved = moved.map(|&item| item + TextSize::of(&inserted) - deleted.len());
        let kept = old[..change.replaced.start].iter().copied();
        assert_eq!(
            kept.chain(change.items).chain(moved).collect::<Vec<_>>(),
            split(&text),
            "{text:?}"
        );
    }
}

#[test]
fn deep_nesting_is_one_limit_error() {
    let openers = [
        ("", "["),
        ("", "("),
        ("", "{`"),
        ("{", "not "),
        ("{", "f("),
        ("{", "if a then "),
        ("f : ", "("),
    ];
    for (start, open) in openers {
        let text = format!("{start}{}", open.repeat(10_000));
        let parse = parse_item(&text);
        let kinds: Vec<_> = parse.errors.iter().map(|error| &error.kind).collect();
        assert_eq!(kinds, [&ErrorKind::Limit], "{open}");
        assert_eq!(parse.syntax().to_string(), text);
    }
    let deepest = "[".repeat(MAX_NESTING) + "1" + &"]".repeat(MAX_NESTING);
    assert_eq!(parse_item(&deepest).errors, []);
}

#[test]
fn long_terms_are_flat() {
    let links =
        [("", "[1].", ""), ("", "f ; A -> ", ""), ("{", "1 + ", "}"), ("{", "let x = 1; ", "}")];
    for (start, link, end) in links {
        let parse = parse_item(&format!("{start}{}x{end}", link.repeat(5_000)));
        assert_eq!(parse.errors, []);
        assert!(parse.syntax().descendants().all(|node| node.ancestors().count() < 7));
    }
}
