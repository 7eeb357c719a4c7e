//! What the checks on calls need to know, and a term does not say: parameters and arguments are
//! both just the stack there.

use fmc_calculus::term::{Name, Site};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, View};

use super::Lowering;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arities {
    /// Of an item `f(x, y) = { … }`. A core term may pop more than its list names.
    pub parameters: Option<usize>,
    /// The uses of definitions in its blocks, in the order of their sites.
    pub calls: Vec<Call>,
    /// Whether the whole item is a block.
    pub is_block: bool,
    /// How many arguments each call of a local has, and each `throw` or jump.
    pub arguments: Vec<(Site, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub site: Site,
    pub callee: Name,
    pub arguments: usize,
}

pub(super) fn is_block<'t>(item: &impl View<'t>) -> bool {
    item.syntax().children().any(|part| part.kind() == SyntaxKind::Block)
}

pub(super) fn parameters(definition: &flat::Definition) -> Option<usize> {
    definition.params().filter(|_| is_block(definition)).map(|params| params.names().count())
}

impl Lowering<'_> {
    pub(super) fn count_arguments(&mut self, site: Site, callee: Name, args: Option<&flat::Args>) {
        if self.is_local(&callee) {
            return;
        }
        let arguments = args.map_or(0, |args| args.values().count());
        self.arities.calls.push(Call { site, callee, arguments });
    }
}
