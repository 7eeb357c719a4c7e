//! What a type says beyond its memories. Flags travel through applies like choices.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use fmc_calculus::term::Location;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(u8);

const STREAMS: [&str; 3] = ["in", "rnd", "out"];

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const INPUTS: Flags = Flags(0b011);
    pub const STREAMS: Flags = Flags(0b111);
    /// It runs a hole, so it may have exits that nobody knows yet.
    pub const VAGUE: Flags = Flags(0b1000);

    /// The flag of a stream, and none for another location.
    pub fn of(location: &Location) -> Flags {
        Flags(STREAMS.iter().position(|name| *name == location.name()).map_or(0, |at| 1 << at))
    }

    pub fn any(self) -> bool {
        self != Flags::NONE
    }

    pub fn streams(self) -> impl Iterator<Item = Location> {
        let set = STREAMS.into_iter().enumerate().filter(move |(at, _)| self.0 & (1 << at) != 0);
        set.map(|(_, name)| Location::new(name))
    }
}

impl<'a> FromIterator<&'a Location> for Flags {
    fn from_iter<I: IntoIterator<Item = &'a Location>>(locations: I) -> Flags {
        locations.into_iter().fold(Flags::NONE, |flags, location| flags | Flags::of(location))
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
