// The vertex shader of a draw pass that names none.

#include "lib/vertex.glsl"

layout(location = 0) out vec2 uv;
layout(location = 1) out vec3 position;
layout(location = 2) out vec3 normal;

void main() {
    uv = vertex_uv;
    position = object_point(vertex_position);
    normal = object_normal(vertex_normal);
    emit_position(position);
}
