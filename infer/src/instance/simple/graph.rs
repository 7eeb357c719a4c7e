//! Simple types as a graph, and their unification. A step that gives `None` has met a clash, or has
//! used up the work allowed, and then the term has no simple type.

use fmc_calculus::term::{Choice, Name};
use fmc_calculus::types::{Aliases, Arrow, Label};
use smallvec::SmallVec;

/// The steps that a term may take, and how many more for each subterm.
const MAX_WORK: (usize, usize) = (20_000, 200);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ty(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stack(u32);

/// The exits of a term. Terms that end alike share one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Sum(pub u32);

pub const EMPTY: Stack = Stack(0);

#[derive(Clone, Copy)]
pub enum TyNode {
    Variable,
    Link(Ty),
    Arrow(Stack, Sum),
}

#[derive(Clone, Copy)]
enum StackNode {
    Variable,
    Link(Stack),
    Empty,
    Cell(Ty, Stack),
}

pub type Exits = SmallVec<[(Label, Stack); 2]>;
pub type Cells = SmallVec<[Ty; 6]>;

#[derive(Clone)]
pub enum SumNode<'a> {
    Link(Sum),
    /// These exits, and any that unification adds.
    Open(Exits),
    /// Just these constants, like `Int` or `Bool`.
    Constants(Exits),
    Alias(Applied<'a>),
}

/// An alias that takes no input, with its arguments. It is unfolded one exit at a time.
#[derive(Clone)]
pub struct Applied<'a> {
    pub name: &'a Name,
    pub parameters: &'a [Name],
    pub body: &'a Arrow,
    pub arguments: SmallVec<[Ty; 2]>,
    /// Where the names in the body are defined.
    pub aliases: &'a Aliases,
}

pub struct Graph<'a> {
    pub scope: &'a Aliases,
    pub types: Vec<TyNode>,
    stacks: Vec<StackNode>,
    pub sums: Vec<SumNode<'a>>,
    /// Whether nothing has been ignored so far, so that the graph is a typing derivation.
    pub is_exact: bool,
    fuel: usize,
}

impl<'a> Graph<'a> {
    pub fn new(scope: &'a Aliases) -> Self {
        let mut stacks = Vec::with_capacity(256);
        stacks.push(StackNode::Empty);
        let (types, sums) = (Vec::with_capacity(128), Vec::with_capacity(32));
        Graph { scope, types, stacks, sums, is_exact: true, fuel: MAX_WORK.0 + 4 * scope.len() }
    }

    /// Allows the work for one more subterm.
    pub fn refuel(&mut self) {
        self.fuel += MAX_WORK.1;
    }

    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    fn add_type(&mut self, node: TyNode) -> Ty {
        self.types.push(node);
        Ty(self.types.len() as u32 - 1)
    }

    fn add_stack(&mut self, node: StackNode) -> Stack {
        self.stacks.push(node);
        Stack(self.stacks.len() as u32 - 1)
    }

    pub fn add_sum(&mut self, node: SumNode<'a>) -> Sum {
        self.sums.push(node);
        Sum(self.sums.len() as u32 - 1)
    }

    pub fn variable(&mut self) -> Ty {
        self.add_type(TyNode::Variable)
    }

    pub fn arrow(&mut self, input: Stack, exits: Sum) -> Ty {
        self.add_type(TyNode::Arrow(input, exits))
    }

    pub fn open_sum(&mut self) -> Sum {
        self.add_sum(SumNode::Open(Exits::new()))
    }

    pub fn open_stack(&mut self) -> Stack {
        self.add_stack(StackNode::Variable)
    }

    pub fn push(&mut self, top: Ty, rest: Stack) -> Stack {
        self.add_stack(StackNode::Cell(top, rest))
    }

    /// `cells`, top first, on `rest`.
    pub fn pile(&mut self, cells: &[Ty], rest: Stack) -> Stack {
        cells.iter().rev().fold(rest, |rest, &top| self.push(top, rest))
    }

    /// A stack of just this many values.
    pub fn values(&mut self, count: usize) -> Stack {
        let cells: Cells = (0..count).map(|_| self.variable()).collect();
        self.pile(&cells, EMPTY)
    }

    pub fn find(&mut self, mut ty: Ty) -> Ty {
        while let TyNode::Link(next) = self.types[ty.0 as usize] {
            if let link @ TyNode::Link(_) = self.types[next.0 as usize] {
                self.types[ty.0 as usize] = link;
            }
            ty = next;
        }
        ty
    }

    fn find_stack(&mut self, mut stack: Stack) -> Stack {
        while let StackNode::Link(next) = self.stacks[stack.0 as usize] {
            if let link @ StackNode::Link(_) = self.stacks[next.0 as usize] {
                self.stacks[stack.0 as usize] = link;
            }
            stack = next;
        }
        stack
    }

