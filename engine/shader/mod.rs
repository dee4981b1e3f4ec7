//! GLSL to SPIR-V, and what a shader asks for by name. No device.

mod module;

pub use module::*;
