//! Rejects types that contain themselves, and measures the others.

use smallvec::SmallVec;

use super::{Arena, Solver, Ty};
use crate::term::Site;
use crate::types::Fault;

#[derive(Clone, Copy)]
enum Seen {
    Never,
    Entered,
    /// The size as it would be printed.
    Size(u32),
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

    fn size(&mut self, ty: Ty, seen: &mut Arena<Ty, Seen>) -> Result<u32, Ty> {
        let ty = self.find(ty);
        match seen[ty] {
            _ if self.types[ty].source.is_none() => return Ok(1),
            Seen::Entered => return Err(ty),
            Seen::Size(size) => return Ok(size),
            Seen::Never => seen[ty] = Seen::Entered,
        }
        let mut size = 1u32;
        for part in self.parts(ty) {
            size = size.saturating_add(crate::deep(|| self.size(part, seen))?);
        }
        seen[ty] = Seen::Size(size);
        Ok(size)
    }

    /// Reports a cycle, or a root whose type is past the limit.
    pub fn check_finite(&mut self, roots: &[Ty]) {
        let mut seen = self.types.table(Seen::Never);
        let start = |root: Ty, solver: &Self| solver.types[root].site;
        for ty in self.types.ids() {
            if self.is_spent(start(roots[0], self), false) {
                return;
            }
            if let Err(cyclic) = self.size(ty, &mut seen) {
                let sites = [self.types[cyclic].site, self.types[ty].site, start(roots[0], self)];
                let site = sites.into_iter().find(|site| *site != Site::NONE);
                return self.report(site.unwrap_or(Site::NONE), Fault::Cyclic);
            }
        }
        let limit = self.max_size();
        for &root in roots {
            if self.size(root, &mut seen).is_ok_and(|size| size as usize > limit) {
                self.report(start(root, self), Fault::TypeTooLarge { limit });
            }
        }
    }
}
