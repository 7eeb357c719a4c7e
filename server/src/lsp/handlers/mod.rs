//! One file for each family of methods. A handler converts, calls the analysis, and converts back.

pub mod actions;
pub mod diagnostics;
pub mod lifecycle;
pub mod sync;
