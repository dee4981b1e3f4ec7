//! A Vulkan frame-graph renderer whose frame is a Lua script.
//!
//! Data flows one way: `script -> (graph, scene) -> plan -> render -> gpu`.

#![deny(unsafe_code)]

pub mod common;
#[allow(unsafe_code)]
pub mod gpu;
pub mod graph;
pub mod reload;
pub mod render;
pub mod scene;
pub mod script;
pub mod shader;
mod world;

pub use common::{Error, Result};
pub use world::World;
