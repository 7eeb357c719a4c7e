//! Checking a definition against its signature, and using that at a call.

use super::file::check;

#[test]
fn a_signature_may_be_any_instance() {
    check(
        "narrow : Int => Int
        narrow = <x>.[x]
        deeper : t a(u) => a(u) t Int
        deeper = [1]
        wider : ε => Int.* + Bool.Err
        wider = [1]
        void : Int => Bool
        void = *^*
        [True].narrow ⊢ Bool from `True` is no Int at `narrow`
        wider ⊢ ε => Int.* + Bool.Err",
    );
}

#[test]
fn a_type_variable_is_rigid_inside_and_fresh_outside() {
    check(
        "same : t => t
        same = <x>.[x]
        [1].same.[True].same ⊢ ε => Int Bool
        cast : t => u
        cast = <x>.[x] ⊢ t from `<x>.[x]` is no u at `*`
        next : t => Int
        next = [1].+ ⊢ t from `[1].+` is no Int at `+`
        force : t => ε
        force = <x>.x ⊢ RunsVariable(\"t\") at `x`",
    );
}

#[test]
fn a_memory_variable_stands_for_every_stack() {
    check(
        "dip : (..r => ..s) t ..r => ..s t
        dip = <f>.<x>.f.[x]
        [1].[True].[[2].+].dip ⊢ ε => Int Bool
        [0].[a<x>.[x]b].dip ⊢ a(t) => b(t) Int
        try : (..r => ..s.* + ..q.Err) (..q => ..s) ..r => ..s
        try = <m>.<h>.(m ; Err -> h)
        [[0]].[Err].try ⊢ ε => Int
        [0].[Err].dip ⊢ (ε => ε.Err) from `Err` is no (..r => ..s) at `dip`",
    );
}

#[test]
fn a_memory_variable_is_rigid() {
    check(
        "twice : (..r => ..s) ..r => ..s
        twice = <f>.(f ; f) ⊢ needs ..r at `f`
        above : (..r => ..s) ..r => ..s
        above = <f>.[1].f ⊢ needs ..r at `f`
        again : (ε => ..s) => ..s
        again = <f>.(f ; f) ⊢ needs ε at `f`",
    );
}

#[test]
fn a_function_argument_may_expand() {
    check(
        "on_one : (Int => Int) => Int
        on_one = <f>.[1].f
        [*].on_one ⊢ ε => Int
        [[2].+].on_one ⊢ ε => Int
        [+].on_one ⊢ (Int Int => Int) from `+` is no (Int => Int) at `on_one`
        [[2].<].on_one ⊢ (Int => Bool) from `[2].<` is no (Int => Int) at `on_one`
        [<x>.[x].[x]./].on_one ⊢ (Int => Int.* + ε.DivZero) from `/` is no (Int => Int) at `on_one`",
    );
}

#[test]
fn a_signature_allows_recursion_at_another_type() {
    check(
        "nest : Int t => Int
        nest = <n>.<x>.([n].[0].== ; <b>.b ; True -> [0] ; False -> [[x]].[n].[1].-.nest)",
    );
}

#[test]
fn the_body_must_keep_to_the_depths_and_exits() {
    check(
        "below : Int => Int
        below = <x>.<y>.[x] ⊢ (0) lacks 1 at `<y>.[x]`
        more : Int => Int
        more = <x>.[x].[x] ⊢ (2), but (1) by the signature, at `*`
        total : Int Int => Int
        total = / ⊢ unhandled ε.DivZero at `/`
        [1].more.[2].total ⊢ ε => Int",
    );
}
