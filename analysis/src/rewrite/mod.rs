//! Reductions, and rewrites built on them, as edits of the source text.
//!
//! A rewrite says which subterm becomes which term, and the rules themselves are those of
//! `fmc_calculus::reduce`. The rest is shared: `spelling` knows the tokens of each construct, `print`
//! writes the new term with them, and `splice` turns that into small edits that keep every comment.

mod context;
mod distance;
mod eta;
mod extract;
mod fold;
mod inline;
mod normalise;
mod patch;
mod print;
pub(crate) mod refusal;
mod roll;
mod rules;
mod selection;
mod spelling;
mod splice;
pub(crate) mod sugar;
mod surroundings;
#[cfg(test)]
mod tests;
mod typed;

use fmc_calculus::term::Term;
use rowan::TextRange;

use self::context::Context;
pub(crate) use self::context::indent;
use crate::db::{Analysis, FileId, ItemId};
use crate::edit::{Action, TextEdit};

impl Analysis {
    /// The rewrites at a cursor or in a selection: first the paper's steps, nearest first.
    pub fn rewrites(&self, file: FileId, range: TextRange) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some(cx) = Context::new(self, file, range) {
            rules::offer(&cx, &mut actions);
            let offers = [distance::offer, fold::offer, roll::offer, eta::contract];
            actions.extend(offers.iter().filter_map(|offer| offer(&cx)));
            normalise::offer(&cx, &mut actions);
            eta::expand(&cx, &mut actions);
            actions.extend([inline::offer, extract::offer].iter().filter_map(|offer| offer(&cx)));
        }
        actions
    }

    /// The edits that put `new` in the place of `old`, a subterm of `item`, unless that cannot be
    /// done safely. What is left of `old` in `new` is known by its sites, and keeps its layout.
    pub fn replace_subterm(&self, item: ItemId, old: &Term, new: &Term) -> Option<Vec<TextEdit>> {
        let start = TextRange::empty(self.item_range(item).start());
        let cx = Context::new(self, self.item_file(item), start)?;
        let old = cx.spelling.get(old).filter(|old| old.is_written())?;
        Some(cx.placed(cx.replace(old, new).ok()?))
    }
}