    pub fn find_sum(&mut self, mut sum: Sum) -> Sum {
        while let SumNode::Link(next) = self.sums[sum.0 as usize] {
            if let SumNode::Link(after) = self.sums[next.0 as usize] {
                self.sums[sum.0 as usize] = SumNode::Link(after);
            }
            sum = next;
        }
        sum
    }

    pub fn sum(&mut self, sum: Sum) -> &SumNode<'a> {
        let sum = self.find_sum(sum);
        &self.sums[sum.0 as usize]
    }

    pub fn as_arrow(&mut self, ty: Ty) -> Option<(Stack, Sum)> {
        let ty = self.find(ty);
        match self.types[ty.0 as usize] {
            TyNode::Arrow(input, exits) => Some((input, exits)),
            _ => None,
        }
    }

    /// The cells of a stack, top first, and its tail: [`EMPTY`], or a variable.
    pub fn cells(&mut self, stack: Stack) -> Option<(Cells, Stack)> {
        let (mut cells, mut stack) = (Cells::new(), self.find_stack(stack));
        while let StackNode::Cell(top, rest) = self.stacks[stack.0 as usize] {
            cells.push(top);
            stack = self.find_stack(rest);
        }
        self.spend(cells.len())?;
        Some((cells, stack))
    }

    /// Decides that a stack has no more cells than are known, and gives those.
    pub fn close(&mut self, stack: Stack) -> Option<Cells> {
        let (cells, tail) = self.cells(stack)?;
        self.unify_stacks(tail, EMPTY)?;
        Some(cells)
    }

    /// Closes each stack that is known to have a cell.
    pub fn close_nonempty(&mut self) {
        for at in 0..self.stacks.len() {
            if let StackNode::Cell(_, rest) = self.stacks[at]
                && self.is_open(rest)
            {
                let tail = self.find_stack(rest);
                self.stacks[tail.0 as usize] = StackNode::Link(EMPTY);
            }
        }
    }

    /// Whether nothing at all is known of a stack.
    pub fn is_open(&mut self, stack: Stack) -> bool {
        let stack = self.find_stack(stack);
        matches!(self.stacks[stack.0 as usize], StackNode::Variable)
    }

    pub fn open_among(&mut self, stacks: &[Stack]) -> Vec<Stack> {
        let mut open = Vec::from_iter(stacks.iter().map(|&stack| self.find_stack(stack)));
        open.retain(|&stack| self.is_open(stack));
        open
    }

    pub fn default_to_one_value(&mut self, stack: Stack) -> Option<()> {
        if self.is_open(stack) {
            let one = self.values(1);
            self.unify_stacks(stack, one)?;
        }
        Some(())
    }

    pub fn pop(&mut self, stack: Stack) -> Option<(Ty, Stack)> {
        let stack = self.find_stack(stack);
        match self.stacks[stack.0 as usize] {
            StackNode::Cell(top, rest) => Some((top, rest)),
            StackNode::Variable => {
                let (top, rest) = (self.variable(), self.open_stack());
                self.stacks[stack.0 as usize] = StackNode::Cell(top, rest);
                Some((top, rest))
            }
            _ => None,
        }
    }

    /// What a sum leaves on an exit, if it has that exit.
    pub fn exit(&mut self, sum: Sum, label: &Label) -> Option<Stack> {
        match self.sum(sum) {
            SumNode::Open(exits) | SumNode::Constants(exits) => {
                let found = exits.iter().position(|exit| covers(&exit.0, label));
                let (stack, work) = (found.map(|at| exits[at].1), exits.len() / 8);
                self.spend(work).and(stack)
            }
            SumNode::Alias(alias) => {
                let alias = alias.clone();
                self.unfold(&alias, label)
            }
            SumNode::Link(_) => None,
        }
    }

    /// The same, but an open sum gains the exit, with what `leaves` gives.
    pub fn exit_or(
        &mut self,
        sum: Sum,
        label: &Label,
        leaves: impl FnOnce(&mut Self) -> Stack,
    ) -> Option<Stack> {
        self.exit(sum, label).or_else(|| {
            let (stack, sum) = (leaves(self), self.find_sum(sum));
            let SumNode::Open(exits) = &mut self.sums[sum.0 as usize] else { return None };
            exits.push((label.clone(), stack));
            Some(stack)
        })
    }

    pub fn add_exit(&mut self, sum: Sum, label: &Label, stack: Stack) -> Option<()> {
        let known = self.exit_or(sum, label, |_| stack)?;
        self.unify_stacks(known, stack)
    }

    /// Keeps the literals of a sum as they are, where they would be widened to `Int` or `Text`.
    pub fn keep_literals(&mut self, sum: Sum) {
        let sum = self.find_sum(sum);
        if let SumNode::Open(exits) = &mut self.sums[sum.0 as usize] {
            self.sums[sum.0 as usize] = SumNode::Constants(std::mem::take(exits));
        }
    }

    pub fn remove_exit(&mut self, sum: Sum, label: &Label) {
        let sum = self.find_sum(sum);
        if let SumNode::Open(exits) = &mut self.sums[sum.0 as usize] {
            exits.retain(|exit| exit.0 != *label);
        }
    }

    pub fn labels(&mut self, sum: Sum) -> SmallVec<[Label; 2]> {
        match self.sum(sum) {
            SumNode::Open(exits) | SumNode::Constants(exits) => {
                exits.iter().map(|exit| exit.0.clone()).collect()
            }
            SumNode::Alias(alias) => alias.body.exits.keys().cloned().collect(),
            SumNode::Link(_) => SmallVec::new(),
        }
    }

    /// Whether the top of a stack may be 0, as far as is known.
    pub fn can_be_zero(&mut self, stack: Stack) -> bool {
        let top = self.pop(stack).and_then(|(top, _)| self.as_arrow(top));
        top.is_none_or(|(_, sum)| self.exit(sum, &Label::Choice(Choice::Int(0))).is_some())
    }

    pub fn unify(&mut self, one: Ty, other: Ty) -> Option<()> {
        let (one, other) = (self.find(one), self.find(other));
        self.spend(1)?;
        match (self.types[one.0 as usize], self.types[other.0 as usize]) {
            _ if one == other => {}
            (TyNode::Arrow(input, exits), TyNode::Arrow(other_input, other_exits)) => {
                // Linking first is what ends the unification of types that contain themselves.
                self.types[one.0 as usize] = TyNode::Link(other);
                self.unify_stacks(input, other_input)?;
                fmc_calculus::deep(|| self.unify_sums(exits, other_exits))?;
            }
            (TyNode::Variable, _) => self.types[one.0 as usize] = TyNode::Link(other),
            _ => self.types[other.0 as usize] = TyNode::Link(one),
        }
        Some(())
    }

    pub fn unify_stacks(&mut self, mut one: Stack, mut other: Stack) -> Option<()> {
        loop {
            (one, other) = (self.find_stack(one), self.find_stack(other));
            match (self.stacks[one.0 as usize], self.stacks[other.0 as usize]) {
                _ if one == other => return Some(()),
                (StackNode::Variable, _) => {
                    let contains_itself = self.cells(other)?.1 == one;
                    if contains_itself {
                        return None;
                    }
                    self.stacks[one.0 as usize] = StackNode::Link(other);
                }
                (_, StackNode::Variable) => (one, other) = (other, one),
                (StackNode::Cell(top, rest), StackNode::Cell(other_top, other_rest)) => {
                    fmc_calculus::deep(|| self.unify(top, other_top))?;
                    (one, other) = (rest, other_rest);
                }
                _ => return None,
            }
        }
    }

    /// Constants may also meet data that has other choices. That is inclusion, which is left to the
    /// solver: `Int` and `None` do meet in a term that gives one or the other.
    pub fn unify_sums(&mut self, one: Sum, other: Sum) -> Option<()> {
        let (mut gone, mut kept) = (self.find_sum(one), self.find_sum(other));
        if gone == kept {
            return Some(());
        }
        let rank = |sum: Sum| match &self.sums[sum.0 as usize] {
            SumNode::Open(exits) => (0, exits.len()),
            // What `++` takes, an integer or a text, gives way to whichever of them it meets.
            SumNode::Constants(exits)
                if exits.iter().filter(|it| it.0.family().as_ref() == Some(&it.0)).count() > 1 =>
            {
                (0, 0)
            }
            SumNode::Constants(exits) => (1, exits.len()),
            _ => (2, 0),
        };
        if rank(gone) > rank(kept) {
            (gone, kept) = (kept, gone);
        }
        let old = std::mem::replace(&mut self.sums[gone.0 as usize], SumNode::Link(kept));
        let was_closed = matches!(old, SumNode::Constants(_));
        match (old, &self.sums[kept.0 as usize]) {
            (SumNode::Alias(one), SumNode::Alias(other)) if one.name == other.name => {
                self.is_exact &= std::ptr::eq(one.body, other.body);
                let mut pairs = one.arguments.into_iter().zip(other.arguments.clone());
                pairs.try_for_each(|(one, other)| self.unify(one, other))
            }
            (SumNode::Open(exits), SumNode::Open(_) | SumNode::Alias(_)) => {
                exits.iter().try_for_each(|(label, stack)| self.add_exit(kept, label, *stack))
            }
            (SumNode::Open(exits) | SumNode::Constants(exits), _) => {
                self.is_exact &= !was_closed || exits.len() == self.labels(kept).len();
                exits.iter().try_for_each(|(label, stack)| match self.exit(kept, label) {
                    Some(known) => self.unify_stacks(known, *stack),
                    None => {
                        self.is_exact = false;
                        (*label != Label::SKIP).then_some(())
                    }
                })
            }
            _ => None,
        }
    }
}

/// Whether the exit `known` is the one that `label` takes.
pub fn covers(known: &Label, label: &Label) -> bool {
    known == label || label.family().as_ref() == Some(known)
}
