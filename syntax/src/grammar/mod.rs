//! The grammar: items here, and terms, blocks and types in a file each.

mod block;
mod claim;
mod foreign;
mod pattern;
mod term;
#[cfg(test)]
mod tests;
mod types;

use crate::Head;
use crate::SyntaxKind::{self, *};
use crate::parser::{ErrorKind, Parser, shown};

pub(crate) fn item(p: &mut Parser, head: Head) {
    let start = p.mark();
    let foreign = reject_cfmc(p);
    let kind = match head {
        Head::Blank => return,
        Head::Import => import(p),
        Head::Claim => claim::claim(p),
        Head::Alias(_) => alias(p),
        Head::Stream(_) => stream(p),
        Head::Signature(_) => signature(p),
        Head::Definition(_) => definition(p, foreign),
        Head::Bare => {
            body(p, foreign);
            Bare
        }
    };
    if !p.at(End) {
        match (kind, p.peek()) {
            (Signature, Eq) => {
                p.error("a signature ends with its type", Some("put `name = M` on the next line"))
            }
            (Alias, _) if matches!(p.text(0), "+" | "|") => {
                let help = "write `data Option(t) = None | Some(t)`, or give each constructor an exit: \
                            `ε => ε.None + t.Some`";
                p.error(format!("unexpected {}", shown(p.text(0))), Some(help))
            }
            (Stream, _) if matches!(p.text(0), "+" | "|") => {
                let help =
                    "name the values first: `data Side = Heads | Tails`, `stream coin : Side`";
                p.error(format!("unexpected {}", shown(p.text(0))), Some(help))
            }
            (Signature | Alias | Stream, Dot) => {
                p.error("an exit has one choice", Some("exits are joined by `+`"))
            }
            _ => p.unexpected(),
        }
        p.skip(Skipped, |_| false);
    }
    p.complete(start, kind);
}

fn reject_cfmc(p: &mut Parser) -> bool {
    let found =
        (0..).take_while(|&n| p.nth(n) != End).find_map(|n| match (p.nth(n), p.nth(n + 1)) {
            (Unknown, Name | Underscore)
                if matches!(p.text(n), "@" | "#")
                    && p.touches(n + 1)
                    && p.nth(n + 2) != Name
                    && !is_near_claim(p, n) =>
            {
                Some(p.range(n).cover(p.range(n + 1)))
            }
            (Name, Arrow) if p.text(n) == "otherwise" => Some(p.range(n)),
            _ => None,
        });
    let Some(range) = found else { return false };
    let message = "this is cFMC: `@a`, `#a`, `new` and `otherwise` are not part of this calculus";
    let help = "locations are not values here, so name them directly (`[x]a`, `a<x>`), and give each \
                case its choice (`M ; Err -> N`)";
    p.report(ErrorKind::Cfmc, range, message.into(), Some(help));
    p.give_up();
    true
}

/// Whether an item starts with a `#` and a word, which is more likely a misspelt claim than a location.
fn is_near_claim(p: &Parser, ahead: usize) -> bool {
    ahead == 0 && p.text(0) == "#" && p.text(1).len() > 2
}

fn body(p: &mut Parser, foreign: bool) {
    if foreign { p.skip(Error, |_| false) } else { term::term(p) }
}

fn import(p: &mut Parser) -> SyntaxKind {
    p.bump_as(ImportKw);
    p.expect(Text, "a path in quotes", "an import is written `import \"lists.fmc\"`");
    Import
}

fn alias(p: &mut Parser) -> SyntaxKind {
    let is_data = p.text(0) == "data";
    let help =
        if is_data { types::DATA } else { "an alias is written `type Name(t) = ε => t.Some`" };
    p.bump_as(if is_data { DataKw } else { TypeKw });
    match p.peek() {
        Upper => p.bump_as(TypeName),
        Name => {
            p.error("the name of a type starts with a capital letter", Some(help));
            p.bump_as(TypeName);
        }
        _ => p.expected("the name of a type", Some(help)),
    }
    if p.at(LParen) {
        parameters(p, TypeVar);
    }
    match p.expect(Eq, "`=`", help) {
        true if is_data => p.node(DataType, types::variants),
        true => types::whole(p),
        false => p.skip(Error, |_| false),
    }
    Alias
}

fn stream(p: &mut Parser) -> SyntaxKind {
    let help = "a stream is declared as `stream coin : Bool`";
    p.bump_as(StreamKw);
    if p.at(Upper) {
        p.error("the name of a stream starts with a lower-case letter", Some(help));
    }
    p.bump_as(Location);
    if p.expect(Colon, "`:`", help) {
        types::whole(p)
    } else {
        p.skip(Error, |_| false)
    }
    Stream
}

