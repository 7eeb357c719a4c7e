//! Quick fixes that give an unhandled choice a case. The case ends with a hole, since one that did
//! nothing would hide the failure.
//!
//! ```text
//! main = fail               main = fail ; Oops -> <_>.?
//! { print head(l); g }      { print try head(l) catch Empty ?; g }
//! ```

use fmc_calculus::term::{Choice, Kind, Location};
use fmc_calculus::types::Label;
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};
use rowan::{TextRange, TextSize};

use super::unhandled::Unhandled;
use crate::base::edit::{self, TextEdit};
use crate::db::{ItemId, Snapshot, Source, token_after};
use crate::ide::actions::edit::sugar::is_expression;
use crate::ide::actions::refactor::typed::count_errors;
use crate::lower::Form;
use crate::typing::problems;
use crate::typing::queries::declared;
use crate::typing::typed::{self, problems_as};

/// A new case, which pops the values that its choice carries.
struct Arm<'a> {
    choice: &'a Choice,
    payload: usize,
}

impl Arm<'_> {
    fn case(&self) -> String {
        format!("; {} -> {}?", self.choice, "<_>.".repeat(self.payload))
    }

    fn catch(&self) -> String {
        match vec!["_"; self.payload].join(", ") {
            names if names.is_empty() => format!("catch {} ?", self.choice),
            names => format!("catch {}({names}) ?", self.choice),
        }
    }
}

/// The edits that handle some choices of an item, relative to it.
pub(super) fn handle(
    snapshot: &Snapshot,
    item: ItemId,
    choices: &[&Unhandled],
) -> Option<Vec<TextEdit>> {
    let (db, source) = (snapshot.db(), snapshot.source(item));
    let arms = choices.iter().map(|it| match &it.label {
        Label::Choice(choice) => {
            Some(Arm { choice, payload: it.memory.stack(&Location::MAIN).len() })
        }
        Label::AnyInt | Label::AnyText => None,
    });
    let arms: Vec<Arm> = arms.collect::<Option<_>>()?;
    let errors_after = |edits: &[TextEdit]| {
        let after = Source::with_text(db, item, &edit::apply(item.text(db), edits));
        let term =
            after.term().filter(|_| after.parse.errors.len() <= source.parse.errors.len())?;
        Some(count_errors(&problems_as(snapshot, item, term, declared(db, item))))
    };
    if let ([choice], [arm]) = (choices, &arms[..])
        && let Some(edits) = around_call(snapshot, item, choice, arm.choice)
        && errors_after(&edits).is_some_and(|errors| errors <= count_errors(problems(db, item)))
    {
        return Some(edits);
    }
    let newline = fmc_syntax::line_end(snapshot.text(snapshot.item_file(item)));
    around_body(source, item.text(db), &arms, newline).filter(|edits| errors_after(edits).is_some())
}

/// In a block, a `try` around just the call or the division that ends with the choice.
fn around_call(
    snapshot: &Snapshot,
    item: ItemId,
    unhandled: &Unhandled,
    choice: &Choice,
) -> Option<Vec<TextEdit>> {
    let (source, site) = (snapshot.source(item), unhandled.site);
    source.map.form(site).filter(|form| matches!(form, Form::Call | Form::Operator))?;
    let token = token_after(&source.parse.syntax(), source.map.head(site).start())?;
    let call = token.parent_ancestors().find(is_expression)?;
    let payload = typed::typed(snapshot, item, |typed| {
        typed.tree.get(site).filter(|term| matches!(term.kind(), Kind::Var(_)))?;
        Some(typed.subterm(site)?.exits.get(&unhandled.label)?.stack(&Location::MAIN).len())
    })??;
    // A `try` reaches as far right as it can, and would take the next operand or `catch`.
    let range = call.text_range();
    let is_last = source.next_token(range.end()).is_some_and(|next| {
        use SyntaxKind::*;
        matches!(next.kind(), Semi | Comma | RBrace | RParen)
    });
    let is_operand = matches!(call.parent()?.kind(), SyntaxKind::Binary | SyntaxKind::Unary);
    let (open, close) = if is_last && !is_operand { ("", "") } else { ("(", ")") };
    let catch = Arm { choice, payload }.catch();
    Some(vec![
        TextEdit::insert(range.start(), format!("{open}try ")),
        TextEdit::insert(range.end(), format!(" {catch}{close}")),
    ])
}

