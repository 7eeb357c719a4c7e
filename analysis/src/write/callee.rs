//! What completion and signature help say of a definition.

use fmc_calculus::types::Type;

use crate::db::{Analysis, ItemId, signature_item};
use crate::typing::Doubt;

impl Analysis {
    /// Its signature or its inferred type, unless errors make that a guess.
    pub(super) fn type_to_show(&self, item: ItemId) -> Option<Type> {
        let found = self.item_type(item);
        found.ty().filter(|_| found.doubt != Doubt::Error).cloned()
    }

    /// The comment above its signature, else above itself.
    pub(super) fn comment_on(&self, item: ItemId) -> Option<String> {
        let comment = |item: ItemId| fmc_syntax::parse_item(item.text(self.db())).item()?.doc();
        signature_item(self.db(), item).and_then(comment).or_else(|| comment(item))
    }
}
