//! Strongly connected components of a graph that is explored on demand, without native recursion.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

pub(super) trait Graph {
    type Node: Copy + Eq + Hash;

    fn successors(&self, node: Self::Node, into: &mut Vec<Self::Node>);

    /// Orders the members of a component, so that nothing depends on where the search began.
    fn sort(&self, members: &mut [Self::Node]);
}

/// The components found so far, each after those that it reaches. Only whole components are stored,
/// so a search may unwind at any point.
pub(super) struct Components<N> {
    index: FxHashMap<N, usize>,
    list: Vec<Component>,
    members: Vec<N>,
    successors: Vec<usize>,
}

struct Component {
    members: Range<usize>,
    successors: Range<usize>,
    cyclic: bool,
    visited: bool,
}

impl<N> Default for Components<N> {
    fn default() -> Self {
        let index = FxHashMap::default();
        Components { index, list: Vec::new(), members: Vec::new(), successors: Vec::new() }
    }
}

/// A node on the path of the search.
struct Frame {
    /// Its index among the open nodes.
    open: usize,
    /// The lowest such index that it reaches.
    low: usize,
    first_edge: usize,
    edges_left: Range<usize>,
}

impl<N: Copy + Eq + Hash> Components<N> {
    /// The index of the component of `root`, by Tarjan's algorithm.
    pub(super) fn find(&mut self, graph: &impl Graph<Node = N>, root: N) -> usize {
        if let Some(&found) = self.index.get(&root) {
            return found;
        }
        // The nodes that have no component yet, and all their edges, in the order they were met.
        let (mut open, mut edges) = (Vec::new(), Vec::new());
        let mut opened_at = FxHashMap::default();
        let mut path: Vec<Frame> = Vec::new();
        let mut entering = Some(root);
        loop {
            if let Some(node) = entering.take() {
                let (at, first_edge) = (open.len(), edges.len());
                graph.successors(node, &mut edges);
                open.push(node);
                opened_at.insert(node, at);
                let edges_left = first_edge..edges.len();
                path.push(Frame { open: at, low: at, first_edge, edges_left });
            }
            let Some(frame) = path.last_mut() else { return self.list.len() - 1 };
            if let Some(edge) = frame.edges_left.next() {
                let next = edges[edge];
                if !self.index.contains_key(&next) {
                    match opened_at.get(&next) {
                        Some(&at) => frame.low = frame.low.min(at),
                        None => entering = Some(next),
                    }
                }
                continue;
            }
            let Frame { open: at, low, first_edge, .. } = *frame;
            path.pop();
            if low == at {
                graph.sort(&mut open[at..]);
                self.add(&open[at..], &edges[first_edge..]);
                open.truncate(at);
                edges.truncate(first_edge);
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
    }

    fn add(&mut self, members: &[N], edges: &[N]) {
        let (own, first_member, first_successor) =
            (self.list.len(), self.members.len(), self.successors.len());
        self.members.extend(members);
        self.index.extend(members.iter().map(|&member| (member, own)));
        self.successors.extend(edges.iter().map(|next| self.index[next]));
        self.list.push(Component {
            members: first_member..self.members.len(),
            successors: first_successor..self.successors.len(),
            cyclic: self.successors[first_successor..].contains(&own),
            visited: false,
        });
    }

    /// Whether a search has reached a node.
    pub(super) fn holds(&self, node: N) -> bool {
        self.index.contains_key(&node)
    }

    pub(super) fn members(&self, component: usize) -> &[N] {
        &self.members[self.list[component].members.clone()]
    }

    pub(super) fn is_cyclic(&self, component: usize) -> bool {
        self.list[component].cyclic
    }

    /// The components that `pending` reach and that are not marked as visited, successors first.
    pub(super) fn unvisited(&mut self, mut pending: Vec<usize>) -> Vec<usize> {
        let mut found = Vec::new();
        while let Some(next) = pending.pop() {
            let component = &mut self.list[next];
            if !std::mem::replace(&mut component.visited, true) {
                found.push(next);
                pending.extend(&self.successors[component.successors.clone()]);
            }
        }
        // The marks were borrowed for this search: the caller has yet to do the visiting.
        self.set_visited(&found, false);
        found.sort_unstable();
        found
    }

    pub(super) fn set_visited(&mut self, components: &[usize], visited: bool) {
        for &component in components {
            self.list[component].visited = visited;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Edges(Vec<Vec<usize>>);

    impl Graph for Edges {
        type Node = usize;

        fn successors(&self, node: usize, into: &mut Vec<usize>) {
            into.extend(&self.0[node]);
        }

        fn sort(&self, members: &mut [usize]) {
            members.sort_unstable();
        }
    }

    #[test]
    fn agrees_with_the_transitive_closure() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let size = rng.usize(1..10);
            let edges = |_| (0..rng.usize(..3)).map(|_| rng.usize(..size)).collect();
            let graph = Edges((0..size).map(edges).collect());
            let row = |edges: &Vec<usize>| edges.iter().fold(0u16, |row, next| row | 1 << next);
            let mut closure: Vec<u16> = graph.0.iter().map(row).collect();
            for via in 0..size {
                for from in 0..size {
                    if closure[from] & 1 << via != 0 {
                        closure[from] |= closure[via];
                    }
                }
            }
            let reaches = |from: usize, to: usize| closure[from] & 1 << to != 0;
            let mut components = Components::default();
            for _ in 0..size {
                let node = rng.usize(..size);
                let found = components.find(&graph, node);
                let joined =
                    |&other: &usize| other == node || reaches(node, other) && reaches(other, node);
                assert_eq!(components.members(found), Vec::from_iter((0..size).filter(joined)));
                assert_eq!(components.is_cyclic(found), reaches(node, node));
                let order = components.unvisited(vec![found]);
                assert_eq!(order.last(), Some(&found));
                let reached = order.iter().map(|&each| components.members(each).len()).sum();
                assert_eq!(
                    (0..size).filter(|&to| to == node || reaches(node, to)).count(),
                    reached
                );
            }
        }
    }
}
