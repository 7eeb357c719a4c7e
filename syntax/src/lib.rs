//! The concrete syntax of `.fmc` files.
