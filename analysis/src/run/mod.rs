//! Running a program, for the command line, the lenses and the debugger.

pub mod debug;
pub mod evaluate;
pub(crate) mod link;

pub use self::link::{Linked, Located};
