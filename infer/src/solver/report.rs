//! Turns failed constraints into problems, and keeps back those that only follow from others.

use fmc_calculus::term::{Location, Site};
use fmc_calculus::types::{Label, Memory};

use super::{Clash, Mem, Solver, Ty};
use crate::read::Reader;
use crate::{Fault, Meeting, Problem};

/// Past this many in one group, more would help nobody.
const MAX_PROBLEMS: usize = 200;
/// The same for mismatches of data with many constructors, which are costly to put in words.
const MAX_WIDE_PROBLEMS: usize = 8;

impl Solver<'_> {
    pub fn report(&mut self, site: Site, fault: Fault) {
        let site = if site == Site::NONE { self.start } else { site };
        let repeats = |known: &Problem| match (&known.fault, &fault) {
            (Fault::Unhandled { label, .. }, Fault::Unhandled { label: other, .. }) => {
                known.site == site && label == other
            }
            (Fault::Growing | Fault::Cyclic, Fault::Growing | Fault::Cyclic) => true,
            (Fault::Stream(location), Fault::Stream(other)) => location == other,
            (Fault::Unhandled { .. }, _) | (_, Fault::Unhandled { .. }) => false,
            _ => known.site == site,
        };
        if !matches!(fault, Fault::Unhandled { .. }) {
            self.failures += 1;
        }
        if fault.is_limit() || !self.is_full() && !self.problems.iter().any(repeats) {
            self.problems.push(Problem { site, fault });
        }
    }

    fn is_full(&self) -> bool {
        self.problems.len() >= MAX_PROBLEMS
    }

    /// Whether the work allowed is used up. `growing` says that this looks like an infinite type.
    #[inline]
    pub fn is_spent(&mut self, site: Site, growing: bool) -> bool {
        if self.work >= self.next_poll {
            (self.poll)();
            self.next_poll = self.work + 20_000;
            if self.work > self.max_work && !self.gave_up {
                self.gave_up = true;
                self.report(site, if growing { Fault::Growing } else { Fault::TooMuchWork });
            }
        }
        self.gave_up
    }

    pub fn unhandled(&mut self, site: Site, label: &Label, memory: Mem) {
        let (at, label, boundary) = (self.problems.len(), label.clone(), self.boundary);
        self.report(site, Fault::Unhandled { label, memory: Memory::default(), boundary });
        self.unread.extend((self.problems.len() > at).then_some((at, memory)));
    }

    /// Fills in what each unhandled choice carries, which can grow until solving ends.
    pub fn read_payloads(&mut self) {
        for (at, left) in std::mem::take(&mut self.unread) {
            let read = Reader::for_messages(self).memory(left);
            if let Fault::Unhandled { memory, .. } = &mut self.problems[at].fault {
                *memory = read;
            }
        }
    }

    pub fn empty_pop(&mut self, site: Site, column: usize, needs: usize, has: usize) {
        let (location, boundary) = (self.locations[column].clone(), self.boundary);
        self.miscounted |= self.streams.flag(&location);
        self.doubted.insert(column);
        match location.is_stream() {
            true => self.report(site, Fault::Stream(location)),
            false => self.report(site, Fault::EmptyPop { location, needs, has, boundary }),
        }
    }

    pub fn wrong_memory(&mut self, site: Site, ty: Ty) {
        let ty = self.find(ty);
        let source = self.source(ty);
        let needs = Reader::for_messages(self).memory(source);
        self.report(site, Fault::WrongMemory { needs });
    }

    pub fn value_clash(&mut self, clash: Clash, site: Site, meeting: Option<Meeting>) {
        match clash {
            Clash::Types { found, expected, origin } if !self.is_full() => {
                if self.types[found].is_wide() || self.types[expected].is_wide() {
                    self.wide_problems += 1;
                    if self.wide_problems > MAX_WIDE_PROBLEMS {
                        return self.failures += 1;
                    }
                }
                let mut reader = Reader::for_messages(self);
                let (expected, found) = (reader.value(expected), reader.value(found));
                self.report(site, Fault::Mismatch { found, expected, origin, meeting });
            }
            Clash::Streams(streams) => {
                for stream in Vec::from_iter(self.streams.of(streams).cloned()) {
                    self.report(site, Fault::Stream(stream));
                }
            }
            _ => self.failures += 1,
        }
    }

    pub fn paths_clash(
        &mut self,
        clash: Clash,
        site: Site,
        label: &Label,
        meeting: Meeting,
        other: Site,
    ) {
        let Clash::Depth { column, depths } = clash else {
            return self.value_clash(clash, site, Some(meeting));
        };
        let location = self.locations.get(column).cloned().unwrap_or(Location::MAIN);
        if location.is_stream() {
            self.report(site, Fault::Stream(location));
        } else if meeting == Meeting::Signature && self.doubted.contains(&column) {
            self.failures += 1;
        } else {
            if meeting != Meeting::Signature {
                self.doubted.insert(column);
            }
            let label = label.clone();
            self.report(site, Fault::Depth { meeting, label, location, depths, other });
        }
    }
}
