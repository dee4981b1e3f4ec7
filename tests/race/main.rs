//! Reflections, layered lighting, sun shadows, the environment map, rain, and the scenes that show them.

#[path = "../support/mod.rs"]
mod support;

mod environment;
mod layered;
mod occlusion;
mod rain;
mod reflection;
mod scenes;
mod sun_shadows;

use support::Project;

const STAGE: &str = include_str!("stage.lua");

/// A project whose `scene.lua` is `body`, with the helpers of `stage.lua` at hand.
fn staged(body: &str) -> Project {
    Project::with(&[("scene.lua", &format!("{STAGE}\n{body}"))])
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
