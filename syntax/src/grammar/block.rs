//! Blocks: statements and expressions.

use super::pattern::pattern;
use super::{binder, foreign, label, parameters, term};
use crate::SyntaxKind::{self, *};
use crate::parser::{Marker, Parser, shown};

/// A keyword after the expression of a `try` or `catch`, and a name elsewhere.
const FINALLY: &str = "finally";
const IF: &str = "write `if b then m else n`";
pub(super) const CASE: &str = "write `case e of { None -> m, Some(x) -> n }`";

/// Statements in braces or parentheses.
pub(super) fn block(p: &mut Parser) {
    let closer = if p.at(LBrace) { RBrace } else { RParen };
    p.nested(|p| p.node(Block, |p| p.bracketed(closer, statements)));
}

fn statements(p: &mut Parser) {
    while !p.at_close() {
        match p.peek() {
            LetKw => p.node(Let, |p| declaration(p, Binder, "write `let x = e`")),
            VarKw => p.node(Cell, |p| declaration(p, Location, "write `var c = e`")),
            _ if foreign::assignment(p) => {}
            _ if foreign::at_comment(p) => {}
            kind if kind == Semi || starts_expression(kind) => expression(p),
            _ => junk(p),
        }
        if p.at(Semi) && is_finally(p, 1) {
            p.error("the `;` before this `finally` ends the statement", Some("remove the `;`"));
        }
        if foreign::separator(p) {
            p.eat(Semi);
            continue;
        }
        if p.eat(Semi) || p.at_close() || !starts_statement(p.peek()) {
            continue;
        }
        let help = match p.peek() {
            Name | LParen if p.previous().kind == SampleKw && !p.starts_line(0) => {
                "`sample` takes nothing; to draw from a declared stream, write its name alone"
            }
            LParen if !p.starts_line(0) => {
                "a name, a call or `(e)` can be called, with no space: `f(x)(y)`, `(!c)(x)`"
            }
            Name | Int if p.previous().kind == Name && !p.starts_line(0) => {
                "a call is written `f(x)`, and statements are separated by `;`"
            }
            _ => "statements are separated by `;`",
        };
        p.expected("`;`", Some(help));
        p.missing();
    }
}

fn junk(p: &mut Parser) {
    let token = shown(p.text(0));
    match p.peek() {
        ElseKw | CatchKw if p.previous().kind == Semi => {
            p.error(
                format!("the `;` before this {token} ends the statement"),
                Some("remove the `;`"),
            );
        }
        Dot if p.previous().kind == Int && p.nth(1) == Int => {
            p.error("there are no fractions", Some("all numbers are integers"));
        }
        Comma => {
            let help =
                "there are no tuples: use a constructor, as in `Pair(a, b)`, or two statements";
            p.error("unexpected `,`", Some(help));
        }
        LBracket | Dot | Caret | Less => {
            p.error(
                format!("unexpected {token} in a block"),
                Some("a core term goes in backticks here"),
            );
        }
        ColonEq => p.error("only a cell can be assigned to", Some("write `c := e`")),
        _ => p.unexpected(),
    }
    p.skip(Error, |p| p.at(Semi));
}

fn declaration(p: &mut Parser, role: SyntaxKind, help: &str) {
    p.bump();
    if role == Location && p.at(Underscore) {
        p.error("a cell needs a name", Some(help));
    }
    if role == Binder && (p.peek(), p.nth(1)) == (Upper, LParen) {
        pattern(p);
    } else {
        binder(p, role);
    }
    if p.at(ColonEq) {
        p.error("a declaration is written with `=`", Some(help));
        p.bump();
    } else {
        p.expect(Eq, "`=`", help);
    }
    expression(p);
}

fn starts_statement(kind: SyntaxKind) -> bool {
    starts_expression(kind) || matches!(kind, LetKw | VarKw)
}

fn starts_expression(kind: SyntaxKind) -> bool {
    matches!(kind, Name | Upper | Int | Text | LParen | LBrace | LQuote | Question | Bang | Minus)
        || matches!(kind, IfKw | CaseKw | WhileKw | DoKw | TryKw | FunKw | NotKw | TrueKw | FalseKw)
        || matches!(kind, BreakKw | ContinueKw | ReturnKw | ThrowKw | PrintKw | ReadKw | SampleKw)
}

const NOT_LEVEL: u8 = 3;
const NEGATION_LEVEL: u8 = 7;

