//! The reduction relation.
