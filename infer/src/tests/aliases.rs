//! Aliases, and the recursive data that they describe.

use super::file::check;

const DATA: &str = "
    type List(t) = ε => ε.Nil + List(t) t.Cons
    type Option(t) = ε => ε.None + t.Some
    type Tree(t) = ε => ε.Leaf + Tree(t) t Tree(t).Node
    nums = [[[Nil].[2].Cons].[1].Cons] ⊢ ε => List(Int)
";

/// The name, type and term of each routine.
const ROUTINES: [[&str; 3]; 8] = [
    ["length", "List(t) => Int", "<l>.(l ; Nil -> [0] ; Cons -> <_>.length.[1].+)"],
    [
        "map",
        "(t => u) List(t) => List(u)",
        "<f>.<l>.(l ; Nil -> [Nil] ; Cons -> <h>.<t>.[h].f.<y>.[t].[f].map.<r>.[[r].[y].Cons])",
    ],
    [
        "fold",
        "(t u => u) u List(t) => u",
        "<f>.<z>.<l>.(l ; Nil -> [z] ; Cons -> <h>.<t>.[z].[h].f.<y>.[t].[y].[f].fold)",
    ],
    [
        "insert",
        "Int List(Int) => List(Int)",
        "<x>.<l>.(l ; Nil -> [[Nil].[x].Cons] ; Cons -> <h>.<t>.([x].[h].<= ; <b>.b \
            ; True -> [[l].[x].Cons] ; False -> [t].[x].insert.<r>.[[r].[h].Cons]))",
    ],
    ["sort", "List(Int) => List(Int)", "<l>.(l ; Nil -> [Nil] ; Cons -> <h>.sort.[h].insert)"],
    ["reverse", "List(t) => List(t)", "[Nil].[<h>.<t>.[[t].[h].Cons]].fold"],
    [
        "range",
        "Int => List(Int)",
        "<n>.([n].[0].== ; <b>.b ; True -> [Nil] ; False -> [n].[1].-.range.<r>.[[r].[n].Cons])",
    ],
    ["size", "Tree(t) => Int", "<t>.(t ; Leaf -> [0] ; Node -> <r>.<_>.size.[r].size.+.[1].+)"],
];

const USES: &str = "
    nums.length ⊢ ε => Int
    nums.[[0].==].map ⊢ ε => List(Bool)
    nums.[<x>.[[x].Some]].map ⊢ ε => List(Option(Int))
    [0].[+].fold ⊢ List(Int) => Int
    [9].range.reverse.sort ⊢ ε => List(Int)
    [[Leaf].[True].[Leaf].Node].size ⊢ ε => Int
";

#[test]
fn routines_with_signatures() {
    let item = |[name, ty, term]: [&str; 3]| format!("{name} : {ty}\n{name} = {term}\n");
    check(&format!("{DATA}{}{USES}", ROUTINES.map(item).concat()));
}

#[test]
fn routines_without_signatures() {
    let item = |[name, ty, term]: [&str; 3]| format!("{name} = {term} ⊢ {ty}\n");
    check(&format!("{DATA}{}{USES}", ROUTINES.map(item).concat()));
}

#[test]
fn a_loop_may_build_or_walk_a_list() {
    check(&format!(
        "{DATA}[Nil].(<l>.[[l].[1].Cons].in<x>.[x].[0].==.<b>.b)^True ; False -> * ⊢ in(..) => List(Int)
        nums.(<l>.l ; Cons -> <h>.[h]out)^* ; Nil -> * ⊢ ε => out(..)"
    ));
}

#[test]
fn aliases_are_used_where_they_fit() {
    check(&format!(
        "{DATA}type Queue(t) = ε => List(t) List(t).Queue
        [None] ⊢ ε => Option(t)
        [[[1].Some].Some] ⊢ ε => Option(Option(Int))
        <h>.<t>.[[t].[h].Cons] ⊢ t List(t) => List(t)
        <l>.(l ; Nil -> Empty ; Cons -> <h>.<_>.[h]) ⊢ List(t) => t.* + ε.Empty
        (<l>.l ; Cons -> <h>.[h]out)^* ; Nil -> * ⊢ List(t) => out(..)
        <f>.<o>.(o ; None -> [None] ; Some -> <x>.[x].f) ⊢ (t => Option(u)) Option(t) => Option(u)
        <x>.<q>.(q ; Queue -> <f>.<b>.[[[b].[x].Cons].[f].Queue]) ⊢ t Queue(t) => Queue(t)
        [[1].[2].Cons] ⊢ ε => (ε => Int Int.Cons)"
    ));
}

#[test]
fn aliases_may_be_mutually_recursive() {
    check(&format!(
        "{DATA}type Rose(t) = ε => List(Rose(t)) t.Rose
        deep = [[Nil].[1].Rose].(<r>.[[[Nil].[r].Cons].[2].Rose].in<n>.n)^0 ⊢ in(..) => Rose(Int).Int"
    ));
}

#[test]
fn data_that_no_alias_describes_is_infinite() {
    check(&format!(
        "{DATA}[Zero].(<n>.[[n].Next])^* ⊢ Cyclic at `n`
        [Nil].(<n>.[[n].[1].[2].Cons])^* ⊢ Cyclic at `n`
        [Nil].(<n>.[[n].[n].Cons])^* ⊢ Cyclic at `n`"
    ));
}
