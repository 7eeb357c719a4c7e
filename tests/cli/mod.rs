mod check;
mod expand;
mod explain;
#[cfg(unix)]
mod files;
mod fmt;
mod limits;
mod saved;
#[cfg(unix)]
mod terminal;
mod types;
mod usage;
