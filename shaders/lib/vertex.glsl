#ifndef LIB_VERTEX
#define LIB_VERTEX

// What a vertex shader of a pass that draws objects can read. Only the streams that it uses are fetched.

#include "lib/view.glsl"

layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;   // HAS_NORMALS, or +Y
layout(location = 2) in vec2 vertex_uv;       // HAS_UVS, or 0
layout(location = 3) in vec4 vertex_tangent;  // HAS_TANGENTS, or +X
layout(location = 4) in vec2 vertex_uv2;      // HAS_UVS2, or 0
layout(location = 5) in vec4 vertex_color;    // HAS_COLORS, or white
layout(location = 6) in vec4 object_row0;
layout(location = 7) in vec4 object_row1;
layout(location = 8) in vec4 object_row2;
layout(location = 9) in vec4 object_data;

// So that a depth pre-pass and the pass that shades agree to the last bit.
invariant gl_Position;

vec3 object_point(vec3 local) {
    vec4 point = vec4(local, 1.0);
    return vec3(dot(object_row0, point), dot(object_row1, point), dot(object_row2, point));
}

vec3 object_vector(vec3 local) {
    return vec3(dot(object_row0.xyz, local), dot(object_row1.xyz, local), dot(object_row2.xyz, local));
}

// -1 where the object's scale mirrors it.
float object_handedness() {
    return dot(cross(object_row0.xyz, object_row1.xyz), object_row2.xyz) < 0.0 ? -1.0 : 1.0;
}

// By the cofactor matrix, which is right under any scale.
vec3 object_normal(vec3 local) {
    vec3 x = object_row0.xyz, y = object_row1.xyz, z = object_row2.xyz;
    vec3 normal = vec3(dot(cross(y, z), local), dot(cross(z, x), local), dot(cross(x, y), local));
    return normal * (object_handedness() * inversesqrt(max(dot(normal, normal), 1e-37)));
}

// Sets gl_Position, and whatever else the view and the mesh call for.
void emit_position(vec3 world) {
    gl_Position = view.world_to_clip * vec4(world, 1.0);
#ifdef VIEW_CLIPPED
    gl_ClipDistance[0] = dot(view.clip_plane, vec4(world, 1.0));
#endif
#ifdef DRAWS_POINTS
    gl_PointSize = 1.0;
#endif
}

#endif
