//! One file for each family of methods. A handler converts, calls the analysis, and converts back.

pub mod actions;
pub mod completion;
pub mod derivation;
pub mod diagnostics;
pub mod distribution;
pub mod formatting;
pub mod hints;
pub mod hover;
pub mod lenses;
pub mod lifecycle;
pub mod moves;
pub mod paths;
pub mod ranges;
pub mod references;
mod reports;
pub mod symbols;
pub mod sync;
pub mod tokens;
pub mod view;
