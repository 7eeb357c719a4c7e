//! The paper's reductions and equations, as actions. The rules themselves are those of
//! `fmc_calculus::reduce`.

pub(crate) mod distance;
pub(crate) mod eta;
pub(crate) mod fold;
pub(crate) mod names;
pub(crate) mod normalise;
pub(crate) mod roll;
pub(crate) mod rules;
