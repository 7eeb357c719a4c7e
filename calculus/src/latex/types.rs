//! Types in LaTeX. They are printed as text first, so that the two never disagree on order or brackets.

use fmc_syntax::SyntaxKind as K;
use fmc_syntax::ast::ChoiceValue;

use super::{choice, name, wrapped};
use crate::types::Type;

/// A type, for mathematics mode.
pub fn ty(ty: &Type) -> String {
    let (text, mut last) = (ty.to_string(), K::End);
    let mut tokens = fmc_syntax::lex(&text).peekable();
    wrapped(std::iter::from_fn(|| {
        let (kind, token) = tokens.next()?;
        let is_sign = |kind| matches!(kind, K::FatArrow | K::Plus | K::Comma);
        let written = match (kind, ChoiceValue::of(kind, token)) {
            (K::Whitespace, _)
                if is_sign(last) || tokens.peek().is_some_and(|it| is_sign(it.0)) =>
            {
                " ".into()
            }
            (K::Whitespace, _) => r"\,\allowbreak ".into(),
            (K::FatArrow, _) => r"\fmcto".into(),
            (K::DotDot, _) => r"{..}".into(),
            (K::Minus, _) => "{-}".into(),
            (K::Name, _) if token == "ε" => r"\fmcempty ".into(),
            (K::Name, _) => name(token),
            (_, Some(value)) => choice(&value.into()) + " ",
            _ => token.into(),
        };
        last = kind;
        Some(written)
    }))
}
