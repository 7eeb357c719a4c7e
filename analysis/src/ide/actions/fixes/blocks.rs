//! The fixes that the warnings about blocks come with.
//!
//! ```text
//! { n + 1; 3 }                 { let _ = n + 1; 3 }
//! { map(double, xs) }          { map(fun(x) double(x), xs) }
//! ```

use fmc_syntax::{SyntaxKind, lex};
use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::{MAX_MISTAKES, fix};
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::blocks::{Fix, Warning, warnings};
use crate::ide::actions::Action;

pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let action = |warning: &Warning| {
        let (code, range) = (warning.diagnostic.code, warning.diagnostic.range);
        let (title, edits) = match warning.fix.as_ref()? {
            Fix::Edit(title, edits) => (title.clone(), edits.clone()),
            Fix::Discard => ("Discard it with `let _ =`".into(), discard(snapshot, item, range)),
            Fix::RenameCell(name, places) => {
                let new = unused_name(snapshot, name);
                let mut edits =
                    Vec::from_iter(places.iter().map(|&at| TextEdit::replace(at, &new)));
                edits.sort_by_key(|edit| edit.range.start());
                (format!("Rename the cell `{name}` to `{new}`"), edits)
            }
        };
        Some(fix(snapshot, item, (code, range), title, edits))
    };
    let touched = warnings(snapshot.db(), item).iter().filter(|it| touches(it.diagnostic.range));
    touched.take(MAX_MISTAKES).filter_map(action).collect()
}

/// A `let` stands only directly in a block.
fn discard(snapshot: &Snapshot, item: ItemId, value: TextRange) -> Vec<TextEdit> {
    let covering = snapshot.source(item).parse.syntax().covering_element(value);
    match covering.ancestors().find(|node| node.text_range() != value) {
        Some(parent) if parent.kind() == SyntaxKind::Block => {
            vec![TextEdit::insert(value.start(), "let _ = ")]
        }
        _ => {
            vec![TextEdit::insert(value.start(), "{ let _ = "), TextEdit::insert(value.end(), " }")]
        }
    }
}

/// A cell is known everywhere by its name, so the new one is in no file.
fn unused_name(snapshot: &Snapshot, old: &str) -> String {
    let tokens = snapshot.files().into_iter().flat_map(|file| lex(snapshot.text(file)));
    let taken = FxHashSet::from_iter(tokens.map(|(_, word)| word).filter(|it| it.starts_with(old)));
    let mut names = (2..).map(|number| format!("{old}{number}"));
    names.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use crate::ide::actions::fixes::check;

    const LIST: &str = "type List(t) = ε => ε.Nil + List(t) t.Cons\n\
        map(f, l) = { case l of { Nil -> Nil, Cons(h, t) -> Cons(f(h), map(f, t)) } }\n\
        double(x) = { 2 * x }\n";

    #[track_caller]
    fn with_lists(before: &str, title: &str, after: &str) {
        check(&format!("{LIST}{before}"), &[title], &format!("{LIST}{after}"));
    }

    #[test]
    fn a_value_is_discarded() {
        let title = ["Discard it with `let _ =`"];
        check("f(n) = { $0n + 1; 3 }", &title, "f(n) = { let _ = n + 1; 3 }");
        check("f(n) = { if flip then $0n; 3 }", &title, "f(n) = { if flip then { let _ = n }; 3 }");
        check(
            "each(f) = { f(1); f(2); 0 }\ng = { each(fun(x) $0x) }",
            &title,
            "each(f) = { f(1); f(2); 0 }\ng = { each(fun(x) { let _ = x }) }",
        );
    }

    #[test]
    fn a_cell_gets_a_name_that_no_file_has() {
        let once = "once(f) = { var i = 0; var i2 = 0; f() }\n";
        check(
            &format!("{once}g = {{ var i = 1; once($0fun() i := !i + 1); {{ var i = 2; !i }} }}"),
            &["Rename the cell `i` to `i3`"],
            &format!("{once}g = {{ var i3 = 1; once(fun() i3 := !i3 + 1); {{ var i = 2; !i }} }}"),
        );
    }

    #[test]
    fn a_cell_that_others_know_by_its_name_keeps_it() {
        let once = "once(f) = { var i = 0; f() }\nshow = { print !i }\ncore = i<x>.[x]i\n";
        for other in ["show", "core", "`i<x>.[x]i`"] {
            check(&format!("{once}g = {{ var i = 1; {other}; once($0fun() print !i) }}"), &[], "");
        }
    }

    #[test]
    fn a_definition_becomes_a_function() {
        let (before, after) =
            ("f(l) = { map($0double, l) }", "f(l) = { map(fun(x) double(x), l) }");
        with_lists(before, "Change to `fun(x) double(x)`", after);
    }

    #[test]
    fn the_function_that_a_definition_gives_is_called() {
        let (inc, title) = ("inc = { fun(n) n + 1 }\n", ["Call the function that `inc` gives"]);
        check(&format!("{inc}f = {{ $0inc(2) }}"), &title, &format!("{inc}f = {{ inc()(2) }}"));
    }

    #[test]
    fn what_is_swapped_is_exchanged() {
        let (before, after) = ("f(l) = { $0map(l, fun(x) x) }", "f(l) = { map(fun(x) x, l) }");
        with_lists(before, "Exchange the two arguments", after);
        with_lists("f = { $0Cons(Nil, 1) }", "Exchange the two fields", "f = { Cons(1, Nil) }");
    }

    #[test]
    fn a_constructor_is_respelt() {
        with_lists("f = { Cons(1, $0Nill) }", "Change to `Nil`", "f = { Cons(1, Nil) }");
    }

    #[test]
    fn arms_are_added() {
        with_lists(
            "f(l) = { $0case l of { Nil -> 0 } }",
            "Add an arm for `Cons(_, _)`",
            "f(l) = { case l of { Nil -> 0, Cons(_, _) -> ? } }",
        );
    }
}
