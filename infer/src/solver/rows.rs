//! The table of memories. A step changes one stack, so with many locations a memory is a tree that
//! shares the other stacks with the memory before it.

use smallvec::SmallVec;

use super::{BOTTOM, Stack};

const BITS: u32 = 4;
const FAN: usize = 1 << BITS;

/// Where the root of a memory is in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mem(u32);

impl Mem {
    /// Every stack is [`BOTTOM`].
    pub const EMPTY: Mem = Mem(0);
}

pub type Row = SmallVec<[Stack; 4]>;

pub struct Rows {
    /// The number of stacks in a leaf.
    leaf: usize,
    /// The levels of branches above the leaves. Up to `FAN` columns there are none.
    depth: u32,
    leaves: Vec<Stack>,
    branches: Vec<u32>,
}

fn digit(column: usize, level: u32) -> usize {
    (column >> (BITS * level)) % FAN
}

/// Adds a node, filled up to `size`, and gives its place.
fn append<T: Copy>(table: &mut Vec<T>, node: &[T], size: usize) -> u32 {
    let at = table.len();
    table.extend_from_slice(node);
    table.resize(at + size, table[0]);
    at as u32
}

/// Adds a copy of a node with one entry changed, and gives its place.
fn changed<T: Copy>(table: &mut Vec<T>, node: u32, size: usize, index: usize, value: T) -> u32 {
    let at = table.len();
    table.extend_from_within(node as usize..node as usize + size);
    table[at + index] = value;
    at as u32
}

impl Rows {
    pub fn new(width: usize, subterms: usize) -> Rows {
        let (leaf, depth) = (width.min(FAN), (width - 1).max(1).ilog2() / BITS);
        let mut leaves = Vec::with_capacity(6 * subterms);
        leaves.resize(leaf, BOTTOM);
        Rows { leaf, depth, leaves, branches: if depth > 0 { vec![0; FAN] } else { Vec::new() } }
    }

    /// The entries that [`Rows::with`] copies.
    pub fn cost(&self) -> usize {
        self.leaf + FAN * self.depth as usize
    }

    fn child(&self, node: u32, index: usize) -> u32 {
        self.branches[node as usize + index]
    }

    #[inline]
    pub fn at(&self, memory: Mem, column: usize) -> Stack {
        if self.depth == 0 {
            return self.leaves[memory.0 as usize + column];
        }
        let levels = (1..=self.depth).rev();
        let leaf = levels.fold(memory.0, |node, level| self.child(node, digit(column, level)));
        self.leaves[leaf as usize + column % FAN]
    }

    #[inline]
    pub fn add(&mut self, row: &[Stack]) -> Mem {
        if self.depth > 0 {
            return self.add_tree(row);
        }
        let at = self.leaves.len();
        row.iter().for_each(|&stack| self.leaves.push(stack));
        Mem(at as u32)
    }

    fn add_tree(&mut self, row: &[Stack]) -> Mem {
        let mut nodes: Vec<_> =
            row.chunks(FAN).map(|it| append(&mut self.leaves, it, FAN)).collect();
        for _ in 0..self.depth {
            nodes = nodes.chunks(FAN).map(|it| append(&mut self.branches, it, FAN)).collect();
        }
        Mem(nodes[0])
    }

    pub fn with(&mut self, memory: Mem, column: usize, stack: Stack) -> Mem {
        Mem(self.replace(memory.0, self.depth, column, stack))
    }

    fn replace(&mut self, node: u32, level: u32, column: usize, stack: Stack) -> u32 {
        let index = digit(column, level);
        if level == 0 {
            return changed(&mut self.leaves, node, self.leaf, index, stack);
        }
        let child = self.replace(self.child(node, index), level - 1, column, stack);
        changed(&mut self.branches, node, FAN, index, child)
    }

    /// The first column from `from` on in which two memories do not hold the very same stack.
    #[inline]
    pub fn difference(&self, a: Mem, b: Mem, from: usize) -> Option<usize> {
        match self.depth {
            0 => self.compare_leaves((a.0, b.0), from),
            depth => self.compare((a.0, b.0), depth, from),
        }
    }

    #[inline]
    fn compare_leaves(&self, (a, b): (u32, u32), from: usize) -> Option<usize> {
        (from..self.leaf).find(|at| self.leaves[a as usize + at] != self.leaves[b as usize + at])
    }

    /// Columns count from the first one under these nodes.
    fn compare(&self, (a, b): (u32, u32), level: u32, from: usize) -> Option<usize> {
        if a == b {
            return None;
        } else if level == 0 {
            return self.compare_leaves((a, b), from);
        }
        let span = 1 << (BITS * level);
        (from / span..FAN).find_map(|index| {
            let children = (self.child(a, index), self.child(b, index));
            Some(
                index * span
                    + self.compare(children, level - 1, from.saturating_sub(index * span))?,
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memories_behave_as_plain_rows_at_every_width() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in [2, 15, 16, 17, 255, 256, 257, 700] {
            let mut rows = Rows::new(width, 0);
            let full: Vec<_> = (1..=width as u32).map(Stack).collect();
            let mut known = vec![(Mem::EMPTY, vec![BOTTOM; width]), (rows.add(&full), full)];
            for _ in 0..60 {
                let (memory, mut row) = known[random.usize(..known.len())].clone();
                let (column, stack) = (random.usize(..width), Stack(random.u32(..9)));
                row[column] = stack;
                known.push((rows.with(memory, column, stack), row));
            }
            for pair in known.windows(2) {
                let [(a, one), (b, other)] = pair else { unreachable!() };
                assert_eq!(&Vec::from_iter((0..width).map(|column| rows.at(*a, column))), one);
                let differing = (0..width).filter(|&column| one[column] != other[column]);
                let next = |&column: &usize| rows.difference(*a, *b, column + 1);
                let found = std::iter::successors(rows.difference(*a, *b, 0), next);
                assert_eq!(Vec::from_iter(found), Vec::from_iter(differing));
            }
        }
    }
}
