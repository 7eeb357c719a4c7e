//! What completion and signature help say of a definition.

use fmc_calculus::types::Type;

use crate::db::{Analysis, ItemId, signature_item};
use crate::ide::Page;
use crate::typing::Doubt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Documentation {
    pub markdown: String,
    pub plain: String,
}

impl Analysis {
    /// Its signature or its inferred type, unless errors make that a guess.
    pub(super) fn type_to_show(&self, item: ItemId) -> Option<Type> {
        let found = self.item_type(item);
        found.ty().filter(|_| found.doubt != Doubt::Error).cloned()
    }

    /// The comments above its signature and above itself.
    pub(super) fn comment_on(&self, item: ItemId) -> Option<Documentation> {
        let mut page = Page::default();
        for item in signature_item(self.db(), item).into_iter().chain([item]) {
            // Not `source`: a list of names would push the item at the cursor out of that cache.
            let parse = fmc_syntax::parse_item(item.text(self.db()));
            page.comment(&parse.item().and_then(|item| item.doc()).unwrap_or_default());
        }
        let Page { markdown, plain } = page;
        (!plain.is_empty()).then_some(Documentation { markdown, plain })
    }
}
