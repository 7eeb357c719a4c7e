mod aliases;
pub(crate) mod file;
mod inferred;
pub(crate) mod written;
