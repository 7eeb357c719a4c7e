//! Large definitions and long chains of them. Work is counted in polls, not timed.

use super::file::File;

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// `f0` and `count` more definitions, in each of which `@` is the one before.
fn chain(count: usize, first: &str, next: &str) -> String {
    let link = |at: usize| format!("f{} = {}\n", at + 1, next.replace('@', &format!("f{at}")));
    format!("f0 = {first}\n{}", each(count, link))
}

pub type Shape = (&'static str, fn(usize) -> String);

/// One definition of about `n` steps.
pub const LONG: [Shape; 22] = [
    ("dots", |n| format!("[0]{}", ".[1].+".repeat(n / 2))),
    ("semicolons", |n| format!("[0]{}", " ; [1] ; +".repeat(n / 2))),
    ("pushes", |n| format!("{}*", "[1].".repeat(n))),
    ("pops", |n| format!("{}*", "<x>.".repeat(n))),
    ("deep sum", |n| format!("{}{}*", "[1].".repeat(n / 2), "+.".repeat(n / 2))),
    ("calls", |n| format!("swap = <y>.<x>.[y].[x]\n{}*", "swap.".repeat(n))),
    ("deep calls", |n| format!("dup = <x>.[x].[x]\n{}*", "dup.".repeat(n))),
    ("store", |n| format!("{}*", "a<x>.[x].[1].+.<y>.[y]a ; ".repeat(n / 6))),
    ("passing", |n| format!("{}*", "<x>.[x] ; ".repeat(n / 2))),
    ("tests", |n| {
        format!("{}*", "(<x>.[x].[x].[0].< ; <b>.b ; True -> [1].+ ; False -> *).".repeat(n / 10))
    }),
    ("given test", |n| format!("<b>.{}*", "(b ; True -> [1] ; False -> [2]).".repeat(n / 5))),
    ("given function", |n| format!("<f>.{}*", "f.".repeat(n))),
    ("known function", |n| format!("[[1]].<f>.{}*", "f.".repeat(n))),
    ("late function", |n| format!("g = <f>.{}*\n[[1].+].g", "f.".repeat(n))),
    ("loops", |n| {
        format!("{}*", "(<x>.[x].[1].-.[x].[0].>.<b>.b)^True ; False -> ".repeat(n / 10))
    }),
    ("prints", |n| format!("{}*", "[1]out.".repeat(n))),
    ("throws", |n| format!("{}*", "<x>.[x].[x]./ ; ".repeat(n / 4))),
    ("holes", |n| format!("{}*", "[1].?.".repeat(n / 2))),
    ("errors", |n| format!("{}*", "[True].[1].+.".repeat(n / 3))),
    ("literals", |n| {
        format!("<b>.[0]a.{}*", each(n / 5, |i| format!("(b ; True -> a<_>.[{i}]a ; False -> *).")))
    }),
    ("list", |n| format!("[Nil]{}", each(n / 4, |i| format!(".<t>.[[t].[{i}].Cons]")))),
    ("pushed names", |n| format!("<x>.{}*", "[x].<_>.".repeat(n / 2))),
];

/// `n` cases or locations.
pub const WIDE: [Shape; 7] = [
    ("cases", |n| format!("<x>.x{}", each(n, |i| format!(" ; C{i} -> [{i}]")))),
    ("payloads", |n| format!("<x>.x{}", each(n, |i| format!(" ; C{i} -> <y>.[y].[{i}].+")))),
    ("numbers", |n| format!("[1].+.<x>.x{}", each(n, |i| format!(" ; {i} -> [C{i}]")))),
    ("exits", |n| {
        let raise = each(n, |i| format!("(flip ; <b>.b ; True -> C{i} ; False -> *)."));
        format!("flip = [1].[2].<\nf = {raise}*\nf{}", each(n, |i| format!(" ; C{i} -> *")))
    }),
    ("renaming", |n| {
        let cases = |from, to| each(n, |i| format!(" ; {from}{i} -> [{to}{i}]"));
        format!("f = <x>.x{}\ng = <x>.x{}\nf ; g", cases('A', 'B'), cases('B', 'C'))
    }),
    ("locations", |n| {
        format!("{}*", each(n / 5, |i| format!("a{i}<x>.[x]a{i}.[x].[1].+.<y>.[y]b{i} ; ")))
    }),
    ("cells", |n| {
        let cells = each(n / 5, |i| format!("c{i} = a{i}<x>.[x].[1].+.<y>.[y]a{i}\n"));
        format!("{cells}<f>.{}*", each(n / 5, |i| format!("c{i}.f.")))
    }),
];

/// `n` definitions.
pub const CHAINS: [Shape; 9] = [
    ("first order", |n| chain(n, "<x>.[x].[1].+", "<x>.[x].@.[x].@.+")),
    ("branching", |n| chain(n, "[1].+", "<x>.([x].[0].< ; <b>.b ; True -> [x].@ ; False -> [x])")),
    ("dividing", |n| chain(n, "/", "<d>.[d].@.[d].@")),
    ("passing on", |n| chain(n, "<g>.g", "<g>.[g].@")),
    ("wrapping", |n| chain(n, "<g>.g", "<g>.[g ; *].@")),
    ("twice", |n| chain(n, "<g>.(g ; g)", "<g>.[[g].@].@")),
    ("booleans", |n| chain(n, "<b>.(b ; True -> [False] ; False -> [True])", "@.@")),
    ("ring", |n| {
        let member = |i| {
            format!("f{i} = <x>.([x].[0].< ; <b>.b ; True -> [x] ; False -> [x].f{})", (i + 1) % n)
        };
        (0..n).map(member).collect::<Vec<_>>().join("\nand ")
    }),
    ("ring with a function", |n| {
        let member = |i| format!("f{i} = <g>.(g ; True -> * ; False -> [g].f{})", (i + 1) % n);
        (0..n).map(member).collect::<Vec<_>>().join("\nand ")
    }),
];

pub const DOUBLING: [Shape; 4] = [
    ("stack", |n| chain(n, "[1]", "@.@")),
    ("pairs", |n| chain(n, "<x>.[[x].[x]]", "@.@")),
    ("nesting", |n| chain(n, "<x>.[[x]]", "@.@")),
    ("one by one", |n| chain(n, "[1]", "[@.@]")),
];

/// The type or the errors of the last item, and the polls that it all took.
fn typed(text: &str) -> (String, usize) {
    let file = File::new(text);
    (file.verdict(file.last()), file.polls.get())
}

/// At these sizes, quadratic work takes 100 polls or more.
fn assert_linear(shapes: &[Shape], size: usize) {
    for (name, shape) in shapes {
        let (verdict, polls) = typed(&shape(size));
        assert!(polls <= 30, "{name}: {polls} polls");
        assert_eq!(verdict.contains(" at `"), *name == "errors", "{name}: {verdict}");
    }
}

#[test]
fn long_definitions() {
    assert_linear(&LONG, 1_500);
}

#[test]
fn a_thousand_cases() {
    assert_linear(&WIDE[..5], 1_000);
}

#[test]
fn chains_and_rings_of_definitions() {
    assert_linear(&CHAINS, 200);
}

#[test]
fn recursion_over_many_constructors_takes_linear_work() {
    let polls = |n| {
        let alias = format!("type T = ε => Int.Z{}", each(n, |i| format!(" + T T.C{i}")));
        let size = each(n, |i| format!(" ; C{i} -> <b>.size.<m>.[b].size.[m].+"));
        let arm = "<b>.<a>.([a].[f].map ; <x>.([b].[f].map ; <y>";
        let map = each(n, |i| format!(" ; C{i} -> {arm}.[[x].[y].C{i}]))"));
        let file = File::new(&format!(
            "{alias}
            size = <t>.(t ; Z -> *{size})
            map = <f>.<t>.(t ; Z -> (f ; <y>.[[y].Z]){map})
            main = [[[1].Z].[[2].Z].C1].[[1].+].map.size.<_>"
        ));
        assert!(file.items.iter().all(|item| item.problems.is_empty()), "{n}");
        file.polls.get()
    };
    let (few, many) = (polls(250), polls(1_000));
    assert!(many <= 6 * (few + 1), "{few} polls, and then {many}");
}

#[test]
fn a_recursive_call_that_takes_too_much_is_refused_at_once() {
    let arms = each(250, |i| format!(" ; C{i} -> [{i}]"));
    let file = File::new(&format!("f = <t>.(t{arms})\ng = <x>.([C0].f ; <_>.<_>.[x].g{arms})"));
    let faults = Vec::from_iter(file.last().problems.iter().map(|it| &it.fault));
    assert_eq!(faults, [&crate::Fault::Growing]);
    assert!(file.polls.get() <= 2, "{} polls", file.polls.get());
}

#[test]
fn a_hundred_thousand_steps() {
    assert_eq!(typed(&LONG[0].1(100_000)).0, "ε => Int");
}

#[test]
fn two_hundred_locations() {
    let (verdict, _) = typed(&WIDE[5].1(500));
    assert_eq!(verdict.matches("(Int)").count(), 300, "{verdict}");
}

#[test]
fn a_narrowed_scheme_takes_any_function_that_keeps_its_depth() {
    for next in ["<g>.([g].@ ; [g].@)", "<g>.[[g].@].@", "<g>.[g ; *].@"] {
        let (verdict, _) = typed(&format!("{}[0].[[7].+].f99", chain(99, "<g>.g", next)));
        assert_eq!(verdict, "ε => Int", "{next}");
        let effects = "[0]c.[0].[c<n>.[n].[1].+.<m>.[m]c.[m]out.[m]./].f99 ; DivZero -> [0]";
        let file = File::new(&format!("{}{effects}", chain(99, "<g>.g", next)));
        assert!(file.items.iter().all(|item| item.problems.is_empty()), "{next}");
    }
}

#[test]
fn a_value_that_can_be_very_many_integers_is_any_integer() {
    let choose = |i| format!("([1].[2].<.<b>.b ; True -> * ; False -> <_>.[{}]).", i + 1);
    let divide = |count| typed(&format!("[1].{}/", each(count, choose))).0;
    assert_eq!(divide(1_024), "Int => Int");
    assert_eq!(divide(1_025), "Int => Int.* + ε.DivZero");
}

#[test]
fn a_long_list_is_shown_by_its_alias() {
    let list = LONG.iter().find(|shape| shape.0 == "list").unwrap().1(2_000);
    let (verdict, _) = typed(&format!("type List(t) = ε => ε.Nil + List(t) t.Cons\n{list}"));
    assert_eq!(verdict, "ε => List(Int)");
}

#[test]
fn a_type_that_doubles_meets_one_limit() {
    for (name, shape) in DOUBLING {
        let file = File::new(&shape(60));
        let problems: Vec<_> = file.items.iter().flat_map(|item| &item.problems).collect();
        assert!(matches!(problems[..], [only] if only.fault.is_limit()), "{name}: {problems:?}");
        assert!(file.polls.get() < 10, "{name}");
    }
}