/// How tightly a binary operator binds.
fn level(kind: SyntaxKind) -> Option<u8> {
    Some(match kind {
        OrKw => 1,
        AndKw => 2,
        Less | LessEq | Greater | GreaterEq | EqEq | NotEq | Eq => NOT_LEVEL,
        PlusPlus => 4,
        Plus | Minus => 5,
        Star | Times | Slash | Percent => 6,
        _ => return None,
    })
}

fn expression(p: &mut Parser) {
    operators(p, 0);
}

/// An expression whose operators are of level `least` or above. Those of a level share a node.
fn operators(p: &mut Parser, least: u8) {
    p.nested(|p| {
        let start = p.mark();
        operand(p);
        let next = |p: &Parser| level(p.peek()).filter(|_| !foreign::at_comment(p));
        while let Some(current) = next(p).filter(|&level| level >= least) {
            let mut chained = false;
            while next(p) == Some(current) {
                if p.at(Eq) {
                    p.error(
                        "`=` only follows `let x` or `var c`",
                        Some("compare with `==`, or assign with `:=`"),
                    );
                } else if chained && current == NOT_LEVEL {
                    p.error("comparisons do not chain", Some("write `a < b and b < c`"));
                }
                chained = true;
                p.bump();
                operators(p, current + 1);
            }
            p.complete(start, Binary);
        }
    });
}

fn operand(p: &mut Parser) {
    let start = p.mark();
    let first = p.peek();
    let kind = match first {
        LParen | LBrace => {
            block(p);
            return applications(p, start);
        }
        Name if p.nth(1) == ColonEq => {
            p.bump_as(Location);
            p.bump();
            expression(p);
            Assign
        }
        Name if foreign::keyword(p) => return,
        Name | Upper => {
            p.node(if first == Name { Var } else { Choice }, Parser::bump);
            if !arguments(p) {
                return;
            }
            if first == Name { Call } else { Construct }
        }
        Int | Text | TrueKw | FalseKw => return p.node(Choice, Parser::bump),
        Question => return p.node(Hole, Parser::bump),
        LQuote => return p.node(Quote, |p| term::enclosed(p, RQuote)),
        _ if starts_expression(first) => form(p),
        LetKw | VarKw => {
            let message =
                format!("{} starts a statement, so it cannot stand here", shown(p.text(0)));
            match p.starts_line(0) {
                true => p.expected("an expression", None),
                false => p.error(message, Some("put it in braces with the statements that use it")),
            }
            Error
        }
        _ => {
            p.expected(
                "an expression",
                p.at(LBracket).then_some("a core term goes in backticks here"),
            );
            Error
        }
    };
    p.complete(start, kind);
    if kind == Call {
        applications(p, start);
    }
}

/// The further lists of arguments that touch a call or a closing bracket.
fn applications(p: &mut Parser, start: Marker) {
    let mut is_applied = false;
    while p.touches(0) && arguments(p) {
        is_applied = true;
    }
    if is_applied {
        p.complete(start, Apply);
    }
}

/// The children of a form that opens with a keyword or a sign.
fn form(p: &mut Parser) -> SyntaxKind {
    if p.at(IfKw) {
        return conditional(p);
    }
    let first = p.peek();
    p.bump();
    match first {
        Bang if matches!(p.peek(), Name | Upper) => {
            term::location(p);
            Deref
        }
        Bang => {
            p.expected("the name of a cell", Some("`!c` reads a cell; negation is `not`"));
            if p.at(LParen) {
                block(p);
            }
            Error
        }
        Minus | NotKw => {
            operators(p, if first == Minus { NEGATION_LEVEL } else { NOT_LEVEL });
            Unary
        }
        WhileKw => {
            expression(p);
            introduced(p, DoKw, "`do`", "write `while b do m`");
            While
        }
        DoKw => {
            expression(p);
            introduced(p, WhileKw, "`while`", "write `do m while b`");
            DoWhile
        }
        CaseKw => {
            expression(p);
            p.expect(OfKw, "`of`", CASE);
            if p.at(LBrace) {
                p.bracketed(RBrace, arms)
            } else {
                p.expected("`{`", Some(CASE))
            }
            Match
        }
        TryKw => {
            expression(p);
            if !p.at(CatchKw) && p.nth(1) != CatchKw && p.text(0) != FINALLY {
                p.expected("`catch`", Some("write `try m catch E(x) n`, or `try m finally n`"));
            }
            while p.at(CatchKw) {
                p.node(Arm, handler);
            }
            if p.text(0) == FINALLY {
                p.node(Finally, |p| {
                    p.bump_as(FinallyKw);
                    expression(p);
                });
            }
            Try
        }
        ThrowKw => {
            label(p);
            arguments(p);
            Throw
        }
        FunKw => {
            if !p.at(LParen) {
                let help = match (p.peek(), p.nth(1)) {
                    (Name, LParen) => "a `fun` has no name: write `let f = fun(x, y) e`",
                    _ => "write `fun(x, y) e`",
                };
                p.expected("`(`", Some(help));
                p.skip(Skipped, |p| matches!(p.peek(), Semi | Comma));
                return Error;
            }
            parameters(p, Binder);
            body(p, "write `fun(x, y) e`");
            Fun
        }
        PrintKw => {
            expression(p);
            Print
        }
        ReadKw | SampleKw => {
            if p.at(LParen) && p.nth(1) == RParen {
                arguments(p);
            }
            Input
        }
        _ => {
            if first == ReturnKw && starts_expression(p.peek()) && !is_finally(p, 0) {
                expression(p);
            }
            Jump
        }
    }
}

