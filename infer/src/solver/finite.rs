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
    cycles: Vec<SmallVec<[Ty; 2]>>,
}

impl Solver<'_> {
    /// An alias counts by its arguments alone, so the only cycles left are those nobody declared.
    pub fn parts(&mut self, ty: Ty) -> SmallVec<[Ty; 8]> {
        if let Some(alias) = &self.types[ty].alias {
            return SmallVec::from_slice(&alias.1);
        }
        let mut parts = SmallVec::new();
        for memory in self.types[ty].memories() {
            for column in 0..self.phantom() {
                let mut stack = self.at(memory, column);
                while let Some((top, rest)) = self.peek(stack) {
                    parts.push(top);
                    stack = rest;
                }
            }
        }
        self.work += parts.len();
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
            size = size.saturating_add(fmc_calculus::deep(|| self.size(part, survey)));
        }
        survey.path.pop();
        survey.seen[ty] = Seen::Size(size);
        size
    }

    fn survey(&mut self) -> Survey {
        let seen = self.types.table(Seen::Never);
        let mut survey = Survey { seen, path: Vec::new(), cycles: Vec::new() };
        for ty in self.types.ids() {
            if self.types[ty].source.is_some() && self.types[ty].link == ty {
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
                pending.extend(self.parts(ty));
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
