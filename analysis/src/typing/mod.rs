//! The types of items, and what is wrong with them.