/// Whether a token that could be the name `finally` starts a clause, since an expression follows it.
fn is_finally(p: &Parser, ahead: usize) -> bool {
    let next = p.nth(ahead + 1);
    p.text(ahead) == FINALLY
        && starts_expression(next)
        && !matches!(next, LParen | Minus | WhileKw | DoKw)
}

/// A keyword and the expression after it.
fn introduced(p: &mut Parser, keyword: SyntaxKind, name: &str, help: &str) {
    p.expect(keyword, name, help);
    expression(p);
}

/// An expression that no arrow introduces, though other languages have one there.
fn body(p: &mut Parser, help: &str) {
    if matches!(p.peek(), Arrow | FatArrow) {
        p.error("no arrow belongs here", Some(help));
        p.bump();
    }
    expression(p);
}

fn conditional(p: &mut Parser) -> SyntaxKind {
    loop {
        p.node(Branch, |p| {
            p.bump();
            expression(p);
            introduced(p, ThenKw, "`then`", IF);
        });
        if !p.eat(ElseKw) {
            return If;
        }
        if !p.at(IfKw) {
            expression(p);
            return If;
        }
    }
}

fn arms(p: &mut Parser) {
    if p.at(RBrace) {
        p.expected("an arm", Some(CASE));
    }
    while !p.at_close() {
        p.node(Clause, |p| {
            pattern(p);
            if p.at(FatArrow) {
                p.error("expected `->` here", Some(CASE));
                p.bump();
            } else {
                p.expect(Arrow, "`->`", CASE);
            }
            expression(p);
        });
        if !p.eat(Comma) && !p.at_close() {
            p.expected("`,`", Some("arms are separated by `,`; several statements go in braces"));
            let at_arm = |p: &Parser| p.at(Upper) && matches!(p.nth(1), Arrow | LParen);
            p.skip(Skipped, |p| p.at(Comma) || at_arm(p));
            p.eat(Comma);
        }
    }
}

fn handler(p: &mut Parser) {
    p.bump();
    label(p);
    // In `catch E (x)`, the parentheses are the handler unless something follows them.
    let names = (1..).take_while(|&n| matches!(p.nth(n), Name | Underscore | Comma)).count();
    let followed = || {
        p.nth(names + 1) == RParen
            && p.nth(names + 2) != Minus
            && starts_expression(p.nth(names + 2))
            && !is_finally(p, names + 2)
    };
    if p.at(LParen) && (p.touches(0) || followed()) {
        parameters(p, Binder);
    }
    body(p, "write `try m catch E(x) n`");
}

/// `(a, b)`, if that follows on the same line.
fn arguments(p: &mut Parser) -> bool {
    if !p.at(LParen) || p.starts_line(0) {
        return false;
    }
    let list = |p: &mut Parser| {
        while !p.at_close() {
            expression(p);
            if !p.eat(Comma) {
                break;
            }
        }
    };
    let start = p.mark();
    // A `;` here most likely ends a statement whose call is still being typed.
    p.bracketed_until(RParen, Semi, list);
    p.complete(start, Args);
    true
}
