//! The frame graph: the planner against a checker written apart from it, and graphs run on the device.

#[path = "../support/mod.rs"]
mod support;

mod checker;
mod device;
mod errors;
mod objects;
mod passes;
mod planner;
mod recipe;
mod rig;
mod schedule;
