//! What an editor asks about the inside of a definition.

use fmc_calculus::term::{Location, Site, Term};
use fmc_calculus::types::Type;

use super::file::File;
use crate::{Meeting, Typing};

/// Asks about the first subterm of the last item that is printed as `text`, given the path to it.
fn at<T>(
    source: &str,
    text: &str,
    ask: impl for<'a> FnOnce(&mut Typing<'a>, &[&'a Term]) -> T,
) -> T {
    fn path<'a>(term: &'a Term, text: &str) -> Option<Vec<&'a Term>> {
        let below = match term.to_string() == text {
            true => Vec::new(),
            false => term.children().find_map(|child| path(child, text))?,
        };
        Some([vec![term], below].concat())
    }
    let file = File::new(source);
    file.typing(file.last(), |typing, term| ask(typing, &path(term, text).expect(text)))
}

fn site(path: &[&Term]) -> Site {
    path.last().unwrap().site()
}

#[test]
fn a_subterm_has_its_own_type_as_used_here() {
    let mut wrong = Vec::new();
    for (source, text, expected) in [
        ("<x>.x ; True -> [1] ; False -> [2]", "<x>.x", "Bool => ε.False + ε.True"),
        ("<x>.x ; True -> [1] ; False -> [2]", "<x>.x ; True -> [1]", "Bool => Int.* + ε.False"),
        ("[1].[2].[3].+.+", "+ ; +", "Int Int Int => Int"),
        ("[True].[2].[3].+.<_>", "+", "Int Int => Int"),
        ("dup = <x>.[x].[x]\n[1]a.[True].dup", "dup", "Bool => Bool Bool"),
        ("[<x>.[x].[x]]", "[<x>.[x].[x]]", "ε => (t => t t)"),
        ("[<x>.[x].[x]]", "<x>.[x].[x]", "t => t t"),
        ("<x>.<y>.[y].[x]", "<y>.[y].[x]", "u => u t"),
        ("[1].[2].+", "2", "ε => ε.2"),
        ("<f>.<g>.(f ; g)", "g", "..s => ..q"),
        ("(a<x>.[x].[1].-.<y>.[y]a.y)^0", "[y]a.y", "ε => a(Int).Int"),
        ("f : Int => Bool\nf = <n>.[n].[n].?", "?", "Int Int => Bool"),
        ("[True].[1].+.[2].mul", "[2].mul", "Int => Int"),
    ] {
        let ty = at(source, text, |typing, path| Type::from(typing.subterm(path).unwrap()));
        wrong.extend((ty.to_string() != expected).then(|| format!("`{text}` in `{source}`: {ty}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_pop_has_the_type_of_what_it_takes() {
    for (source, text, expected) in [
        ("<x>.<y>.[y].[1].+", "<y>.[y].[1].+", "Int"),
        ("[<n>.[n].[0].<]", "<n>.[n].[0].<", "Int"),
        ("<f>.<g>.(f ; g)", "<g>.f.g", "..s => ..q"),
        ("type Pair(t, u) = ε => t u.Pair\n[[1].[True].Pair].<p>", "<p>", "Pair(Int, Bool)"),
    ] {
        let ty = at(source, text, |typing, path| typing.value(site(path)).unwrap());
        assert_eq!(ty.to_string(), expected, "{source}");
    }
}

#[test]
fn the_memory_before_a_step() {
    for (source, text, expected) in [
        ("[1].[True]a.[2].+", "+", "a(Bool) Int Int"),
        ("<x>.[x].[x].[0].<", "[0].<", "Int Int"),
        ("[1].[2].<.<b>.b ; True -> [7].Err ; Err -> <_>", "<_>", "Int"),
        ("f : Int a(Bool) => ε\nf = <x>.?", "?", "a(Bool)"),
    ] {
        let memory =
            at(source, text, |typing, path| typing.memory(typing.before(site(path)).unwrap()));
        assert_eq!(memory.as_output(), expected, "{source}");
    }
}

#[test]
fn arrivals_say_where_each_exit_goes() {
    let arrivals = at("[5].[4].in<d>.[d]./ ; DivZero -> [0]", "/", |typing, path| {
        let own: Vec<_> = typing.arrivals().filter(|arrival| arrival.site == site(path)).collect();
        let before = typing.before(site(path)).unwrap();
        let describe = |arrival: crate::Arrival| {
            let kept = typing.untouched(before, arrival.state, &Location::MAIN);
            let left = typing.memory(arrival.state).as_output();
            (format!("{left}.{}", arrival.label), kept, arrival.caught)
        };
        own.into_iter().map(describe).collect::<Vec<_>>()
    });
    let case = Meeting::Case(Site { item: 0, node: 0 });
    assert_eq!(arrivals, [("Int Int.*".into(), 1, None), ("Int.DivZero".into(), 1, Some(case))]);
}
