//! Quick fixes that give an unhandled choice a case.
//!
//! `main = fail` becomes `main = fail ; Oops -> <_>`, and a block gets a `try`.

use fmc_calculus::term::{Choice, Location};
use fmc_calculus::types::{Label, Memory};
use fmc_infer::Fault;
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};
use rowan::{TextRange, TextSize};

use super::unhandled::Unhandled;
use crate::base::edit::{self, TextEdit};
use crate::db::{ItemId, Snapshot, Source};
use crate::typing::queries::declared;
use crate::typing::shown::item_arrow;
use crate::typing::typed::{self, problems_as};

/// What a new case does: it pops some stacks, and then has a hole if results are owed.
#[derive(Clone, PartialEq)]
struct Arm<'a> {
    choice: &'a Choice,
    payload: usize,
    /// A pop for each value that is left over on another stack.
    cells: Vec<String>,
    hole: bool,
}

impl Arm<'_> {
    fn steps(&self, payload: usize) -> Vec<&str> {
        let pops = std::iter::repeat_n("<_>", payload).chain(self.cells.iter().map(String::as_str));
        pops.chain(self.hole.then_some("?")).collect()
    }

    fn case(&self) -> String {
        let steps = self.steps(self.payload).join(".");
        format!("; {} -> {}", self.choice, if steps.is_empty() { "*" } else { &steps })
    }

    fn catch(&self) -> String {
        let names = vec!["_"; self.payload].join(", ");
        let names = if names.is_empty() { names } else { format!("({names})") };
        let body = match self.steps(0).join(".") {
            steps if steps.is_empty() => "{}".into(),
            steps if self.cells.is_empty() => steps,
            steps => format!("`{steps}`"),
        };
        format!("catch {}{names} {body}", self.choice)
    }
}

/// `normal` is what the definition leaves when it ends with `*`, if it can.
fn arm<'a>(choice: &'a Choice, left: &Memory, normal: Option<&Memory>, is_signed: bool) -> Arm<'a> {
    let payload = left.stack(&Location::MAIN).len();
    let Some(normal) = normal else {
        return Arm { choice, payload, cells: Vec::new(), hole: is_signed };
    };
    let (mut cells, mut hole) = (Vec::new(), left.base != normal.base);
    for location in
        left.locations().chain(normal.locations().filter(|it| left.stack(it).is_empty()))
    {
        let (has, needs) = (left.stack(location).len(), normal.stack(location).len());
        hole |= if location.is_main() {
            needs > 0
        } else {
            needs > has && (is_signed || !location.is_stream())
        };
        if !location.is_main() && !location.is_stream() {
            cells.extend((needs..has).map(|_| format!("{}<_>", location.name())));
        }
    }
    Arm { choice, payload, cells, hole }
}

/// The edits that handle some choices of an item, relative to it.
pub(super) fn handle(
    snapshot: &Snapshot,
    item: ItemId,
    choices: &[&Unhandled],
) -> Option<Vec<TextEdit>> {
    let (source, text) = (snapshot.source(item), item.text(snapshot.db()));
    let is_signed = declared(snapshot.db(), item).is_some();
    let normal = match is_signed.then(|| item_arrow(snapshot, item)).flatten() {
        Some(declared) => declared.exits.get(&Label::SKIP).cloned(),
        None => typed::typed(snapshot, item, |typed| {
            let end = typed.exits(typed.tree.root.site()).find(|it| it.label == Label::SKIP)?;
            Some(typed.typing.memory(end.state))
        })?,
    };
    let arms = choices.iter().map(|it| match &it.label {
        Label::Choice(choice) => Some(arm(choice, &it.memory, normal.as_ref(), is_signed)),
        Label::AnyInt => None,
    });
    let arms: Vec<Arm> = arms.collect::<Option<_>>()?;
    let newline = fmc_syntax::line_end(snapshot.text(snapshot.item_file(item)));
    // Inside a `try`, a `var` pops its own cell; and what is left may be of the wrong type.
    let variants: [fn(&mut Arm); 3] = [|_| {}, |arm| arm.cells.clear(), |arm| arm.hole = true];
    let candidates = variants.into_iter().filter_map(|vary| {
        let mut arms = arms.clone();
        arms.iter_mut().for_each(vary);
        let edits = written(source, text, &arms, newline)?;
        let after = Source::with_text(snapshot.db(), item, &edit::apply(text, &edits));
        let term =
            after.term().filter(|_| after.errors.len() <= source.errors.len() + arms.len())?;
        let problems = problems_as(snapshot, item, term, declared(snapshot.db(), item));
        let errors = problems
            .iter()
            .filter(|it| !matches!(it.fault, Fault::Unreachable | Fault::NeverExits));
        Some((errors.count(), edits))
    });
    candidates.min_by_key(|(errors, _)| *errors).map(|(_, edits)| edits)
}

/// Puts the arms around the body of the item, inside the pops that it opens with.
fn written(source: &Source, text: &str, arms: &[Arm], newline: &str) -> Option<Vec<TextEdit>> {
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
