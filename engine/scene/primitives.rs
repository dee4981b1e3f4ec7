//! Boxes, spheres and the other meshes that need no file.
