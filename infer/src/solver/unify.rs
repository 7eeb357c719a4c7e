//! Unification of memories, stacks and types.

use fmc_calculus::term::Site;
use fmc_calculus::types::Label;
use smallvec::SmallVec;

use super::{Exit, Flags, Mem, Shape, Solver, Stack, StackNode, Ty};
use crate::Depths;

/// A value that can be more integers than this is any integer. Each slot lists its choices, so a long
/// run of assignments would otherwise be quadratic.
const MAX_LITERALS: usize = 1_024;

/// Why two things do not unify.
pub enum Clash {
    Depth {
        column: usize,
        depths: Depths,
    },
    Types {
        found: Ty,
        expected: Ty,
        origin: Site,
    },
    /// A closed type lacks this exit.
    Exit,
    /// A closed type may not use these streams.
    Streams(Flags),
}

/// Cells that are still to be unified. A list, since types can be deeper than the native stack.
pub type Pairs = SmallVec<[(Ty, Ty); 16]>;

impl Solver<'_> {
    pub fn unify(&mut self, found: Ty, expected: Ty) -> Result<(), Clash> {
        self.unify_pairs(&mut Pairs::from_slice(&[(found, expected)]))
    }

    pub fn unify_memories(&mut self, found: Mem, expected: Mem) -> Result<(), Clash> {
        let mut pairs = Pairs::new();
        self.align_memories(found, expected, &mut pairs)?;
        self.unify_pairs(&mut pairs)
    }

    pub fn unify_stacks(&mut self, column: usize, a: Stack, b: Stack) -> Result<(), Clash> {
        let mut pairs = Pairs::new();
        self.align(column, a, b, &mut pairs)?;
        self.unify_pairs(&mut pairs)
    }

    #[inline]
    pub fn unify_pairs(&mut self, pairs: &mut Pairs) -> Result<(), Clash> {
        while let Some((found, expected)) = pairs.pop() {
            let (found, expected) = (self.find(found), self.find(expected));
            if found != expected && self.merge(found, expected, pairs).is_err() {
                return Err(self.misfit(found, expected));
            }
        }
        Ok(())
    }

    /// Blames an exit that `expected` lacks if there is one, else the value as a whole.
    pub fn misfit(&self, found: Ty, expected: Ty) -> Clash {
        let (node, other) = (&self.types[found], &self.types[expected]);
        let extra = node.exits.iter().find(|exit| other.exit(&exit.label).is_none());
        let constant = node.exits.first().filter(|_| node.source.is_none());
        let origin = extra.or(constant).map_or(node.site, |exit| exit.origin);
        Clash::Types { found, expected, origin }
    }

    fn align_memories(&mut self, a: Mem, b: Mem, pairs: &mut Pairs) -> Result<(), Clash> {
        if a != b {
            let (mut from, mut count) = (0, 0);
            while let Some(column) = self.rows.difference(a, b, from) {
                self.align(column, self.at(a, column), self.at(b, column), pairs)?;
                (from, count) = (column + 1, count + 1);
            }
            self.work += self.rows.cost().max(count);
        }
        Ok(())
    }

    /// Gives two stacks one depth and one tail, and lists their cells.
    fn align(&mut self, column: usize, a: Stack, b: Stack, pairs: &mut Pairs) -> Result<(), Clash> {
        let (mut a, mut b) = (self.find_stack(a), self.find_stack(b));
        if a == b {
            return Ok(());
        }
        let ((found, a_tail), (expected, b_tail)) = (self.floor(a), self.floor(b));
        let fits = match a_tail == b_tail {
            true => found == expected,
            false => {
                found <= expected && self.is_free(a_tail)
                    || found >= expected && self.is_free(b_tail)
            }
        };
        if !fits {
            self.miscounted |= self.streams.flags(self.locations.get(column));
            let comparable = a_tail == b_tail || !self.is_rigid(a_tail) && !self.is_rigid(b_tail);
            return Err(Clash::Depth { column, depths: Depths { found, expected, comparable } });
        }
        while a != b {
            self.work += 1;
            match (self.peek(a), self.peek(b)) {
                (Some((a_top, a_rest)), Some((b_top, b_rest))) => {
                    pairs.push((a_top, b_top));
                    self.stacks[a] = StackNode::Link(b);
                    (a, b) = (self.find_stack(a_rest), self.find_stack(b_rest));
                }
                _ => {
                    if self.is_free(a) {
                        self.bind(a, b)
                    } else {
                        self.bind(b, a)
                    }
                    break;
                }
            }
        }
        Ok(())
    }

    /// Unifies two representatives, one level deep. They stay apart if that fails.
    fn merge(&mut self, one: Ty, other: Ty, pairs: &mut Pairs) -> Result<(), Clash> {
        // The one that says more stays; between equals, the one with more users to wake.
        let rank = |ty: Ty| {
            let node = &self.types[ty];
            let rigid = matches!(node.shape, Shape::Rigid(_));
            let fixed = (rigid, node.is_settled(), !node.is_open(), node.alias.is_some());
            (fixed, node.exits.len(), node.users.len())
        };
        let swapped = rank(one) > rank(other);
        let (gone, kept) = if swapped { (other, one) } else { (one, other) };
        let (old, new) = (&self.types[gone], &self.types[kept]);
        let same_exits = old.exits.iter().map(|e| &e.label).eq(new.exits.iter().map(|e| &e.label));
        let covered = || old.exits.iter().all(|exit| new.exit(&exit.label).is_some());
        let fits = match new.shape {
            Shape::Open | Shape::Entry => true,
            Shape::Rigid(_) => old.is_open() && old.exits.is_empty(),
            Shape::Closed | Shape::Loose if old.is_open() => covered(),
            Shape::Closed | Shape::Loose => same_exits,
        };
        if !fits {
            return Err(Clash::Exit);
        }
        let plain = old.source.is_none() && new.source.is_none();
        // The applies of a declared type have said all that they can.
        let unchanged = old.touches == new.touches
            && (plain && same_exits && new.is_open()
                || old.is_settled() && new.is_settled() && !plain);
        if !old.is_open() {
            self.touch(gone, new.touches)?;
        }
        self.touch(kept, self.types[gone].touches)?;

        let first = pairs.len();
        // A type of which nothing is known has no input to compare.
        if !plain && !self.types[gone].is_blank() {
            let sources = (self.source(gone), self.source(kept));
            self.align_memories(sources.0, sources.1, pairs)?;
        }
        for at in 0..self.types[gone].exits.len() {
            let exit = self.types[gone].exits[at].clone();
            let memory = if plain { None } else { Some(exit.memory.unwrap_or(Mem::EMPTY)) };
            self.grow_exit(kept, Exit { memory, ..exit }, pairs)?;
        }
        if swapped {
            pairs[first..].iter_mut().for_each(|pair| *pair = (pair.1, pair.0));
        }
        if !unchanged {
            self.wake_users(gone);
        }
        self.link(gone, kept);
        Ok(())
    }

    /// Lets a representative end with `exit`, which has no memory only if the type is plain.
    pub fn add_exit(&mut self, ty: Ty, exit: Exit) -> Result<(), Clash> {
        let mut pairs = Pairs::new();
        self.grow_exit(ty, exit, &mut pairs)?;
        self.unify_pairs(&mut pairs)
    }

    fn grow_exit(&mut self, ty: Ty, mut exit: Exit, pairs: &mut Pairs) -> Result<(), Clash> {
        self.work += 2;
        let node = &mut self.types[ty];
        if let Some(known) = node.exit(&exit.label) {
            let (Some(memory), known) = (exit.memory, known.memory) else { return Ok(()) };
            return self.align_memories(memory, known.unwrap_or(Mem::EMPTY), pairs);
        } else if !(node.shape == Shape::Open || node.is_open() && exit.label == Label::SKIP) {
            return Err(Clash::Exit);
        }
        if exit.label.is_int() && exit.memory.is_none() && node.exits.len() >= MAX_LITERALS {
            exit.label = Label::AnyInt;
        }
        // `.Int` and `.text` take the place of the exits that they cover.
        let (memory, mut met) = (exit.memory, Vec::new());
        if !matches!(exit.label, Label::Choice(_)) && !node.exits.is_empty() {
            let is_covered = |known: &Exit| known.label.family().as_ref() == Some(&exit.label);
            let covered = node.exits.iter().filter(|known| memory.is_some() && is_covered(known));
            met.extend(covered.map(|known| known.memory.unwrap_or(Mem::EMPTY)));
            node.exits.retain(|known| !is_covered(known));
        }
        match node.exits.last() {
            Some(last) if last.label > exit.label => {
                let at = node.position(&exit.label).unwrap_or_else(|at| at);
                node.exits.insert(at, exit);
            }
            _ => node.exits.push(exit),
        }
        self.wake_users(ty);
        let Some(memory) = memory else { return Ok(()) };
        met.into_iter().try_for_each(|known| self.align_memories(memory, known, pairs))
    }

    /// Notes that a representative does what `flags` say.
    #[inline]
    pub fn touch(&mut self, ty: Ty, flags: Flags) -> Result<(), Clash> {
        let node = &mut self.types[ty];
        if node.is_settled() {
            let refused = (flags & self.uncounted) - node.allows;
            return if refused.any() { Err(Clash::Streams(refused)) } else { Ok(()) };
        }
        if (flags - node.touches).any() {
            node.touches |= flags;
            self.wake_users(ty);
        }
        Ok(())
    }
}
