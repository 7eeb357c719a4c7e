mod check;
mod expand;
mod fmt;
mod saved;
#[cfg(unix)]
mod terminal;
mod usage;
