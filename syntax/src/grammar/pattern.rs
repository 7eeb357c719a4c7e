//! The patterns of `case` and `let`.

use super::{binder, label};
use crate::SyntaxKind::*;
use crate::parser::Parser;

pub(super) fn pattern(p: &mut Parser) {
    if p.nth(1) != LParen {
        return p.node(Pattern, head);
    }
    p.node(Pattern, |p| {
        p.nested(|p| {
            if p.at(Underscore) {
                p.error("`_` has no fields", Some("it stands for the whole value"));
            }
            label(p);
            fields(p);
        });
    });
}

fn head(p: &mut Parser) {
    match p.peek() {
        Star | Upper | Int | Text | TrueKw | FalseKw => label(p),
        kind if matches!(kind, Name | Underscore) || kind.is_keyword() => _ = binder(p, Binder),
        _ => {
            let help =
                "a pattern is a constructor with its fields, an integer, a text, a name or `_`";
            p.expected("a pattern", Some(help));
        }
    }
}

/// `(h, Cons(_, t))`. An arrow or a `=` ends a list that is still being typed.
fn fields(p: &mut Parser) {
    if !p.eat(LParen) {
        return;
    }
    while !p.at(RParen) {
        pattern(p);
        if !p.eat(Comma) {
            if !matches!((p.peek(), p.nth(1)), (Name, Name | Comma | RParen)) {
                break;
            }
            p.expected("`,`", None);
        }
    }
    if !p.eat(RParen) {
        p.expected("`,` or `)`", None);
    }
}
