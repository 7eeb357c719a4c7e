//! `fmc dap`, driven over standard input and output as an editor would.

mod breakpoints;
mod editor;
mod lifecycle;
mod state;
mod stepping;
