//! Reductions as edits of the source text.
