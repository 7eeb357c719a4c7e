//! The types of terms without signatures.

use super::file::check;

#[test]
fn shuffles_are_polymorphic() {
    check(
        "* ⊢ ε => ε
        <_> ⊢ t => ε
        <a>.[a].[a] ⊢ t => t t
        <top>.<_>.[top] ⊢ t u => t
        <a>.<b>.[a].[b] ⊢ t u => t u
        <a>.<b>.<c>.[c].[b].[a] ⊢ t u v => v u t
        [<a>.[a]] ⊢ ε => (t => t)",
    );
}

#[test]
fn each_location_has_its_own_stack() {
    check(
        "get = cell<v>.[v]cell.[v] ⊢ cell(t) => cell(t) t
        set = <v>.cell<_>.[v]cell ⊢ t cell(u) => cell(t)
        b<x>.a<y>.[x]a.[y]b ⊢ a(t) b(u) => a(u) b(t)
        [1]a.[True]a.get ⊢ cell(t) => a(Int Bool) cell(t) t",
    );
}

#[test]
fn literals_are_widened() {
    check(
        "[False] ⊢ ε => Bool
        [7] ⊢ ε => Int
        Oops ⊢ ε => ε.Oops
        <k>.([k].[0].< ; <b>.b ; True -> [Negative] ; False -> [k]) ⊢ Int => (ε => ε.Int + ε.Negative)",
    );
}

#[test]
fn data_is_known_by_the_cases_after_it() {
    check(
        "<c>.c ; True -> [4] ; False -> [5] ⊢ Bool => Int
        <c>.c ; True -> [4] ; False -> Oops ⊢ Bool => Int.* + ε.Oops
        <c>.(c ; False -> [True] ; True -> [False]) ⊢ Bool => Bool
        <m>.(m ; Nothing -> [1] ; Just -> <v>.[v]) ⊢ (ε => Int.Just + ε.Nothing) => Int
        <n>.(n ; 0 -> [A] ; 1 -> [B]) ⊢ (ε => ε.0 + ε.1) => (ε => ε.A + ε.B)",
    );
}

#[test]
fn the_papers_while_loop_step_by_step() {
    check(
        "get = a<x>.[x]a.[x]
        sum = get ; [1] ; + ⊢ a(Int) => a(Int) Int
        test = get ; [5] ; < ⊢ a(Int) => a(Int) Bool
        step = sum ; <y>.a<_>.[y]a ⊢ a(Int) => a(Int)
        round = test ; <x>.x ; True -> step ⊢ a(Int) => a(Int).* + a(Int).False
        round^* ⊢ a(Int) => a(Int).False
        round^* ; False -> * ⊢ a(Int) => a(Int)",
    );
}

#[test]
fn what_rows_cannot_type() {
    check(
        "flag<b>.[b]flag.b ; False -> * ; True -> * ⊢ flag(Bool) => flag(Bool)
        [True]f.(f<b>.[b]f.b ; True -> f<_>.[False]f)^* ; False -> * ⊢ ε => f(Bool)
        <c>.(c ; True -> [0].(c ; True -> * ; False -> *) ; False -> [9]) ⊢ Bool => Int
        [[0]].<g>.(g ; g) ⊢ ε => Int Int
        [<v>.[v].[v]].<g>.(g ; g) ⊢ t => t t t",
    );
}

#[test]
fn given_functions_get_memory_variables() {
    check(
        "<f>.f ⊢ (..r => ..s) ..r => ..s
        <f>.<g>.(f ; g) ⊢ (..r => ..s) (..s => ..q) ..r => ..q
        <f>.<g>.[f ; g] ⊢ (..r => ..s) (..s => ..q) => (..r => ..q)
        <f>.(f ; f) ⊢ (..r => ..r) ..r => ..r
        <f>.<x>.f.[x] ⊢ (..r => ..s) t ..r => ..s t
        <b>.<m>.<n>.(b ; True -> m ; False -> n) ⊢ Bool (..r => ..s) (..r => ..s) ..r => ..s
        <m>.<h>.(m ; Err -> h) ⊢ (..r => ..s.* + ..q.Err) (..q => ..s) ..r => ..s
        <c>.<m>.((c ; <b>.b ; True -> m)^* ; False -> *) ⊢ (..r => ..s Bool) (..s => ..r) ..r => ..s",
    );
}

#[test]
fn an_implied_payload_is_shown() {
    check(
        "<f>.<o>.(o ; None -> [None] ; Some -> f.<y>.[[y].Some]) \
            ⊢ (t => u) (ε => ε.None + t.Some) => (ε => ε.None + u.Some)",
    );
}

