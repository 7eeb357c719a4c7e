//! The `fmc` program. It alone has the disk, threads and a clock.

mod cli;
mod dap;
mod disk;
mod log;
mod lsp;

use std::process::ExitCode;
use std::{panic, thread};

use fmc_protocol::{message_with_help, text};

/// Parsing and inference make many small, short-lived values.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The stack of each thread that touches a syntax tree or runs a query, since both recurse.
const STACK_SIZE: usize = 64 << 20;

fn main() -> ExitCode {
    log::start();
    let main = thread::Builder::new().name("fmc".into()).stack_size(STACK_SIZE).spawn(cli::main);
    main.expect("a first thread can start").join().unwrap_or_else(|bug| panic::resume_unwind(bug))
}
