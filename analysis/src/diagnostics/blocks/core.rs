//! Core terms in and around blocks. They work on the stack as they please, so a block knows no more
//! of one than its type says.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Location};
use fmc_calculus::types::{Label, Type};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, Element, Expr, View};

use super::checker::Checker;
use super::constructors::data_labels;
use super::graph::{Fact, Node, Origin};
use super::walk::Want;
use crate::db::{Db, ItemId};
use crate::resolve;
use crate::typing::shown::item_type;

/// The type of a definition, in numbers of values on the main stack.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Depths {
    /// Unknown if it runs a function that it is given.
    pub takes: Option<usize>,
    exits: Vec<(Choice, usize)>,
    cells: Vec<Location>,
}

#[salsa::tracked]
pub(super) fn depths(db: &dyn Db, item: ItemId) -> Depths {
    let aliases = resolve::aliases(db, item.file(db));
    let shown = item_type(db, item);
    let Some(arrow) = shown.ty().and_then(|ty| ty.unfolded(aliases)) else {
        return Depths::default();
    };
    let is_plain = |ty: &Type| {
        matches!(ty, Type::Var(_)) || *ty == Type::INT || data_labels(ty, aliases).is_some()
    };
    let is_exact = resolve::signature_item(db, item).is_some()
        || shown.doubt == crate::typing::Doubt::None && arrow.input.cells().all(is_plain);
    let is_counted = is_exact && arrow.memories().all(|memory| memory.base.is_none());
    let exits = arrow.exits.iter().filter_map(|(label, left)| match label {
        Label::Choice(choice) => Some((choice.clone(), left.stack(&Location::MAIN).len())),
        _ => None,
    });
    let cells = arrow.input.stacks.keys().filter(|it| !it.is_main() && !it.is_stream());
    Depths {
        takes: is_counted.then(|| arrow.input.stack(&Location::MAIN).len()),
        exits: exits.collect(),
        cells: cells.cloned().collect(),
    }
}

impl Checker<'_> {
    /// Walks the blocks in a core term. It takes what they leave, and nothing is known of its names.
    pub fn core(&mut self, node: Element) {
        if let Some(block) = flat::Block::cast(node) {
            let (function, head) = (self.graph.fresh(), self.at(node).head);
            self.walk_function(function, None, &Expr::Block(block), head, false);
        } else if node.kind() == SyntaxKind::Binder {
            self.locals.bind(node.text().into(), self.graph.fresh());
        } else if node.kind() == SyntaxKind::Location {
            self.declared.get(node.text()).inspect(|&cell| self.cells[cell].is_shared = true);
        } else {
            node.children().for_each(|child| deep(|| self.core(child)));
        }
    }

    /// Notes a core term, which may take what earlier statements left, and leave anything.
    pub fn take_from_stack(&mut self) {
        self.function.statements.clear();
        self.function.is_uncounted = true;
        self.spreads += 1;
    }

    /// A call of a definition that is no block, or of a name that has none.
    pub fn call_core(
        &mut self,
        item: Option<ItemId>,
        given: usize,
        at: Origin,
        want: Want,
    ) -> Node {
        let unknown = Depths::default();
        let Depths { takes, exits, cells } = item.map_or(&unknown, |item| depths(self.db, item));
        let (from_callee, is_counted) = (Origin { owner: item, ..at }, *takes == Some(given));
        for (choice, leaves) in exits.iter().filter(|exit| exit.0 != Choice::Skip) {
            let thrown = Fact::Throws(choice.clone(), is_counted.then_some(*leaves));
            let effect = self.graph.with(thrown, from_callee);
            self.perform(effect);
        }
        cells.iter().for_each(|cell| self.use_undeclared(cell.name(), from_callee));
        match exits.first() {
            _ if !is_counted => self.take_from_stack(),
            Some(&(Choice::Skip, leaves @ (0 | 1))) => self.give(leaves, at, want),
            Some((Choice::Skip, _)) => self.take_from_stack(),
            _ => {}
        }
        self.graph.fresh()
    }
}
