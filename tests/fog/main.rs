//! Fog, the finish of the picture, baked textures, and the scene that shows them.

mod alley;
mod bake;
mod finish;
mod haze;
mod scatter;
mod spheres;
mod stage;
#[path = "../support/mod.rs"]
mod support;
