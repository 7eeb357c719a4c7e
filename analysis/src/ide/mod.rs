//! Hover, and the quick fixes for unhandled choices.

mod declare;
mod fixes;
mod handle;
mod hover;
mod page;
#[cfg(test)]
mod tests;

pub use self::hover::Hover;
pub(crate) use self::page::Page;
