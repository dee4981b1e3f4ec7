#ifndef LIGHTING_TYPES
#define LIGHTING_TYPES

#include "lib/math.glsl"
#include "lib/view.glsl"

// A vertex of an object. All but `local` is in world space.
struct Vertex {
    vec3 position;
    vec3 normal;
    vec3 local;   // the position in the mesh
    vec3 origin;  // of the object
    vec2 uv;
    vec4 color;
    vec4 data;    // the object's
};

// A point that is about to be lit. Vectors are in world space, and directions have unit length.
struct Surface {
    vec3 position;
    vec3 normal;
    vec3 geometric_normal;  // before any normal map, on the side that is seen
    vec3 to_eye;
    vec2 uv;
    vec3 albedo;
    float alpha;            // of opaque materials too, where it masks the reflection
    float roughness;
    float metallic;
    float specular;
    float occlusion;
    vec3 emissive;
    float reflectivity;
    vec4 data;              // the object's
};

// One light as it arrives at a surface.
struct Incident {
    vec3 direction;    // toward the light
    vec3 color;        // after distance, cone and fog; before N.L and shadow
    float visibility;  // 0 in shadow
    bool directional;
};

// Sums over lights. `diffuse` is what a white surface would show.
struct Lit {
    vec3 diffuse;
    vec3 specular;
};

vec3 toward_eye(vec3 position) {
    return normalize(mix(view.position - position, -view.forward, bvec3(view.orthographic != 0)));
}

// A white matte surface.
Surface plain_surface(vec3 position, vec3 normal, vec3 to_eye) {
    return Surface(position, normal, normal, to_eye, vec2(0), vec3(1), 1.0, 1.0, 0.0, 0.0, 1.0, vec3(0), 0.0, vec4(0));
}

#endif
