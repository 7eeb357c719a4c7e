//! What people write in a block because another language has it. Each gets one error, and its
//! words are skipped so that they are not taken for names.

use crate::SyntaxKind::*;
use crate::parser::Parser;

fn instead_of(word: &str) -> Option<&'static str> {
    Some(match word {
        "for" | "foreach" | "loop" | "repeat" | "until" => "write `while b do m` or `do m while b`",
        "match" | "switch" => super::block::CASE,
        "elif" | "elsif" | "elseif" => "write `else if`",
        "def" | "fn" | "func" | "function" | "lambda" => {
            "write `fun(x, y) e`, or `f(x, y) = { … }` in column 1"
        }
        "const" | "val" | "int" | "bool" => "write `let x = e`, or `var c = e` for a cell",
        "raise" => "write `throw E`",
        "except" => "write `try m catch E(x) n`",
        _ => return None,
    })
}

/// A keyword of another language, where what follows shows that it is not used as a name.
pub(super) fn keyword(p: &mut Parser) -> bool {
    let is_followed = matches!(p.nth(1), Name | Upper | Int | LBrace | Bang) && !p.starts_line(1);
    let Some(help) = is_followed.then(|| instead_of(p.text(0))).flatten() else { return false };
    p.error(format!("there is no `{}` in this language", p.text(0)), Some(help));
    p.skip(Error, |p| p.at(Semi));
    true
}

/// `c = e`, `c += e` or `c++`, as a statement.
pub(super) fn assignment(p: &mut Parser) -> bool {
    let (sign, range) = match (p.peek(), p.nth(1), p.nth(2)) {
        (Name, Eq, _) => (String::from("="), p.range(1)),
        (Name, Plus | Minus | Star | Slash | Percent, Eq) if p.touches(2) => {
            ([p.text(1), p.text(2)].concat(), p.range(1).cover(p.range(2)))
        }
        (Name, PlusPlus, Semi | RBrace | RParen | End) if p.touches(1) => ("++".into(), p.range(1)),
        _ => return false,
    };
    let cell = p.text(0);
    let help = match sign.as_str() {
        "=" => format!("assign with `{cell} := …`, declare with `let` or `var`, compare with `==`"),
        "++" => format!("write `{cell} := !{cell} + 1`"),
        _ => format!("write `{cell} := !{cell} {} …`", p.text(1)),
    };
    p.report(crate::ErrorKind::Syntax, range, format!("`{sign}` does not assign"), Some(&help));
    p.skip(Error, |p| p.at(Semi));
    true
}

pub(super) fn at_comment(p: &Parser) -> bool {
    p.at(Slash) && p.nth(1) == Slash && p.touches(1)
}

/// What may stand where a `;` belongs: a `//` comment, the `in` of a `let`, or a keyword.
pub(super) fn separator(p: &mut Parser) -> bool {
    if at_comment(p) {
        p.error("unexpected `//`", Some("a comment starts with `--`, and `/` divides"));
        p.skip(Error, |p| !at_comment(p) && p.starts_line(0));
    } else if p.text(0) == "in" && p.nth(1) != ColonEq {
        p.error("there is no `in` in this language", Some("write `let x = e; rest`"));
        p.node(Error, Parser::bump);
    } else {
        return keyword(p);
    }
    true
}
