//! The sky, horizon fog, terrain, apertures and water, against values worked out on the CPU.

#[path = "../support/mod.rs"]
mod support;

mod apertures;
mod editing;
mod fog;
mod model;
mod raycast;
mod sky;
mod terrain;
mod water;