fn item_name(p: &mut Parser) {
    if p.at(Upper) {
        let message = format!("{} is a choice, so it cannot be defined", shown(p.text(0)));
        let help = match p.nth(1) {
            Colon => "a type is given to a name in lower case: `m : type`, and `m = …` below it",
            _ => "start the name in lower case, or write `type` before an alias",
        };
        p.error(message, Some(help));
        p.give_up();
    }
    p.bump_as(ItemName);
}

fn signature(p: &mut Parser) -> SyntaxKind {
    item_name(p);
    p.bump();
    types::whole(p);
    Signature
}

fn definition(p: &mut Parser, foreign: bool) -> SyntaxKind {
    item_name(p);
    if p.at(LParen) {
        parameters(p, Binder);
    }
    if p.at(ColonEq) {
        p.error(
            "a definition is written with `=`",
            Some("`c := e` belongs in a block: `{ c := 1 }`"),
        );
        p.bump();
    } else {
        p.expect(Eq, "`=`", "a definition is written `name = M`");
    }
    body(p, foreign);
    Definition
}

/// `(x, y)`, whose names get the kind `role`.
fn parameters(p: &mut Parser, role: SyntaxKind) {
    let start = p.mark();
    p.bump();
    while !p.at(RParen) {
        if !binder(p, role) {
            break;
        }
        if !p.eat(Comma) {
            if !matches!((p.peek(), p.nth(1)), (Name, Name | Comma | RParen)) {
                break;
            }
            p.expected("`,`", None);
        }
    }
    if !p.at(RParen) {
        p.expected("`,` or `)`", None);
        let is_noise = |kind| matches!(kind, Name | Upper | Int | Colon | Comma | Unknown);
        let noise = (0..).take_while(|&n| is_noise(p.nth(n))).count();
        if p.nth(noise) == RParen {
            p.skip(Skipped, |p| p.at(RParen));
        }
    }
    p.eat(RParen);
    p.complete(start, Params);
}

/// A name or `_`. Says whether it took a token.
fn binder(p: &mut Parser, role: SyntaxKind) -> bool {
    match p.peek() {
        Name => p.bump_as(role),
        Underscore => p.bump(),
        Upper if p.nth(1) == LParen => {
            let help = "give the value a name, and examine that with `case` or `let`";
            p.error("a name belongs here, not a pattern", Some(help));
            nested_pattern(p, role);
        }
        Upper | Int | Text => {
            let message = format!("expected a name, but {} is a choice", shown(p.text(0)));
            p.error(message, Some("a name starts with a lower-case letter or `_`"));
            p.node(Skipped, Parser::bump);
        }
        kind if kind.is_keyword() && matches!(p.nth(1), Eq | Comma | RParen) => {
            p.error(
                format!("{} is a keyword in a block", shown(p.text(0))),
                Some("use another name"),
            );
            p.give_up();
            p.bump_as(role);
        }
        _ => {
            p.expected("a name", None);
            return false;
        }
    }
    true
}

/// Takes `Some(x, …)` and binds its names, so that their uses are no further errors.
fn nested_pattern(p: &mut Parser, role: SyntaxKind) {
    p.bump();
    let mut depth = 0;
    while matches!(p.peek(), Name | Upper | Int | Underscore | Comma | LParen | RParen) {
        depth += i32::from(p.at(LParen)) - i32::from(p.at(RParen));
        if p.at(Name) {
            p.bump_as(role)
        } else {
            p.node(Skipped, Parser::bump)
        }
        if depth == 0 {
            return;
        }
    }
}

fn is_choice(kind: SyntaxKind) -> bool {
    matches!(kind, Star | Upper | Int | Text)
}

/// The choice of a case, loop, exit or pattern.
fn label(p: &mut Parser) {
    p.node(Label, |p| match p.peek() {
        kind if is_choice(kind) || matches!(kind, TrueKw | FalseKw) => p.bump(),
        Name => {
            let message =
                format!("{} is in lower case, but a choice belongs here", shown(p.text(0)));
            match crate::ast::capitalised(p.text(0)) {
                Some(choice) => {
                    let help = format!("a choice starts with a capital letter: {}", shown(&choice));
                    p.report(ErrorKind::LowerCaseChoice(choice), p.range(0), message, Some(&help));
                }
                None => p.error(message, Some("a choice starts with a capital letter")),
            }
            p.bump();
        }
        Underscore => {
            p.error(
                "there is no case for every choice",
                Some("give each choice a case of its own"),
            );
            p.bump();
        }
        _ => {
            p.expected("a choice", Some("a choice is `*`, a capitalised name, an integer or text"))
        }
    });
}
