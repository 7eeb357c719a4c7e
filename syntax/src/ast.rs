//! Typed views of the rowan tree.

pub use rowan::ast::AstNode;
use smol_str::SmolStr;

use crate::{Fmc, SyntaxElement, SyntaxKind, SyntaxKind as K, SyntaxNode, SyntaxToken, literal};

macro_rules! nodes {
    ($($(#[$doc:meta])* $node:ident { $($method:ident: $shape:ident $of:tt $($index:literal)?),* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $node(SyntaxNode);

        impl AstNode for $node {
            type Language = Fmc;

            fn can_cast(kind: SyntaxKind) -> bool {
                kind == K::$node
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }

        impl $node {
            $(accessor!($method $shape $of $($index)?);)*
        }
    )*};
}

macro_rules! accessor {
    ($method:ident one $of:ident $index:literal) => {
        pub fn $method(&self) -> $of {
            self.0.children().filter_map($of::cast).nth($index).expect("the parser fills each part")
        }
    };
    ($method:ident maybe $of:ident) => {
        pub fn $method(&self) -> Option<$of> {
            self.0.children().find_map($of::cast)
        }
    };
    ($method:ident all $of:ident) => {
        pub fn $method(&self) -> impl Iterator<Item = $of> + use<> {
            self.0.children().filter_map($of::cast)
        }
    };
    ($method:ident token [$($kind:ident)*]) => {
        pub fn $method(&self) -> Option<SyntaxToken> {
            tokens_of(&self.0, |kind| matches!(kind, $(K::$kind)|*)).next()
        }
    };
    ($method:ident tokens [$($kind:ident)*]) => {
        pub fn $method(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
            tokens_of(&self.0, |kind| matches!(kind, $(K::$kind)|*))
        }
    };
}

macro_rules! unions {
    ($($(#[$doc:meta])* $union:ident = $($node:ident)|*;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $union { $($node($node),)* }

        impl AstNode for $union {
            type Language = Fmc;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, $(K::$node)|*)
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(K::$node => Some(Self::$node($node(node))),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self { $(Self::$node(node) => &node.0,)* }
            }
        }
    )*};
}

crate::shapes::shapes!(unions, nodes);

/// The tokens directly in `node`, without trivia.
pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    tokens_of(node, |kind| !kind.is_trivia())
}

/// It makes no cursor for a child of another kind.
fn tokens_of<F: Fn(SyntaxKind) -> bool>(
    node: &SyntaxNode,
    is_wanted: F,
) -> impl Iterator<Item = SyntaxToken> + use<F> {
    node.children_with_tokens().by_kind(is_wanted).filter_map(SyntaxElement::into_token)
}

/// The only token of `node`, read without making a cursor for it.
fn with_token<R>(node: &SyntaxNode, read: impl FnOnce(SyntaxKind, &str) -> Option<R>) -> Option<R> {
    let green = node.green();
    let token = green.children().next()?.into_token()?;
    read(token.kind().into(), token.text())
}

/// The name of the operator that a token spells, in a block if it is `*`.
pub fn operator_name(kind: SyntaxKind) -> Option<&'static str> {
    Some(match kind {
        K::Less => "<",
        K::Greater => ">",
        K::LessEq => "<=",
        K::GreaterEq => ">=",
        K::EqEq => "==",
        K::NotEq => "!=",
        K::Plus => "+",
        K::PlusPlus => "++",
        K::SameText => "≡",
        K::AtEnd => "⊣",
        K::Minus => "-",
        K::Slash => "/",
        K::Percent => "%",
        K::Times | K::Star => "×",
        _ => return None,
    })
}

/// What a choice token means, however it is spelt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChoiceValue {
    Skip,
    Int(i64),
    Named(SmolStr),
    Text(SmolStr),
}

impl ChoiceValue {
    /// The value of a token, unless it is broken. A name is read as the choice it is a slip for.
    pub fn of(kind: SyntaxKind, text: &str) -> Option<ChoiceValue> {
        Some(match (kind, text) {
            (K::Star, _) => ChoiceValue::Skip,
            (K::Int, _) => ChoiceValue::Int(literal::integer(text).ok()?),
            (K::Text, _) => ChoiceValue::Text(literal::text(text).ok()?.into()),
            (K::TrueKw, _) | (_, "⊤" | "\\top") => ChoiceValue::Named("True".into()),
            (K::FalseKw, _) | (_, "⊥" | "\\bot") => ChoiceValue::Named("False".into()),
            (K::Upper, _) => ChoiceValue::Named(text.into()),
            (K::Name, _) => ChoiceValue::Named(capitalised(text)?.into()),
            _ => return None,
        })
    }
}

/// `name` with a capital first letter, if its script has one.
pub(crate) fn capitalised(name: &str) -> Option<String> {
    let mut rest = name.chars();
    let choice: String = rest.next()?.to_uppercase().chain(rest).collect();
    choice.starts_with(char::is_uppercase).then_some(choice)
}

impl Choice {
    pub fn value(&self) -> Option<ChoiceValue> {
        with_token(&self.0, ChoiceValue::of)
    }
}

impl Var {
    /// The name; for an operator, its usual sign.
    pub fn name(&self) -> SmolStr {
        with_token(&self.0, |kind, text| Some(operator_name(kind).unwrap_or(text).into()))
            .unwrap_or_default()
    }
}

impl Binary {
    pub fn operators(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0)
    }
}

impl Item {
    /// The comment lines directly above the item, without their dashes.
    pub fn doc(&self) -> Option<String> {
        let before = self.syntax().siblings_with_tokens(rowan::Direction::Prev).skip(1);
        let mut lines = Vec::new();
        for token in before.filter_map(|element| element.into_token()) {
            let text = token.text();
            if text.starts_with("#!") {
                break;
            } else if token.kind() == K::Comment {
                let line = text.trim_start_matches('-');
                lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned());
            } else if line_breaks(text) > 1 {
                break;
            }
        }
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

/// How many lines end in a text, whatever their line ends.
pub fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}
