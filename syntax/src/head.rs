//! What kind of item a text is, from its first tokens alone.

use crate::SyntaxKind::{self, *};
use crate::lexer::lex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    Definition(&'a str),
    Signature(&'a str),
    /// The name is empty if it is missing.
    Alias(&'a str),
    Stream(&'a str),
    Import,
    Claim,
    Bare,
    /// Only comments and white space.
    Blank,
}

/// The kind and name of an item. The splitter and the parser go by this, so they agree on any text.
pub fn head(text: &str) -> Head<'_> {
    read(text, true)
}

/// Whether a line in column 1 starts an item, whatever is still open above it.
pub(crate) fn starts_item(line: &str) -> bool {
    !matches!(read(line, false), Head::Bare | Head::Blank)
}

/// `c := e` may be a statement of an open block, so it is a slip for `c = e` only once the item
/// `has_started`.
fn read(text: &str, has_started: bool) -> Head<'_> {
    let mut tokens = lex(text).filter(|(kind, _)| !kind.is_trivia());
    let name = match tokens.next() {
        None => return Head::Blank,
        Some((ClaimWord, _)) => return Head::Claim,
        Some((Name, "import")) => return Head::Import,
        Some((Name, "type")) => {
            let name = tokens.next().filter(|(kind, _)| matches!(kind, Name | Upper));
            return Head::Alias(name.map_or("", |(_, name)| name));
        }
        Some((Name, "data")) if let Some(name) = data_name(text, has_started) => {
            return Head::Alias(name);
        }
        Some((Name, "stream")) if let Some(name) = stream_name(text, has_started) => {
            return Head::Stream(name);
        }
        Some((Name | Upper, name)) => name,
        Some(_) => return Head::Bare,
    };
    let defines = match tokens.next() {
        Some((Colon, _)) => return Head::Signature(name),
        Some((Eq, _)) => true,
        Some((ColonEq, _)) => has_started,
        Some((LParen, _)) => has_parameters(tokens),
        _ => false,
    };
    if defines { Head::Definition(name) } else { Head::Bare }
}

/// `data` is a keyword only before the name of a type. In an open block, `data and …` is no slip.
fn data_name(text: &str, has_started: bool) -> Option<&str> {
    let (kind, name) = lex(text).filter(|(kind, _)| !kind.is_trivia()).nth(1)?;
    (kind == Upper || kind == Name && has_started).then_some(name)
}

/// `stream` is a keyword only before a name. In an open block, `stream and …` is no slip.
fn stream_name(text: &str, has_started: bool) -> Option<&str> {
    let mut tokens = lex(text).filter(|(kind, _)| !kind.is_trivia()).skip(1);
    let (_, name) = tokens.next().filter(|(kind, _)| matches!(kind, Name | Upper))?;
    (has_started || matches!(tokens.next(), Some((Colon, _)))).then_some(name)
}

/// Whether what follows `name(` leads to the `=` of a definition. The `)` may still be missing.
fn has_parameters<'a>(mut tokens: impl Iterator<Item = (SyntaxKind, &'a str)>) -> bool {
    // The `=` of `f(let x = 1; x)` is that of a statement.
    let mut in_statement = false;
    while let Some((kind, token)) = tokens.next() {
        match kind {
            RParen => return matches!(tokens.next(), Some((Eq, _))),
            Eq => return !in_statement,
            _ => in_statement |= matches!(token, "let" | "var"),
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use crate::split;

    fn items(text: &str) -> Vec<&str> {
        split(text).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn an_open_bracket_swallows_no_line_that_is_read_as_an_item() {
        for line in ["G = [1]", "G : Int", "G(x) = x", "g(x, y = x", "g(let) = *", "type T"] {
            assert_eq!(items(&format!("f = (\n{line}")), ["f = (\n", line]);
        }
    }

    #[test]
    fn a_statement_in_column_1_stays_in_its_block() {
        for line in ["c := 1", "g(let x = 1; x)", "g(var c = 1; !c)", "g(x) == 1", "Some(1)"] {
            assert_eq!(items(&format!("f = {{\n{line}\n}}")).len(), 1, "{line}");
        }
    }
}
