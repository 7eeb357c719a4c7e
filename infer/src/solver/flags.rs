//! What a type says beyond its memories. Flags travel through applies like choices.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use fmc_calculus::term::Location;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(u32);

/// Their flags are the lowest.
static BUILT_IN: [Location; 3] = [Location::IN, Location::RND, Location::OUT];
/// The flags of declared streams come after those, and after [`Flags::VAGUE`].
const FIRST_DECLARED: usize = 4;

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const INPUTS: Flags = Flags(!0b1100);
    pub const STREAMS: Flags = Flags(!0b1000);
    /// It runs a hole, so it may have exits that nobody knows yet.
    pub const VAGUE: Flags = Flags(0b1000);
    const DECLARED: Flags = Flags(!0 << FIRST_DECLARED);

    pub fn any(self) -> bool {
        self != Flags::NONE
    }
}

/// Which flag each stream has, in one solver or one scheme. It holds the declared ones, sorted.
/// Those that are too many share the last flag, and so are counted or uncounted together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Streams(Vec<Location>);

impl Streams {
    pub const NONE: Streams = Streams(Vec::new());

    pub fn among<'a>(locations: impl IntoIterator<Item = &'a Location>) -> Streams {
        let declared = locations.into_iter().filter(|location| location.values().is_some());
        let mut declared = Vec::from_iter(declared.cloned());
        declared.sort_unstable();
        declared.dedup();
        Streams(declared)
    }

    pub fn declared(&self) -> &[Location] {
        &self.0
    }

    /// The flag of a stream, and none for another location.
    pub fn flag(&self, location: &Location) -> Flags {
        let bit = match location.values() {
            None => BUILT_IN.iter().position(|stream| stream.name() == location.name()),
            Some(_) => self.0.binary_search(location).ok().map(|at| FIRST_DECLARED + at),
        };
        Flags(bit.map_or(0, |bit| 1 << bit.min(u32::BITS as usize - 1)))
    }

    pub fn flags<'a>(&self, locations: impl IntoIterator<Item = &'a Location>) -> Flags {
        locations.into_iter().fold(Flags::NONE, |flags, location| flags | self.flag(location))
    }

    /// The streams whose flags are set.
    pub fn of(&self, flags: Flags) -> impl Iterator<Item = &Location> {
        BUILT_IN.iter().chain(&self.0).filter(move |stream| (self.flag(stream) & flags).any())
    }

    /// What `flags` say among the streams `from`, as flags of these.
    pub fn adopt(&self, flags: Flags, from: &Streams) -> Flags {
        match (flags & Flags::DECLARED).any() {
            true => (flags - Flags::DECLARED) | self.flags(from.of(flags)),
            false => flags,
        }
    }
}

impl BitOr for Flags {
    type Output = Flags;
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}

impl BitAnd for Flags {
    type Output = Flags;
    fn bitand(self, other: Flags) -> Flags {
        Flags(self.0 & other.0)
    }
}

impl Sub for Flags {
    type Output = Flags;
    fn sub(self, other: Flags) -> Flags {
        Flags(self.0 & !other.0)
    }
}
