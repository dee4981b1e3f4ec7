//! The standard pipeline: lights, clusters, materials and cube shadows.

mod clusters;
mod lights;
mod materials;
mod pipeline;
mod reference;
mod shadows;
mod stage;
#[path = "../support/mod.rs"]
mod support;
