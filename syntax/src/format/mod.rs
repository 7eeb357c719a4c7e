//! The formatter. It changes only the white space between tokens, and in a broken item only line ends.

mod block;
mod claim;
mod printer;
mod term;
#[cfg(test)]
mod tests;
mod trivia;
mod types;

use rowan::{TextRange, TextSize};

use self::printer::{Gap, Printer};
use self::trivia::Trivia;
use crate::SyntaxKind::*;
use crate::{SyntaxElement, SyntaxNode, parse_item, split};

const WIDTH: usize = 100;

/// The replacements that format a file, or only the items that `within` touches. They are in order.
pub fn format(text: &str, within: Option<TextRange>) -> Vec<(TextRange, String)> {
    let newline = line_end(text);
    let is_wanted = |item: &TextRange| match within {
        None => true,
        Some(cursor) if cursor.is_empty() => {
            item.contains(cursor.start())
                || item.end() == TextSize::of(text) && item.end() <= cursor.start()
        }
        Some(range) => item.intersect(range).is_some_and(|shared| !shared.is_empty()),
    };
    let replacement = |item: TextRange| {
        let (old, is_first) = (&text[item], item.start() == 0.into());
        let bom = if is_first && old.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        // A broken item's line ends change too, or a second pass could take them for the file's.
        let new = format_item(old, is_first)
            .map_or_else(
                || old.replace("\r\n", "\n").replace('\r', "\n"),
                |new| bom.to_owned() + &new,
            )
            .replace('\n', newline);
        (new != old).then(|| changed_lines(item, old, &new))
    };
    split(text).into_iter().filter(is_wanted).filter_map(replacement).collect()
}

/// The line end that a text uses first. A lone CR counts only if there is no other kind.
pub fn line_end(text: &str) -> &'static str {
    match text.find('\n') {
        Some(at) if text[..at].ends_with('\r') => "\r\n",
        None if text.contains('\r') => "\r",
        _ => "\n",
    }
}

/// Narrows a replacement, so that an editor's cursor and marks on other lines stay put.
fn changed_lines(range: TextRange, old: &str, new: &str) -> (TextRange, String) {
    let lines = |text| str::split_inclusive(text, '\n');
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let before: usize = lines(old).zip(lines(new)).map_while(same).sum();
    let after: usize =
        lines(&old[before..]).rev().zip(lines(&new[before..]).rev()).map_while(same).sum();
    let range = TextRange::new(
        range.start() + TextSize::new(before as u32),
        range.end() - TextSize::new(after as u32),
    );
    (range, new[before..new.len() - after].to_owned())
}

/// One item with the comments around it and `\n` for line ends, unless it is broken.
pub fn format_item(text: &str, is_first: bool) -> Option<String> {
    let parse = parse_item(text);
    if !parse.errors.is_empty() {
        return None;
    }
    let mut lines = String::new();
    let Some(item) = parse.syntax().first_child() else {
        Trivia::new(text, false).write_lines(&mut lines);
        return Some(lines);
    };
    let range = item.text_range();
    let above = Trivia::new(&text[..range.start().into()], false);
    if !is_first && above.starts_with_blank_line() {
        lines.push('\n');
    }
    above.write_lines(&mut lines);
    if above.blank_line_after && !above.comments.is_empty() {
        lines.push('\n');
    }

    let arena = pretty::Arena::new();
    let mut printer = Printer::new(&arena, text, &item);
    printer.node(&item);
    lines += &printer.render(WIDTH);

    let below = Trivia::new(&text[range.end().into()..], true);
    match below.comments.first() {
        Some(comment) if comment.is_trailing => {}
        Some(comment) if comment.after_blank_line => lines += "\n\n",
        _ => lines.push('\n'),
    }
    below.write_lines(&mut lines);
    Some(lines)
}

fn parts(node: &SyntaxNode) -> Vec<SyntaxElement> {
    node.children_with_tokens().filter(|part| !part.kind().is_trivia()).collect()
}

impl Printer<'_> {
    fn part(&mut self, part: &SyntaxElement) {
        match part {
            SyntaxElement::Node(node) => self.node(node),
            SyntaxElement::Token(_) => self.token(),
        }
    }

    fn node(&mut self, node: &SyntaxNode) {
        let parts = &parts(node)[..];
        crate::deep(|| match node.kind() {
            Definition => self.definition(parts),
            Bare => self.group(|p| p.joined(parts, Gap::None)),
            Alias if parts[0].kind() == DataKw => self.data(parts),
            Claim => self.claim(parts),
            Signature | Alias | Stream | Import | Assumption | Ascription => self.spaced(parts),
            Params | AliasType | Pattern | Variant => self.commas(parts),

            Seq => self.cases(parts),
            Chain => self.chain(parts),
            Push | Paren | Quote => self.enclosed(parts),

            Block => self.group(|p| p.statements(parts)),
            Let | Cell | Assign | Fun | Print | Jump | Throw | Clause => {
                self.introduced(node.kind(), parts)
            }
            If | Try | While | DoWhile => self.clauses(parts),
            Match => self.case_of(parts),
            Args => self.arguments(parts),
            Binary => self.binary(parts),
            Unary => self.unary(parts),

            ArrowType => self.arrow(parts),
            Memory | Stack => self.memory(parts),
            _ => self.joined(parts, Gap::None),
        });
    }

    fn joined(&mut self, parts: &[SyntaxElement], gap: Gap) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.gap(gap);
            }
            self.part(part);
        }
    }

    /// Parts with spaces between them, but a list in parentheses touches what is before it.
    fn spaced(&mut self, parts: &[SyntaxElement]) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 && !matches!(part.kind(), Params | Args) {
                self.gap(Gap::Space);
            }
            self.part(part);
        }
    }

    fn commas(&mut self, parts: &[SyntaxElement]) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 && parts[index - 1].kind() == Comma && part.kind() != RParen {
                self.gap(Gap::Space);
            }
            self.part(part);
        }
    }
}
