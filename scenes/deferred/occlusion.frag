// How open each point is, judged by how far its neighbours on the screen rise above its surface.

#include "lib/view.glsl"

uniform sampler2D normals;
uniform sampler2D depth;
uniform Params { float radius; float strength; };

layout(location = 0) in vec2 uv;
layout(location = 0) out float openness;

const int TAPS = 10;
const float GOLDEN_ANGLE = 2.39996;

vec3 point_at(vec2 where) {
    where = (clamp(floor(where * view.size), vec2(0), view.size - 1.0) + 0.5) * view.texel;
    return world_position(where, max(texture(depth, where).r, 1e-7));
}

void main() {
    vec3 point = point_at(uv), normal = texture(normals, uv).xyz;
    vec2 reach = 0.5 * radius * abs(vec2(view.view_to_clip[0].x, view.view_to_clip[1].y)) / distance(point, view.position);
    // Each pixel of a 4x4 tile turns the spiral its own way, and the lighting pass averages a tile.
    ivec2 tile = ivec2(gl_FragCoord.xy) & 3;
    float turn = (float(tile.x * 4 + tile.y) + 0.5) / 16.0, blocked = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        float angle = GOLDEN_ANGLE * float(tap) + 43.98 * turn;
        vec3 to_neighbour = point_at(uv + reach * vec2(cos(angle), sin(angle)) * (float(tap) + turn) / TAPS) - point;
        float away = length(to_neighbour) + 1e-3;
        blocked += max(dot(normal, to_neighbour) / away - 0.05, 0.0) * (1.0 - smoothstep(radius, 2.0 * radius, away));
    }
    openness = max(1.0 - 2.0 * strength * blocked / TAPS, 0.0);
}
