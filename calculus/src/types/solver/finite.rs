//! Rejects types that contain themselves, unless an alias describes them, and measures the others.

use smallvec::SmallVec;

use super::{Arena, Flags, Solver, Ty};
use crate::term::Site;
use crate::types::{Aliases, Arrow, Fault, Memory, Signature, Type};

/// How many types of a cycle are tried against the aliases.
const MAX_TRIED: usize = 16;
/// Naming one cycle can close another, as in a tree of lists.
const MAX_ROUNDS: usize = 16;

#[derive(Clone, Copy)]
enum Seen {
    Never,
    /// At this place in the path.
    Entered(u32),
    /// The size as it would be printed.
    Size(u32),
}

struct Survey {
    seen: Arena<Ty, Seen>,
    path: Vec<Ty>,
    cycles: Vec<SmallVec<[Ty; 2]>>,
}

impl Solver<'_> {
    /// An alias counts by its arguments alone, so the only cycles left are those nobody declared.
    fn parts(&mut self, ty: Ty) -> SmallVec<[Ty; 4]> {
        if let Some(alias) = &self.types[ty].alias {
            return SmallVec::from_slice(&alias.1);
        }
        let mut parts = SmallVec::new();
        for memory in self.types[ty].memories() {
            for column in 0..self.phantom() {
                parts.extend(self.cells(self.at(memory, column)));
            }
        }
        parts
    }

    fn size(&mut self, ty: Ty, survey: &mut Survey) -> u32 {
        let ty = self.find(ty);
        match survey.seen[ty] {
            _ if self.types[ty].source.is_none() || self.is_spent(Site::NONE, false) => return 1,
            Seen::Entered(at) => {
                let cycle = survey.path[at as usize..].iter().copied().take(MAX_TRIED);
                survey.cycles.push(cycle.collect());
                return 1;
            }
            Seen::Size(size) => return size,
            Seen::Never => survey.seen[ty] = Seen::Entered(survey.path.len() as u32),
        }
        survey.path.push(ty);
        let mut size = 1u32;
        for part in self.parts(ty) {
            size = size.saturating_add(crate::deep(|| self.size(part, survey)));
        }
        survey.path.pop();
        survey.seen[ty] = Seen::Size(size);
        size
    }

    /// Reports a cycle that no alias in `scope` describes, or a root whose type is past the limit.
    pub fn check_finite(&mut self, roots: &[Ty], scope: &dyn Fn() -> Aliases) {
        let mut candidates = None;
        for round in 0.. {
            let seen = self.types.table(Seen::Never);
            let mut survey = Survey { seen, path: Vec::new(), cycles: Vec::new() };
            self.types.ids().for_each(|ty| _ = self.size(ty, &mut survey));
            if self.gave_up {
                return;
            }
            let Some(first) = survey.cycles.first() else {
                return self.check_sizes(roots, &mut survey);
            };
            let candidates = candidates.get_or_insert_with(|| self.recursive_data(&scope()));
            let mut named = false;
            for cycle in survey.cycles.iter().filter(|_| round < MAX_ROUNDS) {
                match self.name_cycle(cycle, candidates) {
                    Ok(changed) => named |= changed,
                    Err(()) => return self.cyclic(cycle),
                }
            }
            if !named {
                return self.cyclic(first);
            }
            self.named_cycle = true;
            self.solve();
        }
    }

    fn check_sizes(&mut self, roots: &[Ty], survey: &mut Survey) {
        for &root in roots {
            if self.size(root, survey) as usize > self.max_size() {
                self.report(
                    self.types[root].site,
                    Fault::TypeTooLarge { limit: super::MAX_SIZE.0 },
                );
            }
        }
    }

    fn cyclic(&mut self, cycle: &[Ty]) {
        let site = cycle.iter().map(|&ty| self.types[ty].site).find(|site| *site != Site::NONE);
        self.report(site.unwrap_or(Site::NONE), Fault::Cyclic);
    }

    /// The recursive aliases that take no input, applied to variables, the most general first.
    fn recursive_data(&self, scope: &Aliases) -> Vec<(Arrow, Signature)> {
        let in_play = |memory: &Memory| {
            let uncounted = |stream| (Flags::of(stream) & self.uncounted).any();
            memory.stacks.keys().all(|location| self.column(location).is_some())
                && memory.uncounted.iter().all(uncounted)
        };
        let mut found = Vec::new();
        for (name, alias) in scope {
            let arguments = alias.parameters.iter().cloned().map(Type::Var).collect();
            if let Some(arrow) = alias.body.as_arrow().filter(|arrow| arrow.input.is_empty())
                && Signature::within(alias.body.clone(), scope)
                    .is_some_and(|body| body.aliases.contains_key(name))
                && let Some(signature) =
                    Signature::within(Type::Alias(name.clone(), arguments), scope)
                && signature.memories().all(in_play)
            {
                found.push((usize::MAX - alias.parameters.len(), arrow.clone(), signature));
            }
        }
        found.sort_by_key(|(specific, arrow, _)| (*specific, arrow.exits.len()));
        found.into_iter().map(|(_, arrow, signature)| (arrow, signature)).collect()
    }

    /// Unifies one type of a cycle with an alias that has its choices. Gives whether the cycle has changed.
    fn name_cycle(&mut self, cycle: &[Ty], aliases: &[(Arrow, Signature)]) -> Result<bool, ()> {
        if cycle.iter().any(|&ty| self.find(ty) != ty) {
            return Ok(true);
        }
        for &ty in cycle {
            if let Some((_, signature)) = aliases.iter().find(|alias| self.resembles(ty, &alias.0))
            {
                let alias = self.declare_fresh(signature, self.types[ty].site);
                return self.unify(ty, alias).map(|()| true).map_err(drop);
            }
        }
        Ok(false)
    }

    /// Whether an open type has some of the exits of `data`, with payloads that can be as long.
    fn resembles(&mut self, ty: Ty, data: &Arrow) -> bool {
        let exits = self.types[ty].exits.clone();
        self.types[ty].is_open()
            && !exits.is_empty()
            && exits.into_iter().all(|exit| {
                let (Some(written), Some(left)) = (data.exits.get(&exit.label), exit.memory) else {
                    return false;
                };
                (0..self.phantom()).all(|column| {
                    self.floor(self.at(left, column)).0
                        <= written.stack(&self.locations[column]).len()
                })
            })
    }
}
