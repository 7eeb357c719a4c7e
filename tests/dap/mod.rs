//! `fmc dap`, driven over standard input and output as an editor would.

mod breakpoints;
mod conditions;
mod editor;
mod expressions;
mod lifecycle;
mod state;
mod stepping;
