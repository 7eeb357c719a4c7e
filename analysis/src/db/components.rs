//! Strongly connected components of a graph that is explored on demand, without native recursion.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

/// A graph, and the components that have been found in it.
pub(crate) trait Graph {
    type Node: Copy + Eq + Hash;

    fn successors(&self, node: Self::Node, into: &mut Vec<Self::Node>);

    /// Whether a node is in a component that has been added.
    fn holds(&self, node: Self::Node) -> bool;

    /// Takes a component, after all those that it reaches.
    fn add(&mut self, members: &mut [Self::Node], is_cyclic: bool);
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

/// Adds the components that `roots` reach, by Tarjan's algorithm. Only whole components are added,
/// so the search may unwind at any point.
pub(crate) fn search<G: Graph>(graph: &mut G, roots: &[G::Node]) {
    // The nodes that have no component yet, and all their edges, in the order they were met.
    let (mut open, mut edges) = (Vec::new(), Vec::new());
    let mut opened_at = FxHashMap::default();
    let mut path: Vec<Frame> = Vec::new();
    for &root in roots {
        let mut entering = (!graph.holds(root)).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                let (at, first_edge) = (open.len(), edges.len());
                graph.successors(node, &mut edges);
                open.push(node);
                opened_at.insert(node, at);
                let edges_left = first_edge..edges.len();
                path.push(Frame { open: at, low: at, first_edge, edges_left });
            }
            let Some(frame) = path.last_mut() else { break };
            if let Some(edge) = frame.edges_left.next() {
                let next = edges[edge];
                if !graph.holds(next) {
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
                let is_cyclic = edges[first_edge..].contains(&open[at]);
                graph.add(&mut open[at..], is_cyclic);
                open.truncate(at);
                edges.truncate(first_edge);
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Edges {
        edges: Vec<Vec<usize>>,
        found: Vec<(Vec<usize>, bool)>,
    }

    impl Graph for Edges {
        type Node = usize;

        fn successors(&self, node: usize, into: &mut Vec<usize>) {
            into.extend(&self.edges[node]);
        }

        fn holds(&self, node: usize) -> bool {
            self.found.iter().any(|(members, _)| members.contains(&node))
        }

        fn add(&mut self, members: &mut [usize], is_cyclic: bool) {
            members.sort_unstable();
            self.found.push((members.to_vec(), is_cyclic));
            assert!(members.iter().flat_map(|&it| &self.edges[it]).all(|&next| self.holds(next)));
        }
    }

    #[test]
    fn agrees_with_the_transitive_closure() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let size = rng.usize(1..10);
            let edges = |_| (0..rng.usize(..3)).map(|_| rng.usize(..size)).collect();
            let mut graph = Edges { edges: (0..size).map(edges).collect(), found: Vec::new() };
            let row = |edges: &Vec<usize>| edges.iter().fold(0u16, |row, next| row | 1 << next);
            let mut closure: Vec<u16> = graph.edges.iter().map(row).collect();
            for via in 0..size {
                for from in 0..size {
                    if closure[from] & 1 << via != 0 {
                        closure[from] |= closure[via];
                    }
                }
            }
            let reaches = |from: usize, to: usize| closure[from] & 1 << to != 0;
            for _ in 0..size {
                let (other, node) = (rng.usize(..size), rng.usize(..size));
                search(&mut graph, &[other, node]);
                let joined = |&it: &usize| it == node || reaches(node, it) && reaches(it, node);
                let expected = (Vec::from_iter((0..size).filter(joined)), reaches(node, node));
                let found = graph.found.iter().filter(|(members, _)| members.contains(&node));
                assert_eq!(Vec::from_iter(found), [&expected]);
            }
        }
    }
}
