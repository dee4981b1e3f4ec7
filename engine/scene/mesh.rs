//! Validated geometry, shared by every object that shows it.

use std::{ops::Range, sync::Arc};

use bytemuck::cast_slice;
use glam::{Vec2, Vec3};

use super::Aabb;
use crate::{
    common::{Result, hash_bytes, hash_of, limits},
    ensure,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Topology {
    #[default]
    Triangles,
    Lines,
    Points,
}

/// Vertex streams. Each is empty or as long as `positions`. Front faces wind counter-clockwise.
#[derive(Clone, Debug, Default)]
pub struct Geometry {
    pub topology: Topology,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// As glTF: `w` is the sign of the bitangent.
    pub tangents: Vec<[f32; 4]>,
    pub uvs2: Vec<Vec2>,
    pub colors: Vec<[f32; 4]>,
    pub indices: Vec<u32>,
}

/// The streams that skinning and morphing replace.
#[derive(Clone, Debug, Default)]
pub struct Pose {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<[f32; 4]>,
}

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

/// All of a mesh that a pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MeshLayout {
    pub topology: Topology,
    /// Which of [`Mesh::streams`] it has.
    pub streams: [bool; 6],
}

#[derive(Debug)]
pub struct Mesh {
    /// Names the device copy: the hash of the content, or the identity of something that is posed.
    pub id: u64,
    /// The hash of the content, pose included.
    pub revision: u64,
    pub geometry: Arc<Geometry>,
    pub pose: Option<Pose>,
    pub bounds: Aabb,
    /// Empty for small and posed meshes. Otherwise they cover the indices in order.
    pub clusters: Vec<Cluster>,
}

impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        (self.id, self.revision) == (other.id, other.revision)
    }
}

impl Mesh {
    /// Checks the geometry. It may reorder triangles, but never vertices.
    pub fn new(geometry: Geometry) -> Result<Self> {
        geometry.validate()?;
        let bounds = Aabb::around(geometry.positions.iter().copied());
        let mut mesh =
            Self { id: 0, revision: 0, geometry: Arc::new(geometry), pose: None, bounds, clusters: Vec::new() };
        let indices = hash_bytes(cast_slice(&mesh.geometry.indices));
        mesh.id = hash_of(&(mesh.geometry.topology, mesh.streams().map(hash_bytes), indices));
        mesh.revision = mesh.id;
        Ok(mesh)
    }

    /// This mesh in another pose. Poses with the same `identity` take turns in one device copy.
    pub fn posed(&self, identity: u64, pose: Pose) -> Result<Self> {
        let rest = &self.geometry;
        ensure!(
            [pose.positions.len(), pose.normals.len(), pose.tangents.len()]
                == [rest.positions.len(), rest.normals.len(), rest.tangents.len()],
            "a pose must have the streams of its mesh"
        );
        ensure!(pose.positions.iter().all(|position| position.is_finite()), "a posed vertex is not finite");
        Ok(Self {
            id: hash_of(&(self.id, identity)),
            revision: hash_of(&(
                self.id,
                hash_bytes(cast_slice(&pose.positions)),
                hash_bytes(cast_slice(&pose.normals)),
            )),
            geometry: rest.clone(),
            bounds: Aabb::around(pose.positions.iter().copied()),
            pose: Some(pose),
            clusters: Vec::new(),
        })
    }

    /// Position, normal, uv, tangent, second uv and colour, in the order of their shader locations.
    pub fn streams(&self) -> [&[u8]; 6] {
        let rest = &*self.geometry;
        let (positions, normals, tangents) = match &self.pose {
            Some(pose) => (&pose.positions, &pose.normals, &pose.tangents),
            None => (&rest.positions, &rest.normals, &rest.tangents),
        };
        [
            cast_slice(positions),
            cast_slice(normals),
            cast_slice(&rest.uvs),
            cast_slice(tangents),
            cast_slice(&rest.uvs2),
            cast_slice(&rest.colors),
        ]
    }

    pub fn layout(&self) -> MeshLayout {
        MeshLayout { topology: self.geometry.topology, streams: self.streams().map(|stream| !stream.is_empty()) }
    }
}

impl Geometry {
    pub fn validate(&self) -> Result<()> {
        let count = self.positions.len();
        ensure!(count > 0 && !self.indices.is_empty(), "the mesh is empty");
        ensure!(count <= limits::MESH_VERTICES, "a mesh holds at most {} vertices", limits::MESH_VERTICES);
        ensure!(self.indices.len() <= limits::MESH_INDICES, "a mesh holds at most {} indices", limits::MESH_INDICES);
        let streams: [(&str, usize, &[f32]); 6] = [
            ("positions", count, cast_slice(&self.positions)),
            ("normals", self.normals.len(), cast_slice(&self.normals)),
            ("uvs", self.uvs.len(), cast_slice(&self.uvs)),
            ("tangents", self.tangents.len(), cast_slice(&self.tangents)),
            ("uvs2", self.uvs2.len(), cast_slice(&self.uvs2)),
            ("colors", self.colors.len(), cast_slice(&self.colors)),
        ];
        for (name, length, numbers) in streams {
            ensure!(length == 0 || length == count, "the mesh has {count} positions but {length} {name}");
            ensure!(numbers.iter().all(|number| number.is_finite()), "the mesh's {name} hold NaN or infinity");
        }
        let corners = match self.topology {
            Topology::Triangles => 3,
            Topology::Lines => 2,
            Topology::Points => 1,
        };
        ensure!(
            self.indices.len().is_multiple_of(corners),
            "{} indices are not a multiple of {corners}",
            self.indices.len()
        );
        let highest = self.indices.iter().copied().max().unwrap_or(0);
        ensure!((highest as usize) < count, "index {highest} is out of range for {count} vertices");
        Ok(())
    }
}
