//! Saving files under a running scene.

#[path = "../support/mod.rs"]
mod support;

mod costs;
mod encodings;
mod failures;
mod fixture;
mod following;
mod player;
mod soak;
