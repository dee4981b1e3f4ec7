//! The fly and orbit camera, and when it takes the place of the script's.

use glam::{Quat, Vec2, Vec3};
use skyloom::scene::Camera;

use super::input::Tracker;

/// For a drag across the window's height.
const ORBIT_DEGREES: f32 = 200.0;
/// The view stays this far from straight up and down, where turning has no meaning.
const POLE_RADIANS: f32 = 0.01;
const ZOOM_A_NOTCH: f32 = 0.88;
const SPEED_A_NOTCH: f32 = 1.25;
const HURRY: f32 = 4.0;
/// Right, up and forward.
const FLY_KEYS: [[&str; 2]; 5] = [["d", "a"], ["e", "q"], ["w", "s"], ["right", "left"], ["up", "down"]];

pub struct Controls {
    /// `None` while the script has the camera.
    user: Option<Camera>,
    /// The script's camera as it was declared, before any `update`.
    declared: Option<Camera>,
    speed: f32,
}

impl Default for Controls {
    fn default() -> Self {
        Self { user: None, declared: None, speed: 1.0 }
    }
}

impl Controls {
    pub fn camera(&self) -> Option<Camera> {
        self.user
    }

    /// Gives the camera back to the script.
    pub fn release(&mut self) {
        self.user = None;
    }

    /// Whoever edits the script's camera wants to look through it.
    pub fn reloaded(&mut self, declared: Option<Camera>) {
        if std::mem::replace(&mut self.declared, declared) != declared {
            self.release();
        }
    }

    /// Follows the pointer by `motion`, in window heights, from the camera that is `shown`.
    pub fn drag(&mut self, shown: Camera, keys: &Tracker, motion: Vec2) {
        let mut camera = self.user.unwrap_or(shown);
        let [right, up, _] = axes(&camera);
        let offset = camera.target - camera.position;
        if keys.is_down("mouse3") || keys.is_down("mouse1") && keys.is_down("shift") {
            let height = camera.height.unwrap_or(2.0 * offset.length() * (camera.fov.to_radians() / 2.0).tan());
            shift(&mut camera, (up * motion.y - right * motion.x) * height);
        } else if keys.is_down("mouse2") {
            camera.target = camera.position + turned(&camera, motion * (2.0 * camera.fov).to_radians());
        } else if keys.is_down("mouse1") {
            camera.position = camera.target - turned(&camera, motion * ORBIT_DEGREES.to_radians());
        } else {
            return;
        }
        self.take_over(camera);
    }

    /// The wheel moves toward the target, or sets the speed while flying.
    pub fn scroll(&mut self, shown: Camera, keys: &Tracker, notches: f32) {
        if keys.is_down("mouse2") {
            self.speed = (self.speed * SPEED_A_NOTCH.powf(notches)).clamp(1e-3, 1e3);
            return;
        }
        let mut camera = self.user.unwrap_or(shown);
        let factor = ZOOM_A_NOTCH.powf(notches);
        if let Some(height) = &mut camera.height {
            *height *= factor;
        } else {
            let distance = (camera.position.distance(camera.target) * factor).max(2.0 * camera.near);
            camera.position = camera.target - axes(&camera)[2] * distance;
        }
        self.take_over(camera);
    }

    /// Right, up and forward by the keys that are held, in paces.
    pub fn heading(keys: &Tracker) -> Option<Vec3> {
        let [x, y, z, arrow_x, arrow_z] =
            FLY_KEYS.map(|[more, less]| f32::from(keys.is_down(more)) - f32::from(keys.is_down(less)));
        let heading = Vec3::new(x + arrow_x, y, z + arrow_z).try_normalize().filter(|_| !keys.is_down("ctrl"))?;
        Some(heading * if keys.is_down("shift") { HURRY } else { 1.0 })
    }

    /// Moves by `paces`, whose length suits a scene of this `radius`.
    pub fn fly(&mut self, shown: Camera, paces: Vec3, radius: f32) {
        let mut camera = self.user.unwrap_or(shown);
        let [right, _, forward] = axes(&camera);
        // Between the two lengths that tell the scale: a target may be a step away, and the ground a mile wide.
        let distance = camera.position.distance(camera.target).max(camera.near);
        let pace = 0.5 * (distance * radius.max(distance).min(30.0 * distance)).sqrt() * self.speed;
        let by = (right * paces.x + pole(&camera) * paces.y + forward * paces.z) * pace;
        shift(&mut camera, by);
        self.take_over(camera);
    }

    fn take_over(&mut self, camera: Camera) {
        if camera.validate().is_ok() && camera.position.distance_squared(camera.target).is_normal() {
            self.user = Some(camera);
        }
    }
}

fn pole(camera: &Camera) -> Vec3 {
    camera.up.normalize_or(Vec3::Y)
}

/// Right, up and forward.
fn axes(camera: &Camera) -> [Vec3; 3] {
    let forward = (camera.target - camera.position).normalize_or(Vec3::NEG_Z);
    let right = forward.cross(pole(camera)).normalize_or(Vec3::X);
    [right, right.cross(forward), forward]
}

fn shift(camera: &mut Camera, by: Vec3) {
    camera.position += by;
    camera.target += by;
}

/// The way from position to target, turned right and down by `radians`.
fn turned(camera: &Camera, radians: Vec2) -> Vec3 {
    let [right, _, forward] = axes(camera);
    let from_pole = forward.angle_between(pole(camera));
    let down = (from_pole + radians.y).clamp(POLE_RADIANS, std::f32::consts::PI - POLE_RADIANS) - from_pole;
    let turn = Quat::from_axis_angle(pole(camera), -radians.x) * Quat::from_axis_angle(right, -down);
    turn * (camera.target - camera.position)
}
