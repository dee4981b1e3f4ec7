//! The sky's formulas and a camera on the CPU, and the scripts that the tests share.

use glam::{DVec3, dvec3};

use crate::support::Image;

pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn vector(&mut self, low: f64, high: f64) -> DVec3 {
        dvec3(self.between(low, high), self.between(low, high), self.between(low, high))
    }
}

pub fn lua(vector: DVec3) -> String {
    format!("{{ {}, {}, {} }}", vector.x, vector.y, vector.z)
}

pub fn smoothstep(low: f64, high: f64, value: f64) -> f64 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// `options` go to the pipeline, whose result is `effects`; `setup` runs before it and `update` in every frame.
/// With `--fps 1`, `time` counts frames.
pub fn script(setup: &str, options: &str, update: &str) -> String {
    format!(
        r#"local sl = require "skyloom"
local scene, graph = sl.scene(), sl.graph()
local camera = scene:camera {{ position = {{ 0, 0, 0 }}, target = {{ 0, 0, -1 }}, fov = {FOV} }}
{setup}
local effects = require("skyloom.pipeline").standard(graph, scene, {{
  tonemap = "none", dither = false, environment = false, {options}
}})
return {{ scene = scene, graph = graph, update = function(time)
{update}
end }}"#
    )
}

/// Setup for [`script`]: a square picture shows the square of `side` metres from above, with -Z at the top.
pub fn from_above(side: f64) -> String {
    format!(
        "camera.position, camera.target = {{ 0, 200, 0 }}, {{ 0, 0, 0 }}
        camera.up, camera.height, camera.far = {{ 0, 0, -1 }}, {side}, 1000\n"
    )
}

pub const EACH_SECOND: [&str; 2] = ["--fps", "1"];
const FOV: f64 = 80.0;

/// The camera of [`script`].
#[derive(Clone, Copy)]
pub struct Camera {
    pub position: DVec3,
    pub forward: DVec3,
}

impl Camera {
    pub const AHEAD: Self = Self { position: DVec3::ZERO, forward: DVec3::NEG_Z };

    pub fn lua(&self) -> String {
        format!("{{ {}, {} }}", lua(self.position), lua(self.position + 100.0 * self.forward))
    }

    /// Forward, and one pixel to the right and up.
    fn axes(&self, image: &Image) -> [DVec3; 3] {
        let forward = self.forward.normalize();
        let right = forward.cross(DVec3::Y).normalize();
        let pixel = 2.0 * (FOV / 2.0).to_radians().tan() / f64::from(image.height);
        [forward, right * pixel, right.cross(forward) * pixel]
    }

    /// Every pixel's direction and colour.
    pub fn rays<'a>(&self, image: &'a Image) -> impl Iterator<Item = (DVec3, DVec3)> + 'a {
        let [forward, right, up] = self.axes(image);
        let from_middle = |index: u32, count: u32| f64::from(index) + 0.5 - f64::from(count) / 2.0;
        (0..image.height).flat_map(move |y| {
            (0..image.width).map(move |x| {
                let ray = forward + right * from_middle(x, image.width) - up * from_middle(y, image.height);
                (ray.normalize(), color(image, x, y))
            })
        })
    }
}

pub fn color(image: &Image, x: u32, y: u32) -> DVec3 {
    DVec3::from_array(image.rgb(x, y).map(f64::from))
}

#[track_caller]
pub fn assert_close(found: DVec3, expected: DVec3, tolerance: f64, what: impl std::fmt::Debug) {
    assert!(found.abs_diff_eq(expected, tolerance), "{found} is not {expected} within {tolerance}: {what:?}");
}

#[derive(Clone, Debug)]
pub struct Sun {
    pub direction: DVec3,
    pub size: f64,
    pub color: DVec3,
    pub corona: DVec3,
    pub falloff: f64,
}

impl Sun {
    pub fn random(random: &mut Random) -> Self {
        Self {
            direction: random.vector(-1.0, 1.0),
            size: random.between(0.0, 25.0),
            color: random.vector(0.0, 1.0),
            corona: random.vector(0.0, 2.0),
            falloff: random.between(0.0, 20.0),
        }
    }

