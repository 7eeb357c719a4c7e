//! Tests of the real `fmc` binary. They form one program, since each more would be linked anew.

mod cli;
mod dap;
mod examples;
mod lsp;
mod run;
mod support;
