mod aliases;
pub(crate) mod derivation;
pub(crate) mod file;
mod inferred;
mod properties;
pub(crate) mod samples;
pub(crate) mod scale;
pub(crate) mod written;
