//! Core terms.

use super::{binder, block, is_choice, label};
use crate::SyntaxKind::{self, *};
use crate::parser::{Parser, shown};
use crate::tokens::keyword;

const POP: &str = "a pop is written `<x>`, or `a<x>` for location `a`";
const CASE: &str = "a case is written `M ; Choice -> N`";

/// Reads up to the end of the item or of the bracket around it.
pub(super) fn term(p: &mut Parser) {
    p.nested(|p| {
        let start = p.mark();
        chain(p);
        if !p.at_close() {
            while !p.at_close() {
                p.node(Case, case);
            }
            p.complete(start, Seq);
        }
    });
}

fn is_label(kind: SyntaxKind) -> bool {
    is_choice(kind) || matches!(kind, Name | Underscore)
}

fn at_label(p: &Parser) -> bool {
    p.nth(1) == Arrow && is_label(p.peek())
}

fn at_chain_end(p: &Parser) -> bool {
    p.at(Semi) || p.at_close() || at_label(p)
}

fn case(p: &mut Parser) {
    if !p.eat(Semi) {
        p.error("expected `;` before this case", Some(CASE));
    }
    let next = p.nth(1);
    if at_finally(p) {
        p.bump_as(FinallyKw);
    } else if p.at(Arrow) || at_label(p) {
        label(p);
        p.bump();
    } else if is_choice(p.peek())
        && matches!(next, FatArrow | Minus | Greater | Eq | Colon)
        && !p.ends_side(1)
    {
        label(p);
        p.error("expected `->` here", Some(CASE));
        p.bump();
    } else if is_choice(p.peek()) && starts_step(next) && !(is_label(next) && p.nth(2) == Arrow) {
        label(p);
        p.expected("`->`", Some(CASE));
    }
    chain(p);
}

/// The word is a keyword only where a term follows it without a dot. Elsewhere it is a name.
fn at_finally(p: &Parser) -> bool {
    let is_location = matches!(p.nth(1), Less | Greater) && p.touches(1);
    p.text(0) == "finally" && starts_step(p.nth(1)) && !is_location
}

fn starts_step(kind: SyntaxKind) -> bool {
    matches!(kind, Name | LBracket | LParen | LBrace | Question)
        || is_choice(kind)
        || kind.is_operator()
}

fn chain(p: &mut Parser) {
    let start = p.mark();
    step(p, true);
    if at_chain_end(p) {
        return;
    }
    while !at_chain_end(p) {
        let doubled = p.at(DotDot);
        if doubled {
            p.error("expected a term between these dots", None);
            p.node(Error, Parser::bump);
        }
        let joined = doubled || p.eat(Dot);
        if !joined && starts_step(p.peek()) {
            missing_dot(p);
            p.missing();
        }
        step(p, joined);
    }
    p.complete(start, Chain);
}

fn missing_dot(p: &mut Parser) {
    let help = match (p.previous().kind, p.peek()) {
        (Name, _) if p.at(LParen) && p.touches(0) => {
            "push arguments first, `[x].f`, or call in a block: `{ f(x) }`"
        }
        (RBracket, Name) | (Name, Less) if !p.starts_line(0) => {
            "steps are joined by `.`, and a location touches its bracket: `[x]a`, `a<x>`"
        }
        (_, Slash) if matches!(p.nth(1), Slash | Star) => "a comment starts with `--`",
        (_, Star) => "`*` is skip; multiplication is `mul`, and a loop is `(M)^*`",
        (_, Name) if matches!(p.nth(1), Eq | Colon) => {
            "a definition or signature starts in column 1"
        }
        (_, Less) => "steps are joined by `.`",
        (_, kind) if kind.is_operator() => {
            "an operator follows its operands, `[1].[2].+`, except in a block: `{ 1 + 2 }`"
        }
        _ => "steps are joined by `.`",
    };
    p.error(format!("expected `.` or `;` before {}", shown(p.text(0))), Some(help));
}

