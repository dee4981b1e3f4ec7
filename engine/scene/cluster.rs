//! Splits large meshes into compact runs of triangles, so that a view draws only the parts that it can see.

use std::ops::Range;

use bytemuck::cast_slice;
use glam::Vec3;
use meshopt::VertexDataAdapter;

use super::{Aabb, Geometry, Topology};

/// Smaller meshes are cheaper to draw whole, many in one call.
const SPLIT_ABOVE: usize = 512;
const MOST_TRIANGLES: usize = 192;
const FEWEST_TRIANGLES: usize = 64;
const MOST_VERTICES: usize = 255;

/// A run of triangles that is culled as one.
#[derive(Clone, Debug)]
pub struct Cluster {
    pub indices: Range<u32>,
    pub bounds: Aabb,
    /// Every triangle faces away from an eye with `dot(normalize(cone_apex - eye), cone_axis) > cone_cutoff`.
    pub cone_apex: Vec3,
    pub cone_axis: Vec3,
    pub cone_cutoff: f32,
}

/// Reorders the triangles of valid geometry. Clusters that are near in space come out near in the list.
pub(super) fn split(geometry: &mut Geometry) -> Vec<Cluster> {
    let Geometry { topology, positions, indices, .. } = geometry;
    if *topology != Topology::Triangles || indices.len() <= 3 * SPLIT_ABOVE {
        return Vec::new();
    }
    let Ok(vertices) = VertexDataAdapter::new(cast_slice(positions), size_of::<Vec3>(), 0) else { return Vec::new() };
    let meshlets =
        meshopt::build_meshlets_spatial(indices, &vertices, MOST_VERTICES, FEWEST_TRIANGLES, MOST_TRIANGLES, 0.5);
    indices.clear();
    let clusters = meshlets.iter().map(|meshlet| {
        let start = indices.len();
        indices.extend(meshlet.triangles.iter().map(|corner| meshlet.vertices[usize::from(*corner)]));
        let cone = meshopt::compute_cluster_bounds(&indices[start..], &vertices);
        Cluster {
            indices: start as u32..indices.len() as u32,
            bounds: Aabb::around(meshlet.vertices.iter().map(|vertex| positions[*vertex as usize])),
            cone_apex: cone.cone_apex.into(),
            cone_axis: cone.cone_axis.into(),
            cone_cutoff: cone.cone_cutoff,
        }
    });
    clusters.collect()
}
