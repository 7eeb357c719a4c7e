//! Semantic tokens: what each word is, where a grammar alone cannot tell.

use fmc_calculus::term::Operator;
use fmc_syntax::SyntaxKind as K;
use rowan::TextRange;

use super::navigate::occurrence::{Meaning, Occurrence, Role, is_built_in, occurrences};
use crate::base::FileId;
use crate::db::{Db, ItemId, Namespace, Snapshot, Source};
use crate::resolve::{Target, lookup, target};

/// It lies within one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub range: TextRange,
    pub kind: TokenKind,
    /// Bit `n` stands for `MODIFIERS[n]`.
    pub modifiers: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Definition,
    Local,
    Location,
    Choice,
    Alias,
    TypeVariable,
    Keyword,
    Operator,
    Number,
    Text,
    Comment,
}

/// The usual name of each [`TokenKind`] in editors, in order.
pub const KINDS: [&str; 11] = [
    "function",
    "variable",
    "property",
    "enumMember",
    "type",
    "typeParameter",
    "keyword",
    "operator",
    "number",
    "string",
    "comment",
];

pub const MODIFIERS: [&str; 3] = ["declaration", "defaultLibrary", "modification"];
const DECLARATION: u8 = 1;
const BUILT_IN: u8 = 2;
const MODIFICATION: u8 = 4;

/// The tokens of a file, or those that touch a range, in order. An unbound name has none.
pub(crate) fn semantic_tokens(
    snapshot: &Snapshot,
    file: FileId,
    range: Option<TextRange>,
) -> Vec<Token> {
    let items = range.map_or(snapshot.items(file), |range| snapshot.items_in(file, range));
    let placed = |&item: &ItemId| {
        let start = snapshot.item_range(item).start();
        tokens(snapshot.db(), item).iter().map(move |t| Token { range: t.range + start, ..*t })
    };
    let is_wanted = |t: &Token| range.is_none_or(|range| range.intersect(t.range).is_some());
    items.iter().flat_map(placed).filter(is_wanted).collect()
}

#[salsa::tracked(returns(deref))]
fn tokens(db: &dyn Db, item: ItemId) -> Box<[Token]> {
    let source = Source::of(db, item);
    let mut words = occurrences(&source).into_iter().peekable();
    let elements = source.parse.syntax().descendants_with_tokens();
    let classify = |token: fmc_syntax::SyntaxToken| {
        let range = token.text_range();
        let word = words.next_if(|word| word.range == range);
        let (kind, modifiers) = match token.kind() {
            K::Comment => (TokenKind::Comment, 0),
            K::Int => (TokenKind::Number, 0),
            K::Text => (TokenKind::Text, 0),
            K::Epsilon => (TokenKind::Alias, BUILT_IN),
            kind if kind.is_keyword() && !matches!(kind, K::TrueKw | K::FalseKw) => {
                (TokenKind::Keyword, 0)
            }
            _ => of_word(db, item, &word?)?,
        };
        Some(Token { range, kind, modifiers })
    };
    elements.filter_map(|element| element.into_token()).filter_map(classify).collect()
}

fn of_word(db: &dyn Db, item: ItemId, word: &Occurrence) -> Option<(TokenKind, u8)> {
    let flag = |holds: bool, modifier: u8| if holds { modifier } else { 0 };
    let is_declared = matches!(word.role, Role::Declaration | Role::Signature);
    let (kind, modifiers) = match &word.meaning {
        Meaning::Local(_) => (TokenKind::Local, 0),
        Meaning::TypeVariable(_) => (TokenKind::TypeVariable, 0),
        Meaning::Path => (TokenKind::Text, 0),
        Meaning::Choice(choice) => (TokenKind::Choice, flag(is_built_in(choice), BUILT_IN)),
        Meaning::Location(location, _) => {
            let is_built_in = location.is_stream() || location.is_main();
            let changes = flag(word.role == Role::Source, MODIFICATION);
            (TokenKind::Location, flag(is_built_in, BUILT_IN) | changes)
        }
        Meaning::Global(namespace, name) => {
            let kind = match namespace {
                Namespace::Terms => TokenKind::Definition,
                Namespace::Types => TokenKind::Alias,
            };
            // `target` stays equal when other names come and go, but lacks the types of a claim.
            let found = match target(db, item, name) {
                Target::Unbound if !is_declared => &lookup(db, item.file(db), *namespace, name),
                found => found,
            };
            match (found, name.as_str()) {
                _ if is_declared => (kind, 0),
                (_, "Int" | "Bool") => (kind, BUILT_IN),
                (Target::Operator, _) if kind == TokenKind::Alias => (kind, BUILT_IN),
                (Target::Operator, _) => (TokenKind::Operator, 0),
                (_, name) if name == Operator::Multiply.sign() => (TokenKind::Operator, 0),
                (Target::Definition(used), _) => {
                    (kind, flag(used.file(db) == FileId::PRELUDE, BUILT_IN))
                }
                (Target::Ambiguous(_), _) => (kind, 0),
                (Target::Unbound, _) => return None,
            }
        }
    };
    Some((kind, modifiers | flag(is_declared, DECLARATION)))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::tests::fixture::Fixture;

    fn show(text: &str, tokens: &[Token]) -> String {
        let line = |token: &Token| {
            let set = (0..).zip(MODIFIERS).filter(|(bit, _)| token.modifiers & 1 << bit != 0);
            let modifiers: String = set.map(|(_, name)| format!(".{name}")).collect();
            format!("{} {}{modifiers}\n", &text[token.range], KINDS[token.kind as usize])
        };
        tokens.iter().map(line).collect()
    }

    #[test]
    fn a_word_is_coloured_by_what_it_stands_for() {
        let text = "type T(t) = ε => c(t) Int.Some -- λ\r\nf = <dup>.[dup]c.swap.mul.nowhere ; E -> ]\r\n\
                    g(n) = { if true then f(n * 2) else `[\"é\"]out` }";
        let fixture = Fixture::new(text);
        expect![[r#"
            type keyword
            T type.declaration
            t typeParameter.declaration
            ε type.defaultLibrary
            c property
            t typeParameter
            Int type.defaultLibrary
            Some enumMember
            -- λ comment
            f function.declaration
            dup variable.declaration
            dup variable
            c property.modification
            swap function.defaultLibrary
            mul operator
            E enumMember
            g function.declaration
            n variable.declaration
            if keyword
            true enumMember.defaultLibrary
            then keyword
            f function
            n variable
            * operator
            2 number
            else keyword
            "é" string
            out property.defaultLibrary.modification
        "#]]
        .assert_eq(&show(text, &fixture.analysis().semantic_tokens(fixture.file, None)));
    }

    #[test]
    fn a_range_gets_the_tokens_that_it_touches() {
        let fixture = Fixture::new("a = b\nb = [1].c$0c\ncc = [$0 2]\nd = a");
        let analysis = fixture.analysis();
        let tokens = analysis.semantic_tokens(fixture.file, Some(fixture.range()));
        let shown = show(analysis.text(fixture.file), &tokens);
        assert_eq!(shown, "cc function\ncc function.declaration\n");
    }
}
