//! A term, indexed so that one can go from a site to its subterm and upwards.

use fmc_calculus::term::{Kind, Site, Term};

#[derive(Clone, Copy)]
struct Node<'a> {
    term: &'a Term,
    parent: Option<&'a Term>,
    /// The pushed term that it is part of, or the whole term.
    owner: Site,
    /// Its place among all subterms, outermost and leftmost first.
    order: usize,
}

/// The term must come from lowering, which numbers the subterms densely.
pub(crate) struct Tree<'a> {
    pub(crate) root: &'a Term,
    nodes: Vec<Option<Node<'a>>>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(root: &'a Term) -> Tree<'a> {
        let mut nodes = Vec::new();
        let (mut pending, mut order) = (vec![(root, None, root.site())], 0);
        while let Some((term, parent, owner)) = pending.pop() {
            let index = term.site().node as usize;
            nodes.resize(nodes.len().max(index + 1), None);
            nodes[index] = Some(Node { term, parent, owner, order });
            order += 1;
            pending.extend(term.children().rev().map(|child| {
                let is_pushed =
                    matches!(term.kind(), Kind::Push(value, ..) if value.site() == child.site());
                (child, Some(term), if is_pushed { child.site() } else { owner })
            }));
        }
        Tree { root, nodes }
    }

    fn node(&self, site: Site) -> Option<&Node<'a>> {
        self.nodes.get(site.node as usize)?.as_ref()
    }

    pub(crate) fn get(&self, site: Site) -> Option<&'a Term> {
        self.node(site).map(|node| node.term)
    }

    /// A subterm, then each term around it.
    pub(crate) fn ancestors(&self, site: Site) -> impl Iterator<Item = &'a Term> {
        std::iter::successors(self.get(site), |term| self.node(term.site())?.parent)
    }

    /// From the whole term down to a subterm.
    pub(crate) fn path(&self, site: Site) -> Vec<&'a Term> {
        let mut path: Vec<_> = self.ancestors(site).collect();
        path.reverse();
        path
    }

    /// The innermost pushed term that holds a subterm, else the whole term.
    pub(crate) fn owner(&self, site: Site) -> Option<Site> {
        self.node(site).map(|node| node.owner)
    }

    /// Whether `inner` is `outer` or a part of it.
    pub(crate) fn contains(&self, outer: Site, inner: Site) -> bool {
        self.node(outer).zip(self.node(inner)).is_some_and(|(outer, inner)| {
            (outer.order..outer.order + outer.term.size()).contains(&inner.order)
        })
    }

    /// The pop that binds a variable, unless it is free.
    pub(crate) fn binder(&self, variable: Site) -> Option<&'a Term> {
        let Kind::Var(name) = self.get(variable)?.kind() else { return None };
        let binds = |term: &&Term| matches!(term.kind(), Kind::Pop(_, Some(x), _) if x == name);
        self.ancestors(variable).find(binds)
    }
}
