//! A reduction sequence as plain text, and as LaTeX.

use std::fmt::Write;

use fmc_calculus::reduce::Step;
use fmc_calculus::term::Term;
use fmc_syntax::SyntaxKind;

use super::Exploration;

impl Exploration {
    /// Each term, with the step that led to it.
    fn sequence(&self) -> impl Iterator<Item = (&Term, Option<&Step>)> {
        let terms = self.history.iter().map(|(term, _)| term).chain([&self.term]);
        terms.zip([None].into_iter().chain(self.history.iter().map(|(_, step)| Some(step))))
    }

    pub fn as_text(&self) -> String {
        let line = |(term, step): (&Term, Option<&Step>)| match step {
            None => format!("   {term}\n"),
            Some(step) => format!("→  {term}  -- {step}\n"),
        };
        self.sequence().map(line).collect()
    }

    /// An `align*` environment, which needs only the package `amsmath`.
    pub fn as_latex(&self) -> String {
        let line = |(term, step): (&Term, Option<&Step>)| match step {
            None => format!("  & {}", latex(term)),
            Some(step) => {
                let step = escape(&step.to_string());
                format!("  \\to{{}} & {} && \\text{{{step}}}", latex(term))
            }
        };
        let lines: Vec<_> = self.sequence().map(line).collect();
        format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"))
    }
}

/// A term in the paper's notation.
fn latex(term: &Term) -> String {
    let text = format!("it = {term}");
    let root = fmc_syntax::parse_item(&text).syntax();
    let tokens = root.descendants_with_tokens().filter_map(|element| element.into_token());
    let (mut out, mut previous) = (String::new(), SyntaxKind::Eq);
    for token in tokens.filter(|token| !token.kind().is_trivia()).skip(2) {
        let (kind, text) = (token.kind(), token.text());
        let in_pop = token.parent().is_some_and(|parent| parent.kind() == SyntaxKind::Pop);
        let symbol = match kind {
            SyntaxKind::Less if in_pop => "\\langle ".into(),
            SyntaxKind::Greater if in_pop => "\\rangle ".into(),
            SyntaxKind::Star => "{\\star}".into(),
            SyntaxKind::Dot => ".\\,".into(),
            SyntaxKind::Semi => " \\mathbin{;} ".into(),
            SyntaxKind::Arrow => " \\to ".into(),
            SyntaxKind::LessEq => "{\\leq}".into(),
            SyntaxKind::GreaterEq => "{\\geq}".into(),
            SyntaxKind::NotEq => "{\\neq}".into(),
            SyntaxKind::Times => "{\\times}".into(),
            SyntaxKind::Percent => "{\\%}".into(),
            SyntaxKind::Upper => word("mathsf", text),
            SyntaxKind::Text => format!("\\texttt{{{}}}", escape(text)),
            _ if kind.is_operator() || text.starts_with('-') => format!("{{{text}}}"),
            _ if fmc_syntax::is_name(text) || text == "_" => word("mathit", text),
            _ => text.into(),
        };
        // The empty group keeps a loop of a loop from being a double superscript.
        _ = match (previous, kind) {
            (_, SyntaxKind::Caret) => Ok(()),
            (SyntaxKind::Caret, _) => write!(out, "{{}}^{{{symbol}}}"),
            _ => write!(out, "{symbol}"),
        };
        previous = kind;
    }
    out.trim_end().into()
}

fn word(font: &str, name: &str) -> String {
    let stem = name.trim_end_matches('\'');
    match stem.as_bytes() {
        [b'a'..=b'z'] => name.into(),
        _ if stem.is_ascii() => format!("\\{font}{{{}}}{}", escape(stem), &name[stem.len()..]),
        _ => format!("\\text{{{}}}", escape(name)),
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '\\' => escaped += "\\textbackslash{}",
            '^' => escaped += "\\textasciicircum{}",
            '~' => escaped += "\\textasciitilde{}",
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
