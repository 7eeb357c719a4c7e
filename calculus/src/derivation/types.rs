//! The relations between types that the rules speak of: equality, expansion, inclusion and instance.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Environment;
use crate::deep;
use crate::term::{Location, Name};
use crate::types::{Arrow, Label, Memory, Type};

/// The exit that a choice takes. `.Int` stands for each integer that has no exit of its own.
pub fn exit<'a>(arrow: &'a Arrow, label: &Label) -> Option<&'a Memory> {
    arrow.exits.get(label).or_else(|| arrow.exits.get(&label.family()?))
}

pub struct Types<'a> {
    environment: &'a Environment,
    /// Pairs that are equal, or assumed so while they are compared, as recursive aliases need.
    unfolded: FxHashSet<(Type, Type)>,
    /// The same for arrows, by address, since one arrow may be in a type many times.
    compared: FxHashMap<(*const Arrow, *const Arrow), [Arc<Arrow>; 2]>,
}

/// What the variables of a signature stand for.
#[derive(Default)]
struct Substitution {
    types: BTreeMap<Name, Type>,
    memories: BTreeMap<Name, Memory>,
    unfolded: FxHashSet<(Type, Type)>,
}

impl<'a> Types<'a> {
    pub fn new(environment: &'a Environment) -> Types<'a> {
        Types { environment, unfolded: FxHashSet::default(), compared: FxHashMap::default() }
    }

    /// The counted locations that either memory has values on.
    fn locations(&self, one: &Memory, other: &Memory) -> BTreeSet<Location> {
        let all = one.stacks.keys().chain(other.stacks.keys());
        all.filter(|a| !self.environment.uncounted.contains(a)).cloned().collect()
    }

    /// Whether two memories have the same shape, and `related` holds of each pair of cells.
    fn cellwise(
        &mut self,
        one: &Memory,
        other: &Memory,
        mut related: impl FnMut(&mut Self, &Type, &Type) -> bool,
    ) -> bool {
        one.base == other.base
            && self.locations(one, other).iter().all(|a| {
                let (one, other) = (one.stack(a), other.stack(a));
                one.len() == other.len() && one.iter().zip(other).all(|(s, t)| related(self, s, t))
            })
    }

    /// Whether two types unfold alike.
    pub fn equal(&mut self, one: &Type, other: &Type) -> bool {
        let is_equal = self.same(one, other);
        if !is_equal {
            // What was assumed on the way may be false.
            (self.unfolded, self.compared) = Default::default();
        }
        is_equal
    }

    fn same(&mut self, one: &Type, other: &Type) -> bool {
        deep(|| match (one, other) {
            (Type::Var(s), Type::Var(t)) => s == t,
            (Type::Arrow(s), Type::Arrow(t)) => {
                let key = (Arc::as_ptr(s), Arc::as_ptr(t));
                Arc::ptr_eq(s, t)
                    || self.compared.insert(key, [s.clone(), t.clone()]).is_some()
                    || s.exits.keys().eq(t.exits.keys())
                        && s.memories()
                            .zip(t.memories())
                            .all(|(s, t)| self.cellwise(s, t, Self::same))
            }
            (Type::Alias(..), Type::Alias(..)) if one == other => true,
            _ if !self.unfolded.insert((one.clone(), other.clone())) => true,
            _ => match [one, other].map(|ty| ty.unfolded(&self.environment.aliases)) {
                [Some(s), Some(t)] => self.same(&Type::Arrow(s), &Type::Arrow(t)),
                _ => false,
            },
        })
    }

    /// What lies under the values of `top` in `whole`, if `whole` is deep enough.
    fn frame(&self, top: &Memory, whole: &Memory) -> Option<Memory> {
        let mut frame = Memory { base: whole.base.clone(), ..Memory::default() };
        for a in self.locations(top, whole) {
            let depth = whole.stack(&a).len().checked_sub(top.stack(&a).len())?;
            frame
                .stacks
                .extend((depth > 0).then(|| (a.clone(), whole.stack(&a)[..depth].to_vec())));
        }
        Some(frame)
    }

    /// `arrow` on as deep a memory as `input`. A type with a memory variable names the whole memory,
    /// so it runs on no deeper one.
    pub fn expanded(&self, arrow: &Arrow, input: &Memory) -> Option<Arrow> {
        if arrow.memories().any(|memory| memory.base.is_some()) {
            return Some(arrow.clone());
        }
        let frame = self.frame(&arrow.input, input)?;
        let on_frame = |top: &Memory| {
            let mut memory = Memory { uncounted: top.uncounted.clone(), ..frame.clone() };
            for (a, cells) in &top.stacks {
                memory.stacks.entry(a.clone()).or_default().extend(cells.iter().cloned());
            }
            memory
        };
        let exits = arrow.exits.iter().map(|(label, left)| (label.clone(), on_frame(left)));
        Some(Arrow { input: on_frame(&arrow.input), exits: exits.collect() })
    }

    /// Whether `large` has the input of `small`, and each of its exits.
    pub fn includes(&mut self, large: &Arrow, small: &Arrow) -> bool {
        // An integer that only the larger type names may come from the `.Int` of the smaller.
        let mut labels = small.exits.keys().chain(large.exits.keys());
        self.cellwise(&small.input, &large.input, Self::equal)
            && labels.all(|label| match (exit(small, label), exit(large, label)) {
                (Some(left), Some(wanted)) => self.cellwise(left, wanted, Self::equal),
                (left, _) => left.is_none(),
            })
    }

    /// Whether `small` is `ε => 0` and `large` a variable. The rules lead from that type to any other,
    /// and so to whichever the variable stands for.
    pub fn is_least_for(&mut self, small: &Type, large: &Type) -> bool {
        matches!(large, Type::Var(_)) && self.equal(small, &Arrow::default().into())
    }

    /// Whether expansion and inclusion lead from one type to another.
    pub fn expands(&mut self, small: &Type, large: &Type) -> bool {
        self.equal(small, large)
            || self.is_least_for(small, large)
            || match [small, large].map(|ty| ty.unfolded(&self.environment.aliases)) {
                [Some(small), Some(large)] => {
                    self.expanded(&small, &large.input).is_some_and(|it| self.includes(&large, &it))
                }
                _ => false,
            }
    }

    pub fn cells_expand(&mut self, small: &Memory, large: &Memory) -> bool {
        self.cellwise(small, large, Self::expands)
    }

    /// Whether `ty` is `general` with types for its variables and memories for its memory variables.
    pub fn is_instance(&mut self, general: &Type, ty: &Type) -> bool {
        self.matches(general, ty, &mut Substitution::default())
    }

    fn matches(&mut self, general: &Type, ty: &Type, found: &mut Substitution) -> bool {
        deep(|| match (general, ty) {
            (Type::Var(name), _) => {
                let known = found.types.entry(name.clone()).or_insert_with(|| ty.clone()).clone();
                self.equal(&known, ty)
            }
            (Type::Arrow(general), Type::Arrow(arrow)) => {
                let mut memories = general.memories().zip(arrow.memories());
                general.exits.keys().eq(arrow.exits.keys())
                    && memories.all(|(general, memory)| self.matches_memory(general, memory, found))
            }
            (Type::Alias(name, parameters), Type::Alias(other, arguments)) if name == other => {
                parameters
                    .iter()
                    .zip(arguments)
                    .all(|(general, ty)| self.matches(general, ty, found))
            }
            _ if !found.unfolded.insert((general.clone(), ty.clone())) => true,
            _ => match [general, ty].map(|ty| ty.unfolded(&self.environment.aliases)) {
                [Some(general), Some(arrow)] => {
                    self.matches(&Type::Arrow(general), &Type::Arrow(arrow), found)
                }
                _ => false,
            },
        })
    }

    fn matches_memory(
        &mut self,
        general: &Memory,
        memory: &Memory,
        found: &mut Substitution,
    ) -> bool {
        let Some(frame) = self.frame(general, memory) else { return false };
        let wanted = match &general.base {
            Some(name) => {
                found.memories.entry(name.clone()).or_insert_with(|| frame.clone()).clone()
            }
            None => Memory::default(),
        };
        self.cellwise(&wanted, &frame, Self::equal)
            && self.locations(general, memory).iter().all(|a| {
                let mut cells = general.stack(a).iter().rev().zip(memory.stack(a).iter().rev());
                cells.all(|(general, ty)| self.matches(general, ty, found))
            })
    }
}
