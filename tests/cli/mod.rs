mod check;
mod expand;
mod fmt;
mod usage;
