use expect_test::{Expect, expect};
use fastrand::Rng;
use rowan::{TextRange, WalkEvent};

use super::{WIDTH, format};
use crate::random::{garble, program, scatter};
use crate::tests::PROGRAM;
use crate::{SyntaxElement, SyntaxKind, lex, parse_item, split};

fn apply(text: &str, within: Option<TextRange>) -> String {
    let mut result = text.to_owned();
    for (range, new) in format(text, within).into_iter().rev() {
        result.replace_range(std::ops::Range::<usize>::from(range), &new);
    }
    result
}

/// Every tree of a file without its trivia, and whether it has errors.
fn shape(text: &str) -> String {
    let mut shape = String::new();
    for parse in split(text).into_iter().map(|item| parse_item(&text[item])) {
        shape += &format!("\n{} errors:", parse.errors.len());
        for event in parse.syntax().preorder_with_tokens() {
            match event {
                WalkEvent::Enter(part) if part.kind().is_trivia() => {}
                WalkEvent::Enter(SyntaxElement::Token(token)) => shape.extend([" ", token.text()]),
                WalkEvent::Enter(node) => shape += &format!(" {:?}«", node.kind()),
                WalkEvent::Leave(part) => shape.extend(part.as_node().map(|_| '»')),
            }
        }
    }
    shape
}

fn comments(text: &str) -> Vec<&str> {
    lex(text)
        .filter(|(kind, _)| *kind == SyntaxKind::Comment)
        .map(|(_, text)| text.trim_end())
        .collect()
}

/// Formats, and checks all that the formatter promises.
fn formatted(text: &str) -> String {
    let once = apply(text, None);
    let (before, after) = (shape(text), shape(&once));
    assert!(before == after, "the tree changed:\n{text}\n=====\n{once}");
    assert!(comments(text) == comments(&once), "the comments changed:\n{text}\n=====\n{once}");
    let twice = apply(&once, None);
    assert!(once == twice, "a second pass changed it:\n{once}\n=====\n{twice}");
    once
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&formatted(text));
}

#[test]
fn any_program_keeps_its_tree_and_comments() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let text = program(&mut rng);
        let tidy = formatted(&text);
        assert!(shape(&text).lines().skip(1).all(|item| item.starts_with("0 ")), "{text}");
        assert!(tidy.lines().all(|line| line.chars().count() <= WIDTH + 20), "{tidy}");
        formatted(&scatter(&mut rng, &text));
    }
    for _ in 0..50 {
        formatted(&scatter(&mut rng, PROGRAM));
    }
}

#[test]
fn any_text_keeps_its_tree_and_comments() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        formatted(&garble(&mut rng, PROGRAM));
    }
}

#[test]
fn a_broken_item_is_left_alone() {
    assert_eq!(formatted("a=[1] . b\nb =  [1 .  \n\n\n\nc=a"), "a = [1].b\nb =  [1 .  \n\nc = a\n");
}

#[test]
fn line_ends_and_a_bom_are_kept() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "\u{feff}\n-- a\nf={\n1}\n\n\ng=f".replace('\n', end);
        assert_eq!(formatted(&text), "\u{feff}-- a\nf = {\n  1\n}\n\ng = f\n".replace('\n', end));
    }
    assert_eq!(formatted(" \n"), "");
}

#[test]
fn a_range_formats_the_items_that_it_touches() {
    let within = |start: u32, end: u32| {
        apply("a=1\nb=2\nc=3", Some(TextRange::new(start.into(), end.into())))
    };
    assert_eq!(within(4, 8), "a=1\nb = 2\nc=3");
    assert_eq!(within(2, 5), "a = 1\nb = 2\nc=3");
    assert_eq!(within(11, 11), "a=1\nb=2\nc = 3\n");
}

#[test]
fn long_and_deep_terms_are_formatted() {
    let long = formatted(&format!("f = {}*", "[1].".repeat(20_000)));
    assert!(long.lines().all(|line| line.len() <= WIDTH));
    formatted(&format!("{}x{}", "[".repeat(450), "]".repeat(450)));
}

