//! Boxes, and the volumes that they are culled against.

use glam::{Affine3A, Mat4, Vec3, Vec3A, Vec4};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(Self { min: point, max: point }))
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn center(&self) -> Vec3 {
        (self.min + self.max) * 0.5
    }

    pub fn half_size(&self) -> Vec3 {
        (self.max - self.min) * 0.5
    }

    pub fn distance_squared(&self, point: Vec3) -> f32 {
        (self.min - point).max(point - self.max).max(Vec3::ZERO).length_squared()
    }

    pub fn transformed(&self, transform: &Affine3A) -> Self {
        let center = transform.transform_point3(self.center());
        let half = transform.matrix3.abs() * self.half_size();
        Self { min: center - half, max: center + half }
    }
}

/// A convex volume, which a sphere may cut further.
#[derive(Clone, Debug, PartialEq)]
pub struct Frustum {
    /// Inside is where `dot(xyz, p) + w >= 0`.
    planes: [Vec4; 7],
    count: usize,
    /// Centre and radius.
    sphere: Option<(Vec3, f32)>,
}

impl Frustum {
    /// For reversed depth. Without `near`, it reaches back past the viewer without end.
    pub fn new(world_to_clip: &Mat4, near: bool) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| world_to_clip.row(row));
        Self { planes: [w + x, w - x, w + y, w - y, z, w - z, Vec4::ZERO], count: 5 + usize::from(near), sphere: None }
    }

    /// A frustum has room for one such plane.
    pub fn cut_by_plane(mut self, plane: Vec4) -> Self {
        self.planes[self.count] = plane;
        self.count += 1;
        self
    }

    pub fn cut_by_sphere(self, center: Vec3, radius: f32) -> Self {
        Self { sphere: Some((center, radius)), ..self }
    }

    /// Of the sphere that cuts it.
    pub fn radius(&self) -> Option<f32> {
        self.sphere.map(|(_, radius)| radius)
    }

    /// May say yes for a box just off a corner, never no for one that touches.
    pub fn touches(&self, bounds: &Aabb) -> bool {
        let (center, half) = (bounds.center().extend(1.0), Vec3A::from(bounds.half_size()));
        self.sphere.is_none_or(|(center, radius)| bounds.distance_squared(center) <= radius * radius)
            && self.planes[..self.count]
                .iter()
                .all(|plane| plane.dot(center) + Vec3A::from_vec4(*plane).abs().dot(half) >= 0.0)
    }
}
