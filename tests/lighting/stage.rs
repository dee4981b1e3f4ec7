//! The Rust side of `stage.lua`.

use glam::Vec3;

use crate::support::{Image, Project};

pub const SIZE: [u32; 2] = [128, 64];
/// Of `stage.matte`, over pi.
pub const MATTE: f32 = 0.5 / std::f32::consts::PI;

/// A project whose `scene.lua` has `stage`, `sl`, `scene` and `graph` on its first line, and then `script`.
pub fn project(script: &str) -> Project {
    let head = "local stage = require 'stage'; local sl, scene, graph = stage.sl, stage.scene, stage.graph;";
    Project::with(&[("stage.lua", include_str!("stage.lua")), ("scene.lua", &format!("{head}{script}"))])
}

pub fn render(script: &str) -> Image {
    project(script).render("scene.lua", SIZE, &[])
}

/// Every pixel with the point on the ground that it shows.
pub fn ground(image: &Image) -> impl Iterator<Item = (Vec3, Vec3)> {
    let metres = 8.0 / image.height as f32;
    (0..image.height).flat_map(move |y| {
        (0..image.width).map(move |x| {
            let point = Vec3::new((x as f32 + 0.5) * metres - 8.0, 0.0, (y as f32 + 0.5) * metres - 4.0);
            (point, Vec3::from(image.rgb(x, y)))
        })
    })
}

pub fn at(image: &Image, x: f32, z: f32) -> Vec3 {
    let pixels = image.height as f32 / 8.0;
    image.rgb(((x + 8.0) * pixels) as u32, ((z + 4.0) * pixels) as u32).into()
}

pub fn tile(image: &Image, index: usize) -> Vec3 {
    at(image, 2.0 * index as f32 - 7.0, 0.0)
}

/// Within what half floats and 8-bit maps allow.
#[track_caller]
pub fn assert_close(found: Vec3, expected: Vec3, what: impl std::fmt::Debug) {
    let close = (found - expected).abs().cmple(expected.abs() * 0.01 + 3e-4).all();
    assert!(close, "{what:?}: {found}, not {expected}");
}