/// Puts the arms around the body of the item, inside the pops that it opens with.
fn around_body(source: &Source, text: &str, arms: &[Arm], newline: &str) -> Option<Vec<TextEdit>> {
    let (mut body, mut is_in_chain) = match source.parse.item()? {
        ast::Item::Definition(definition) => (definition.term(), false),
        ast::Item::Bare(bare) => (bare.term(), false),
        _ => return None,
    };
    let mut range = body.syntax().text_range();
    loop {
        (body, is_in_chain) = match &body {
            ast::Term::Paren(paren) => (paren.term()?, false),
            ast::Term::Chain(chain) => {
                let is_pop = |step: &ast::Term| matches!(step, ast::Term::Pop(_));
                let mut rest = chain.steps().skip_while(is_pop);
                match (rest.next(), rest.next()) {
                    (Some(last), None) => (last, true),
                    (Some(first), Some(_)) => {
                        let start = first.syntax().text_range().start();
                        (range, is_in_chain) =
                            (TextRange::new(start, range.end()), start > range.start());
                        break;
                    }
                    _ => break,
                }
            }
            _ => break,
        };
        range = body.syntax().text_range();
    }
    if let ast::Term::Block(block) = &body {
        return in_block(block, text, arms, newline);
    }
    // A case of a long term goes on a line of its own, under the last one that does.
    let last_line = text[range]
        .rsplit(['\n', '\r'])
        .next()
        .filter(|line| line.len() < usize::from(range.len()));
    let indent = match last_line.map(|line| line.split_at(line.len() - line.trim_start().len())) {
        Some((indent, rest)) if rest.starts_with(';') && !indent.is_empty() => {
            format!("{newline}{indent}")
        }
        Some(_) if !is_in_chain => format!("{newline}  "),
        _ => " ".into(),
    };
    let cases: String = arms.iter().map(|arm| format!("{indent}{}", arm.case())).collect();
    Some(match is_in_chain {
        true => {
            vec![TextEdit::insert(range.start(), "("), TextEdit::insert(range.end(), cases + ")")]
        }
        false => vec![TextEdit::insert(end_of_line(source, text, range.end(), &indent), cases)],
    })
}

/// A comment at the end of the term stays on its line, if the new cases start another.
fn end_of_line(source: &Source, text: &str, end: TextSize, indent: &str) -> TextSize {
    let rest = TextRange::new(end, TextSize::of(text));
    let on_line = |token: &fmc_syntax::SyntaxToken| {
        token.kind().is_trivia() && !token.text().contains(['\n', '\r'])
    };
    let comment =
        source.tokens(rest).take_while(on_line).find(|it| it.kind() == SyntaxKind::Comment);
    comment.filter(|_| indent != " ").map_or(end, |comment| comment.text_range().end())
}

fn in_block(block: &ast::Block, text: &str, arms: &[Arm], newline: &str) -> Option<Vec<TextEdit>> {
    let statements: Vec<_> = block.statements().collect();
    let (first, last) = (statements.first()?, statements.last()?);
    let range = first.syntax().text_range().cover(last.syntax().text_range());
    let catches: String = arms.iter().map(|arm| format!(" {}", arm.catch())).collect();
    let line_start = text[..range.start().into()].rfind(['\n', '\r']).map(|at| at + 1);
    let indent =
        line_start.map(|at| &text[at..range.start().into()]).filter(|it| it.trim().is_empty());
    let (open, close) = match (&statements[..], indent) {
        ([ast::Expr::Call(_) | ast::Expr::Binary(_) | ast::Expr::Var(_)], _) => ("try ", catches),
        (_, None) => ("try { ", format!(" }}{catches}")),
        (_, Some(indent)) => {
            let close = block.close()?.text_range().start();
            let end = TextSize::of(text[..close.into()].trim_end());
            let lines = text[TextRange::new(range.start(), end)]
                .match_indices(&newline[newline.len() - 1..]);
            let starts = lines.map(|(at, _)| range.start() + TextSize::new(at as u32 + 1));
            let filled = starts.filter(|&at| !text[at.into()..].starts_with(['\n', '\r']));
            let mut edits =
                vec![TextEdit::insert(range.start(), format!("try {{{newline}{indent}  "))];
            edits.extend(filled.map(|at| TextEdit::insert(at, "  ")));
            edits.push(TextEdit::insert(end, format!("{newline}{indent}}}{catches}")));
            return Some(edits);
        }
    };
    Some(vec![TextEdit::insert(range.start(), open), TextEdit::insert(range.end(), close)])
}
