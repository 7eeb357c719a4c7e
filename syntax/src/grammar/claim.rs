//! Claims: `#type x : t |- M : u`, `#run M = N` and the like.

use super::{binder, term, types};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;

const JUDGEMENT: &str = "a judgement is written `#type x : t, y : u |- M : type`";

pub(super) fn claim(p: &mut Parser) -> SyntaxKind {
    let word = p.text(0);
    let is_equation = matches!(word, "#run" | "#reduce" | "#equal");
    p.bump();
    if (0..).map(|n| p.nth(n)).take_while(|&kind| kind != End).any(|kind| kind == Turnstile) {
        if is_equation {
            p.error(format!("`{word}` has no context"), Some("its free names stand for any terms"));
        }
        context(p);
    }
    p.in_claim(term::term);
    match p.peek() {
        Eq if is_equation => {
            p.bump();
            p.in_claim(term::term);
        }
        Colon if matches!(word, "#type" | "#untypable") => p.node(Ascription, |p| {
            p.bump();
            types::ty(p);
        }),
        End if word == "#equal" => p.expected("`=`", Some("an equation is written `#equal M = N`")),
        Eq => p.error(format!("`{word}` takes one term"), Some("`#equal M = N` compares two")),
        Colon => p.error(format!("`{word}` takes no type"), Some(JUDGEMENT)),
        _ => {}
    }
    Claim
}

/// Takes the assumptions and the `|-` after them, which is known to come.
fn context(p: &mut Parser) {
    while !p.at(Turnstile) {
        if (p.peek(), p.nth(1)) != (Name, Colon) {
            let help = if p.at(Upper) {
                "capitals are choices: write `m` for any term"
            } else {
                JUDGEMENT
            };
            p.error("expected a name and its type here", Some(help));
            break;
        }
        p.node(Assumption, |p| {
            binder(p, Binder);
            p.bump();
            types::ty(p);
        });
        if !p.eat(Comma) && !p.at(Turnstile) {
            p.expected("`,` or `|-`", Some(JUDGEMENT));
            break;
        }
    }
    if !p.at(Turnstile) {
        p.skip(Skipped, |p| p.at(Turnstile));
    }
    p.eat(Turnstile);
}
