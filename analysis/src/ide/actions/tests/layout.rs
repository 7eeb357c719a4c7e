//! What a rewrite does not change stays as it was written.

use super::{check, offered};
use crate::tests::fixture::Fixture;

#[test]
fn layout_and_spelling_survive() {
    check("beta", "f =\n  $0[1]\n  .<x>\n  .[ x ]λ\n  .((g))\n", "f =\n  [ 1 ]λ\n  .((g))\n");
    check("beta", "$0[⊤].⟨x⟩.(x;⊤→⋆)", "⊤;⊤→⋆");
    check("reject", "f = $0B\n  ; A -> g\n  ; B -> h\n", "f = B\n  ; B -> h\n");
}

#[test]
fn edits_are_small() {
    let fixture = Fixture::new("$0[1].<x>.first.second.[x].third.fourth");
    let action = offered(&fixture, fixture.range()).remove(0);
    let edits = fixture.analysis().action_edits(fixture.file, &action).unwrap();
    let edits: Vec<_> = edits.iter().map(|it| (u32::from(it.range.len()), &*it.text)).collect();
    assert_eq!(edits, [(8, ""), (1, "1")]);
}

#[test]
fn a_comment_moves_with_its_step() {
    check(
        "passage",
        "f =\n  $0[1]a. -- push\n  <x>. -- pop\n  x\n",
        "f =\n  <x>. -- pop\n  [1]a. -- push\n  x\n",
    );
}

#[test]
fn a_comment_stays_when_its_code_goes() {
    check("beta", "f =\n  $0[1].<x>. -- one\n  [x].print\n", "f =\n  -- one\n  [1].print\n");
    check("reject", "f = $0B ; A -> -- no\n  g\nh = *", "f = B -- no\nh = *");
    check("select", "f = $0A ; -- yes\r\n  A -> g\r\n", "f = -- yes\r\n  g\r\n");
    check("select", "g = *\n$0A ; -- yes\n  A -> g\n", "g = *\n-- yes\ng\n");
}

#[test]
fn a_comment_is_not_copied() {
    check("unroll", "$0(f -- once\n  ; g)^*", "f\n; g\n; (f -- once\n  ; g)^*");
}

#[test]
fn a_formatted_item_stays_formatted() {
    let before = "main =\n  [3]n\n  ; (\n    n<x>.[x]n.[x].[0].> ; <more>.more\n    ; True -> step\n  )$0^*\n  ; False -> *\n";
    let after = "\
main =
  [3]n
  ; (
    n<x>.[x]n.[x].[0].> ; <more>.more
    ; True -> step
    ; (
      n<x>.[x]n.[x].[0].> ; <more>.more
      ; True -> step
    )^*
  )
  ; False -> *
";
    check("unroll", before, after);
    check("unroll", &before.replace('\n', "\r\n"), &after.replace('\n', "\r\n"));
}

#[test]
fn in_another_item_only_the_new_lines_are_laid_out() {
    check(
        "unroll",
        "main  =  [ 3 ]n\n      ; (first_long_step\n      ; second)$0^*\n      ;  g\n",
        "main  =  [ 3 ]n\n      ; (\n        first_long_step\n        ; second\n        ; (\n          first_long_step\n          ; second\n        )^*\n      )\n      ;  g\n",
    );
}
