//! Types.

use super::{label, term};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;

const TYPE: &str = "a type is written `inputs => outputs`, with `ε` or `()` for none";

pub(super) const DATA: &str = "a data type is written `data List(t) = Nil | Cons(t, List(t))`";

/// `Nil | Cons(t, List(t))`. A bar may also come first.
pub(super) fn variants(p: &mut Parser) {
    let mut is_first = true;
    while std::mem::take(&mut is_first) | bar(p) {
        p.node(Variant, variant);
    }
    match p.peek() {
        End => {}
        Name | Upper | LParen => {
            p.error("fields go in parentheses, and constructors are joined by `|`", Some(DATA))
        }
        _ => p.expected("`|`", Some(DATA)),
    }
}

fn bar(p: &mut Parser) -> bool {
    let found = p.text(0) == "|";
    if found {
        p.bump_as(Bar);
    }
    found
}

fn variant(p: &mut Parser) {
    if matches!(p.peek(), Upper | Name) {
        label(p);
    } else {
        p.expected("a constructor", Some(DATA));
        p.node(Label, |_| {});
    }
    if p.at(LParen) {
        p.bracketed(RParen, list);
    }
}

/// `t, u`
fn list(p: &mut Parser) {
    ty(p);
    while p.eat(Comma) {
        ty(p);
    }
}

/// The type of a signature or an alias.
pub(super) fn whole(p: &mut Parser) {
    if p.at(Name) && p.nth(1) == End {
        p.node(Error, Parser::bump);
        return p.expected("`=>`", Some(TYPE));
    }
    ty(p);
    if p.at(Comma) {
        p.error("unexpected `,`", Some("values on a stack are separated by spaces"));
    }
}

pub(super) fn ty(p: &mut Parser) {
    p.nested(|p| {
        let start = p.mark();
        let (parts, elements) = memory(p);
        if p.at(Arrow) {
            p.error("a type is written with `=>`", Some(TYPE));
        } else if !p.at(FatArrow) {
            if (parts, elements) != (1, 1) {
                p.expected(if parts == 0 { "a type" } else { "`=>`" }, Some(TYPE));
                p.complete(start, Error);
            }
            return;
        }
        p.complete(start, Memory);
        p.bump();
        exits(p);
        if matches!(p.peek(), FatArrow | Arrow) {
            p.error(
                "a type has one `=>`",
                Some("a type on a stack goes in parentheses: `t => (u => v)`"),
            );
        }
        p.complete(start, ArrowType);
    });
}

fn exits(p: &mut Parser) {
    if p.text(0) == "0" {
        return p.bump();
    }
    loop {
        p.node(Exit, |p| {
            let start = p.mark();
            let follows_plus = p.previous().kind == Plus;
            if memory(p).0 == 0 && follows_plus && !p.at(Dot) {
                p.expected("an exit", Some("an exit is a memory and a choice: `Int.Err`"));
            }
            p.complete(start, Memory);
            if p.eat(Dot) {
                if p.text(0) == "text" { p.bump_as(TextKw) } else { label(p) }
            }
        });
        if !p.eat(Plus) {
            return;
        }
    }
}

fn at_epsilon(p: &Parser) -> bool {
    p.at(Epsilon) || matches!(p.text(0), "ε" | "ϵ" | "𝜀" | "𝜖") && !at_applied(p)
}

fn at_applied(p: &Parser) -> bool {
    p.nth(1) == LParen && p.touches(1)
}

/// The children of a memory. Counts them, and those that are elements of the main stack.
fn memory(p: &mut Parser) -> (usize, usize) {
    let (mut parts, mut elements) = (0, 0);
    loop {
        match p.peek() {
            Name if at_applied(p) => p.node(Stack, stack),
            DotDot => p.node(Base, |p| {
                p.bump();
                if p.at(Name) {
                    p.bump_as(TypeVar)
                } else {
                    p.expected("a name", Some("a memory variable is written `..r`"))
                }
            }),
            _ if nothing(p) => {}
            _ if element(p) => elements += 1,
            _ => return (parts, elements),
        }
        parts += 1;
    }
}

/// Takes `ε` or `()`.
fn nothing(p: &mut Parser) -> bool {
    if at_epsilon(p) {
        p.bump_as(Epsilon);
    } else if (p.peek(), p.nth(1)) == (LParen, RParen) {
        p.bump();
        p.bump();
    } else {
        return false;
    }
    true
}

fn stack(p: &mut Parser) {
    term::location(p);
    p.bracketed(RParen, |p| {
        if (p.peek(), p.nth(1)) == (DotDot, RParen) {
            return p.bump();
        }
        while nothing(p) || element(p) {}
        let help = match p.peek() {
            FatArrow => "write `a((t => u))` for a function on `a`, or `t (u => v)` for two values",
            DotDot => "a memory variable stands for all locations, so it goes outside them",
            Comma => "values on a stack are separated by spaces",
            _ => return,
        };
        p.error(format!("unexpected `{}` in the stack of a location", p.text(0)), Some(help));
    });
}

fn element(p: &mut Parser) -> bool {
    let node = |p: &mut Parser, kind: SyntaxKind, children: fn(&mut Parser)| {
        p.node(kind, children);
        true
    };
    match p.peek() {
        Name => node(p, VarType, |p| p.bump_as(TypeVar)),
        Upper => node(p, AliasType, alias),
        LParen => node(p, ParenType, |p| p.bracketed(RParen, ty)),
        _ => false,
    }
}

fn alias(p: &mut Parser) {
    let applied = at_applied(p);
    p.bump_as(TypeName);
    if applied {
        p.bracketed(RParen, list);
    }
}
