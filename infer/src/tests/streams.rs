//! Streams are counted where that works, and never cause an error where it does not.

use super::file::check;

#[test]
fn counted() {
    check(
        "print = <v>.[v]out ⊢ t => out(t)
        in<x>.in<y>.[x].[y].+.print ⊢ in(Int Int) => out(Int)
        rnd<x>.[x].[2].%.[0].== ⊢ rnd(Int) => Bool
        <b>.(b ; True -> [1]out ; False -> [2]out) ⊢ Bool => out(Int)
        twice = <f>.(f ; f)
        [[1]out].twice ⊢ ε => out(Int Int)
        four = [[[1]out].twice].twice
        four.four ⊢ ε => out(Int Int Int Int Int Int Int Int)
        four.four.[0]out ⊢ ε => out(..)",
    );
}

#[test]
fn uncounted() {
    check(
        "maybe = <b>.(b ; True -> [1]out ; False -> *) ⊢ Bool => out(..)
        maybe.[2]out ⊢ Bool => out(..)
        ([1]out)^* ⊢ out(..) => 0
        skip = (in<x>.[x].[0].==.<b>.b)^False ; True -> * ⊢ in(..) => ε
        skip.[1]out ⊢ in(..) => out(Int)
        down = <n>.([n].[0].== ; <b>.b ; True -> * ; False -> [n]out.[n].[1].-.down) ⊢ Int => out(..)
        [maybe] ⊢ ε => (Bool => out(..))
        <b>.(b ; True -> [[1]]out ; False -> [<_>]out) ⊢ Bool => out(..)
        <f>.[1]out.f ⊢ (..r => ..s) ..r => ..s out(..)",
    );
}

#[test]
fn a_signature_promises_its_streams() {
    check(
        "silent : Int => ε
        silent = <x>.[x]out ⊢ miscounted out at `[x]out`
        once : Int => out(Int)
        once = <x>.[x]out.[x]out ⊢ miscounted out at `*`
        any : Int => out(..)
        any = <x>.[x]out.[x]out
        ([1].once)^* ⊢ out(..) => 0
        pure : (Int => ε) => ε
        pure = <f>.[1].f
        [any].pure ⊢ (Int => out(..)) from `any` is no (Int => ε) at `pure`
        run : (..r => ..s) ..r => ..s
        run = <f>.f
        [1].[any].run ⊢ ε => out(..)",
    );
}

#[test]
fn a_variable_on_an_input_stream_is_an_integer() {
    check(
        "get : in(t) => t
        get = in<x>.[x]
        get ⊢ in(Int) => Int",
    );
}
