mod check;
mod expand;
mod explain;
mod fmt;
mod limits;
mod saved;
#[cfg(unix)]
mod terminal;
mod types;
mod usage;
