//! Hover: a type in a code block, and below it the memory, the exits, the comment and termination.

mod items;
mod subterms;
#[cfg(test)]
mod tests;

use fmc_syntax::{SyntaxKind, SyntaxToken};
use rowan::{TextRange, TextSize};

use super::Page;
use crate::db::{Analysis, FileId, Head, ItemId, Target, token_after};

/// A sum that is wider than this has one exit a line.
const WIDTH: usize = 72;
/// A list of locations or exits stops here.
const MAX_LISTED: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
    /// The same, for a client that shows no Markdown.
    pub plain: String,
}

impl Analysis {
    /// Describes the token at an offset, or else the one that ends there.
    pub fn hover(&self, file: FileId, offset: TextSize) -> Option<Hover> {
        let item = self.item_at(file, offset)?;
        let offset = offset - self.item_range(item).start();
        let root = self.source(item).parse.syntax();
        let code_at = |at| token_after(&root, at).filter(|token| !token.kind().is_trivia());
        let token = code_at(offset).or_else(|| code_at(offset.checked_sub(1.into())?))?;
        let mut page = Page::default();
        let range = self.describe_token(&mut page, item, &token)?;
        let Page { markdown, plain } = page;
        Some(Hover { range: self.place(item, range).range, markdown, plain })
    }

    /// Gives the range of what it has described.
    fn describe_token(
        &self,
        page: &mut Page,
        item: ItemId,
        token: &SyntaxToken,
    ) -> Option<TextRange> {
        let is_header = token.parent().is_some_and(|node| node.kind() == SyntaxKind::Definition);
        match item.head(self.db()) {
            _ if token.kind() == SyntaxKind::TypeName => {
                self.describe_type(page, item, token.text())?
            }
            Head::Alias(_) => self.describe_alias(page, item),
            Head::Signature(name) => match self.lookup(self.item_file(item), name) {
                Target::Definition(definition)
                    if self.item_file(definition) == self.item_file(item) =>
                {
                    self.describe_definition(page, definition);
                }
                _ => self.describe_as_written(page, item),
            },
            Head::Import(imported) => self.describe_import(page, item, (*imported)?),
            Head::Definition(_) if is_header => self.describe_definition(page, item),
            Head::Definition(_) | Head::Bare => {
                let site = self.source(item).map.at(token.text_range().start())?;
                return self
                    .typed(item, |typed| self.describe_subterm(page, item, typed, site, token))?;
            }
            Head::Blank => return None,
        }
        Some(token.text_range())
    }
}

/// `name : ty`, or the type alone.
fn declaration(name: Option<&str>, ty: &fmc_calculus::types::Type) -> String {
    match name {
        Some(name) => format!("{name} : {}", ty.wrapped(WIDTH.saturating_sub(name.len() + 3))),
        None => ty.wrapped(WIDTH),
    }
}

/// Lists the first of `entries`, and says how many more there are.
fn list<T>(page: &mut Page, entries: Vec<T>, mut write: impl FnMut(&mut Page, T)) {
    let more = entries.len().saturating_sub(MAX_LISTED);
    entries.into_iter().take(MAX_LISTED).for_each(|entry| write(page.entry(), entry));
    if more > 0 {
        page.entry().text(&format!("and {more} more"));
    }
}