/// One node. `joined` says that no dot is missing before it.
fn step(p: &mut Parser, joined: bool) {
    if p.at(Dot) || at_chain_end(p) {
        match p.previous().kind {
            Dot if at_label(p) => p.error("a case follows `;`, not `.`", Some(CASE)),
            _ => p.expected("a term", at_label(p).then_some(CASE)),
        }
        return p.missing();
    }
    let start = p.mark();
    let (kind, next) = (p.peek(), p.nth(1));
    match kind {
        LBracket => return p.node(Push, push),
        Name | Upper if matches!(next, Less | Greater) && p.touches(1) => return p.node(Pop, pop),
        Less if at_pop(p) => return p.node(Pop, pop),
        LParen => p.node(Paren, |p| enclosed(p, RParen)),
        LBrace => block::block(p),
        Question => p.node(Hole, Parser::bump),
        Name if starts_step(next) && !(is_label(next) && p.nth(2) == Arrow) => {
            return stray_name(p);
        }
        // It may be meant as a location.
        Name if !joined => p.node(Error, Parser::bump),
        _ if kind == Name || kind.is_operator() => p.node(Var, Parser::bump),
        _ if is_choice(kind) => p.node(Choice, Parser::bump),
        _ => return junk(p),
    }
    let mut looped = kind == LParen && p.at(Star) && !at_label(p);
    if looped {
        p.node(Repeat, label);
    }
    while p.at(Caret) {
        looped = true;
        p.node(Repeat, |p| {
            p.bump();
            label(p);
        });
    }
    if looped {
        p.complete(start, Loop);
    }
}

/// A name that the next step follows without a dot. It may be no variable at all.
fn stray_name(p: &mut Parser) {
    if p.text(0) == "λ" && p.nth(1) == Name {
        p.error("there is no `λ` in a term", Some("an abstraction is written as a pop: `<x>.M`"));
        return p.skip(Error, |_| false);
    }
    if keyword(p.text(0)).is_some()
        && !matches!(p.text(0), "print" | "read" | "sample" | "not" | "and" | "or")
    {
        let message = format!("{} is a keyword only in a block", shown(p.text(0)));
        p.error(message, Some("put the statements in braces: `{ … }`"));
        return p.skip(Error, |_| false);
    }
    p.node(Error, Parser::bump);
}

fn junk(p: &mut Parser) {
    match p.peek() {
        Caret => p.error(
            "only an atom can be repeated",
            Some("put the body in parentheses: `([1].f)^*`"),
        ),
        Underscore => p.error("`_` is not a term", Some("what `<_>` pops is gone; give it a name")),
        _ => p.unexpected(),
    }
    let first = p.range(0);
    // After a character of another language, such as `#`, the rest of the line is no better.
    let line = p.at(Unknown);
    p.skip(Error, |p| {
        let resumes = if line { p.starts_line(0) } else { starts_step(p.peek()) };
        p.range(0) != first && (resumes || matches!(p.peek(), Dot | Semi))
    });
}

/// Brackets around a term, or around nothing.
pub(super) fn enclosed(p: &mut Parser, closer: SyntaxKind) {
    p.bracketed(closer, |p| {
        if !p.at_close() {
            term(p);
        }
    });
}

fn push(p: &mut Parser) {
    enclosed(p, RBracket);
    if matches!(p.peek(), Name | Upper) && p.previous().kind == RBracket && p.touches(0) {
        location(p);
    }
}

pub(super) fn location(p: &mut Parser) {
    if p.at(Upper) {
        p.error("a location starts with a lower-case letter", None);
    }
    p.bump_as(Location);
}

/// At `<`: whether this is a pop, whole or half typed, and not the operator.
fn at_pop(p: &Parser) -> bool {
    match p.nth(1) {
        Greater => true,
        Name | Underscore | Upper | Int | Text => p.touches(1) || p.nth(2) == Greater,
        _ => p.text(0) != "<",
    }
}

fn pop(p: &mut Parser) {
    if p.nth(1) == Less && !p.at(Less) {
        location(p);
    }
    if !p.eat(Less) {
        p.error("this pop has no `<`", Some(POP));
    }
    if matches!(p.peek(), Name | Underscore | Upper | Int | Text) {
        binder(p, Binder);
    } else {
        p.expected("a name or `_`", Some(POP));
    }
    let extra = (0..).take_while(|&n| matches!(p.nth(n), Name | Underscore | Comma)).count();
    if extra > 0 && p.nth(extra) == Greater {
        p.error("a pop binds one name", Some("pop twice: `<x>.<y>`"));
        while !p.at(Greater) {
            p.bump_as(if p.at(Name) { Binder } else { p.peek() });
        }
    }
    if p.at(Colon) {
        p.error(
            "a pop has no type",
            Some("types are inferred, or go in a signature: `f : Int => Int`"),
        );
        p.skip(Skipped, |p| matches!(p.peek(), Greater | Semi) || p.starts_line(0));
    }
    p.expect(Greater, "`>`", POP);
}