#[test]
fn a_record_is_data_but_a_lone_handler_follows_a_function() {
    check(
        "run = <x>.x
        <p>.(p ; Pair -> <a>.<_>.[a]) ⊢ (ε => t u.Pair) => u
        <x>.x ; Box -> <a>.[a] ⊢ (ε => t.Box) => t
        run ; None -> [0] ; Some -> <n>.[n].[1].+ ⊢ (ε => ε.None + Int.Some) => Int
        <m>.(m ; Err -> [0]) ⊢ (..r => ..s Int.* + ..s.Err) ..r => ..s Int",
    );
}

#[test]
fn a_function_is_shown_with_no_more_than_it_needs() {
    check(
        "<f>.[1].f.[2].f.+ ⊢ (Int => Int) => Int
        <f>.<x>.[x].f.f ⊢ (t => t) t => t
        <f>.[0]i.f.i<n>.[n] ⊢ (ε => ε) => Int
        <f>.[[1].f].[2].+ ⊢ (Int => ε.Int) => Int",
    );
}

#[test]
fn memory_variables_survive_calls() {
    check(
        "run = <x>.x
        <g>.[g ; *].run ⊢ (..r => ..s) ..r => ..s
        <m>.<c>.((c ; run ; True -> m)^* ; False -> *) ⊢ (..r => ..s) (..s => ..r Bool) ..s => ..r
        twice : (..r => ..r) ..r => ..r
        twice = <f>.(f ; f)
        <g>.[g ; *].twice ⊢ (..r => ..r) ..r => ..r
        <g>.[[g].twice].twice ⊢ (..r => ..r) ..r => ..r",
    );
}

#[test]
fn words_stand_in_where_no_type_tells() {
    check(
        "length = <l>.(l ; Nil -> [0] ; Cons -> <_>.length.[1].+) \
            ⊢ t ..r => ..s Int where t runs on ..r, ..s.Nil, ..q t u.Cons",
    );
}

#[test]
fn only_a_divisor_that_can_be_zero_throws() {
    check(
        "[2]./ ⊢ Int => Int
        [0].% ⊢ Int => Int.* + ε.DivZero
        <n>.[100].[n]./ ⊢ Int => Int.* + ε.DivZero
        [6].[1].[1].+./ ⊢ ε => Int.* + ε.DivZero
        [2].<d>.[d]./ ⊢ Int => Int
        <b>.(b ; True -> [2] ; False -> [3] ; /) ⊢ Bool Int => Int
        <b>.(b ; True -> [2] ; False -> [0] ; /) ⊢ Bool Int => Int.* + ε.DivZero
        divide = <d>.<n>.[n].[d]./
        [4].[2].divide ⊢ ε => Int
        [4].[0].divide ⊢ ε => Int.* + ε.DivZero",
    );
}

#[test]
fn a_hole_fits_anywhere() {
    check(
        "[1].?.[2].+ ⊢ ε => Int
        <n>.[n].?.+ ⊢ Int => Int
        [1].[?].+ ⊢ ε => Int
        [1].[2].<.<b>.b ; True -> [1].[2] ; False -> ? ⊢ ε => Int Int
        todo = ?
        f : Int => Bool Bool
        f = todo",
    );
}

#[test]
fn each_use_of_a_definition_is_typed_afresh() {
    check(
        "copy = <x>.[x].[x]
        [1].copy.[True].copy ⊢ ε => Int Int Bool Bool
        twice = <f>.(f ; f)
        [[1]].twice ⊢ ε => Int Int
        [<_>].twice ⊢ t t => ε
        [[[1].+].twice].twice ⊢ Int => Int
        [a<x>.[x]b].twice ⊢ a(t t) => b(t t)
        [Stop].twice ⊢ ε => ε.Stop",
    );
}

#[test]
fn a_scheme_says_what_its_term_does() {
    check(
        "nested = <b>.(b ; True -> [b ; True -> *].<_>.(b ; True -> *) ; False -> *)
        [1].[2].<.nested ⊢ ε => ε
        both = <x>.[x].[[x]]
        [1].[2].<.<b>.(b ; True -> [1].both ; False -> [2].[[None]]).<_>.[1].+ ⊢ ε => Int",
    );
}

#[test]
fn recursion() {
    check(
        "fact = <n>.([n].[0].== ; <b>.b ; True -> [1] ; False -> [n].[n].[1].-.fact.mul) ⊢ Int => Int
        even = <n>.([n].[0].== ; <b>.b ; True -> [True] ; False -> [n].[1].-.odd) ⊢ Int => Bool
        and odd = <n>.([n].[0].== ; <b>.b ; True -> [False] ; False -> [n].[1].-.even) ⊢ Int => Bool
        spin = spin ⊢ ε => 0
        Again^Again ⊢ ε => 0",
    );
}
