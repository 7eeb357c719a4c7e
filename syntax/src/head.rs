//! What kind of item a text is, from its first tokens alone.

use crate::SyntaxKind::*;
use crate::lexer::lex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    Definition(&'a str),
    Signature(&'a str),
    /// The name is empty if it is missing.
    Alias(&'a str),
    Import,
    Bare,
    /// Only comments and white space.
    Blank,
}

/// The kind and name of an item. The parser goes by this, so the two agree on any text.
pub fn head(text: &str) -> Head<'_> {
    let mut tokens = lex(text).filter(|(kind, _)| !kind.is_trivia());
    let name = match tokens.next() {
        None => return Head::Blank,
        Some((Name, "import")) => return Head::Import,
        Some((Name, "type")) => {
            let name = tokens.next().filter(|(kind, _)| matches!(kind, Name | Upper));
            return Head::Alias(name.map_or("", |(_, name)| name));
        }
        Some((Name | Upper, name)) => name,
        Some(_) => return Head::Bare,
    };
    let mut kinds = tokens.map(|(kind, _)| kind);
    let defines = match kinds.next() {
        Some(Colon) => return Head::Signature(name),
        Some(Eq | ColonEq) => true,
        // The `)` may still be missing.
        Some(LParen) => match kinds.find(|kind| matches!(kind, RParen | Eq)) {
            Some(RParen) => kinds.next() == Some(Eq),
            found => found.is_some(),
        },
        _ => false,
    };
    if defines { Head::Definition(name) } else { Head::Bare }
}
