//! Rejects types that contain themselves, unless an alias describes them, and measures the others.

use fmc_calculus::term::Site;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Action, Arena, Data, Solver, Ty};
use crate::{Fault, Scope};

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
    /// The parts of the types in the path.
    parts: Vec<Ty>,
    cycles: Vec<SmallVec<[Ty; 2]>>,
}

impl Solver<'_> {
    /// An alias counts by its arguments alone, so the only cycles left are those nobody declared.
    pub fn parts(&mut self, ty: Ty) -> Vec<Ty> {
        let mut parts = Vec::new();
        self.add_parts(ty, &mut parts);
        parts
    }

    fn add_parts(&mut self, ty: Ty, parts: &mut Vec<Ty>) {
        if let Some(alias) = &self.types[ty].alias {
            return parts.extend_from_slice(&alias.1);
        }
        for at in 0..=self.types[ty].exits.len() {
            let Some(memory) = self.types[ty].memory(at) else { continue };
            for column in 0..self.phantom() {
                let mut stack = self.at(memory, column);
                while let Some((top, rest)) = self.peek(stack) {
                    parts.push(top);
                    self.work += 1;
                    stack = rest;
                }
            }
        }
    }

    #[inline]
    fn size(&mut self, ty: Ty, survey: &mut Survey) -> u32 {
        let ty = self.find(ty);
        match survey.seen[ty] {
            _ if self.types[ty].source.is_none() || self.is_spent(Site::NONE, false) => 1,
            Seen::Entered(at) => {
                let cycle = survey.path[at as usize..].iter().copied().take(MAX_TRIED);
                survey.cycles.push(cycle.collect());
                1
            }
            Seen::Size(size) => size,
            Seen::Never => fmc_calculus::deep(|| self.measure(ty, survey)),
        }
    }

    fn measure(&mut self, ty: Ty, survey: &mut Survey) -> u32 {
        survey.seen[ty] = Seen::Entered(survey.path.len() as u32);
        survey.path.push(ty);
        let (first, mut size) = (survey.parts.len(), 1u32);
        self.add_parts(ty, &mut survey.parts);
        for at in first..survey.parts.len() {
            size = size.saturating_add(self.size(survey.parts[at], survey));
        }
        survey.parts.truncate(first);
        survey.path.pop();
        survey.seen[ty] = Seen::Size(size);
        size
    }

    fn survey(&mut self) -> Survey {
        let (path, parts) = (Vec::with_capacity(16), Vec::with_capacity(64));
        let mut survey =
            Survey { seen: self.types.table(Seen::Never), path, parts, cycles: Vec::new() };
        for ty in self.types.ids() {
            if self.types[ty].link == ty && self.types[ty].source.is_some() {
                self.size(ty, &mut survey);
            }
        }
        survey
    }

    fn recursive_aliases(&self, scope: &dyn Scope) -> Vec<Data> {
        let mut aliases = self.data_aliases(scope.aliases(), |_| true);
        aliases.retain(Data::is_recursive);
        aliases
    }

    /// Solves what the walk has left. If that is much, cycles get their aliases on the way: data with
    /// `n` constructors is else copied into a slot for each of them, before they all turn out the same.
    pub fn solve_and_name(&mut self, scope: &dyn Scope) {
        self.epoch += 1;
        let mut allowance = 10_000 + self.subterms;
        loop {
            self.solve_until(self.work + allowance);
            if self.queue.is_empty() || self.gave_up {
                return;
            }
            allowance *= 2;
            let cycles = self.survey().cycles;
            let is_wide = |cycle: &&SmallVec<_>| cycle.iter().any(|&ty| self.types[ty].is_wide());
            // To name one is often to name the rest, once that has been solved.
            if let Some(cycle) = cycles.iter().find(is_wide).filter(|_| self.failures == 0) {
                match self.name_cycle(
                    cycle,
                    &self.recursive_aliases(scope),
                    &mut FxHashSet::default(),
                ) {
                    Ok(named) => self.named_cycle |= named,
                    Err(()) => self.cyclic(cycle),
                }
            }
        }
    }

    /// Reports a cycle that no alias in `scope` describes, or a root whose type is past the limit.
    pub fn check_finite(&mut self, roots: &[Ty], scope: &dyn Scope) {
        let mut candidates = None;
        for round in 0.. {
            let mut survey = self.survey();
            if self.gave_up {
                return;
            }
            let Some(first) = survey.cycles.first() else {
                return self.check_sizes(roots, &mut survey);
            };
            let candidates = candidates.get_or_insert_with(|| self.recursive_aliases(scope));
            let (mut named, mut tried) = (false, FxHashSet::default());
            for cycle in survey.cycles.iter().filter(|_| round < MAX_ROUNDS) {
                match self.name_cycle(cycle, candidates, &mut tried) {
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
            let size = self.size(root, survey) as usize;
            self.largest = self.largest.max(size);
            if size > self.max_size() && self.is_too_large(root) {
                self.report(
                    self.types[root].site,
                    Fault::TypeTooLarge { limit: super::MAX_SIZE.0 },
                );
            }
        }
    }

    /// Whether a type has too many parts, if data that it holds many times counts once.
    fn is_too_large(&mut self, root: Ty) -> bool {
        let (mut pending, mut seen, mut size) = (vec![root], FxHashSet::default(), 0);
        while let Some(ty) = pending.pop().filter(|_| size <= self.max_size()) {
            let ty = self.find(ty);
            size += 1;
            if !self.types[ty].is_data() || seen.insert(ty) {
                self.add_parts(ty, &mut pending);
            }
        }
        size > self.max_size()
    }

    /// Blames a run of one of the types if there is one, since that is what ties the knot.
    fn cyclic(&mut self, cycle: &[Ty]) {
        let users = cycle.iter().flat_map(|&ty| &self.types[ty].users).map(|&id| &self.applies[id]);
        let runs = users.filter(|apply| matches!(apply.action, Action::Run(_)));
        let mut sites = runs.map(|run| run.site).chain(cycle.iter().map(|&ty| self.types[ty].site));
        self.report(sites.find(|site| *site != Site::NONE).unwrap_or(Site::NONE), Fault::Cyclic);
    }

    /// Unifies one type of a cycle with an alias that has its choices. Gives whether the cycle changed.
    /// Many cycles share their types, so `tried` has those that fit no alias since the last change.
    fn name_cycle(
        &mut self,
        cycle: &[Ty],
        aliases: &[Data],
        tried: &mut FxHashSet<Ty>,
    ) -> Result<bool, ()> {
        if cycle.iter().any(|&ty| self.find(ty) != ty) {
            return Ok(true);
        }
        let mut untried = cycle.iter().filter(|&&ty| tried.insert(ty));
        let named = untried.find_map(|&ty| self.name_data(ty, aliases));
        if named.is_some() {
            tried.clear();
        }
        named.map_or(Ok(false), |result| result.map(|()| true).map_err(drop))
    }
}