    fn lua(&self) -> String {
        let Self { size, falloff, .. } = self;
        let [direction, color, corona] = [self.direction, self.color, self.corona].map(lua);
        format!("{{ direction = {direction}, size = {size}, color = {color}, corona = {corona}, falloff = {falloff} }}")
    }

    fn glow(&self, v: DVec3) -> DVec3 {
        let angle = (v.dot(self.direction.normalize()) + 1.0 - self.size.to_radians().cos()).min(1.0).acos();
        self.corona * (-self.falloff * angle).exp()
    }
}

#[derive(Clone, Debug)]
pub struct Sky {
    /// From the horizon at 0 to the zenith at 1.
    pub stops: Vec<(f64, DVec3)>,
    pub falloff: f64,
    pub solar: DVec3,
    pub side: DVec3,
    pub antisolar: DVec3,
    pub suns: Vec<Sun>,
    pub drop: f64,
    pub ground: f64,
}

impl Sky {
    pub fn random(random: &mut Random) -> Self {
        Self {
            stops: vec![(0.0, random.vector(0.0, 1.0)), (1.0, random.vector(0.0, 1.0))],
            falloff: random.between(0.02, 1.5),
            solar: random.vector(0.0, 1.0),
            side: random.vector(0.0, 1.0),
            antisolar: random.vector(0.0, 1.0),
            suns: vec![Sun::random(random)],
            drop: random.between(0.0, 0.3),
            ground: random.between(0.2, 1.0),
        }
    }

    /// The inside of its table.
    pub fn fields(&self) -> String {
        let Self { falloff, drop, ground, .. } = self;
        let [(_, horizon), between @ .., (_, zenith)] = &self.stops[..] else { panic!("a gradient has two ends") };
        let stop = |(at, color): &(f64, DVec3)| format!("{{ at = {at}, color = {} }}", lua(*color));
        let stops = Vec::from_iter(between.iter().map(stop)).join(", ");
        let [horizon, zenith, solar, side, antisolar] =
            [*horizon, *zenith, self.solar, self.side, self.antisolar].map(lua);
        let (sun, suns) = (self.suns[0].lua(), Vec::from_iter(self.suns[1..].iter().map(Sun::lua)).join(", "));
        format!(
            "vertical = {{ zenith = {zenith}, horizon = {horizon}, falloff = {falloff}, stops = {{ {stops} }} }},
            axis = {{ solar = {solar}, side = {side}, antisolar = {antisolar} }},
            sun = {sun}, suns = {{ {suns} }}, horizon = {{ drop = {drop}, ground = {ground} }}"
        )
    }

    fn height(&self, v: DVec3) -> f64 {
        (v.y + self.drop) / (1.0 + self.drop)
    }

    fn vertical(&self, v: DVec3) -> DVec3 {
        // A falloff of 0 stands for the limit.
        let e = |m: f64| (-self.falloff.max(1e-9) / (m.abs() + 0.001)).exp();
        let up = ((e(self.height(v)) - e(0.0)) / (e(1.0) - e(0.0))).clamp(0.0, 1.0);
        let pair = self.stops.windows(2).find(|pair| up <= pair[1].0).unwrap();
        pair[0].1.lerp(pair[1].1, (up - pair[0].0) / (pair[1].0 - pair[0].0))
    }

    fn axial(&self, v: DVec3) -> DVec3 {
        let c = v.dot(self.suns[0].direction.normalize());
        self.side + ((if c > 0.0 { self.solar } else { self.antisolar }) - self.side) * c * c
    }

    pub fn color(&self, v: DVec3) -> DVec3 {
        let above = smoothstep(0.0, 0.01, self.height(v));
        let glow: DVec3 = self.suns.iter().map(|sun| sun.glow(v)).sum();
        self.vertical(v) * (self.axial(v) + glow * above) * (self.ground + (1.0 - self.ground) * above)
    }

    pub fn without_suns(&self, v: DVec3) -> DVec3 {
        self.vertical(v) * self.axial(v)
    }

    pub fn fog(&self, v: DVec3) -> DVec3 {
        self.without_suns(v) * self.ground
    }
}
