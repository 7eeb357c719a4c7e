//! Running a program, once for every front end: the command line, the lenses and the debugger.
//!
//! `check` decides whether a file may run, and `link` gathers what its entry calls. The result is a
//! [`Runner`], which runs, traces, reduces, and explains a failure. A front end only supplies the
//! streams and shows the outcome.

mod capitals;
pub(crate) mod check;
pub mod claims;
pub mod debug;
pub mod distribution;
mod failure;
pub mod input;
pub(crate) mod link;
mod report;
pub(crate) mod runnable;
mod runner;
#[cfg(test)]
mod tests;
mod trace;

pub use self::capitals::remark_on_capitals;
pub use self::check::{Checks, Refusal};
pub use self::link::Linked;
pub use self::report::Report;
pub use self::runnable::Runnable;
pub use self::runner::{Ending, LONGEST_LINE, Located, Runner, Status, printed_line};
pub use self::trace::{Rows, Table};
