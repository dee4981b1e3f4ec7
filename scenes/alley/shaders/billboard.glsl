// Turns a card about its upright axis to face the view.

#include "lib/view.glsl"

void displace(inout Vertex v) {
    vec3 right = normalize(cross(vec3(0, 1, 0), view.position - v.origin) + vec3(1e-6, 0, 0));
    v.position.xz = v.origin.xz + right.xz * (v.position.x - v.origin.x);
}
