//! Lua source as something to tune: finds its values, tries others in their place, and writes them back.

mod document;
mod literal;
mod outline;
mod save;
#[cfg(test)]
mod tests;

pub use document::Document;
pub use outline::{Field, Group, Section};
