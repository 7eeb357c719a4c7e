//! Tests that go through several folders, and the fixture that all tests use.

mod cost;
mod edits;
pub(crate) mod expected_ranges;
pub(crate) mod fixture;
mod meant_types;
mod memory_in_blocks;
mod ml;
mod names;
mod navigation_everywhere;
mod printed_types;
mod summaries;
mod writing_everywhere;
mod written_out;