#[test]
fn core_terms_and_types() {
    check(
        r#"import   "lists.fmc"      -- aligned
type  Option( t )=ε=>ε . None+t.Some
type Expr = ε => Int.Number + Expr Expr.Plus + Expr Expr.Minus + Expr Expr.Times + Expr Expr.Divide + Expr.Negate
run:( ..r=>..s ) ..r a( t  u ) out( .. )=>..s


-- It fits.
orZero=< o > .(o;
   None->[ 0 ];Some→⟨n⟩.[n])
eval = <e>.(e ; Number -> <n>.[n] ; Plus -> <a>.<b>.[a].eval.[b].eval.+ ; Divide -> <a>.<b>.([b].eval ; <d>.([d].[0].== ; <zero>.zero ; True -> DivisionByZero ; False -> [a].eval.[d].divide)))
count = [0]a ; (a<x>.[x]a.[x].[5].< ; <b>.b ; True -> a<x>.[x].[1].+.<y>.[y]a)^* ; False -> a<result>.[result].print
steps = [1].[2].+.[3].mul.print.[1].[2].+.[3].mul.print.[1].[2].+.[3].mul.print.[1].[2].+.[3].mul.print.[1].[2].+
noted = read ; -- the first
  read ;
  -- and then
  +
[1].print
-- The end.
"#,
        expect![[r#"
            import "lists.fmc"      -- aligned
            type Option(t) = ε => ε.None + t.Some
            type Expr = ε =>
              Int.Number
              + Expr Expr.Plus
              + Expr Expr.Minus
              + Expr Expr.Times
              + Expr Expr.Divide
              + Expr.Negate
            run : (..r => ..s) ..r a(t u) out(..) => ..s

            -- It fits.
            orZero = <o>.(
              o
              ; None -> [0] ; Some → ⟨n⟩.[n]
            )
            eval = <e>.(
              e
              ; Number -> <n>.[n]
              ; Plus -> <a>.<b>.[a].eval.[b].eval.+
              ; Divide -> <a>.<b>.(
                [b].eval
                ; <d>.([d].[0].== ; <zero>.zero ; True -> DivisionByZero ; False -> [a].eval.[d].divide)
              )
            )
            count =
              [0]a
              ; (a<x>.[x]a.[x].[5].< ; <b>.b ; True -> a<x>.[x].[1].+.<y>.[y]a)^*
              ; False -> a<result>.[result].print
            steps = [1].[2].+.[3].mul.print.[1].[2].+.[3].mul.print.[1].[2].+.[3].mul.print.[1].[2].+.[3].mul
              .print.[1].[2].+
            noted =
              read -- the first
              ; read
              -- and then
              ; +
            [1].print
            -- The end.
        "#]],
    );
}

#[test]
fn lines_that_group_steps_are_kept() {
    check(
        "count = (b;<x>.x
  ;True -> m;n)^*;False -> *
late = a ; b ;

  c ; d
sign(n) = { if n < 0 then -1
  else 1 }
",
        expect![[r#"
            count =
              (
                b ; <x>.x
                ; True -> m ; n
              )^*
              ; False -> *
            late =
              a ; b

              ; c ; d
            sign(n) = {
              if n < 0 then -1
              else 1
            }
        "#]],
    );
}

#[test]
fn blocks() {
    check(
        r#"sum(n)={if n==0 then 0 else n+sum(n - 1)}
insert(x, list) = { case list of { Nil -> Cons(x, Nil), Cons(head, tail) -> if x <= head then Cons(x, list) else Cons(head, insert(x, tail)) } }
game = {
    let secret = sample%100+1; var tries=0;   -- so far

    -- Ask until it is right.
    while true do { let guess = read; tries := !tries+1; if guess < secret then print "higher" else if guess > secret then print "lower" else { print "right"; break } };
    do tries := !tries - 1 while !tries>0 and not done(- 1, -x);
    try { print divide(secret, !tries); print "and that was the secret for each try" } catch DivZero print "none" catch Overflow(by) { print by };
    let verdict = if !tries < 5 then "that was quick, well done indeed" else if !tries < 10 then "not bad at all" else "slow";
    each(guesses, fun(guess) { print "you guessed the following number"; print guess; print "and it was wrong" });
    report(theFirstOfSeveralLongArguments, theSecondOfSeveralLongArguments, `[1].[2].+`, Cons(secret, Nil));
    return theFirstOfSeveralLongOperands * 2 + theSecondOfSeveralLongOperands * 3 - theThirdOfThemAll / 4
    -- Nothing follows.
}
"#,
        expect![[r#"
            sum(n) = { if n == 0 then 0 else n + sum(n - 1) }
            insert(x, list) = {
              case list of {
                Nil -> Cons(x, Nil),
                Cons(head, tail) -> if x <= head then Cons(x, list) else Cons(head, insert(x, tail))
              }
            }
            game = {
              let secret = sample % 100 + 1;
              var tries = 0;   -- so far

              -- Ask until it is right.
              while true do {
                let guess = read;
                tries := !tries + 1;
                if guess < secret then print "higher"
                else if guess > secret then print "lower"
                else {
                  print "right";
                  break
                }
              };
              do tries := !tries - 1 while !tries > 0 and not done(- 1, -x);
              try {
                print divide(secret, !tries);
                print "and that was the secret for each try"
              } catch DivZero print "none"
              catch Overflow(by) {
                print by
              };
              let verdict =
                if !tries < 5 then "that was quick, well done indeed"
                else if !tries < 10 then "not bad at all"
                else "slow";
              each(guesses, fun(guess) {
                print "you guessed the following number";
                print guess;
                print "and it was wrong"
              });
              report(
                theFirstOfSeveralLongArguments,
                theSecondOfSeveralLongArguments,
                `[1].[2].+`,
                Cons(secret, Nil)
              );
              return theFirstOfSeveralLongOperands * 2
                + theSecondOfSeveralLongOperands * 3
                - theThirdOfThemAll / 4
              -- Nothing follows.
            }
        "#]],
    );
}

#[test]
fn brackets_around_a_comment_close_where_their_line_starts() {
    let text = "\
main = {
  -- to do
}
a = (
  -- to do
)
b = <x>.[
  -- to do
]
c = { -- to do
}
d = {
  f(
    -- nothing
  );
  if x then {
    -- one

    -- two
  } else {
    -- three
  };
  case x of {
    A -> {
      -- nothing
    }
  };
  g(
    1, -- one
    2 -- two
  );
  `
    -- first
    f
  `
}
e = (
  f
  -- last
)
g = [
  -- before
  { 1 }
]
h(x, -- one
  y -- two
) = *
i : (
  -- nothing
) =>
  Int
";
    assert_eq!(formatted(text), text);
}

#[test]
fn data_patterns_and_finally() {
    check(
        "data  List(t)=Nil|Cons( t,List(t) )
data Shape =
| Circle(Int) | Square(Int) -- sides
data Expression = Number(Int) | Variable(Name) | Addition(Expression, Expression) | Negation(Expression)
f(p)={let Pair( a,Some(_) )=p;case g(a)(1)of{Cons(0,Nil)->1,_->2}}
g = { try {a
} catch E b finally c; try m
finally n }
h=m;finally  c<_>
",
        expect![[r#"
            data List(t) = Nil | Cons(t, List(t))
            data Shape =
              | Circle(Int)
              | Square(Int) -- sides
            data Expression =
              Number(Int)
              | Variable(Name)
              | Addition(Expression, Expression)
              | Negation(Expression)
            f(p) = { let Pair(a, Some(_)) = p; case g(a)(1) of { Cons(0, Nil) -> 1, _ -> 2 } }
            g = {
              try { a } catch E b finally c;
              try m
              finally n
            }
            h = m ; finally c<_>
        "#]],
    );
}
