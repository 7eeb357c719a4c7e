//! What is reported of an ill-typed term, and where.

use super::file::{File, check};

#[test]
fn depths_that_disagree() {
    check(
        "flip = [1].[2].<.<b>.b
        ([0])^* ⊢ (1), but (0) by the loop, at `*`
        (a<_>)^* ⊢ a(0), but a(1) by the loop, at `*`
        flip ; True -> [3].[4] ; False -> [3] ⊢ (1), but (2) by `*`, at `*`
        one = [1]a
        flip ; True -> one ; False -> * ⊢ a(0), but a(1) by `one`, at `*`
        many = flip ; True -> [1] ; False -> many.many ⊢ (2), but (1) by `*`, at `many`",
    );
}

#[test]
fn types_that_contain_themselves() {
    check(
        "[<w>.[w].w].<w>.[w].w ⊢ Cyclic at `w`
        [k<f>.[f]k.f]k.k<f>.[f]k.f ⊢ Cyclic at `f`
        (<g>.[<_>.g])^* ⊢ Growing at `g`
        eat = <_>.eat ⊢ Growing at `eat`",
    );
}

#[test]
fn a_mismatch_names_where_the_value_comes_from() {
    check(
        "[False].[2].+ ⊢ Bool from `False` is no Int at `+`
        [1].[2].<.<b>.[b]a.[3].a<c>.[c].mul ⊢ Bool from `<` is no Int at `mul`
        [1].[2].<.<b>.(b ; True -> [1] ; False -> [None]).[1].- ⊢ (ε => ε.1 + ε.None) from `None` is no Int at `-`
        test = [0].==
        test.[1].+ ⊢ Bool from `test` is no Int at `+`
        f : Bool => Int
        f = <b>.[b].[1].+ ⊢ Bool from `b` is no Int at `+`",
    );
}

#[test]
fn independent_errors_are_all_reported() {
    check(
        "[True].[1].+.[False].[2].mul.([1])^* ⊢ Bool from `True` is no Int at `+` \
            | Bool from `False` is no Int at `mul` | (3), but (2) by the loop, at `*`
        main = [1].[0]./.<x>.<y>.a<z>.Err ⊢ unhandled ε.DivZero at `/` | (0) lacks 1 at `<y>.a<z>.Err` \
            | a(0) lacks 1 at `a<z>.Err` | unhandled ε.Err at `Err`",
    );
}

#[test]
fn no_error_follows_from_another() {
    check(
        "broken = [True].[1].+.[1].+.[1].+ ⊢ Bool from `True` is no Int at `+`
        f : ε => Bool Bool
        f = broken
        g : ε => Int
        g = [1].[2].<.<b>.(b ; True -> [1] ; False -> *) ; [1].+ ⊢ (0), but (1) by `*`, at `*`
        h : ε => Int
        h = <x>.<y>.<z>.[x].[y].+ ⊢ (0) lacks 1 at `<x>.<y>.<z>.[x].[y].+`
        main = broken.+.<_>",
    );
}

#[test]
fn an_unhandled_choice_is_reported_where_it_leaves_with_its_payload() {
    check(
        "risky = [1].[2].<.<b>.b ; True -> * ; False -> [7].Fail
        safe : ε => ε
        safe = risky ; Fail -> <_>
        careless : ε => ε
        careless = risky ⊢ unhandled Int.Fail at `risky`
        main = safe.careless.risky ⊢ unhandled Int.Fail at `risky`",
    );
}

#[test]
fn a_payload_is_read_when_all_is_known() {
    check(
        "main = [A].(<x>.([1].[2].<.<b>.b ; True -> [B] ; False -> [x].Stop) ; Stop -> Out)^* \
            ⊢ unhandled (ε => ε.A + ε.B).Out at `Out`",
    );
}

#[test]
fn lints() {
    for (source, expected) in [
        ("[1] ; Err -> [2]", &["Unreachable at `[1] ; Err -> [2]`"][..]),
        ("[2]./ ; DivZero -> [0]", &["Unreachable at `[2]./ ; DivZero -> [0]`"]),
        ("([1]out)^*", &["NeverExits at `([1]out)^*`"]),
        ("/ ; DivZero -> [0]", &[]),
        ("<f>.(f ; Err -> *)", &[]),
        ("<f>.f^*", &[]),
        ("? ; Err -> *", &[]),
        ("run = <x>.x\nrun ; Err -> *", &[]),
        ("(Break)^*", &[]),
    ] {
        let file = File::new(source);
        assert_eq!(file.problems(file.last()), expected, "{source}");
    }
}
