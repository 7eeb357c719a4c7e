//! Stacks and memories. A stack is a list of types on a tail, and a memory is a stack for each
//! column: one for each location in play, and a last one that stands for all the others.

use fmc_calculus::term::{Location, Name, Site};
use smallvec::SmallVec;

use super::{Mem, Row, Solver, Stack, Ty, Waiting};

pub enum StackNode {
    Link(Stack),
    /// A tail that can still grow, with the applies that must fire again when it does.
    Free(Waiting),
    /// The tail of a declared type: nothing can be taken from it.
    Bottom,
    /// The `..r` of the signature that is being checked.
    Rigid(Name),
    /// `floor` lies `height` cells down. It makes the depth of a long stack cheap to find.
    Cell {
        top: Ty,
        rest: Stack,
        floor: Stack,
        height: u32,
    },
}

/// The number of known cells in each column of a memory.
pub type Heights = SmallVec<[u32; 4]>;

/// The types on a stack, top first.
pub type Cells = SmallVec<[Ty; 8]>;

pub const BOTTOM: Stack = Stack(0);
pub const MAIN: usize = 0;

impl Solver<'_> {
    #[inline]
    pub fn width(&self) -> usize {
        self.locations.len() + 1
    }

    /// The column that stands for all other locations.
    #[inline]
    pub fn phantom(&self) -> usize {
        self.locations.len()
    }

    /// An uncounted stream has none.
    pub fn column(&self, location: &Location) -> Option<usize> {
        if location.is_main() { Some(MAIN) } else { self.locations.binary_search(location).ok() }
    }

    #[inline]
    pub fn at(&self, memory: Mem, column: usize) -> Stack {
        self.rows.at(memory, column)
    }

    pub fn row(&self, memory: Mem) -> Row {
        (0..self.width()).map(|column| self.at(memory, column)).collect()
    }

    pub fn memory(&mut self, row: &[Stack]) -> Mem {
        self.work += row.len();
        self.rows.add(row)
    }

    pub fn with(&mut self, memory: Mem, column: usize, stack: Stack) -> Mem {
        self.work += self.rows.cost();
        self.rows.with(memory, column, stack)
    }

    pub fn free_memory(&mut self) -> Mem {
        let mut row = Row::new();
        (0..self.width()).for_each(|_| row.push(self.free_tail()));
        self.memory(&row)
    }

    #[inline]
    pub fn free_tail(&mut self) -> Stack {
        self.work += 1;
        self.stacks.add(StackNode::Free(Waiting::default()))
    }

    #[inline]
    pub fn cell(&mut self, top: Ty, rest: Stack) -> Stack {
        self.work += 1;
        let (floor, height) = match self.stacks[rest] {
            StackNode::Cell { floor, height, .. } => (floor, height + 1),
            _ => (rest, 1),
        };
        self.stacks.add(StackNode::Cell { top, rest, floor, height })
    }

    /// `cells`, top first, on `rest`.
    pub fn pile(&mut self, cells: &[Ty], rest: Stack) -> Stack {
        cells.iter().rev().fold(rest, |rest, &top| self.cell(top, rest))
    }

    #[inline]
    pub fn find_stack(&mut self, mut stack: Stack) -> Stack {
        while let StackNode::Link(next) = self.stacks[stack] {
            if let StackNode::Link(after) = self.stacks[next] {
                self.stacks[stack] = StackNode::Link(after);
            }
            stack = next;
        }
        stack
    }

    /// How many cells a stack has, and the tail under them.
    #[inline]
    pub fn floor(&mut self, stack: Stack) -> (usize, Stack) {
        let (height, under) = match self.stacks[stack] {
            StackNode::Cell { floor, height, .. } => (height as usize, floor),
            _ => (0, stack),
        };
        match self.stacks[under] {
            StackNode::Cell { .. } | StackNode::Link(_) => self.find_floor(stack),
            _ => (height, under),
        }
    }

    /// The same, which also shortens the way for the next time.
    fn find_floor(&mut self, stack: Stack) -> (usize, Stack) {
        let (mut stack, mut total) = (self.find_stack(stack), 0);
        while let StackNode::Cell { top, rest, floor, height } = self.stacks[stack] {
            let next = self.find_stack(floor);
            if let StackNode::Cell { floor, height: more, .. } = self.stacks[next] {
                self.stacks[stack] = StackNode::Cell { top, rest, floor, height: height + more };
                (stack, total) = (self.find_stack(floor), total + height + more);
            } else {
                self.stacks[stack] = StackNode::Cell { top, rest, floor: next, height };
                (stack, total) = (next, total + height);
            }
        }
        (total as usize, stack)
    }

    pub fn heights(&mut self, memory: Mem) -> Heights {
        (0..self.phantom()).map(|column| self.floor(self.at(memory, column)).0 as u32).collect()
    }

    #[inline]
    pub fn is_free(&self, tail: Stack) -> bool {
        matches!(self.stacks[tail], StackNode::Free(_))
    }

    #[inline]
    pub fn is_rigid(&self, tail: Stack) -> bool {
        matches!(self.stacks[tail], StackNode::Rigid(_))
    }

    /// The top cell and the rest, if the stack is known to have one.
    #[inline]
    pub fn peek(&mut self, stack: Stack) -> Option<(Ty, Stack)> {
        let stack = self.find_stack(stack);
        match self.stacks[stack] {
            StackNode::Cell { top, rest, .. } => Some((top, rest)),
            _ => None,
        }
    }

    /// The known cells, top first.
    pub fn cells(&mut self, mut stack: Stack) -> Cells {
        let mut cells = Cells::new();
        while let Some((top, rest)) = self.peek(stack) {
            cells.push(top);
            stack = rest;
        }
        self.work += cells.len();
        cells
    }

    /// A free tail grows a cell; a fixed one gives none.
    pub fn pop(&mut self, stack: Stack, site: Site) -> Option<(Ty, Stack)> {
        let stack = self.find_stack(stack);
        if self.is_free(stack) {
            let (top, rest) = (self.open(site), self.free_tail());
            let grown = self.cell(top, rest);
            self.bind(stack, grown);
        }
        self.peek(stack)
    }

    /// Makes a free tail stand for another stack.
    pub fn bind(&mut self, mut tail: Stack, mut stack: Stack) {
        // An apply that cares that two tails have joined waits on both, so the shorter list will do.
        if let (StackNode::Free(one), StackNode::Free(other)) =
            (&self.stacks[tail], &self.stacks[stack])
            && one.len() > other.len()
        {
            (tail, stack) = (stack, tail);
        }
        let old = std::mem::replace(&mut self.stacks[tail], StackNode::Link(stack));
        if let StackNode::Free(waiting) = old {
            self.wake(&waiting);
        }
    }
}
